"""From files of any supported kind to one `Recording`."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from wormdash.errors import InputError, quoted
from wormdash.files.tracks import tierpsy, trackers
from wormdash.files.tracks.joining import Files, joined
from wormdash.files.tracks.limits import COMMAND_LINE, Limits
from wormdash.files.tracks.positions import NoTracks, Positions
from wormdash.files.tracks.recording import Recording, assemble
from wormdash.files.tracks.table import read_table
from wormdash.files.tracks.unpacking import Sources, Unpacker
from wormdash.files.tracks.wcon import read_wcon

_SAME_RATE = 0.02  # rounded time stamps blur a frame rate by less than this share


def read_tracks(
    sources: Sources,
    *,
    columns: Mapping[str, str] | None = None,
    frame_rate: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    limits: Limits = COMMAND_LINE,
) -> Recording:
    """Read WCON, tables, workbooks or Tierpsy's HDF5, plain, gzipped or zipped.

    `sources` is a path or bytes, a list of those, or bytes by file name. `columns` names a table's
    columns by role, as in `{"x": "Centroid X"}`. `frame_rate` goes before the file's own.
    """
    if frame_rate is not None and not 0 < frame_rate < math.inf:
        raise InputError("The frame rate must be above 0, in frames a second.")
    if decimal not in (None, ".", ","):
        raise InputError("The decimal mark must be a point or a comma.")
    notes: list[str] = []
    files: Files = []
    others: dict[str, str] = {}  # why each file without tracks has none
    beside: dict[PurePosixPath, dict[str, float]] = {}  # what those state, by folder

    def positions_in(name: str, content: bytes | Path) -> Positions:
        if isinstance(content, Path) or content.startswith(tierpsy.SIGNATURE):
            found = tierpsy.read_tierpsy(content, frame_rate is not None, limits)
        elif not content or content.isspace():
            raise NoTracks("The file is empty. Choose one with tracks in it.")
        elif re.match(rb"\s*(\{|\[\s*[\[{\]])", content):
            found = read_wcon(content, name, limits)
        else:
            return read_table(content, columns or {}, frame_rate, decimal, limits, notes)
        if columns or decimal:
            notes.append(f"--column and --decimal do not apply to {found.tracker} files.")
        return found

    with np.errstate(all="ignore"):  # numbers that overflow end as missing ones
        for name, content in Unpacker(encoding, limits, notes).documents(sources):
            lead = f"In {quoted(name, 60)}: " if name else ""
            try:
                files.append((name, positions_in(name, content)))
            except NoTracks as error:
                others[name] = lead + str(error)
                stated = beside.setdefault(PurePosixPath(name).parent, {})
                stated |= trackers.stated_beside(content) if isinstance(content, bytes) else {}
            except InputError as error:
                raise InputError(lead + str(error)) from None
            limits.check("points", sum(len(each.t) for _, each in files))
            limits.check("plates", sum(len(each.conditions) for _, each in files))
        content = b""  # it may be hundreds of megabytes
        if not files:
            raise InputError(next(iter(others.values()), "Give a file of tracks."))
        if others:
            first = quoted(next(iter(others)), 60)
            notes.append(f"Files or sheets without tracks: {len(others):,}, such as {first}.")
        files = [
            (name, _completed(each, beside.get(PurePosixPath(name).parent, {}), frame_rate, notes))
            for name, each in files
        ]
        positions = joined(files, notes)
        del files
        limits.check("worms", len(positions.worms))
        limits.check("plates", len({(each.condition, each.plate) for each in positions.worms}))
        recording = assemble(positions, notes)
    own = recording.frame_rate
    if frame_rate and own and not positions.frame_rate and abs(own / frame_rate - 1) > _SAME_RATE:
        raise InputError(
            f"The file's times give a frame rate of {own:.3g} a second, not {frame_rate:g}. Leave "
            "out --frame-rate, or name a column that counts frames with --column frame=NAME."
        )
    return recording


def _completed(
    file: Positions, beside: dict[str, float], frame_rate: float | None, notes: list[str]
) -> Positions:
    """With what the files beside it state, and with frames as seconds where the rate is known."""
    file = replace(file, unit=file.unit or beside.get("unit"))
    own = file.frame_rate or beside.get("frame_rate")
    rate = frame_rate or own
    if file.clock != "frames" or rate is None:
        return replace(file, frame_rate=None)
    whose = "given" if frame_rate else "that the file states"
    notes.append(f"Time is counted from the frames, at the frame rate {whose}: {rate:g} a second.")
    if own and abs(own / rate - 1) > _SAME_RATE:
        notes.append(f"The file's own frame rate of {own:g} was not used.")
    return replace(file, t=file.t / rate, clock="seconds", frame_rate=rate)

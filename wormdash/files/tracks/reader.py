"""From a file of any supported kind to a `Recording`."""

import math
import os
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wormdash.errors import InputError, quoted
from wormdash.files.raw import MEGABYTE
from wormdash.files.tracks.limits import COMMAND_LINE, Limits
from wormdash.files.tracks.recording import Recording, assemble
from wormdash.files.tracks.sightings import Condition, Sightings, Worm
from wormdash.files.tracks.table import read_table
from wormdash.files.tracks.unpacking import as_utf8, unpack
from wormdash.files.tracks.wcon import read_wcon


def read_tracks(
    source: bytes | str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    frame_rate: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    limits: Limits = COMMAND_LINE,
) -> Recording:
    """Read WCON or a table, plain, gzipped or zipped, from its bytes or its path.

    `columns` names a table's columns by role, as in `{"x": "Centroid X"}`. `frame_rate` is needed,
    and used, only where the file counts time in frames.
    """
    if frame_rate is not None and not 0 < frame_rate < math.inf:
        raise InputError("The frame rate must be above 0, in frames a second.")
    if decimal not in (None, ".", ","):
        raise InputError("The decimal mark must be a point or a comma.")
    data = source if isinstance(source, bytes) else _contents(Path(source), limits)
    notes: list[str] = []
    files: list[tuple[str, Sightings]] = []
    with np.errstate(all="ignore"):  # numbers that overflow end as missing ones
        for name, document in unpack(data, limits, notes):
            try:
                text = as_utf8(document, encoding, notes)
                if not text or text.isspace():
                    raise InputError("The file is empty. Choose one with tracks in it.")
                if re.match(rb"\s*(\{|\[\s*[\[{\]])", text):
                    found = read_wcon(text, name, frame_rate, limits)
                else:
                    found = read_table(text, columns or {}, frame_rate, decimal, limits, notes)
            except InputError as error:
                raise InputError(f"In {quoted(name)}: {error}" if name else str(error)) from None
            files.append((name, found))
            limits.check("points", sum(len(each.t) for _, each in files))
            limits.check("plates", sum(len(each.conditions) for _, each in files))
        if absent := {s for _, each in files for s in each.siblings} - {name for name, _ in files}:
            notes.append(
                f"Other files of this recording that were not given: {len(absent):,}. "
                "Zip them all together to read the whole of it."
            )
        sightings = files[0][1] if len(files) == 1 else _joined(files, notes)
        limits.check("worms", len(sightings.worms))
        limits.check("plates", len({(each.condition, each.plate) for each in sightings.worms}))
        return assemble(sightings, notes)


def _contents(path: Path, limits: Limits) -> bytes:
    try:
        limits.check("bytes", path.stat().st_size)
        pieces, size = [], 0
        with path.open("rb") as file:
            while piece := file.read(64 * MEGABYTE):  # a pipe has no size to check beforehand
                pieces.append(piece)
                size += len(piece)
                limits.check("bytes", size)
    except OSError as error:
        raise InputError(f"{quoted(path.name)} cannot be read: {error.strerror}.") from None
    return b"".join(pieces)


def _joined(files: list[tuple[str, Sightings]], notes: list[str]) -> Sightings:
    """Files that name each other are one recording and share ids. Others are separate plates."""
    first = files[0][1]
    if any(each.simulated != first.simulated for _, each in files):
        raise InputError("The zip mixes simulated and measured tracks. Zip them separately.")
    if any((each.unit is None) != (first.unit is None) for _, each in files):
        raise InputError("Only some files in the zip state their unit. Zip them separately.")
    series = _series(files)
    if (count := len(set(series))) > 1:
        notes.append(f"The zip holds {count:,} recordings, which were taken as separate plates.")
    worms: dict[Worm, int] = {}
    conditions: list[Condition] = []
    pieces = []
    for label, (_, each) in zip(series, files, strict=True):
        conditions += [condition for condition in each.conditions if condition not in conditions]
        places = [conditions.index(condition) for condition in each.conditions]
        renamed = [
            Worm(name, f"{label} {plate}".strip() if count > 1 else plate, places[condition])
            for name, plate, condition in each.worms
        ]
        numbers = np.array([worms.setdefault(worm, len(worms)) for worm in renamed])
        scale = each.unit / first.unit if each.unit and first.unit else 1.0
        pieces.append((numbers[each.worm], each.t, each.x * scale, each.y * scale))
    worm, t, x, y = map(np.concatenate, zip(*pieces, strict=True))
    return Sightings(list(worms), worm, t, x, y, first.unit, conditions, first.simulated)


def _series(files: list[tuple[str, Sightings]]) -> list[str]:
    """For each file, the name that stands for its recording."""
    leader: dict[str, str] = {}

    def head(name: str) -> str:
        while name in leader:
            name = leader[name]
        return name

    names = {name for name, _ in files}
    for name, each in files:
        for sibling in names.intersection(each.siblings):
            first, second = sorted((head(name), head(sibling)))
            if first != second:
                leader[second] = first
    return [head(name) for name, _ in files]

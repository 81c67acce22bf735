"""From files, which may be gzipped, zipped or workbooks, to the documents in them."""

import csv
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import IO

from wormdash.errors import InputError, quoted
from wormdash.files import sheets
from wormdash.files.tables import from_frame
from wormdash.files.text import MEGABYTE, about_guess, as_utf8, text_of
from wormdash.files.tracks.limits import Limits
from wormdash.files.tracks.tierpsy import SIGNATURE

_ENDINGS = (
    ".wcon",
    ".json",
    ".csv",
    ".tsv",
    ".txt",
    ".tab",
    ".dat",
    ".hdf5",
    ".xlsx",
    ".xls",
    ".ods",
)
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, OverflowError)

Source = bytes | str | os.PathLike[str]
Sources = Source | Sequence[Source] | Mapping[str, bytes]
Documents = Iterator[tuple[str, bytes | Path]]  # by name: UTF-8 text, or HDF5 or the path to it


class Unpacker:
    """The limits hold for all of its files together."""

    def __init__(self, encoding: str | None, limits: Limits, notes: list[str]) -> None:
        self._encoding, self._limits, self._notes = encoding, limits, notes
        self._totals: Counter[str] = Counter()

    def documents(self, sources: Sources) -> Documents:
        """Names are like paths: a zip or a workbook is a folder. A lone file has no name."""
        named = _by_name(sources)
        self._limits.check("plates", len(named))
        for name, source in named.items():
            try:
                content = source if isinstance(source, bytes) else self._contents(Path(source))
                if isinstance(content, Path):
                    yield name, content
                else:
                    self._count("bytes", len(content))
                    yield from self._unpacked(name, content)
            except InputError as error:
                raise InputError(f"In {quoted(name)}: {error}" if name else str(error)) from None
            except (*_DAMAGE, ValueError, RuntimeError):  # the last two: bad names, odd methods
                raise InputError(
                    "The archive is damaged, cut short or packed in an unusual way. Unpack it, or "
                    "zip it again."
                ) from None

    def _count(self, what: str, amount: int) -> None:
        self._totals[what] += amount
        self._limits.check(what, self._totals[what])

    def _contents(self, path: Path) -> bytes | Path:
        try:
            with path.open("rb") as file:
                if path.is_file() and file.peek().startswith(SIGNATURE):
                    return path
                self._limits.check("bytes", path.stat().st_size)
                return self._whole(file, "bytes")  # a pipe has no size to check beforehand
        except OSError as error:
            raise InputError(f"{quoted(path.name)} cannot be read: {error.strerror}.") from None

    def _whole(self, stream: IO[bytes] | gzip.GzipFile, limit: str = "unpacked_bytes") -> bytes:
        """A piece at a time, since the size that an archive declares may be false."""
        whole = io.BytesIO()
        with stream:
            while piece := stream.read(MEGABYTE):
                whole.write(piece)
                self._limits.check(limit, self._totals[limit] + whole.tell())
        return whole.getvalue()

    def _unpacked(self, name: str, data: bytes) -> Documents:
        for _ in range(2):  # the browser compresses an upload that may be gzipped already
            if data.startswith(b"\x1f\x8b"):
                data = self._whole(gzip.GzipFile(fileobj=io.BytesIO(data)))
        if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self._opened(name, data)
            return
        # Before the directory is parsed. A Mac adds a hidden entry for each file; folders count.
        self._limits.check("plates", data.count(b"PK\x01\x02") // 4)
        archive = zipfile.ZipFile(io.BytesIO(data))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):  # a workbook
            yield from self._opened(name, data)
            return
        for member in self._wanted(archive):
            inner = str(PurePosixPath(name, member.filename.lstrip("/")))
            yield from self._opened(inner, self._whole(archive.open(member)))

    def _opened(self, name: str, data: bytes) -> Documents:
        self._count("unpacked_bytes", len(data))
        if data.startswith(SIGNATURE):
            yield name, data
        elif sheets.is_workbook(data):
            yield from self._sheets(name, data)
        else:
            data, guess = as_utf8(data, self._encoding)
            self._notes += [f"{about_guess(guess)} (--encoding)."] if guess else []
            yield name, data

    def _sheets(self, name: str, workbook: bytes) -> Documents:
        """Each as text with tabs. A cell that the lab hid or struck out is left empty."""
        limits = self._limits.of_workbooks
        for sheet in sheets.read_sheets(workbook, limits):
            if sheet.rows is None:
                raise limits.too_large()
            if sheet.hidden:
                self._notes.append(f"The hidden sheet {quoted(sheet.name)} was not read.")
                continue
            if sheet.has_set_aside:
                self._notes.append("Hidden rows and struck-out cells were left out.")
            text = io.StringIO()
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
                ["" if isinstance(cell, sheets.SetAside) else text_of(cell) for cell in row]
                for row in sheet.rows
            )
            self._count("unpacked_bytes", text.tell())
            yield str(PurePosixPath(name, sheet.name)), text.getvalue().encode(errors="replace")

    def _wanted(self, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
        files = {
            member.filename: member
            for member in archive.infolist()
            if not re.search(r"/$|(^|/)\.[^/]*$", member.filename)  # folders and hidden files
        }
        wanted = [
            member
            for name, member in sorted(files.items())
            if name.lower().endswith(_ENDINGS)
            and not re.match("readme|licen[cs]e", PurePosixPath(name).name.lower())
        ]
        if not wanted:
            raise InputError(f"The zip holds no {', '.join(_ENDINGS)} file. Add the tracks.")
        self._limits.check("plates", len(wanted))
        self._limits.check("unpacked_bytes", sum(member.file_size for member in wanted))
        if any(member.flag_bits & 1 for member in wanted):
            raise InputError("The zip has a password. Zip the files again without one.")
        if others := sorted(files.keys() - {member.filename for member in wanted}):
            first = quoted(others[0])
            self._notes.append(f"Files in the zip that were not read: {len(others)}, as {first}.")
        return wanted


def _by_name(sources: Sources) -> Mapping[str, Source]:
    """Paths go by what sets them apart."""
    if isinstance(sources, bytes | str | os.PathLike):
        sources = [sources]
    elif not isinstance(sources, Mapping):
        sources = list(map(from_frame, sources))
    if len(sources) == 1:
        return {"": next(iter(sources.values() if isinstance(sources, Mapping) else sources))}
    if isinstance(sources, Mapping):
        return sources
    paths = [
        Path(f"file {n + 1}" if isinstance(each, bytes) else each).absolute()
        for n, each in enumerate(sources)
    ]
    levels = zip(*(path.parent.parts for path in paths), strict=False)
    shared = len(list(takewhile(lambda folders: len(set(folders)) == 1, levels)))
    return {"/".join(path.parts[shared:]): each for path, each in zip(paths, sources, strict=True)}

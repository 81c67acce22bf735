"""From the bytes of a file, which may be gzipped or zipped, to UTF-8 documents."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO

from wormdash.errors import InputError, quoted
from wormdash.files.raw import MEGABYTE, marked_encoding
from wormdash.files.tracks.limits import Limits

_ENDINGS = (".wcon", ".json", ".csv", ".tsv", ".txt", ".tab", ".dat")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, OverflowError)
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_SAMPLE = 65_536
_WORKBOOK = "This is a workbook. Save its sheet of tracks as CSV."


def unpack(data: bytes, limits: Limits, notes: list[str]) -> Iterator[tuple[str, bytes]]:
    """Each document with its name, which is empty unless it comes from a zip."""
    limits.check("bytes", len(data))
    try:
        for _ in range(2):  # the browser compresses an upload that may be gzipped already
            if data.startswith(b"\x1f\x8b"):
                data = _inflate(gzip.GzipFile(fileobj=io.BytesIO(data)), limits)
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from _members(data, limits, notes)
        else:
            limits.check("unpacked_bytes", len(data))
            yield "", data
    except InputError:
        raise
    except (*_DAMAGE, ValueError, RuntimeError):  # the last two: bad names, unknown methods
        raise InputError(
            "The archive is damaged, cut short or packed in an unusual way. Unpack it, or zip it "
            "again."
        ) from None


def _inflate(stream: IO[bytes] | gzip.GzipFile, limits: Limits, before: int = 0) -> bytes:
    """A piece at a time, since the size that an archive declares may be false."""
    unpacked = io.BytesIO()
    with stream:
        while piece := stream.read(MEGABYTE):
            unpacked.write(piece)
            limits.check("unpacked_bytes", before + unpacked.tell())
    return unpacked.getvalue()


def _members(data: bytes, limits: Limits, notes: list[str]) -> Iterator[tuple[str, bytes]]:
    # Before the directory is parsed. A Mac adds a hidden entry for each file, and folders count.
    limits.check("plates", data.count(b"PK\x01\x02") // 4)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise InputError(_WORKBOOK)
    files = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/")
        and not PurePosixPath(member.filename).name.startswith(".")
    ]
    wanted = [
        member
        for member in files
        if member.filename.lower().endswith(_ENDINGS)
        and not re.match("readme|licen[cs]e", PurePosixPath(member.filename).name.lower())
    ]
    if not wanted:
        raise InputError("The zip holds no .wcon, .json, .csv, .tsv or .txt file. Add the tracks.")
    limits.check("plates", len(wanted))
    limits.check("unpacked_bytes", sum(member.file_size for member in wanted))
    if any(member.flag_bits & 1 for member in wanted):
        raise InputError("The zip has a password. Zip the files again without one.")
    if others := [member.filename for member in files if member not in wanted]:
        notes.append(f"Files in the zip that were not read: {len(others)}, as {quoted(others[0])}.")
    total = 0
    for member in sorted(wanted, key=lambda member: member.filename):
        document = _inflate(archive.open(member), limits, total)
        total += len(document)
        yield member.filename, document


def as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """Without byte-order marks, and with plain line ends."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(_WORKBOOK)
    encoding = _evident_encoding(data) or encoding
    if encoding or not data.isascii():
        data = _decoded(data, encoding, notes).replace("\ufeff", "").encode(errors="replace")
    data = data.rstrip(b"\x00\x1a")  # DOS ends a file with Ctrl-Z
    if b"\x00" in data or re.search(rb"[\x01-\x08\x0e-\x19]", data[:_SAMPLE]):
        raise InputError("The file holds binary data, not tracks. Export them as WCON or CSV.")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _evident_encoding(data: bytes) -> str | None:
    if encoding := marked_encoding(data):
        return encoding
    # Digits and separators in UTF-16 have a zero in every other byte.
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    half = min(len(data), _SAMPLE) / 4
    return "utf-16-le" if odd > half > even else "utf-16-be" if even > half > odd else None


def _decoded(data: bytes, encoding: str | None, notes: list[str]) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    except ValueError:
        if encoding:
            raise InputError(
                f"The file is not valid {quoted(encoding)} text. Save it again as UTF-8."
            ) from None
    # Numbers are the same in every code page, so only names are at stake. What is UTF-8 stays so,
    # and each other byte becomes a character of its own, which keeps different names different.
    notes.append("The file is not all Unicode. If names look wrong, save it as UTF-8.")
    return data.decode(errors="surrogateescape").translate(_WESTERN)

"""The marks of an Excel 97-2003 workbook: BIFF8 records inside a compound file."""

from collections.abc import Iterator, Sequence
from struct import unpack_from

from .marks import PLAIN, Marks, Style, unit_in_format

_BOF, _EOF, _SHEET, _FONT, _FORMAT, _STYLE = 0x809, 0x0A, 0x85, 0x31, 0x41E, 0xE0
_ROW, _COLUMNS, _FORMULA, _BOOLEAN_OR_ERROR, _SEVERAL_NUMBERS = 0x208, 0x7D, 0x06, 0x205, 0xBD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, 0x203, 0x27E, 0xFD, 0x204}  # then numbers and texts
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain


def read_marks(data: bytes) -> dict[str, Marks]:
    stream = _workbook_stream(data)
    struck: list[bool] = []
    units: dict[int, str] = {}
    styles: list[Style] = []
    found = {}
    for kind, body in _records(stream, 0):
        if kind == _FONT:
            struck += [bool(body[2] & 0x08)] * (2 if len(struck) == 3 else 1)  # there is no font 4
        elif kind == _FORMAT:
            number, length = unpack_from("<HH", body)
            units[number] = unit_in_format(_text(body[4:], length))
        elif kind == _STYLE:
            font, number = unpack_from("<HH", body)
            styles.append(Style(font < len(struck) and struck[font], units.get(number, "")))
        elif kind == _SHEET:
            found[_text(body[7:], body[6])] = unpack_from("<I", body)[0]
    return {name: _sheet_marks(stream, at, dict(enumerate(styles))) for name, at in found.items()}


def _sheet_marks(stream: bytes, start: int, styles: dict[int, Style]) -> Marks:
    marks = Marks()
    for kind, body in _records(stream, start):
        if kind in _CELLS:
            row, at, style = unpack_from("<HHH", body)
            styles.get(style, PLAIN).mark((row, at), marks)
            if kind == _BOOLEAN_OR_ERROR and body[7]:
                marks.errors[row, at] = _ERRORS.get(body[6], "#N/A")
            elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
                marks.errors[row, at] = _ERRORS.get(body[8], "#N/A")
        elif kind == _SEVERAL_NUMBERS:
            row, first = unpack_from("<HH", body)
            for at, offset in enumerate(range(4, len(body) - 2, 6), first):
                styles.get(unpack_from("<H", body, offset)[0], PLAIN).mark((row, at), marks)
        elif kind == _ROW and body[12] & 0x20:
            marks.hidden_rows.add(unpack_from("<H", body)[0])
        elif kind == _COLUMNS and body[8] & 0x01:
            first, last = unpack_from("<HH", body)
            marks.hidden_columns.update(range(first, min(last, 255) + 1))
    return marks


def _text(body: bytes, length: int) -> str:
    is_wide = body[0] & 1
    return body[1 : 1 + length * (1 + is_wide)].decode("utf-16-le" if is_wide else "latin-1")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet, or of the workbook's own part, without the charts inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _numbers(data: bytes) -> Sequence[int]:
    return unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], at: int) -> bytes:
    pieces: list[bytes] = []
    while at < _LAST_SECTOR:
        if len(pieces) * size > len(sectors):
            raise ValueError("the sectors form a loop")
        pieces.append(sectors[at * size : (at + 1) * size])
        at = following[at]
    return b"".join(pieces)


def _workbook_stream(data: bytes) -> bytes:
    size = 4096 if data[30] == 12 else 512
    sectors = data[size:]
    directory, _, cutoff, small_table, _, more, n_more = unpack_from("<7I", data, 48)
    tables = list(_numbers(data[76:512]))
    for _ in range(min(n_more, len(sectors) // size)):
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        tables += listed
    following = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in tables))
    entries = _chain(sectors, size, following, directory)
    name = "workbook\0".encode("utf-16-le")
    for at in range(0, len(entries), 128):
        if entries[at : at + len(name)].lower() == name:
            first, length = unpack_from("<II", entries, at + 116)
            if length >= cutoff:
                return _chain(sectors, size, following, first)
            small = _chain(sectors, size, following, unpack_from("<I", entries, 116)[0])
            return _chain(small, 64, _numbers(_chain(sectors, size, following, small_table)), first)
    raise ValueError("older than Excel 97")

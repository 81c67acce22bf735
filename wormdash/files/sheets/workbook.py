"""Excel and OpenDocument workbooks, which are opened in a process of their own.

calamine allocates the whole rectangle that a sheet's cells span, and aborts the process when it
cannot. One stray cell far from the rest can cost 3 GB, so it runs apart from the server. It gives
values only; the marks come from `xlsx`, `ods` and, for .xls, from xlrd.
"""

import contextlib
import datetime
import io
import json
import subprocess
import sys
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from wormdash.errors import InputError
from wormdash.files.sheets import ods, xlsx
from wormdash.files.sheets.sheet import (
    DAMAGED,
    STRUCK,
    UNDER_STRUCK,
    UNSAVED,
    DamagedXml,
    Limits,
    Marks,
    SetAside,
    Sheet,
    open_archive,
    unit_in_format,
)
from wormdash.files.text import text_of

_OLE = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook with a password
_UNSEEN = (
    "Hidden rows, struck-out text, error cells and number formats cannot be seen in this kind of "
    "workbook. If it has any, save it as .xlsx"
)
_CORRECTED = "Where only a part of a cell is struck out, the rest of the cell is read"
_START = f"import sys; sys.path.insert(0, sys.argv[1]); from {__name__} import serve; serve()"


def is_workbook(data: bytes) -> bool:
    """False for a zip of other files. A zip names its parts in the clear."""
    is_zip = data.startswith(b"PK\x03\x04")
    parts = b"[Content_Types].xml", b"META-INF/manifest.xml"
    return data.startswith(_OLE) or (is_zip and any(part in data for part in parts))


def read_workbook(data: bytes, limits: Limits, keep_hidden: bool = False) -> list[Sheet]:
    """Every worksheet. A formula gives the value saved with it; an error gives its text."""
    if not data.startswith(_OLE):
        open_archive(data, limits)
    root = str(Path(__file__).parents[3])
    command = [sys.executable, "-P", "-c", _START, root, *map(str, limits)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=limits.seconds)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"The workbook took over {limits.seconds} s to open. Save the sheet as CSV."
        ) from None
    if done.returncode != 0:
        if b"memory" in done.stderr.lower():
            raise limits.too_large()
        raise InputError("The workbook could not be opened. Save the sheet as CSV.")
    answer = json.loads(done.stdout)
    if isinstance(answer, str):
        raise InputError(answer)
    return [_sheet(keep_hidden, **found) for found in answer]


def _sheet(keep_hidden: bool, name: str, rows: Any, hidden: bool, **marks: Any) -> Sheet:
    notes = tuple(marks["notes"])
    if keep_hidden:
        return Sheet(name, rows, hidden, notes=notes)
    for number, at, reason in marks["set_aside"]:
        rows[number][at] = SetAside(text_of(rows[number][at]), reason)
    columns = frozenset(marks["hidden_columns"])
    return Sheet(name, rows, hidden, columns, bool(marks["set_aside"] or columns), notes=notes)


# The other process


def serve() -> None:
    """A workbook on standard input; its sheets, or a message, as JSON on standard output."""
    from python_calamine import PasswordError

    limits = Limits(*map(int, sys.argv[2:]))
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limits.memory, limits.memory))
    answer: object
    try:
        answer = _worksheets(sys.stdin.buffer.read(), limits)
    except PasswordError:
        answer = "The workbook has a password. Save a copy without one."
    except InputError as error:
        answer = str(error)
    except MemoryError:
        raise
    except BaseException as error:  # a damaged file can raise anything, a Rust panic included
        answer = str(limits.too_large()) if "limit exceeded" in str(error) else DAMAGED
    sys.stdout.write(json.dumps(answer, default=_as_text))


def _as_text(value: object) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _worksheets(data: bytes, limits: Limits) -> list[dict[str, Any]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    worksheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    limits.check_sheets(len(worksheets))
    sheets: list[dict[str, Any]] = []
    shapes, merged = {}, {}
    for about in worksheets:
        sheet, rows = workbook.get_sheet_by_name(about.name), None
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        if limits.fit(height, width):
            limits = limits._replace(cells=limits.cells - height * width)
            rows = sheet.to_python(skip_empty_area=False)
            shapes[about.name], merged[about.name] = (height, width), sheet.merged_cell_ranges
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "rows": rows, "hidden": hidden})
    found = _marks(data, shapes)
    for each in sheets:
        marks = (found or {}).get(each["name"], Marks())
        marks.merged += merged.get(each["name"]) or []
        _write_in(marks, each["rows"] or [], limits.columns)
        each["set_aside"] = _set_aside(marks, each["rows"] or [])
        each["hidden_columns"] = list(marks.hidden_columns)
        each["notes"] = [_UNSEEN] if found is None else [_CORRECTED] if marks.corrected else []
    return sheets


def _marks(data: bytes, shapes: dict[str, tuple[int, int]]) -> dict[str, Marks] | None:
    """None where the values can be read and the marks cannot, as in .xlsb."""
    if data.startswith(_OLE):
        with contextlib.suppress(Exception):  # xlrd has no one error for a file that it cannot read
            return _xls_marks(data)
        return None
    archive = ZipFile(io.BytesIO(data))
    try:
        is_ods = "content.xml" in archive.namelist()
        return ods.read_marks(archive, shapes) if is_ods else xlsx.read_marks(archive)
    except (LookupError, ValueError) as error:
        if isinstance(error, InputError) and not isinstance(error, DamagedXml):
            raise
        return None


def _xls_marks(data: bytes) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    struck = [bool(font.struck_out) for font in book.font_list]
    units = {key: unit_in_format(code.format_str or "") for key, code in book.format_map.items()}
    found = {}
    for sheet in book.sheets():
        marks = found[sheet.name] = Marks()
        marks.hidden_rows = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        marks.hidden_columns = {at for at, about in sheet.colinfo_map.items() if about.hidden}
        for row in range(sheet.nrows):
            for at, cell in enumerate(sheet.row(row)):
                style, text = book.xf_list[cell.xf_index], str(cell.value)
                changes = sheet.rich_text_runlist_map.get((row, at), [])  # (offset, font)
                starts, fonts = zip((0, style.font_index), *changes, strict=True)
                pieces = zip(starts, (*starts[1:], None), fonts, strict=True)
                runs = [(text[a:b], struck[font]) for a, b, font in pieces if text[a:b]]
                marks.add((row, at), runs, units.get(style.format_key, ""))
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.errors[row, at] = xlrd.error_text_from_code.get(cell.value, "#N/A")
    return found


def _has(rows: list[list[Any]], number: int, at: int) -> bool:
    return 0 <= number < len(rows) and 0 <= at < len(rows[number]) and rows[number][at] != ""


def _write_in(marks: Marks, rows: list[list[Any]], max_columns: int) -> None:
    """Put errors, corrections and units into the cells, as a CSV of the sheet should have them."""
    for row in rows:
        if bool in map(type, row):  # TRUE would equal 1
            row[:] = [str(cell) if isinstance(cell, bool) else cell for cell in row]
    for (number, at), error in marks.errors.items():
        if 0 <= number < len(rows) and 0 <= at < max_columns:
            row = rows[number]
            row += [""] * (at + 1 - len(row))
            row[at] = row[at] if error == UNSAVED and row[at] != "" else error
    for (number, at), rest in marks.corrected.items():
        if _has(rows, number, at):
            rows[number][at] = rest.strip(" \n→>")
    for (number, at), unit in marks.units.items():
        if _has(rows, number, at) and type(rows[number][at]) in (int, float):
            rows[number][at] = f"{rows[number][at]:.15g} {unit}"


def _set_aside(marks: Marks, rows: list[list[Any]]) -> list[tuple[int, int, str]]:
    reasons = {place: STRUCK for place in marks.struck if _has(rows, *place)}
    # A merged cell is saved in its first place alone. Struck out, it withdraws all that it spans.
    for (top, at), (bottom, _) in marks.merged:
        if (top, at) in reasons and bottom > top:
            for number in range(top, min(bottom + 1, len(rows))):
                rows[number][at], reasons[number, at] = rows[top][at], UNDER_STRUCK
    for number in marks.hidden_rows & set(range(len(rows))):
        reasons |= {(number, at): "hidden" for at, cell in enumerate(rows[number]) if cell != ""}
    return [(*place, reason) for place, reason in reasons.items()]

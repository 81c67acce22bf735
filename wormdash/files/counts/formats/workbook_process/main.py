"""A workbook on standard input, its sheets as JSON on standard output."""

import contextlib
import datetime
import io
import json
import struct
import sys
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from . import ods, xls, xlsx
from .marks import UNSAVED, Marks
from .plain_xml import RefusedXml


def _cap_memory(size: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _as_text(value: object) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _marks(data: bytes, shapes: dict[str, tuple[int, int]]) -> dict[str, Marks] | None:
    """None where the values can be read and the marks cannot, as in .xlsb."""
    try:
        if not data.startswith(b"PK"):
            return xls.read_marks(data)
        with ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" in archive.namelist():
                return ods.read_marks(archive, shapes)
            return xlsx.read_marks(archive)
    except (LookupError, ValueError, struct.error) as error:
        if isinstance(error, RefusedXml) and "damaged" not in str(error):
            raise
        return None


def _write_in(marks: Marks, rows: list[list[Any]], max_columns: int) -> None:
    """Put errors and units into the cells, as a CSV of the sheet would have them."""
    for (number, at), error in marks.errors.items():
        if 0 <= number < len(rows) and 0 <= at < max_columns:
            row = rows[number]
            row += [""] * (at + 1 - len(row))
            row[at] = row[at] if error == UNSAVED and row[at] != "" else error
    for (number, at), unit in marks.units.items():
        if 0 <= number < len(rows) and 0 <= at < len(rows[number]):
            value = rows[number][at]
            if type(value) in (int, float):
                rows[number][at] = f"{value:.15g} {unit}"


def _read(data: bytes, max_rows: int, max_columns: int, max_cells: int) -> dict[str, Any]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: list[dict[str, Any]] = []
    shapes = {}
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        rows = None  # too large
        if height <= max_rows and width <= max_columns and height * width <= max_cells:
            max_cells -= height * width
            rows = sheet.to_python(skip_empty_area=False)
            shapes[about.name] = height, width
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "hidden": hidden, "rows": rows})
    found = _marks(data, shapes)
    for each in sheets:
        marks = (found or {}).get(each["name"], Marks())
        _write_in(marks, each["rows"] or [], max_columns)
        each["hidden_rows"], each["struck"] = list(marks.hidden_rows), marks.struck
        each["hidden_columns"] = list(marks.hidden_columns)
    return {"sheets": sheets, "marks_read": found is not None}


def main(memory: int, max_rows: int, max_columns: int, max_cells: int) -> None:
    _cap_memory(memory)
    try:
        answer = _read(sys.stdin.buffer.read(), max_rows, max_columns, max_cells)
    except PasswordError:
        answer = {"error": "password"}
    except RefusedXml:
        answer = {"error": "refused XML"}
    except MemoryError:
        raise
    except BaseException as error:  # a damaged file can raise anything, a Rust panic included
        answer = {"error": "too large" if "limit exceeded" in str(error) else "damaged"}
    sys.stdout.write(json.dumps(answer, default=_as_text))

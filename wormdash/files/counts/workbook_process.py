"""A script: a workbook on standard input, its sheets as JSON on standard output.

The workbook library allocates the whole rectangle that a sheet's cells span, and aborts the
process when it cannot. One stray cell far from the rest can cost 3 GB, so this runs apart from
the server. It imports nothing from wormdash, to start in a few hundredths of a second.
"""

import contextlib
import datetime
import io
import json
import sys
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum


def _cap_memory(size: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _as_text(value: object) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _read(data: bytes, max_rows: int, max_columns: int, max_cells: int) -> dict[str, Any]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        rows = None  # too large
        if height <= max_rows and width <= max_columns and height * width <= max_cells:
            max_cells -= height * width
            rows = sheet.to_python(skip_empty_area=False)
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "hidden": hidden, "rows": rows})
    return {"sheets": sheets}


def main() -> None:
    memory, *shape = map(int, sys.argv[1:])
    _cap_memory(memory)
    try:
        answer = _read(sys.stdin.buffer.read(), *shape)
    except PasswordError:
        answer = {"error": "password"}
    except MemoryError:
        raise
    except BaseException as error:  # a damaged file can raise anything, a Rust panic included
        answer = {"error": "too large" if "limit exceeded" in str(error) else "damaged"}
    sys.stdout.write(json.dumps(answer, default=_as_text))


if __name__ == "__main__":
    main()

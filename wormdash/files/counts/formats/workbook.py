"""Excel and OpenDocument workbooks to rows, within the limits."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.cells import SetAside, text_of
from wormdash.files.counts.formats.prism import refuse_prism_archive
from wormdash.files.counts.formats.sheet import Sheet

_ZIP = b"PK\x03\x04"  # .xlsx, .xlsm, .xlsb, .ods
_OLE = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook with a password
_ERRORS = {
    "too large": limits.TOO_MANY_CELLS,
    "password": "The workbook has a password. Save a copy without one.",
    "damaged": "The file is damaged, or is not a workbook. Save the counts as CSV or .xlsx.",
    "refused XML": "The workbook declares XML entities, which are never expanded, or nests too "
    "deep. Save it again from a spreadsheet.",
}
_UNSEEN = (
    "Hidden rows, struck-out text, error cells and number formats cannot be seen in this kind of "
    "workbook. If it has any, save it as .xlsx"
)
# The folder goes last on the path, so that none of its modules can hide a library's.
_START = (
    "import sys; sys.path.append(sys.argv[1]); from workbook_process.main import main; "
    "main(*map(int, sys.argv[2:]))"
)


def is_workbook(data: bytes) -> bool:
    """By content, since labs' ".xls" files are often text and their ".csv" files workbooks."""
    return data.startswith((_ZIP, _OLE))


def read_sheets(data: bytes, keep_hidden: bool = False) -> list[Sheet]:
    """Every worksheet. A formula gives the value saved with it; an error gives its text."""
    if data.startswith(_ZIP):
        _check_archive(data)
    caps = limits.WORKBOOK_MEMORY, limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELLS
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _START, str(Path(__file__).parent), *map(str, caps)],
            input=data,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"The workbook took over {limits.WORKBOOK_SECONDS} s to open. Save the sheet as CSV."
        ) from None
    if done.returncode != 0:
        if b"memory" in done.stderr.lower():
            raise InputError(limits.TOO_MANY_CELLS)
        raise InputError("The workbook could not be opened. Save the sheet as CSV.")
    answer = json.loads(done.stdout)
    if "error" in answer:
        raise InputError(_ERRORS[answer["error"]])
    if len(answer["sheets"]) > limits.MAX_SHEETS:
        raise InputError(limits.TOO_MANY_SHEETS)
    caveat = "" if answer["marks_read"] else _UNSEEN
    return [_sheet(found, keep_hidden, caveat) for found in answer["sheets"]]


def _sheet(found: dict[str, Any], keep_hidden: bool, caveat: str) -> Sheet:
    name, rows = found["name"], found["rows"]
    if keep_hidden or not rows:
        return Sheet(name, rows, found["hidden"], caveat=caveat)
    reasons = dict.fromkeys(map(tuple, found["struck"]), "struck out")
    for number in found["hidden_rows"]:
        if 0 <= number < len(rows):
            reasons |= {(number, at): "hidden" for at in range(len(rows[number]))}
    for (number, at), reason in reasons.items():
        if 0 <= number < len(rows) and 0 <= at < len(rows[number]) and rows[number][at] != "":
            rows[number][at] = SetAside(text_of(rows[number][at]), reason)
    columns = frozenset(found["hidden_columns"])
    return Sheet(name, rows, found["hidden"], columns, bool(reasons or columns), caveat=caveat)


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
            parts = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_ERRORS["damaged"]) from None
    refuse_prism_archive(parts)
    if size > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB. "
            "Save just the sheet with the counts as CSV."
        )

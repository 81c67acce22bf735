"""Excel and OpenDocument workbooks to rows, within the limits."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.cells import Cells

_ZIP = b"PK\x03\x04"  # .xlsx, .xlsm, .xlsb, .ods
_OLE = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook with a password
_ERRORS = {
    "too large": limits.TOO_MANY_CELLS,
    "password": "The workbook has a password. Save a copy without one.",
    "damaged": "The file is damaged, or is not a workbook. Save the counts as CSV or .xlsx.",
}


@dataclass(frozen=True)
class Sheet:
    name: str
    hidden: bool
    rows: list[Cells] | None  # None when the sheet is past the limits


def is_workbook(data: bytes) -> bool:
    """By content, since labs' ".xls" files are often text and their ".csv" files workbooks."""
    return data.startswith((_ZIP, _OLE))


def read_sheets(data: bytes) -> list[Sheet]:
    """Every worksheet. A formula gives the value saved with it; an error gives a blank."""
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    script = Path(__file__).with_name("workbook_process.py")
    caps = limits.WORKBOOK_MEMORY, limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELLS
    try:
        done = subprocess.run(
            [sys.executable, "-P", str(script), *map(str, caps)],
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
    return [Sheet(**sheet) for sheet in answer["sheets"]]


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_ERRORS["damaged"]) from None
    if size > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB. "
            "Save just the sheet with the counts as CSV."
        )

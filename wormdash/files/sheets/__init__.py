"""Any file to sheets of cells: delimited text, workbooks and Prism. No cell has a meaning yet.

Files are told apart by content, since labs' ".xls" files are often text and their ".csv" files
workbooks.
"""

from collections.abc import Callable

from wormdash.files.sheets.delimited import read_delimited
from wormdash.files.sheets.prism import is_prism, read_prism
from wormdash.files.sheets.sheet import Cells, Limits, SetAside, Sheet, is_struck
from wormdash.files.sheets.workbook import is_workbook, read_workbook

__all__ = ["Cells", "Limits", "SetAside", "Sheet", "is_struck", "is_workbook", "read_sheets"]


def read_sheets(
    data: bytes,
    limits: Limits,
    encoding: str | None = None,
    keep_hidden: bool = False,
    is_header: Callable[[str], object] = lambda cell: False,
) -> list[Sheet]:
    """Every sheet of the file. Text gives one, with no name; `is_header` helps to cut it.

    What the lab hid, struck out or excluded is `SetAside`, unless `keep_hidden`.
    """
    if is_prism(data):
        return read_prism(data, limits, keep_hidden)
    if is_workbook(data) or data.startswith(b"PK\x03\x04"):
        return read_workbook(data, limits, keep_hidden)
    return [read_delimited(data, limits, encoding, is_header)]

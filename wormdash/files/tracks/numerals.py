"""Numbers as spreadsheets in different countries write them."""

import math
import re
from collections.abc import Iterable

from wormdash.errors import InputError, quoted

MISSING = (
    *("", "NA", "na", "N/A", "n/a", "NaN", "nan", "NAN", "null", "NULL", "None", "none"),
    *("-", "–", "—", ".", "?", "#N/A", "#NV", "#VALUE!", "#DIV/0!", "#NUM!", "#REF!"),
)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{group}'’ \xa0\u202f]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that some cell can only be read with, else the one that the delimiter implies."""
    votes = {".": 0, ",": 0}
    doubtful = ""
    for cell in cells:
        point, comma = number(cell, "."), number(cell, ",")
        if (point is None) != (comma is None):
            votes["." if comma is None else ","] += 1
        elif "," in cell and point is not None:
            doubtful = cell
        elif "." in cell and point is not None and cell not in MISSING:
            doubtful = doubtful or cell
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if "," in doubtful and delimiter != ";":
        raise InputError(
            f"The comma in {quoted(doubtful)} could mark decimals or thousands. "
            "Give the decimal mark, or save the numbers with a decimal point."
        )
    return "," if delimiter == ";" and "." not in doubtful else "."


def number(cell: str, mark: str) -> float | None:
    """NaN for a missing value, and None for text that is no number."""
    cell = cell.strip().replace("−", "-").removeprefix("'")
    if cell in MISSING:
        return math.nan
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^\d{mark}+-]", "", cell)
    if "_" in cell or ("," if mark == "." else ".") in cell:
        return None
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None

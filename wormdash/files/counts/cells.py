"""One cell to a name, a count, a concentration or an index."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Self

from wormdash.errors import quoted
from wormdash.files.counts.limits import MAX_WORMS

Cell = str | float  # text files give only text; workbooks give numbers too
Cells = Sequence[Cell]

TO_MILLIMOLAR = {"mm": 1.0, "mmol/l": 1.0, "m": 1e3, "mol/l": 1e3, "um": 1e-3, "μm": 1e-3}

_DITTO = {"", '"', "''", "〃", "”", "“", "″", "ditto", "same", "same as above", "as above"}
_MISSING = re.compile(r"|n[./]?[ad]\.?|nan|none|null|<na>|--?|[?.]")
_SPREADSHEET_ERROR = re.compile(r"#(n/a|nv|[^\W\d][\w/¡¿]*[!?]|¡[\w/]+!)")  # #DIV/0!, #WERT!
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad"
    r"\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
_TYPOGRAPHY = str.maketrans("−–—‐‑－＋’，．％０１２３４５６７８９ｍＭ", "------+',.%0123456789mM")
_NUMBER = re.compile(r"([+-]?) ?(\d[\d.,' ]*|[.,]\d+)(e[+-]?\d{1,3})? ?([^\d]*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*([.,]\d+)?")
_DECIMAL = re.compile(r"(?<![\d.,])(0[.,]\d+|\d+[.,]\d\d?)(?![\d.,])")
_PLAIN_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)? ?%?", re.IGNORECASE)
_FORMULA = re.compile(r"=(\$?[A-Z]{1,3}\$?\d+|[A-Z.]+\(.*\)|.+!\$?[A-Z]+\$?\d+)")
_TALLY = re.compile(r"=\d{1,7}(?: ?\+ ?\d{1,7})*")  # =12+7, typed while counting


class Unreadable(ValueError):
    """A cell's fault, worded to follow the name of its column."""


class SetAside(str):
    """A cell that the lab hid, struck out or excluded.

    It keeps its text, so a layout is recognised as if it were there; its plate is then left out.
    """

    reason: str

    def __new__(cls, text: str, reason: str) -> Self:
        cell = super().__new__(cls, text)
        cell.reason = reason
        return cell


def text_of(cell: Cell) -> str:
    """The cell as a person sees it: no padding, no invisible characters, 2 and not 2.0."""
    if not isinstance(cell, str):
        return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    text = " ".join(cell.split())
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]  # how exporters stop Excel from converting a value
    if text.startswith("'") and text[1:].lstrip().startswith(("=", "+", "-", "@")):
        return text[1:].lstrip()  # how wormdash stops a spreadsheet from running a name
    return text


def spelling_key(text: str) -> str:
    """Equal for names that differ only in case, in full-width letters or in a last full stop."""
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".")


def is_missing(cell: Cell) -> bool:
    text = text_of(cell).translate(_TYPOGRAPHY).casefold()
    return bool(_MISSING.fullmatch(text) or _SPREADSHEET_ERROR.fullmatch(text))


def is_error(cell: Cell) -> bool:
    """#REF! and the like, or a formula in the place of its value."""
    text = text_of(cell)
    return bool(_SPREADSHEET_ERROR.fullmatch(text.casefold()) or _FORMULA.fullmatch(text[:300]))


def is_ditto(cell: Cell) -> bool:
    return text_of(cell).casefold() in _DITTO


def is_number(cell: Cell) -> bool:
    return _PLAIN_NUMBER.fullmatch(text_of(cell).translate(_TYPOGRAPHY)) is not None


def value_of(cell: Cell) -> float | None:
    """The number in a cell, whatever its unit: enough to tell what kind of cell it is."""
    try:
        value, unit = _number(cell, None, grouping=False)
    except Unreadable:
        return None
    return value / 100 if unit == "%" else value


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that the cells show beyond doubt (0,5 does; 1,234 does not), if they agree."""
    found = (_DECIMAL.search(cell[:60]) for cell in cells if isinstance(cell, str))
    marks = {"," if "," in match[0] else "." for match in found if match}
    return marks.pop() if len(marks) == 1 else None


def _number(cell: Cell, mark: str | None, grouping: bool = True) -> tuple[float, str]:
    """The value and the unit after it."""
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell), ""
    text = text_of(cell).translate(_TYPOGRAPHY).casefold().lstrip("'")
    if _TALLY.fullmatch(text):
        return float(sum(map(int, text[1:].split("+")))), ""
    if text.startswith("="):
        raise Unreadable(f"is a formula with no saved value ({quoted(text_of(cell))})")
    if text.startswith("(") and text.endswith(")"):  # the accounting format's minus
        text = "-" + text[1:-1]
    not_a_number = Unreadable(f"is not a number ({quoted(text_of(cell))})")
    if len(text) > 60 or not (match := _NUMBER.fullmatch(text)):
        raise not_a_number
    sign, digits, exponent, unit = match[1], match[2].strip(), match[3] or "", match[4]
    if grouping and not exponent and (grouped := _GROUPED.fullmatch(digits)):
        separator = grouped[1]
        could_be_decimal = separator in ".," and digits.count(separator) == 1 and not grouped[2]
        if could_be_decimal and mark is None:
            raise Unreadable(
                f"could have a decimal mark or a thousands separator ({quoted(digits)}); remove it"
            )
        if not (could_be_decimal and separator == mark):
            digits = digits.replace(separator, "")
    try:
        value = float(sign + digits.replace(",", ".") + exponent)
    except ValueError:
        raise not_a_number from None
    if not math.isfinite(value):
        raise not_a_number
    return value + 0.0, unit  # adding zero turns -0 into 0


def count(cell: Cell, mark: str | None) -> int | None:
    if is_missing(cell):
        return None
    value, unit = _number(cell, mark)
    if unit not in ("", "worm", "worms", "animals") or abs(value - round(value)) > 1e-9:
        raise Unreadable(f"is not a whole number of worms ({quoted(text_of(cell))})")
    if value < 0:
        raise Unreadable(f"is a negative count ({value:g})")
    if value > MAX_WORMS:
        raise Unreadable(f"is more than {MAX_WORMS:,} worms ({value:g})")
    return round(value)


def concentration(cell: Cell, mark: str | None, scale: float) -> float | None:
    """In mM. `scale` converts a bare number from the unit in the column's header."""
    if is_missing(cell):
        return None
    value, unit = _number(cell, mark)
    unit = unit.removesuffix("nacl").strip()
    if unit and unit not in TO_MILLIMOLAR:
        raise Unreadable(f"is not a salt concentration in mM ({quoted(text_of(cell))})")
    if value < 0:
        raise Unreadable(f"is a negative concentration ({value:g})")
    scale = TO_MILLIMOLAR.get(unit, scale)
    return value if scale == 1 else round(value * scale, 9)


def index(cell: Cell) -> float | None:
    if not isinstance(cell, float) and is_missing(cell):
        return None
    value, unit = _number(cell, None, grouping=False)
    if unit == "*":
        raise Unreadable("has an asterisk, which is how Prism marks an excluded value")
    if unit == "%":
        value = round(value / 100, 12)
    if unit not in ("", "%") or abs(value) > 1:
        raise Unreadable(f"is not an index between -1 and 1 ({quoted(text_of(cell))})")
    return value

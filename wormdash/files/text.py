"""Text as labs save it: its encoding, its missing values, its decimal marks and its numbers.

The readers of counts and of tracks both decide these here. `as_utf8` works on whole files of any
size. The rest works on one cell, so a reader of long files calls it once for each distinct cell.
"""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator

from wormdash.errors import InputError, quoted

Cell = str | float  # text files give only text; workbooks give numbers too

MEGABYTE = 2**20

# Encodings

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A table of numbers gives a detector little to go on, so the usual code pages are tried first.
# Each has the signs of a wrong guess: characters that its labs would not write, or runs of accents.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0à-ïñ-öø-üÄÅÇÉÑÖØÜßµ°±×²³½–—‘’“”…€£∆]|[À-ÿ]{3}|[a-z][À-ÖØ-Þ]|\w[‘“]\w"
)
_NOT_JAPANESE = re.compile(r"[^\x00-\x7f°±×α-ωΔ℃\u3000-\u30ff\u4e00-\u9fff！-～]|[a-z][一-鿿][a-z]")
_USUAL_CODE_PAGES = {"cp1252": _NOT_WESTERN, "mac_roman": _NOT_WESTERN, "cp932": _NOT_JAPANESE}
_OTHER_CODE_PAGES = ("gb18030", "cp949", "cp950", "cp1250", "cp1251", "cp1253", "cp850")
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_SAMPLE = 65_536  # bytes that a guess looks at
_BINARY = "The file holds binary data (NUL or control bytes), not a table. Save it as CSV."


def as_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str | None]:
    """The text in UTF-8 with plain line ends, and its encoding if that had to be guessed.

    A file that needs no change is not copied.
    """
    encoding, guess = _evident_encoding(data) or encoding, None
    if encoding is None and b"\x00" in data.rstrip(b"\x00"):
        raise InputError(_BINARY)
    if encoding is None and not _is_utf8(data):
        encoding = guess = _guessed_encoding(data)
    if encoding:
        data = _recoded(data, encoding, is_guess=guess is not None)
    # DOS ends a file with Ctrl-Z, and joined files carry a byte-order mark each.
    data = data.rstrip(b"\x00\x1a").replace(codecs.BOM_UTF8, b"")
    if b"\x00" in data or re.search(rb"[\x01-\x08\x0e-\x19]", data[:MEGABYTE]):
        raise InputError(_BINARY)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, guess


def about_guess(encoding: str) -> str:
    """What to tell the user when `as_utf8` has guessed. It has no full stop."""
    advice = "If names look wrong, give its encoding or save it as CSV UTF-8"
    if encoding == "utf-8":
        return f"Some bytes are not UTF-8 like the rest, and were read as cp1252. {advice}"
    return f"The file is not Unicode and was read as {encoding}. {advice}"


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 have a zero in every other byte.
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    half = min(len(data), _SAMPLE) / 4
    if odd > half > even:
        return "utf-16-le"
    return "utf-16-be" if even > half > odd else None


def _pieces(data: bytes) -> Iterator[bytes]:
    """A long file is never held as one string, which takes up to four bytes a character."""
    return (data[start : start + MEGABYTE] for start in range(0, len(data), MEGABYTE))


def _is_utf8(data: bytes) -> bool:
    try:
        for _ in () if data.isascii() else codecs.iterdecode(_pieces(data), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _recoded(data: bytes, encoding: str, is_guess: bool) -> bytes:
    """Under a guess a stray byte becomes a character of its own, so names stay different."""
    try:
        b"0".decode(encoding, "ignore")  # refuses codecs that give no text, such as zip
        texts = codecs.iterdecode(
            _pieces(data), encoding, "surrogateescape" if is_guess else "strict"
        )
        return b"".join(_encoded(text) for text in texts)
    except LookupError:
        raise InputError(f"Unknown encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    except ValueError:
        raise InputError(
            f"The file is not valid {quoted(encoding)} text. Save it again as CSV UTF-8."
        ) from None


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        return text.translate(_STRAY_BYTES).encode(errors="replace")


def _guessed_encoding(data: bytes) -> str:
    lines: list[bytes] = []
    for piece in _pieces(data):
        if len(lines) < 500 and not piece.isascii():
            lines += [line[:2000] for line in piece.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:500])
    # Code pages seldom form valid UTF-8 by chance, so a majority of valid characters decides.
    text = sample.decode(errors="replace")
    foreign = len(text) - len(text.encode("ascii", errors="ignore"))
    if data.startswith(codecs.BOM_UTF8) or 3 * text.count("\ufffd") <= foreign:
        return "utf-8"
    for encoding, wrong in _USUAL_CODE_PAGES.items():
        text = sample.decode(encoding, errors="replace")
        if not wrong.search(text) and (encoding != "cp932" or _has_common_kanji(text)):
            return encoding

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_USUAL_CODE_PAGES, *_OTHER_CODE_PAGES]).best()
    return best.encoding if best else "latin-1"


def _has_common_kanji(text: str) -> bool:
    """Other scripts pass for rare kanji, which Shift JIS keeps from the byte 0x99 on."""
    return all(letter.encode("cp932")[0] < 0x99 for letter in set(text) if not letter.isascii())


# Cells

# In small letters. `is_missing` takes any capitals, and any spreadsheet's error besides.
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "na.", "n/a.", "nd", "n/d", "n.d.", "n.d", "nd.", "n/d."}
    | {"nan", "none", "null", "<na>", "-", "--", "?", "."}
)
_SPREADSHEET_ERROR = re.compile(r"#(n/a|nv|[^\W\d][\w/¡¿]*[!?]|¡[\w/]+!)")  # #DIV/0!, #WERT!
_FORMULA = re.compile(r"=(\$?[A-Z]{1,3}\$?\d+|[A-Z.]+\(.*\)|.+!\$?[A-Z]+\$?\d+)")
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad"
    r"\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
_TYPOGRAPHY = str.maketrans("−–—‐‑’", "-----'") | {
    wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)
}
_PLAIN_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)? ?%?", re.IGNORECASE)
_NUMBER = re.compile(r"([+-]?) ?(\d[\d.,' ]*|[.,]\d+)([eE][+-]?\d{1,3})? ?([^\d]*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*([.,]\d+)?")
_DECIMAL = re.compile(r"(?<![\d.,])(0[.,]\d+|\d+[.,](\d\d?|\d{4,})|\d{4,}[.,]\d+)(?![\d.,])")
_TALLY = re.compile(r"=\d{1,7}(?: ?\+ ?\d{1,7})*")  # =12+7, typed while counting


class Unreadable(ValueError):
    """A cell's fault, worded to follow the name of its column."""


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


def _plain(cell: Cell) -> str:
    """Without typographic minus signs and full-width digits."""
    text = text_of(cell)
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def is_missing(cell: Cell) -> bool:
    text = _plain(cell).casefold()
    return text in MISSING or _SPREADSHEET_ERROR.fullmatch(text) is not None


def is_error(cell: Cell) -> bool:
    """#REF! and the like, or a formula in the place of its value."""
    text = text_of(cell)
    return bool(_SPREADSHEET_ERROR.fullmatch(text.casefold()) or _FORMULA.fullmatch(text[:300]))


def is_number(cell: Cell) -> bool:
    """True for a bare number or a percentage, and false for one with any other unit."""
    return _PLAIN_NUMBER.fullmatch(_plain(cell)) is not None


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that the cells show beyond doubt (0,5 does; 1,234 does not), if they agree."""
    found = (
        _DECIMAL.search(cell[:60].translate(_TYPOGRAPHY)) for cell in cells if isinstance(cell, str)
    )
    marks = {"," if "," in match[0] else "." for match in found if match}
    return marks.pop() if len(marks) == 1 else None


def number(cell: Cell, mark: str | None, grouped: bool = True) -> tuple[float, str]:
    """The value, and the unit after it as written. Raises `Unreadable`.

    `mark` is the file's decimal mark, which only a number such as 1,234 needs. Numbers that are
    never `grouped` in thousands need none.
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell), ""
    text = _plain(cell).lstrip("'")
    if _TALLY.fullmatch(text):
        return float(sum(map(int, text[1:].split("+")))), ""
    if text.startswith("="):
        raise Unreadable(f"is a formula with no saved value ({quoted(text_of(cell))})")
    if text.startswith("(") and text.endswith(")"):  # the accounting format's minus
        text = "-" + text[1:-1]
    if len(text) <= 60 and (match := _NUMBER.fullmatch(text)):
        sign, digits, exponent, unit = match[1], match[2].strip(), match[3] or "", match[4]
        if grouped and not exponent:
            digits = _ungrouped(digits, mark)
        try:
            if math.isfinite(value := float(sign + digits.replace(",", ".") + exponent)):
                return value + 0.0, unit  # adding zero turns -0 into 0
        except ValueError:
            pass
    raise Unreadable(f"is not a number ({quoted(text_of(cell))})")


def _ungrouped(digits: str, mark: str | None) -> str:
    if not (groups := _GROUPED.fullmatch(digits)):
        return digits
    separator = groups[1]
    could_be_decimal = separator in ".," and digits.count(separator) == 1 and not groups[2]
    if could_be_decimal and mark is None:
        raise Unreadable(
            f"could have a decimal mark or a thousands separator ({quoted(digits)}); remove it"
        )
    return digits if could_be_decimal and separator == mark else digits.replace(separator, "")


def value_of(cell: Cell) -> float | None:
    """The number in a cell, whatever its unit: enough to tell what kind of cell it is."""
    try:
        value, unit = number(cell, None, grouped=False)
    except Unreadable:
        return None
    return value / 100 if unit == "%" else value

"""Bytes to text, in whichever encoding a spreadsheet saved them."""

import codecs
import re

from wormdash.errors import InputError, quoted
from wormdash.files.counts.notes import Note
from wormdash.files.raw import marked_encoding

_WESTERN = ("cp1252", "mac_roman")
_OTHERS = ("cp932", "gb18030", "cp949", "cp950", "cp1250", "cp1251", "cp1253", "cp850")
# A character that a Western lab's table would not hold, or a run of accents, marks a wrong guess.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0à-ïñ-öø-üÄÅÇÉÑÖØÜßµ°±×²³½–—‘’“”…€£∆]|[À-ÿ]{3}|[a-z][À-ÖØ-Þ]|\w[‘“]\w"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 65_536  # bytes or characters that a guess looks at


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[Note]]:
    """The text, and a note if its encoding had to be guessed."""
    notes = []
    encoding = marked_encoding(data) or encoding or _unicode(data)
    if encoding is None and _is_damaged_utf8(data):
        data, encoding = data.decode("utf-8", errors="replace").encode(), "utf-8"
        notes.append(Note(None, "Some bytes are not UTF-8 like the rest, and were read as \ufffd"))
    if encoding is None:
        encoding = _code_page(data)
        advice = "If names look wrong, save it as CSV UTF-8"
        notes.append(Note(None, f"The file is not Unicode and was read as {encoding}. {advice}"))
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    except ValueError:
        raise InputError(
            f"The file is not valid {quoted(encoding)} text. Save it again as CSV UTF-8."
        ) from None
    # DOS ends a file with Ctrl-Z, and joined files carry a byte-order mark each.
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if _CONTROL.search(text):
        raise _not_a_table()
    return text, notes


def _not_a_table() -> InputError:
    return InputError(
        "The file holds binary data (NUL or control bytes) but is not a workbook. "
        "Save the counts as CSV or .xlsx."
    )


def _unicode(data: bytes) -> str | None:
    # Digits and separators in UTF-16 have a zero in every other byte.
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _is_damaged_utf8(data: bytes) -> bool:
    """Code pages seldom form valid UTF-8 by chance, so a majority of valid characters decides."""
    text = data.decode("utf-8", errors="replace")
    foreign = len(text) - len(text.encode("ascii", errors="ignore"))
    return data.startswith(codecs.BOM_UTF8) or 3 * text.count("\ufffd") <= foreign


def _code_page(data: bytes) -> str:
    """A table of numbers gives a detector little to go on, so the usual two are tried first."""
    if b"\x00" in data.rstrip(b"\x00"):
        raise _not_a_table()
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:500])
    for encoding in _WESTERN:
        if not _NOT_WESTERN.search(sample.decode(encoding, errors="replace")):
            return encoding

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_WESTERN, *_OTHERS]).best()
    return best.encoding if best else "latin-1"

"""Whether plates are of the one assay that the model describes: fed worms on a gradient of NaCl.

It is judged from the words of the file. No list of words is complete, so the user can overrule it.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Literal

AssayKind = Literal["salt", "starved", "other"]
ASSAY_KINDS = {
    "salt": "Fed worms on NaCl",
    "starved": "Starved worms",
    "other": "An odour or another stimulus",
}


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])({pattern})(?![a-z])", re.IGNORECASE)


_SALT = _words("nacl|salts?|sodium chloride")
_STIMULUS_HEADER = _words("cue|odou?r(ant)?|attractant|repellent|tastant|stimulus")
_OTHER_STIMULUS = _words(
    r"odou?r(ant)?s?|olfact\w+|volatiles?|pheromones?|ascarosides?|thermotaxis|diacetyl|butanone"
    r"|benzaldehyde|isoamyl\w*|iaa|\w*pyrazine|\w*thiazole|pentanedione|octanol|nonan(one|ol)"
    r"|(but|pent|hex|hept)anol|heptanone|quinine|copper|cuso4|lysine|biotin"
    r"|(k|li|nh4)(cl|br)|(na|k|nh4)o?ac|(sodium|potassium|ammonium) acetate"
)
_STARVATION = r"starv\w+|fasted|fasting|food[- ]depriv\w+"
_STARVED = _words(rf"{_STARVATION}|unfed|(no|without|off|minus)[- ]food|-food|food ?\(?[-−]\)?$")
_NOT_STARVED = _words(rf"(not|non|no|never|without)[- ]({_STARVATION})")
_STARVED_HEADER, _FED_HEADER = _words(_STARVATION), _words("food|fed|feeding")
_NO = re.compile(r"no?|none|false|absent|[-−–]|0+([.,]0+)? ?[a-z]*", re.IGNORECASE)
_BLANK = re.compile(r"|n/?a|n\.d\.", re.IGNORECASE)


def assay_kind(labels: Iterable[tuple[str, str]]) -> AssayKind:
    """`labels` are pairs of a header and a text. A title or a strain's name has no header."""
    pairs = [pair for label in labels for pair in _pairs(*label) if not _BLANK.fullmatch(pair[1])]
    if any(_is_other_stimulus(*label) for label in pairs):
        return "other"
    return "starved" if any(_is_starved(*label) for label in pairs) else "salt"


def _pairs(header: str, text: str) -> Iterator[tuple[str, str]]:
    """A condition's name may join several columns, as in "NaCl / Starved = no"."""
    for part in text.split(" / "):
        column, _, value = part.rpartition(" = ")
        yield column or header, value.strip()


def _is_other_stimulus(header: str, text: str) -> bool:
    if _SALT.search(f"{header} {text}") or _NO.fullmatch(text):
        return False
    if _OTHER_STIMULUS.search(header) or _OTHER_STIMULUS.search(text):
        return True
    names_something = re.search(r"[^\W\d_]{3}", text) is not None  # and not only "50 mM"
    return bool(_STIMULUS_HEADER.fullmatch(header)) and names_something


def _is_starved(header: str, text: str) -> bool:
    if _NOT_STARVED.search(text) or (_FED_HEADER.search(text) and not _STARVED.search(text)):
        return False
    if _STARVED_HEADER.search(header):
        return not _NO.fullmatch(text)
    return bool(_STARVED.search(text) or (_FED_HEADER.fullmatch(header) and _NO.fullmatch(text)))

"""Titles, sheet names and column titles to the strain, cultivation and day that they name."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import is_missing, is_number
from wormdash.files.counts.layouts.blocks import Headings, Row, texts_of
from wormdash.files.counts.roles import resembles_index, role_of, unit_scale

TITLE_LEVELS = ("block title", "outer title")  # innermost first

_GROWN = r"(?:cultivat\w+|cultured?|conditioned|conditioning|grown|raised|reared)"
_AMOUNT = r"(?<![\w.,-])(\d+(?:[.,]\d+)?)"
# "10 mM serotonin" is no cultivation: the amount must end its phrase, or be of salt.
_CULTIVATION = re.compile(
    rf"(?P<key>{_GROWN}(?: (?:at|on|in|with))?[ :=]*)?(?:NaCl )?{_AMOUNT} ?(mM|(?-i:M))"
    rf"(?: NaCl| salt)?(?P<after> {_GROWN})?(?= ?(?:$|[,;:/|)\]–-]|\((?:n ?=)))",
    re.IGNORECASE,
)
_KEYED_NUMBER = re.compile(rf"{_GROWN}(?: \(mM\))?[ :=]+{_AMOUNT}(?= ?(?:$|[,;]))", re.IGNORECASE)
_STRAIN_KEY = re.compile(r"\b(?:strain|genotype)(?: ?[:=] ?| (?=(?-i:\S*\d)))", re.IGNORECASE)
_DECORATION = re.compile(
    r"\(? ?\bn ?= ?\d+ ?\)?|\b(chemotaxis index|(?-i:CI))(?![^\W\d])|\bdate ?[:=]", re.IGNORECASE
)
_REPLICATE_SUFFIX = re.compile(
    r"[ _,(-]+(rep|replicate|plate|trial|run)[ ._#]*\d+\)?$|(?<=[a-zA-Z)])\.\d\d?$", re.IGNORECASE
)
_REMARK = re.compile(
    r"[#*].*|(notes?|nb|comments?|source)\b.*|.*\b((scored|counted|done) by|was|were|see)\b.*", re.I
)


class Heading(NamedTuple):
    name: str
    cultivation: str = ""  # with its unit
    day: str = ""
    is_stated: bool = False  # it says what it is, as "Strain: N2" and "grown at 25 mM" do


def parse(text: str, with_cultivation: bool = True) -> Heading:
    rest, cultivation, day = text[:600], "", ""
    if role_of(rest) not in (None, "high", "low", "strain") or resembles_index(rest):
        return Heading("")  # it says what the numbers are, and not whose
    if is_number(rest) or vocabulary.is_day(rest):
        return Heading(rest)
    rest, keys = _STRAIN_KEY.subn("", rest)
    is_stated = bool(keys)
    loose = rest.replace("_", " ")
    if with_cultivation and (salt := _CULTIVATION.search(loose)):
        cultivation, rest = f"{salt[2]} {salt[3]}", rest[: salt.start()] + rest[salt.end() :]
        is_stated |= bool(salt["key"] or salt["after"])
    elif with_cultivation and (salt := _KEYED_NUMBER.search(loose)):
        cultivation, rest = f"{salt[1]} mM", rest[: salt.start()] + rest[salt.end() :]
        is_stated = True
    if date := re.search(rf"(?<![^\W_]){vocabulary.DATE.pattern}(?![^\W_])", rest, re.IGNORECASE):
        day, rest = date[0], rest[: date.start()] + rest[date.end() :]
    if (loose := rest.replace("_", " ")) != (plain := _DECORATION.sub("", loose)):
        rest = plain
    rest = _REPLICATE_SUFFIX.sub("", rest.strip())
    if rest != text:
        rest = " ".join(re.sub(r"[(\[][ ,;]*[)\]]", "", rest).split()).strip(" ,;:_|@–")
        rest = re.sub(r"^[-/] | [-/]$", "", rest)
        if re.fullmatch(r"\([^()]*\)", rest):
            rest = rest[1:-1]
    return Heading(rest, cultivation, day, is_stated)


def with_units(headings: Headings) -> Headings:
    """A bare 25 under the heading "Cultivation (mM)" is 25 mM."""
    key = next((text for text in headings.values() if role_of(text) == "cultivation"), None)
    if key is None:
        return headings
    unit = {1.0: "mM", 1e3: "M"}.get(unit_scale(key))
    bare = next((level for level, text in headings.items() if is_number(text)), None)
    return headings | {bare: f"grown at {headings[bare]} {unit}"} if bare and unit else headings


def title_of(row: Row) -> str:
    """The words of a row that stands over a block, or nothing if it is a remark."""
    filled = [text for text in texts_of(row[1]) if text and not is_missing(text)]
    if len(filled) % 2 == 0 and all(
        role_of(key) in ("strain", "cultivation") for key in filled[::2]
    ):
        filled = [f"{k.rstrip(':')}: {v}" for k, v in zip(filled[::2], filled[1::2], strict=True)]
    title = ", ".join(filled)
    is_sentence = len(title.split()) > 12 or (title.endswith(".") and " " in title)
    return "" if is_sentence or _REMARK.fullmatch(title[:600]) else title


def headings_from_titles(runs: Sequence[Sequence[Row]]) -> list[Headings]:
    """For the rows over each block, its headings. A title holds until one of its kind follows."""
    current: Headings = {}
    found = []
    titles = [[title for title in map(title_of, run) if title] for run in runs]
    everywhere = set.intersection(*map(set, titles)) if len(titles) > 1 else set()
    parsed = [_by_kind(run, everywhere) for run in titles]
    # The first block has every level, and may stand under the sheet's own title besides.
    first, *later = (len(names) for names, _ in parsed)
    depth = max(1, min(first, max(later, default=1), len(TITLE_LEVELS)))
    for names, kinds in parsed:
        if len(names) > depth:
            likely = sorted(
                names, key=lambda n: parse(n).is_stated or vocabulary.looks_like_strain(n)
            )
            names = [name for name in names if name in likely[-depth:]]
        current = current | kinds | dict(zip(TITLE_LEVELS, reversed(names), strict=False))
        found.append(current)
    return found


def _by_kind(titles: list[str], everywhere: set[str]) -> tuple[list[str], Headings]:
    """The titles that name something, and those that give only a day or a cultivation."""
    names, kinds = [], {}
    for title in titles:
        heading = parse(title)
        if vocabulary.is_day(title) or (heading.day and not (heading.name or heading.cultivation)):
            kinds["day title"] = title
        elif heading.cultivation and not heading.name:
            kinds["cultivation title"] = title
        elif heading.name and (title not in everywhere or heading.is_stated):
            names.append(title)
    return names, kinds

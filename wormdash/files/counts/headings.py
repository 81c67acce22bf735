"""Titles, sheet names and column titles, and the strain, cultivation and day that they name."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wormdash.errors import InputError
from wormdash.files.counts import vocabulary
from wormdash.files.counts.blocks import Block, Headings, Row, lines_of, texts_of
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.vocabulary import looks_like_strain, resembles_index, role_of
from wormdash.files.sheets import is_struck
from wormdash.files.text import is_missing, is_number
from wormdash.files.units import millimolar

BLOCK_TITLES = ("block title", "outer title")  # innermost first
LOOSE_TITLE = "line above"  # it may be a title or a remark, so it is judged as any other label is

_GROWN = r"(?:cultivat\w+|cultured?|conditioned|conditioning|grown|raised|reared)"
_AMOUNT = r"(?<![\w.,-])(?P<amount>\d+(?:[.,]\d+)?)"
# "10 mM serotonin" is no cultivation: the amount must end its phrase, or be of salt.
_CULTIVATION = re.compile(
    rf"(?P<key>{_GROWN}(?: (?:at|on|in|with))?[ :=]*)?(?:NaCl )?{_AMOUNT} ?(?P<unit>mM|(?-i:M))"
    rf"(?: NaCl| salt)?(?P<after> {_GROWN})?(?= ?(?:$|[,;:/|)\]–-]|\((?:n ?=)))",
    re.IGNORECASE,
)
_KEYED_NUMBER = re.compile(
    rf"(?P<key>{_GROWN})(?: \(mM\))?[ :=]+{_AMOUNT}(?P<unit>)(?P<after>)(?= ?(?:$|[,;]))", re.I
)
_STRAIN_KEY = re.compile(r"\b(?:strain|genotype)(?: ?[:=] ?| (?=(?-i:\S*\d)))", re.IGNORECASE)
_DATE = re.compile(rf"(?<![^\W_]){vocabulary.DATE.pattern}(?![^\W_])", re.IGNORECASE)
_DECORATION = re.compile(
    r"\(? ?\bn ?= ?\d+ ?\)?|\b(chemotaxis index|(?-i:CI))(?![^\W\d])|\bdate ?[:=]", re.IGNORECASE
)
_REPLICATE_SUFFIX = re.compile(
    r"[ _,(-]+(rep|replicate|plate|dish|well|trial|run|batch)([ ._#]*\d+|[ _][a-h])\)?$"
    r"|(?<=[a-zA-Z)])\.\d\d?$",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"[#*].*|(notes?|nb|comments?|source)\b.*|.*\b((scored|counted|done) by|was|were|see)\b.*", re.I
)
_NUMBERED = re.compile(r"(sheet|tabelle|feuil|hoja|data|table|exp|expt|experiment|assay|set)\W*\d+")
_FIGURE = re.compile(r"(ext\w* data )?(fig|figure|panel)\b.{0,12}|figs?\d.{0,6}|[a-z]")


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
    is_stated, loose = bool(keys), rest.replace("_", " ")
    salt = _CULTIVATION.search(loose) or _KEYED_NUMBER.search(loose)
    # Nor is "lysine 10 mM", where the amount follows the name of something else.
    if salt and vocabulary.chemicals_in(" ".join(loose[: salt.start()].split()[-1:])) - {"nacl"}:
        salt = salt if salt["key"] or loose[: salt.start()].rstrip()[-1] in ",;" else None
    if salt and with_cultivation:
        cultivation = f"{salt['amount']} {salt['unit'] or 'mM'}"
        rest = rest[: salt.start()] + rest[salt.end() :]
        is_stated = is_stated or bool(salt["key"] or salt["after"])
    if date := _DATE.search(rest):
        day, rest = date[0], rest[: date.start()] + rest[date.end() :]
    if _DECORATION.search(loose := rest.replace("_", " ")):
        rest = _DECORATION.sub("", loose)
    rest = _REPLICATE_SUFFIX.sub("", rest.strip())
    if rest != text:
        rest = " ".join(re.sub(r"[(\[][ ,;]*[)\]]", "", rest).split()).strip(" ,;:_|@–")
        rest = re.sub(r"^\(([^()]*)\)$", r"\1", re.sub(r"^[-/] | [-/]$", "", rest))
    return Heading(rest, cultivation, day, is_stated)


# From the lines over each block to its headings


def title_of(row: Row) -> str:
    """The words of a row that stands over a block, or nothing if it is a remark."""
    written = [text for text in texts_of(row[1]) if not is_missing(text)]
    filled = [text for text in written if not is_struck(text)]
    if not filled:
        return written[0] if written else ""
    keys, values = filled[::2], filled[1::2]
    if len(keys) == len(values) and all(role_of(key) in ("strain", "cultivation") for key in keys):
        filled = [f"{key.rstrip(':')}: {value}" for key, value in zip(keys, values, strict=True)]
    title = ", ".join(filled)
    is_sentence = len(title.split()) > 12 or (title.endswith(".") and " " in title)
    if _REMARK.fullmatch(title[:600]) or (is_sentence and not vocabulary.is_stimulus(title)):
        return ""
    return title


def headings_from(above: Sequence[Sequence[Row]]) -> list[Headings]:
    """For the rows over each block, its headings. A title holds until one of its kind follows."""
    titles = [[title for title in map(title_of, rows) if title] for rows in above]
    everywhere = set.intersection(*map(set, titles)) if len(titles) > 1 else set()
    parsed = [_by_kind(own, everywhere) for own in titles]
    # The first block has every level, and may stand under the sheet's own title besides.
    first, *later = (len(names) for names, _ in parsed)
    depth = max(1, min(first, max(later, default=1), len(BLOCK_TITLES)))
    found: list[Headings] = []
    for names, kinds in parsed:
        likely = sorted(names, key=lambda name: parse(name).is_stated or looks_like_strain(name))
        kept = [name for name in names if name in likely[-depth:]]
        levels = dict(zip(BLOCK_TITLES, reversed(kept), strict=False))
        found.append((found[-1] if found else {}) | kinds | levels)
    if not any(titles[1:]) and any(above[1:]):  # only remarks, such as "worms were starved"
        is_over_each = all(above) and not title_of(above[0][-1])
        for number in range(0 if is_over_each else 1, len(above)):
            found[number][LOOSE_TITLE] = "".join(lines_of(above[number][-1:]))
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


# From the headings of all blocks to columns


def heading_columns(blocks: Sequence[Block]) -> tuple[dict[str, list[str]], set[str], list[Note]]:
    """By name, a cell for each block; the names that part experiments; and what was assumed."""
    roles = {header: set(map(role_of, header)) for header in {block.header for block in blocks}}
    has_cultivation = ["cultivation" in found for found in roles.values()]
    levels = _parsed_levels(blocks, not all(has_cultivation))
    names = {level: _names(level, found) for level, found in levels.items()}

    columns: dict[str, list[str]] = {}
    notes = []
    lacking = ["strain" not in roles[block.header] for block in blocks]
    able = [level for level in names if level != LOOSE_TITLE and _could_be_strains(names[level])]
    if any(lacking) and able:
        level = max(able, key=lambda level: _strain_likeness(levels[level]))
        pairs = list(zip(names[level], lacking, strict=True))
        columns["strain"] = [name if lacks else "" for name, lacks in pairs]
        names[level] = ["" if lacks else name for name, lacks in pairs]
        notes.append(Note(None, f"Each {level} is taken as a strain: {_shown(columns['strain'])}"))
    over = list(zip(*levels.values(), strict=True))  # for each block, its heading on each level
    columns["cultivation"] = [next(filter(None, (h.cultivation for h in own)), "") for own in over]
    columns["day"] = [next(filter(None, (h.day for h in own)), "") for own in over]
    if shown := _shown(columns["cultivation"]):
        notes.append(Note(None, f"The amounts in the headings are taken as cultivations: {shown}"))
        if any(has_cultivation):
            raise InputError(
                "Some blocks give their cultivation in a heading and others in a column. "
                "Give every block a 'Cultivation' column."
            )
    apart = {level for level in names if level != LOOSE_TITLE and not _are_repeats(names[level])}
    return {name: cells for name, cells in (columns | names).items() if any(cells)}, apart, notes


def _shown(cells: list[str]) -> str:
    return listed(dict.fromkeys(filter(None, cells)), 4)


def _names(level: str, headings: list[Heading]) -> list[str]:
    """Plates' numbers among other row titles name nothing."""
    names = [heading.name for heading in headings]
    numbers = set(filter(is_number, set(names)))
    if level == "row title" and vocabulary.count_up(numbers) and set(names) - numbers:
        return ["" if name in numbers else name for name in names]
    return names


def _with_units(headings: Headings) -> Headings:
    """A bare 25 under the heading "Cultivation (mM)" is 25 mM."""
    key = next((text for text in headings.values() if role_of(text) == "cultivation"), None)
    bare = next((level for level, text in headings.items() if key and is_number(text)), None)
    unit = {1: "mM", 1000: "M"}.get(int(millimolar(vocabulary.salt_unit(key or "") or "mM") or 0))
    return headings | {bare: f"grown at {headings[bare]} {unit}"} if bare and unit else headings


def _parsed_levels(blocks: Sequence[Block], with_cultivation: bool) -> dict[str, list[Heading]]:
    every = [_with_units(block.headings) for block in blocks]

    def parsed(level: str, with_cultivation: bool) -> list[Heading]:
        texts = [headings.get(level, "") for headings in every]
        each = {text: parse(text, with_cultivation) for text in set(texts)}
        if len(each) == 1 and not _names_a_group(level, each[texts[0]]):
            return [Heading("")] * len(texts)
        return [each[text] for text in texts]

    names = dict.fromkeys(level for headings in every for level in headings)
    levels = {level: parsed(level, with_cultivation) for level in names}
    # Of two amounts over one plate, only one that says so is known to be the cultivation.
    if any(sum(bool(h.cultivation) for h in own) > 1 for own in zip(*levels.values(), strict=True)):
        for level, found in levels.items():
            if not any(heading.is_stated and heading.cultivation for heading in found):
                levels[level] = parsed(level, False)
    return levels


def _names_a_group(level: str, heading: Heading) -> bool:
    """What stands over everything is the figure's title, unless it says or shows it is more."""
    is_one_word = len(heading.name.split()) == 1
    return (
        heading.is_stated
        or level in ("column title", "row title")
        or (level == "upper title" and (is_one_word or bool(heading.cultivation)))
        or (is_one_word and looks_like_strain(heading.name))
    )


def _are_repeats(names: list[str]) -> bool:
    found = set(names) - {""}
    tests = vocabulary.is_day, vocabulary.is_replicate, _NUMBERED.fullmatch
    return vocabulary.count_up(found) or all(any(test(n.lower()) for test in tests) for n in found)


def _could_be_strains(names: list[str]) -> bool:
    def could(name: str) -> bool:
        tests = vocabulary.is_salt, vocabulary.is_amount, vocabulary.is_food
        is_other = any(test(name) for test in tests)
        return not (is_other or is_number(name) or _FIGURE.fullmatch(name.lower()))

    return not _are_repeats(names) and any(map(could, set(names) - {""}))


def _strain_likeness(headings: list[Heading]) -> float:
    found = {heading for heading in headings if heading.name}
    return sum(h.is_stated or looks_like_strain(h.name) for h in found) / len(found)

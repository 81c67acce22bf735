"""A spare column as a label of the plates, and what kind of label it is."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import (
    Cell,
    is_ditto,
    is_error,
    is_missing,
    is_number,
    spelling_key,
    text_of,
    value_of,
)
from wormdash.files.counts.layouts.header import is_share
from wormdash.files.counts.plates.separation import Codes, codes_of
from wormdash.files.counts.roles import (
    COUNT_ROLES,
    resembles_index,
    role_of,
    statistic_of,
    words_of,
)

_OUTCOME_WORDS = {"n", "count", "counts", "worms", "animals", "total", "ci", "index", "mean", "sum"}
_MOST_DOSES = 20
_ROUND = re.compile(r"([01235]\.0|[127]\.5|1\.25)0*e.*")  # as doses are: 0, 1, 2.5, 30, 75
_PLATE_NUMBER = re.compile(r"(?<![a-z]{3}-)(?<!\d)[ _#.-]*\d+$")


class Kind(Enum):
    DAY = auto()
    REPLICATE = auto()  # plate numbers and scorers
    SETTING = auto()  # plainly something that the lab chose, whatever came of it
    UNKNOWN = auto()  # the plates decide
    OUTCOME = auto()  # counted or measured on the plate: it may follow the index, but is no cause


@dataclass(eq=False)
class Factor:
    at: int
    values: list[str]  # for each plate; "" for none

    @cached_property
    def codes(self) -> Codes:
        return codes_of(self.values)

    def levels(self) -> list[str]:
        return [value or "blank" for value in dict.fromkeys(self.values)]


def blank_means_above(cells: Sequence[Cell]) -> bool:
    """True if a label is written only where it changes. Otherwise a blank is "none"."""
    written = [at for at, cell in enumerate(cells) if cell != ""]
    if not written or written[0] > 0:
        return False
    if len(written) > 1 and len({cells[at] for at in written}) == 1:
        return False
    return not any(cell != "" and cell == after for cell, after in pairwise(cells))


def label_values(column: Sequence[Cell], fill: bool | None = None) -> list[str]:
    """One spelling for each value: "10mM" is "10 mM", and "nacl" is "NaCl"."""
    spellings: dict[object, str] = {}
    texts: dict[Cell, str | None] = {}
    for cell in dict.fromkeys(column):
        text = text_of(cell)
        if text and is_ditto(text):
            texts[cell] = None
        elif is_missing(text) and not is_error(text) and text.lower() not in ("none", "null", "-"):
            texts[cell] = "" if text else None
        else:
            key = value_of(text) if is_number(text) else spelling_key(text).replace(" ", "")
            texts[cell] = spellings.setdefault(text if key is None else key, text)
    if None not in texts.values():
        return [texts[cell] or "" for cell in column]
    if fill is None:
        fill = blank_means_above([text_of(cell) for cell in column])
    values, above = [], ""
    for cell in column:
        found = texts[cell]
        above = found if found is not None else above if fill or text_of(cell) else ""
        values.append(above)
    return values


def kind_by_header(header: str, sample: Sequence[Cell]) -> Kind | None:
    """What can be told without reading the whole column, which may be long."""
    texts = {text_of(cell) for cell in sample if not (is_missing(cell) or is_ditto(cell))}
    numeric = all(map(is_number, texts))
    if vocabulary.names_days(header) or 2 * sum(map(vocabulary.is_day, texts)) > len(texts):
        return Kind.DAY
    if vocabulary.names_scorers(header):
        return Kind.REPLICATE
    if texts and all(map(vocabulary.is_replicate, texts)):
        return Kind.REPLICATE
    if vocabulary.names_replicates(header) and (numeric or all(len(t) < 3 for t in texts)):
        return Kind.REPLICATE
    words = set(words_of(header))
    is_result = (
        role_of(header) in (*COUNT_ROLES, "index")
        or statistic_of(header) is not None
        or resembles_index(header)
        or (bool(_OUTCOME_WORDS & words) and not vocabulary.names_setting(header))
        or (is_share(header) and any(role_of(word) in COUNT_ROLES for word in words))
    )
    return Kind.OUTCOME if numeric and is_result else None


def kind_by_values(header: str, factor: Factor) -> Kind:
    """May replace the values by the part that names a group, as "fed" does in "fed 3"."""
    uses = Counter(factor.values)
    if vocabulary.names_remarks(header) or (not header and uses[""] > len(factor.values) / 2):
        factor.values = [value if uses[value] > 1 else "" for value in factor.values]
        return Kind.UNKNOWN
    levels = [value for value in uses if value]
    is_setting = vocabulary.names_setting(header)
    if all(is_number(level) for level in levels):
        return _kind_of_numbers(factor.values, uses, is_setting)
    if is_setting or all(map(vocabulary.is_setting, levels)):
        return Kind.SETTING
    if len(levels) > 0.75 * len(factor.values):
        stems = {level: _PLATE_NUMBER.sub("", level[:200]) for level in levels}
        if len(set(stems.values())) <= len(levels) / 2:
            factor.values = [stems.get(value, "") for value in factor.values]
        elif vocabulary.names_replicates(header) or len(levels) > 60:
            return Kind.REPLICATE
    return Kind.UNKNOWN


def _kind_of_numbers(values: list[str], uses: Counter[str], is_setting: bool) -> Kind:
    numbers = sorted({abs(value_of(value) or 0) for value in uses if value})
    # Doses are steps apart. Readings of a thermometer are not.
    is_stepped = all(high >= 1.09 * low for low, high in pairwise(numbers))
    if is_setting and is_stepped and len(numbers) <= _MOST_DOSES:
        return Kind.SETTING
    is_series = len(numbers) > 2 and all(_ROUND.fullmatch(f"{n:e}") for n in numbers)
    if is_series and numbers[-1] >= 4 * numbers[1] and not vocabulary.count_up(uses):
        return Kind.UNKNOWN
    runs = 1 + sum(a != b for a, b in pairwise(values))
    is_balanced = min(uses.values()) >= max(2, max(uses.values()) / 2)
    is_laid_out = 2 * len(uses) <= len(values) and (2 * runs <= len(values) or is_balanced)
    return Kind.UNKNOWN if is_laid_out or (is_setting and len(uses) < len(values)) else Kind.OUTCOME

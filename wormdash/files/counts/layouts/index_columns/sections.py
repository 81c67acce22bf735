"""Cutting the rows into runs of indices and the words over them."""

import re
from dataclasses import dataclass, field

from wormdash.files.counts.cells import Cell, Cells, is_missing, is_number, text_of, value_of
from wormdash.files.counts.layouts.blocks import (
    Row,
    texts_of,
)
from wormdash.files.counts.layouts.spreads import WITH_SPREAD
from wormdash.files.counts.roles import (
    statistic_of,
)

_GAP = re.compile(
    r"[\d.,]+|lost|failed|contaminated|excluded|x+|(plate|rep\w*) ?\d+", re.IGNORECASE
)


@dataclass
class Section:
    above: list[Row]
    rows: list[Row] = field(default_factory=list)


def is_index(cell: Cell) -> bool:
    if type(cell) is float:
        return abs(cell) <= 1
    text = text_of(cell)
    if found := WITH_SPREAD.fullmatch(text[:80]):
        text = found["mean"]
    text = text.rstrip("*")
    value = value_of(text)
    return value is not None and abs(value) <= 1 and is_number(text)


def is_fraction(cell: Cell) -> bool:
    return is_index(cell) and value_of(cell) not in (0, 1)


def has_counts(row: Cells) -> bool:
    return sum(map(is_number, row)) > 1


def _is_data(row: Cells, has_rows: bool) -> bool:
    filled = [cell for cell in row if cell != "" and text_of(cell)]
    numbers = [cell for cell in filled if is_number(cell) or is_index(cell)]
    if has_rows and (statistic_of(filled[0]) or all(map(is_missing, filled[1:] or filled))):
        return bool(numbers) or is_missing(filled[-1])
    if numbers and statistic_of(filled[0]) == "plates":
        return True
    indices = [cell for cell in numbers if is_index(cell)]
    if any(map(is_fraction, indices)):
        return True
    # 0, 25, 50 and 1, 2, 3 are headers; a lone plate number beside indices of 0 or 1 is not.
    others = [cell for cell in numbers[1:] if not is_index(cell)]
    return (bool(indices) and not others) or (has_rows and len(numbers) == len(filled))


def cut_sections(rows: list[Row]) -> list[Section]:
    """The last has no rows: it holds what follows the numbers."""
    sections = [Section([])]
    for row in rows:
        last = sections[-1]
        if _is_data(row[1], bool(last.rows)) or (last.rows and _is_a_gap_in(last, row)):
            last.rows.append(row)
        elif last.rows:
            sections.append(Section([row]))
        else:
            last.above.append(row)
    return [*sections, Section([])] if sections[-1].rows else sections


def _is_a_gap_in(section: Section, row: Row) -> bool:
    """A plate's number with nothing beside it, or a word such as "lost" in lower case."""
    filled = [text for text in texts_of(row[1]) if text]
    touches = row[0] == section.rows[-1][0] + 1
    return touches and all(map(_GAP.fullmatch, filled))


def statistic_in(row: Cells) -> str | None:
    return next(filter(None, (statistic_of(c) for c in row[:3] if not is_number(c))), None)


def is_statistic_title(row: Cells) -> bool:
    return all(statistic_of(text) for text in texts_of(row) if text)

"""Which columns hold indices, and whether their headers name groups of plates."""

import re
from collections.abc import Collection
from itertools import pairwise

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import is_missing, is_number, text_of, value_of
from wormdash.files.counts.layouts.blocks import (
    Row,
    texts_of,
)
from wormdash.files.counts.layouts.header import is_share
from wormdash.files.counts.layouts.headings import parse
from wormdash.files.counts.layouts.index_columns.sections import (
    Section,
    is_fraction,
    is_index,
    statistic_in,
)
from wormdash.files.counts.layouts.row_labels import is_label
from wormdash.files.counts.roles import (
    COUNT_ROLES,
    resembles_index,
    role_of,
    statistic_of,
    words_of,
)

HEADER_LEVELS = ("column title", "upper title", "top title")  # nearest the numbers first
_SIDES = {"high", "low", "left", "right", "top", "bottom", "cue", "test"}


def value_columns(section: Section, header: list[Row]) -> tuple[list[int], list[int]]:
    """The columns of indices, and the others that hold anything."""
    rows = [row for _, row in section.rows[:500] if statistic_in(row) in (None, "mean")]
    over = [row for _, row in section.above[-2:] + header]
    values: list[int] = []
    labels = []
    for at in range(len(section.rows[0][1])):
        cells = [row[at] for row in rows if not is_missing(row[at])]
        indices = [cell for cell in cells if is_index(cell)]
        names = [text_of(row[at]) for row in over]
        is_named = any(name and names_a_label(name) for name in names[-1:]) or any(
            role_of(name) == "cultivation" and not lower for name, lower in pairwise(names)
        )
        has_fraction = any(map(is_fraction, indices))
        if not values and not any(names) and not has_fraction:
            is_named = True
        if indices and not is_named and (has_fraction or len(indices) == len(cells)):
            values.append(at)
        elif any(not is_missing(row[at]) for _, row in section.rows[:500]):
            labels.append(at)
    return values, labels


def names_a_label(name: str) -> bool:
    if value_of(name) is not None or re.search(r"\d", name):
        return False
    return is_label(name) or vocabulary.has_unit(name)


def header_rows(above: list[Row], values: list[int], has_one: bool) -> list[Row]:
    """The rows next to the numbers that say something about single columns."""
    header: list[Row] = []
    for row in reversed(above[-len(HEADER_LEVELS) :]):
        filled = [at for at, text in enumerate(texts_of(row[1])) if text]
        is_over_values = bool(values) and filled[-1] >= values[0]
        is_line = len(filled) == 1 and (bool(header) or (has_one and len(values) > 1))
        if is_line and header and filled[0] > 0 and filled[0] in values:
            is_line = False  # merged over the columns of numbers
        is_key = len(filled) == 2 and text_of(row[1][filled[0]]).endswith(":")
        if is_line or is_key or not (is_over_values or (header and len(filled) > 1)):
            break
        if header and len(filled) > 1 and row[0] + 1 < header[0][0] - 1:
            break
        header.insert(0, row)
    return header


def are_groups(
    header: list[list[str]], values: list[int], may_be_alone: bool, wanted: Collection[str]
) -> bool:
    """False when the header names what was measured, and not on whom."""
    own = [next((row[at] for row in header if row[at]), "") for at in values]
    every = [text for row in header for text in row if text]
    if {"high", "low"} <= set(map(role_of, every)) or any(n.casefold() in wanted for n in own if n):
        return False
    for at, name in zip(values, own, strict=True):
        is_index = role_of(name) in (*COUNT_ROLES, "index") or resembles_index(name)
        is_spanning = at + 1 in values and not any(row[at + 1] for row in header)
        if is_index and not (is_spanning and len(header) == 1 and role_of(name) == "index"):
            return False
        if is_share(name) and not re.search(r"\d", name):
            return False
    groups = [name for name in own if not statistic_of(name)]
    if any(statistic_of(name) == "mean" for name in own) and len(groups) < 2:
        return False
    spreads = [name for name in own if statistic_of((words_of(name) or [""])[-1]) in ("sem", "sd")]
    if len(spreads) > 1 and 2 * len(spreads) >= len(own):
        return False  # each group has its mean and its spread
    if len(groups) > 1 and all(set(words_of(name)) & _SIDES for name in groups):
        return False
    if len(groups) == 1:
        is_group = vocabulary.looks_like_strain(groups[0]) or bool(parse(groups[0]).cultivation)
        return is_group or (may_be_alone and bool(groups[0]))
    return any(groups)


def are_labels(
    rows: list[Row], header: list[list[str]], values: list[int], labels: list[int]
) -> bool:
    """False when other columns hold counts, which a few fractions beside them must not hide."""
    unknown = 0
    for at in labels:
        name = next((row[at] for row in header if row[at]), "")
        if role_of(name) in (*COUNT_ROLES, "index"):
            return False
        cells = [row[at] for _, row in rows[:50] if not statistic_in(row) and text_of(row[at])]
        is_known = bool(name) and bool(
            names_a_label(name) or statistic_of(name) or vocabulary.names_setting(name)
        )
        if cells and all(map(is_number, cells)) and not is_known:
            starts_a_panel = at - 1 not in values and at < values[-1]
            unknown += 1 if starts_a_panel and at - 1 not in labels else 100
    return unknown < 100

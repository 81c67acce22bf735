"""Cutting the rows into titles, headers and zones, and telling counts from labels."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import (
    is_number,
    text_of,
)
from wormdash.files.counts.layouts.blocks import (
    Row,
    texts_of,
)
from wormdash.files.counts.layouts.header import is_share
from wormdash.files.counts.layouts.row_labels import is_label
from wormdash.files.counts.layouts.zone_rows.recognition import names_plates
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import role_of, statistic_of, words_of

SEARCH = 200  # rows from each end, since a melted table lists one zone after another
COUNT_HEADER = {"n", "no", "number", "of", "count", "counts", "worms", "animals", "value", "tally"}


@dataclass
class Section:
    titles: list[Row] = field(default_factory=list)
    header: list[Row] = field(default_factory=list)  # one cell a plate, over the zones
    zones: list[Row] = field(default_factory=list)


def cut_sections(
    rows: list[Row], zone_at: int, known: set[str], notes: list[Note]
) -> list[Section]:
    sections = [Section()]
    header_names: set[str] = set()
    for number, row in rows:
        section, name = sections[-1], text_of(row[zone_at])
        if name in known:
            is_zone = has_cells = True
        else:
            has_cells = any(map(text_of, row[zone_at + 1 :]))
            has_numbers = any(map(is_number, row[zone_at + 1 :]))
            is_new = bool(name) and name not in header_names
            follows = bool(section.zones) and (has_numbers or number == section.zones[-1][0] + 1)
            is_zone = (
                has_cells
                and is_new
                and (follows or (has_numbers and bool(section.header) and not names_plates(name)))
            )
            if section.zones and not name and has_numbers and number == section.zones[-1][0] + 1:
                notes.append(Note(number, "no zone is named", skipped=True))
                continue
        if is_zone:
            section.zones.append((number, row))
            continue
        if section.zones:
            sections.append(section := Section())
        filled = [text for text in texts_of(row) if text]
        is_pair = len(filled) == 2 and filled[0].endswith(":")
        if (has_cells and not is_pair) or any(role_of(text) for text in filled[:zone_at]):
            section.header.append((number, row))
            header_names.add(name)
        else:
            section.titles.append((number, row))
    if not sections[-1].zones:
        last = sections.pop()
        notes += [Note(number, "not a plate", True) for number, _ in last.titles + last.header]
    for before, section in pairwise(sections):
        if not section.header:  # the plates keep their titles, but not the labels beside those
            section.header = [
                (number, [""] * zone_at + list(row[zone_at:])) for number, row in before.header
            ]
    return sections


def column_names(section: Section, zone_at: int) -> list[str]:
    """From the first header. A word that stands over blank labels is a label, not a header."""
    rows = [texts_of(row) for _, row in section.header]
    first = section.zones[0][1]
    names = []
    for at, cell in enumerate(first):
        over = [row[at] for row in rows if row[at]]
        known = [name for name in over if is_label(name)]
        if at < zone_at and (known or not text_of(cell)):
            names.append(known[0] if known else over[0] if len(over) > 1 else "")
        else:
            names.append(over[-1] if over else "")
    return names


def count_columns(section: Section, names: list[str], zone_at: int) -> list[int]:
    numeric = [
        at
        for at in range(len(names))
        if at != zone_at and any(is_number(row[at]) for _, row in section.zones[:SEARCH])
    ]
    named = [at for at in numeric if names[at] and set(words_of(names[at])) <= COUNT_HEADER]
    if named:
        return named
    right = [at for at in numeric if at > zone_at]
    plates = [at for at in right if not _is_about_rows(names[at])]
    return plates or [at for at in right if role_of(names[at]) == "total"]


def _is_about_rows(name: str) -> bool:
    """A column that labels the rows or sums them up, and so is no plate."""
    is_summary = statistic_of(name) is not None or role_of(name) in ("total", "index")
    is_a_label = is_label(name) and not re.search(r"\d", name)
    return bool(name) and (is_summary or is_a_label or is_share(name) or vocabulary.has_unit(name))

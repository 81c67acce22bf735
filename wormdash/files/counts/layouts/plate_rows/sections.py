"""Cutting the rows at titles and repeated headers, and what the titles say."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from wormdash.errors import InputError
from wormdash.files.counts.cells import Cells, is_ditto, is_missing, is_number, text_of
from wormdash.files.counts.layouts.blocks import (
    Headings,
    Row,
    texts_of,
)
from wormdash.files.counts.layouts.headings import headings_from_titles, title_of
from wormdash.files.counts.layouts.stack import LOOSE_TITLE
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import COUNT_ROLES, role_of, statistic_of
from wormdash.files.counts.vocabulary import looks_like_strain

_KEY = re.compile(r"(strain|genotype|cultivation)( \(mM\))?:? *$", re.IGNORECASE)
SAMPLE = 20  # rows that show what a column holds


@dataclass
class Section:
    above: list[Row]  # titles, remarks and the upper rows of a header
    rows: list[Row] = field(default_factory=list)
    has_header: bool = True
    has_title_under_header: bool = False


def cut_sections(
    first: Section,
    header_row: Row,
    header: list[str],
    names: list[str],
    body: list[Row],
    wanted: Collection[str],
    notes: list[Note],
) -> list[Section]:
    """Cut the rows at each title and each repeat of the header."""
    measures = _measure_columns(names, body, wanted)
    values = {row[measures[0]] for _, row in body}
    numeric = {cell for cell in values if isinstance(cell, float) or is_number(cell)}
    keys = {c for c in {row[0] for _, row in body} if isinstance(c, str) and _KEY.match(c)}
    if numeric == values and not keys:
        first.rows = body
        return [first]

    key = [text.casefold() for text in header]
    strain = next((at for at, name in enumerate(names) if role_of(name) == "strain"), None)
    uppers = [row for _, row in first.above[-2:]]
    sections, waiting = [first], list[Row]()
    for position, (number, row) in enumerate(body):
        is_plate = row[measures[0]] in numeric and row[0] not in keys
        texts = [] if is_plate else [text.casefold() for text in texts_of(row)]
        differing = [at for at, text in enumerate(texts) if text != key[at]]
        if texts and (not differing or _is_titled_header(differing, texts, key)):
            if differing and len(sections) == 1:  # the first block's title was in its header too
                first.above.append((header_row[0], [header_row[1][differing[0]]]))
                names[differing[0]] = ""
            if differing:
                waiting.append((number, [row[differing[0]]]))
            else:
                notes.append(Note(number, "a repeat of the header", skipped=True))
            sections.append(Section(_after_remarks(waiting, sections[-1], number)))
            waiting = []
        elif texts and (
            row in uppers
            or _is_title(row, measures, strain, body[position + 1 : position + 2])
            or _is_over_a_header(texts, key, body[position + 1 : position + 3])
        ):
            waiting.append((number, row))
        else:
            if waiting and sections[-1].rows:
                sections.append(Section(_after_remarks(waiting, sections[-1], number), [], False))
            elif waiting:
                sections[-1].above += waiting
                sections[-1].has_title_under_header = True
            waiting = []
            sections[-1].rows.append((number, row))
    sections[-1].rows += waiting
    notes += [Note(n, "not a plate", True) for s in sections if not s.rows for n, _ in s.above]
    if not any(section.rows for section in sections):
        raise InputError("The table has a header but no plates. Add one row per plate under it.")
    return [section for section in sections if section.rows]


def _measure_columns(names: list[str], body: list[Row], wanted: Collection[str]) -> list[int]:
    """Those that a plate fills and a title leaves empty."""
    known = [at for at, name in enumerate(names) if role_of(name) in (*COUNT_ROLES, "index")]
    numeric = [
        at
        for at, name in enumerate(names)
        if role_of(name) is None and any(is_number(row[at]) for _, row in body[:SAMPLE])
    ]
    chosen = [at for at in numeric if names[at].casefold() in wanted]
    return known + chosen or numeric[::-1] or [0]


def _is_titled_header(differing: list[int], texts: list[str], key: list[str]) -> bool:
    """The header again, with the block's title in its corner."""
    at = differing[0]
    is_corner = len(differing) == 1 and not any(key[:at]) and sum(map(bool, key)) > 2
    return (
        is_corner and bool(key[at] and texts[at]) and not (role_of(key[at]) or role_of(texts[at]))
    )


def _is_title(row: Cells, measures: list[int], strain: int | None, following: list[Row]) -> bool:
    filled = [at for at, cell in enumerate(row) if text_of(cell)]
    first = text_of(row[filled[0]])
    if role_of(first) in ("strain", "cultivation") and len(filled) in (2, 4):
        return not role_of(row[filled[1]])  # "Strain", "N2"
    if strain is None and len(filled) in (2, 3) and looks_like_strain(first):
        return not any(is_number(row[at]) or is_missing(row[at]) for at in filled)  # "N2", "25 mM"
    if len(filled) > 1 or is_missing(first) or is_ditto(first) or is_number(first):
        return False
    if filled[0] in measures and (filled[0] > 0 or len(row) == 1 or statistic_of(first)):
        return looks_like_strain(first)  # otherwise a word in the place of a count
    # A strain on a line of its own is in its column already, and the rows below take it from there.
    is_label = filled[0] == strain and any(is_ditto(cells[filled[0]]) for _, cells in following)
    return not is_label


def _is_over_a_header(texts: list[str], key: list[str], following: list[Row]) -> bool:
    """Titles over groups of columns fill several cells, and are known by what follows them."""
    if any(map(is_number, texts)) or any(is_missing(text) for text in texts if text):
        return False
    return texts != key and any(
        [text.casefold() for text in texts_of(row)] == key for _, row in following
    )


def _after_remarks(waiting: list[Row], before: Section, number: int) -> list[Row]:
    """A line that touches the block above, with a gap after it, is a remark on that block."""
    numbers = [n for n, _ in waiting] + [number]
    kept, last = 0, before.rows[-1][0] if before.rows else -1
    while kept < len(waiting) and numbers[kept] == last + 1 + kept:
        kept += 1
    if kept == 0 or numbers[kept] <= last + 1 + kept:
        return waiting
    before.rows += waiting[:kept]
    return waiting[kept:]


def drop_upper_rows(sections: list[Section], upper: Row) -> None:
    for section in sections:
        section.above = [row for row in section.above if texts_of(row[1]) != texts_of(upper[1])]


def section_headings(sections: list[Section], names: list[str]) -> list[Headings]:
    found = headings_from_titles([section.above for section in sections])
    if len(sections) == 1:
        return found
    between = [s for s in sections[1:] if any(map(title_of, s.above))]
    if not between and any(section.above for section in sections[1:]):  # "worms were starved"
        lines = ([t for _, row in s.above[-1:] for t in texts_of(row) if t] for s in sections[1:])
        return [{}, *({LOOSE_TITLE: ", ".join(line)[:200]} for line in lines)]
    if not between:  # the header is repeated for each page, under the sheet's one title
        return [{} for _ in sections]
    is_regular = any(s.has_header for s in between) or sections[0].has_title_under_header
    if is_regular or (found[0] and "strain" not in map(role_of, names)):
        return found
    return [{LOOSE_TITLE: ", ".join(headings.values())} for headings in found]

"""One column of indices for each genotype or cultivation, as in Prism and journals' source data."""

import re
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from wormdash.errors import quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.blocks import (
    COLUMN_TITLES,
    TOP,
    Arrangement,
    Block,
    ColumnGroup,
    Grid,
    Headings,
    Row,
    Section,
    by_row_title,
    column_place,
    filled_down,
    from_the_middle,
    is_blank,
    lines_of,
    melt,
    skipped,
    spread,
    texts_of,
)
from wormdash.files.counts.header import MEASURES
from wormdash.files.counts.headings import headings_from, parse
from wormdash.files.counts.notes import ColumnError, Note, ask, listed
from wormdash.files.counts.vocabulary import is_label, looks_like_strain, role_of, statistic_of
from wormdash.files.sheets import Cells
from wormdash.files.text import Cell, is_missing, is_number, text_of, value_of

WITH_SPREAD = re.compile(
    r"(?P<mean>[^\s±]+?) ?(?:±|\+/?-) ?(?P<spread>[\d.,]+%?)(?: ?\((?:n ?= ?)?(?P<n>\d+)\))?"
)
SUMMARY = "a summary of other rows, not a plate"
_GAP = re.compile(r"[\d.,]+|lost|failed|contaminated|excluded|x+|(plate|rep\w*) ?\d+", re.I)
_SIDES = frozenset({"high", "low", "left", "right", "top", "bottom", "cue", "test"})
_MEAN_HEADERS = {"mean": "index", "sem": "SEM", "sd": "SD", "plates": "n plates"}


class _Shape(NamedTuple):
    header: list[list[str]]  # nearest the numbers first
    values: list[int]  # the columns of indices
    labels: list[int]  # the others that hold anything

    def name(self, at: int) -> str:
        return next((row[at] for row in self.header if row[at]), "")


def read_index_columns(grid: Grid) -> Arrangement | None:
    """None unless every section of the sheet is in this layout."""
    # A long table of another layout is turned away on its first rows.
    if len(grid.rows) > TOP and not _shapes(grid, _cut(grid.padded(grid.rows[:TOP]), [])):
        return None
    limits.check_plates(sum(cell != "" for _, row in grid.rows for cell in row[1:]))
    notes: list[Note] = []
    sections = _cut(grid.padded(grid.rows), notes)
    if not (shapes := _shapes(grid, sections)):
        return None
    notes += skipped(row for section in sections for row in section.above)
    _corners_to_titles(sections, shapes)
    titles = headings_from([section.above for section in sections])
    blocks: list[Block] = []
    for section, shape, headings in zip(sections, shapes, titles, strict=True):
        said = [*headings.values(), *lines_of(section.above + section.header[:-1]), grid.sheet.name]
        other = None if "index" in grid.wanted else vocabulary.names_another_measure(said)
        if other:
            text = f"The numbers under {quoted(other, 80)} do not seem to be chemotaxis indices"
            question = ask("Are they indices?", "index", {"Yes, read them": ["index"]})
            refusal = ColumnError(f"{text}.", question)
            notes.append(Note(None, f"{text}, and are left out"))
        else:
            blocks += _blocks(grid, section.rows, shape, headings, notes)
            limits.check_blocks(len(blocks))
    if not blocks and other:
        raise refusal
    captions = lines_of(sections[0].above + sections[0].header[:-1])
    notes = list(dict.fromkeys(notes))
    return Arrangement(_layout(blocks), blocks, notes, captions) if blocks else None


# Cutting the rows into runs of indices and the words over them


def _is_index(cell: Cell) -> bool:
    if type(cell) is float:
        return abs(cell) <= 1
    text = text_of(cell)
    found = WITH_SPREAD.fullmatch(text[:80])
    text = (found["mean"] if found else text).rstrip("*")
    value = value_of(text)
    return value is not None and abs(value) <= 1 and is_number(text)


def _is_fraction(cell: Cell) -> bool:
    return _is_index(cell) and value_of(cell) not in (0, 1)


def _is_data(row: Row, before: list[Row]) -> bool:
    filled = [cell for cell in row[1] if cell != "" and text_of(cell)]
    if any(map(_is_fraction, filled)):
        return True
    numbers = [cell for cell in filled if is_number(cell) or _is_index(cell)]
    # A plate's number with nothing beside it, or a word such as "lost", is a gap in the run.
    if before and row[0] == before[-1][0] + 1 and all(map(_GAP.fullmatch, texts_of(filled))):
        return True
    if before and (statistic_of(filled[0]) or all(map(is_missing, filled[1:] or filled))):
        return bool(numbers) or is_missing(filled[-1])
    if numbers and statistic_of(filled[0]) == "plates":
        return True
    # 0, 25, 50 and 1, 2, 3 are headers; a lone plate number beside indices of 0 or 1 is not.
    are_indices = any(map(_is_index, numbers)) and all(map(_is_index, numbers[1:]))
    return are_indices or (bool(before) and len(numbers) == len(filled))


def _cut(rows: list[Row], notes: list[Note]) -> list[Section]:
    """No sections, if the numbers are not those of this layout."""
    sections = [Section()]
    for row in rows:
        if _is_data(row, sections[-1].rows):
            sections[-1].rows.append(row)
        elif sections[-1].rows:
            sections.append(Section([row]))
        else:
            sections[-1].above.append(row)
    # Whole numbers alone are counts, and a row of them over the indices is a plate, not a title.
    if not any(_is_fraction(cell) for s in sections for _, row in s.rows for cell in row):
        return []
    if any(sum(sum(map(is_number, row)) > 1 for _, row in s.above) > 1 for s in sections):
        return []
    limits.check_blocks(len(sections))
    kept = sections[:1]
    for section in sections[1:]:
        if not section.rows:
            notes += skipped(section.above)
        elif all(statistic_of(text) for text in texts_of(section.above[-1][1]) if text):
            notes += skipped(section.above + section.rows, SUMMARY)
        else:
            kept.append(section)
    return kept


# Which columns hold indices, and whether their headers name groups of plates


def _shapes(grid: Grid, sections: list[Section]) -> list[_Shape]:
    """Moves each section's header out of the lines above it. A header holds until the next."""
    header: list[Row] = []
    shapes = []
    for section in sections:
        values, labels = _columns(section, header)
        section.header = _header_rows(section.above, values, bool(header)) if values else []
        del section.above[len(section.above) - len(section.header) :]
        header = section.header or header
        shape = _Shape([texts_of(row) for _, row in reversed(header)], values, labels)
        may_be_alone = grid.sheet.is_prism or len(sections) > 1
        if not (values and header) or _names_measures(shape, grid):
            return []
        if not _are_groups(shape, may_be_alone) or _has_counts(section.rows, shape):
            return []
        shapes.append(shape)
    return shapes


def _statistic_in(row: Cells) -> str | None:
    return next(filter(None, (statistic_of(c) for c in row[:3] if not is_number(c))), None)


def _names_a_label(name: str) -> bool:
    return not re.search(r"\d", name) and (is_label(name) or vocabulary.has_unit(name))


def _columns(section: Section, header: list[Row]) -> tuple[list[int], list[int]]:
    sample = [row for _, row in section.rows[:500]]
    rows = [row for row in sample if _statistic_in(row) in (None, "mean")]
    over = [texts_of(row) for _, row in section.above[-2:] + header] or [[""] * len(sample[0])]
    values: list[int] = []
    labels = []
    for at, (*upper, name) in enumerate(zip(*over, strict=True)):
        cells = [row[at] for row in rows if not is_missing(row[at])]
        has_fraction = any(map(_is_fraction, cells))
        if name:  # a first column may number the rows: 0, 1 or just 1
            is_numbering = not values and [text_of(cell) for cell in cells] in (["0", "1"], ["1"])
            is_named = _names_a_label(name) or (is_numbering and not looks_like_strain(name))
        else:  # a cultivation may be named a row higher, and row titles are not named at all
            is_first = not (values or any(upper) or has_fraction)
            is_named = is_first or "cultivation" in map(role_of, upper[-1:])
        if cells and not is_named and (has_fraction or all(map(_is_index, cells))):
            values.append(at)
        elif not all(is_missing(row[at]) for row in sample):
            labels.append(at)
    return values, labels


def _header_rows(above: list[Row], values: list[int], has_one: bool) -> list[Row]:
    """The rows next to the numbers that say something about single columns."""
    header: list[Row] = []
    for row in reversed(above[-len(COLUMN_TITLES) :]):
        filled = [at for at, text in enumerate(texts_of(row[1])) if text]
        if len(filled) == 1 and header:  # merged over the columns of numbers
            belongs = filled[0] > 0 and filled[0] in values
        elif len(filled) == 2 and text_of(row[1][filled[0]]).endswith(":"):
            belongs = False
        elif header:
            belongs = row[0] + 2 >= header[0][0]
        else:
            is_line = len(filled) == 1 and has_one and len(values) > 1
            belongs = filled[-1] >= values[0] and not is_line
        if not belongs:
            break
        header.insert(0, row)
    return header


def _names_measures(shape: _Shape, grid: Grid) -> bool:
    """True when the header names what was measured, and not on whom."""
    own = {at: shape.name(at) for at in shape.values}
    if {"high", "low"} <= {role_of(text) for row in shape.header for text in row}:
        return True
    for at, name in own.items():
        is_over_next = own.get(at + 1) == "" and len(shape.header) == 1
        is_measure = role_of(name) in MEASURES or vocabulary.resembles_index(name)
        if is_measure and not (is_over_next and role_of(name) == "index"):
            return True
        is_share = vocabulary.is_share(name) and not re.search(r"\d", name)
        if is_share or name.casefold() in grid.wanted:
            return True
    last_words = [word for name in own.values() for word in vocabulary.words_of(name)[-1:]]
    spreads = sum(statistic_of(word) in ("sem", "sd") for word in last_words)
    return spreads > 1 and 2 * spreads >= len(own)  # each group has its mean and its spread


def _are_groups(shape: _Shape, may_be_alone: bool) -> bool:
    own = list(map(shape.name, shape.values))
    groups = [name for name in own if not statistic_of(name)]
    if len(groups) > 1:
        return any(groups) and not all(vocabulary.says(name, _SIDES) for name in groups)
    if not any(groups) or "mean" in map(statistic_of, own):
        return False
    return may_be_alone or looks_like_strain(groups[0]) or bool(parse(groups[0]).cultivation)


def _has_counts(rows: list[Row], shape: _Shape) -> bool:
    """A few fractions beside columns of counts must not hide those."""
    for at in shape.labels:
        name = shape.name(at)
        cells = [row[at] for _, row in rows[:50] if not _statistic_in(row) and text_of(row[at])]
        is_known = _names_a_label(name) or statistic_of(name) or vocabulary.names_setting(name)
        starts_a_panel = at < shape.values[-1] and at - 1 not in shape.values + shape.labels
        is_numeric = cells and all(map(is_number, cells))
        if role_of(name) in MEASURES or (
            is_numeric and not (name and is_known) and not starts_a_panel
        ):
            return True
    return False


def _corners_to_titles(sections: list[Section], shapes: list[_Shape]) -> None:
    """A word left of the column titles that differs from block to block is the block's title."""
    corners = [shape.header[0][shape.values[0] - 1] if shape.values[0] else "" for shape in shapes]
    if len(set(corners)) > 1 and not any(map(is_label, corners)):
        for section, shape, corner in zip(sections, shapes, corners, strict=True):
            section.above += [(0, [corner])] if section.header else []
            shape.header[0][shape.values[0] - 1] = ""


# A section's columns to one row a plate, or a mean


def _blocks(
    grid: Grid, rows: list[Row], shape: _Shape, titles: Headings, notes: list[Note]
) -> Iterator[Block]:
    nearest, last = shape.header[0], shape.values[-1]
    # A title in the corner, a row higher, is not the header of the labels under it.
    names = {at: shape.name(at) for at in shape.labels}
    names = {at: name if _names_a_label(name) else nearest[at] for at, name in names.items()}
    over = _column_titles(shape, names)
    summaries = {at: nearest[at] for at in shape.values if statistic_of(nearest[at])}
    if summaries:
        shown = listed(dict.fromkeys(summaries.values()))
        notes.append(Note(None, f"The columns {shown} summarise the others and are not used"))
    for own, columns in _panels([at for at in shape.values if at not in summaries], shape.labels):
        labels = {at: names[at] for at in own if not statistic_of(names[at])}
        kinds = {number: _statistic_in([row[at] for at in labels]) for number, row in rows}
        plates = [r for r in rows if not kinds[r[0]] and not is_blank([r[1][at] for at in columns])]
        kept = _before_unlabelled_summary(plates, columns)
        summary = [row for row in rows if kinds[row[0]]] + plates[len(kept) :]
        notes += skipped(summary, SUMMARY) if kept else []
        kept = filled_down(kept, [at for at in labels if is_label(names[at]) and at < last])
        for at in columns:
            headings = titles | {level: row[at] for level, row in over.items()}
            if kept:
                yield from melt(grid, kept, labels, ColumnGroup({at: "index"}, {}), headings)
            else:
                yield from _means(grid, summary, kinds, labels, at, headings)


def _column_titles(shape: _Shape, labels: dict[int, str]) -> dict[str, list[str]]:
    rows = [["" if labels.get(at) == t else t for at, t in enumerate(row)] for row in shape.header]
    # Prism exports the replicates of N2 as N2_1, N2_2.
    stems = {t[:-2] for t in rows[0] if t.endswith("_1") and f"{t[:-1]}2" in rows[0]}
    rows[0] = [stem if (stem := re.sub(r"_\d\d?$", "", t)) in stems else t for t in rows[0]]
    rows[1:2] = [from_the_middle(row, rows[:1], shape.values) for row in rows[1:2]]
    stops = [*rows[1:], []]
    return dict(zip(COLUMN_TITLES, map(spread, rows, stops), strict=False))


def _panels(values: list[int], labels: list[int]) -> list[tuple[list[int], list[int]]]:
    """Tables side by side have their own labels. Those at the far right belong to the last."""
    panels: list[tuple[list[int], list[int]]] = [([], [])]
    for at in sorted([*values, *labels]):
        if at in labels and panels[-1][1] and at < values[-1]:
            panels.append(([], []))
        own_labels, own_values = panels[-1]
        (own_values if at in values else own_labels).append(at)
    return panels


def _means(
    grid: Grid,
    rows: list[Row],
    kinds: dict[int, str | None],
    labels: dict[int, str],
    at: int,
    headings: Headings,
) -> Iterator[Block]:
    """Rows of mean, s.e.m. and n become one row. A statistic that comes again starts the next."""
    shown = [label for label in labels if not any(statistic_of(row[label]) for _, row in rows)]
    given = [kind for kind in _MEAN_HEADERS if kind in kinds.values()]
    sets: list[dict[str | None, Row]] = [{}]
    for row in filled_down(rows, shown):
        if kinds[row[0]] in sets[-1] and kinds[row[0]] in given:
            sets.append({})
        sets[-1][kinds[row[0]]] = row
    found: list[Row] = []
    for one in (one for one in sets if "mean" in one and text_of(one["mean"][1][at])):
        numbers = [grid.cell(one[kind][1], at) if kind in one else "" for kind in given]
        found.append((one["mean"][0], [*(one["mean"][1][label] for label in shown), *numbers]))
    header = (*(labels[label] for label in shown), *(_MEAN_HEADERS[kind] for kind in given))
    return by_row_title(Block(header, found, headings, column_place(at)), len(shown))


def _before_unlabelled_summary(rows: list[Row], columns: list[int]) -> list[Row]:
    """A row that is the mean of every column, under a gap or with many digits, ends the plates."""

    def is_mean(position: int, at: int, within: float) -> bool:
        *above, value = (value_of(row[at]) for _, row in rows[: position + 1])
        known = [each for each in above if each is not None]
        return bool(known) and value is not None and abs(value - fmean(known)) < within

    for position in range(max(2, len(rows) - 4), len(rows)):
        number, row = rows[position]
        has_gap = number > rows[position - 1][0] + 1
        if has_gap or any(len(text_of(row[at])) > 7 for at in columns):
            within = 0.0051 if has_gap else 1e-6
            if all(is_mean(position, at, within) for at in columns):
                return rows[:position]
    return rows


def _layout(blocks: list[Block]) -> str:
    titles = {block.headings.get(level, "") for block in blocks for level in COLUMN_TITLES}
    parsed = list(map(parse, titles))
    names = {heading.name for heading in parsed} - {""}
    has_rows = any("row title" in b.headings or "strain" in map(role_of, b.header) for b in blocks)
    if any(map(looks_like_strain, names)) or not (has_rows or all(map(is_number, names))):
        return "one column a genotype"
    if any(heading.cultivation for heading in parsed):
        return "one column a cultivation"
    are_repeats = vocabulary.count_up(names) or all(map(vocabulary.is_replicate, names))
    return "one column a replicate" if are_repeats else "one column a group"

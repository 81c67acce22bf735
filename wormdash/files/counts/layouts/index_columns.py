"""One column of indices for each genotype or cultivation, as in Prism and journals' source data."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import Cell, Cells, is_missing, is_number, text_of, value_of
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import (
    Arrangement,
    Block,
    Headings,
    Row,
    cell_at,
    check_block_count,
    column_place,
    padded,
    spread,
    texts_of,
)
from wormdash.files.counts.layouts.header import HEADER_SEARCH, is_share
from wormdash.files.counts.layouts.headings import headings_from_titles, parse
from wormdash.files.counts.layouts.row_labels import by_row_title, filled_down, is_label
from wormdash.files.counts.layouts.spreads import WITH_SPREAD
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.roles import (
    COUNT_ROLES,
    resembles_index,
    role_of,
    statistic_of,
    words_of,
)

_LEVELS = ("column title", "upper title", "top title")  # nearest the numbers first
_SUMMARY = "a summary of other rows, not a plate"
_SIDES = {"high", "low", "left", "right", "top", "bottom", "cue", "test"}
_MEAN_HEADERS = {"mean": "index", "sem": "SEM", "sd": "SD", "plates": "n plates"}


@dataclass
class _Section:
    above: list[Row]
    rows: list[Row] = field(default_factory=list)


def read_index_columns(
    rows: list[Row], width: int, sheet: Sheet, wanted: Collection[str]
) -> Arrangement | None:
    """None unless every section of the sheet is in this layout."""
    # A long table of another layout is turned away on its first rows.
    if len(rows) > HEADER_SEARCH and not _read(rows[:HEADER_SEARCH], width, sheet, wanted):
        return None
    return _read(rows, width, sheet, wanted)


def _read(rows: list[Row], width: int, sheet: Sheet, wanted: Collection[str]) -> Arrangement | None:
    *sections, end = _sections(padded(rows, width))
    # Whole numbers alone are counts, and a row of them over the indices is a plate, not a title.
    if not any(_is_fraction(cell) for s in sections for _, row in s.rows for cell in row):
        return None
    if any(sum(_has_counts(row) for _, row in s.above) > 1 for s in [*sections, end]):
        return None
    check_block_count(len(sections))
    notes = [Note(number, "not a plate", skipped=True) for number, _ in end.above]
    header: list[Row] = []
    shapes = []
    for section in [s for s in sections[1:] if s.above and _is_statistic_title(s.above[-1][1])]:
        sections.remove(section)
        notes += [Note(number, _SUMMARY, True) for number, _ in section.above + section.rows]
    for section in sections:
        values, labels = _value_columns(section, header)
        own = _header_rows(section.above, values, bool(header))
        header = own or header
        section.above = [row for row in section.above if row not in own]
        notes += [Note(number, "not a plate", skipped=True) for number, _ in section.above]
        texts = [texts_of(row) for _, row in reversed(header)]
        may_be_alone = sheet.is_prism or len(sections) > 1
        if not (values and texts) or not _are_groups(texts, values, may_be_alone, wanted):
            return None
        if not _are_labels(section.rows, texts, values, labels):
            return None
        shapes.append((texts, values, labels))
    titles = headings_from_titles([section.above for section in sections])
    blocks: list[Block] = []
    for section, shape, headings in zip(sections, shapes, titles, strict=True):
        blocks += _blocks(section.rows, *shape, headings, sheet, notes)
        check_block_count(len(blocks))
    if not blocks:
        return None
    return Arrangement(_layout(blocks), blocks, list(dict.fromkeys(notes)))


def _is_index(cell: Cell) -> bool:
    if type(cell) is float:
        return abs(cell) <= 1
    text = text_of(cell)
    if found := WITH_SPREAD.fullmatch(text[:80]):
        text = found["mean"]
    text = text.rstrip("*")
    value = value_of(text)
    return value is not None and abs(value) <= 1 and is_number(text)


def _is_fraction(cell: Cell) -> bool:
    return _is_index(cell) and value_of(cell) not in (0, 1)


def _has_counts(row: Cells) -> bool:
    return sum(map(is_number, row)) > 1


def _is_data(row: Cells, has_rows: bool) -> bool:
    filled = [cell for cell in row if cell != "" and text_of(cell)]
    numbers = [cell for cell in filled if is_number(cell) or _is_index(cell)]
    if has_rows and (statistic_of(filled[0]) or all(map(is_missing, filled[1:] or filled))):
        return bool(numbers) or is_missing(filled[-1])
    if numbers and statistic_of(filled[0]) == "plates":
        return True
    indices = [cell for cell in numbers if _is_index(cell)]
    if any(map(_is_fraction, indices)):
        return True
    # 0, 25, 50 and 1, 2, 3 are headers; a lone plate number beside indices of 0 or 1 is not.
    others = [cell for cell in numbers[1:] if not _is_index(cell)]
    return (bool(indices) and not others) or (has_rows and len(numbers) == len(filled))


def _sections(rows: list[Row]) -> list[_Section]:
    """The last has no rows: it holds what follows the numbers."""
    sections = [_Section([])]
    for row in rows:
        last = sections[-1]
        if _is_data(row[1], bool(last.rows)) or (last.rows and _is_a_gap_in(last, row)):
            last.rows.append(row)
        elif last.rows:
            sections.append(_Section([row]))
        else:
            last.above.append(row)
    return [*sections, _Section([])] if sections[-1].rows else sections


def _is_a_gap_in(section: _Section, row: Row) -> bool:
    """A plate's number with nothing beside it, or a word such as "lost" in lower case."""
    filled = [text for text in texts_of(row[1]) if text]
    touches = row[0] == section.rows[-1][0] + 1
    return touches and all(map(_GAP.fullmatch, filled))


_GAP = re.compile(
    r"[\d.,]+|lost|failed|contaminated|excluded|x+|(plate|rep\w*) ?\d+", re.IGNORECASE
)


def _statistic(row: Cells) -> str | None:
    return next(filter(None, (statistic_of(c) for c in row[:3] if not is_number(c))), None)


def _is_statistic_title(row: Cells) -> bool:
    return all(statistic_of(text) for text in texts_of(row) if text)


def _value_columns(section: _Section, header: list[Row]) -> tuple[list[int], list[int]]:
    """The columns of indices, and the others that hold anything."""
    rows = [row for _, row in section.rows[:500] if _statistic(row) in (None, "mean")]
    over = [row for _, row in section.above[-2:] + header]
    values: list[int] = []
    labels = []
    for at in range(len(section.rows[0][1])):
        cells = [row[at] for row in rows if not is_missing(row[at])]
        indices = [cell for cell in cells if _is_index(cell)]
        names = [text_of(row[at]) for row in over]
        is_named = any(name and _names_a_label(name) for name in names[-1:]) or any(
            role_of(name) == "cultivation" and not lower for name, lower in pairwise(names)
        )
        has_fraction = any(map(_is_fraction, indices))
        if not values and not any(names) and not has_fraction:
            is_named = True
        if indices and not is_named and (has_fraction or len(indices) == len(cells)):
            values.append(at)
        elif any(not is_missing(row[at]) for _, row in section.rows[:500]):
            labels.append(at)
    return values, labels


def _names_a_label(name: str) -> bool:
    if value_of(name) is not None or re.search(r"\d", name):
        return False
    return is_label(name) or vocabulary.has_unit(name)


def _header_rows(above: list[Row], values: list[int], has_one: bool) -> list[Row]:
    """The rows next to the numbers that say something about single columns."""
    header: list[Row] = []
    for row in reversed(above[-len(_LEVELS) :]):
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


def _are_groups(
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


def _are_labels(
    rows: list[Row], header: list[list[str]], values: list[int], labels: list[int]
) -> bool:
    """False when other columns hold counts, which a few fractions beside them must not hide."""
    unknown = 0
    for at in labels:
        name = next((row[at] for row in header if row[at]), "")
        if role_of(name) in (*COUNT_ROLES, "index"):
            return False
        cells = [row[at] for _, row in rows[:50] if not _statistic(row) and text_of(row[at])]
        is_known = bool(name) and bool(
            _names_a_label(name) or statistic_of(name) or vocabulary.names_setting(name)
        )
        if cells and all(map(is_number, cells)) and not is_known:
            starts_a_panel = at - 1 not in values and at < values[-1]
            unknown += 1 if starts_a_panel and at - 1 not in labels else 100
    return unknown < 100


def _blocks(
    rows: list[Row],
    header: list[list[str]],
    values: list[int],
    labels: list[int],
    titles: Headings,
    sheet: Sheet,
    notes: list[Note],
) -> Iterator[Block]:
    names = {at: next((row[at] for row in header if row[at]), "") for at in labels}
    for at in labels:  # a title in the corner is not the header of the labels under it
        if not header[0][at] and not _names_a_label(names[at]):
            names[at] = ""
    over = _titles_over(header, names)
    fills = [at for at in labels if is_label(names[at]) and at < values[-1]]
    summaries = [at for at in values if statistic_of(header[0][at])]
    if summaries:
        shown = listed(dict.fromkeys(header[0][at] for at in summaries))
        notes.append(Note(None, f"The columns {shown} summarise the others and are not used"))
    for own_labels, columns in _panels([at for at in values if at not in summaries], labels):
        own_labels = [at for at in own_labels if not statistic_of(names[at])]
        kinds = {n: _statistic([row[at] for at in own_labels]) for n, row in rows}
        plates = [row for row in rows if not kinds[row[0]]]
        plates = [row for row in plates if any(text_of(row[1][at]) for at in columns)]
        kept = _before_unlabelled_summary(plates, columns)
        summary = [row for row in rows if kinds[row[0]]] + plates[len(kept) :]
        if kept:
            notes += [Note(n, _SUMMARY, True) for n, _ in summary]
        filled = filled_down(kept, fills)
        for at in columns:
            headings = titles | {level: row[at] for level, row in zip(_LEVELS, over, strict=False)}
            if kept:
                measures, found = ["index"], _plates(filled, own_labels, at, sheet)
                shown_labels = own_labels
            else:
                shown_labels, measures, found = _means(summary, kinds, own_labels, at, sheet)
            block_header = (*(names[label] for label in shown_labels), *measures)
            block = Block(block_header, found, headings, column_place(at))
            yield from by_row_title(block, len(shown_labels))


def _titles_over(header: list[list[str]], labels: dict[int, str]) -> list[list[str]]:
    rows = [
        ["" if labels.get(at) == text else text for at, text in enumerate(row)] for row in header
    ]
    rows[0] = [re.sub(r"(?<=\S)_\d\d?$", "", t) if _is_numbered(t, rows[0]) else t for t in rows[0]]
    return [spread(row, rows[at + 1] if at + 1 < len(rows) else ()) for at, row in enumerate(rows)]


def _is_numbered(title: str, titles: list[str]) -> bool:
    """Prism exports the replicates of N2 as N2_1, N2_2."""
    stem = title.rpartition("_")[0]
    return f"{stem}_1" in titles and f"{stem}_2" in titles


def _panels(values: list[int], labels: list[int]) -> list[tuple[list[int], list[int]]]:
    """Tables side by side have their own labels. Those at the far right belong to the last."""
    panels: list[tuple[list[int], list[int]]] = [([], [])]
    for at in sorted([*values, *labels]):
        if at in labels and panels[-1][1] and at < values[-1]:
            panels.append(([], []))
        panels[-1][at in values].append(at)
    return panels


def _plates(rows: list[Row], labels: list[int], at: int, sheet: Sheet) -> list[Row]:
    return [
        (number, [*(row[label] for label in labels), cell_at(row, at, sheet)])
        for number, row in rows
        if text_of(row[at])
    ]


def _means(
    rows: list[Row], kinds: dict[int, str | None], labels: list[int], at: int, sheet: Sheet
) -> tuple[list[int], list[str], list[Row]]:
    """Rows of mean, s.e.m. and n become one row. A statistic that comes again starts the next."""
    shown = [label for label in labels if not any(statistic_of(row[label]) for _, row in rows)]
    given = [kind for kind in _MEAN_HEADERS if kind in kinds.values()]
    sets: list[dict[str | None, Row]] = [{}]
    for row in filled_down(rows, shown):
        if kinds[row[0]] in sets[-1] and kinds[row[0]] in given:
            sets.append({})
        sets[-1][kinds[row[0]]] = row
    found: list[Row] = []
    for one in sets:
        if "mean" in one and text_of(one["mean"][1][at]):
            number, mean = one["mean"]
            numbers = [cell_at(one[kind][1], at, sheet) if kind in one else "" for kind in given]
            found.append((number, [*(mean[label] for label in shown), *numbers]))
    return shown, [_MEAN_HEADERS[kind] for kind in given], found


def _before_unlabelled_summary(rows: list[Row], columns: list[int]) -> list[Row]:
    """A row that is the mean of every column, under a gap or with many digits, ends the plates."""
    for position in range(max(2, len(rows) - 4), len(rows)):
        number, row = rows[position]
        errors = []
        for at in columns:
            above = [value_of(cells[at]) for _, cells in rows[:position]]
            known = [value for value in above if value is not None]
            value = value_of(row[at])
            errors.append(abs(value - fmean(known)) if known and value is not None else 1.0)
        has_gap = number > rows[position - 1][0] + 1
        is_computed = any(len(text_of(row[at])) > 7 for at in columns)
        if max(errors) < (0.0051 if has_gap else 1e-6 if is_computed else 0):
            return rows[:position]
    return rows


def _layout(blocks: list[Block]) -> str:
    over = [[parse(block.headings.get(level, "")) for level in _LEVELS] for block in blocks]
    names = {h.name for headings in over for h in headings} - {""}
    if names and all(map(is_number, names)) and not vocabulary.count_up(names):
        kind = "group"
    elif any(map(vocabulary.looks_like_strain, names)) or not any(
        "strain" in map(role_of, block.header) or "row title" in block.headings for block in blocks
    ):
        kind = "genotype" if names else "cultivation"
    elif any(heading.cultivation for headings in over for heading in headings):
        kind = "cultivation"
    else:
        repeats = vocabulary.count_up(names) or all(map(vocabulary.is_replicate, names))
        kind = "replicate" if repeats else "group"
    return f"one column a {kind}"

"""A section's columns to one row a plate, or a mean."""

import re
from collections.abc import Iterator
from statistics import fmean

from wormdash.files.counts.cells import text_of, value_of
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import (
    Block,
    Headings,
    Row,
    cell_at,
    column_place,
    spread,
)
from wormdash.files.counts.layouts.index_columns.recognition import HEADER_LEVELS, names_a_label
from wormdash.files.counts.layouts.index_columns.sections import statistic_in
from wormdash.files.counts.layouts.row_labels import by_row_title, filled_down, is_label
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.roles import (
    statistic_of,
)

SUMMARY = "a summary of other rows, not a plate"
_MEAN_HEADERS = {"mean": "index", "sem": "SEM", "sd": "SD", "plates": "n plates"}


def section_blocks(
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
        if not header[0][at] and not names_a_label(names[at]):
            names[at] = ""
    over = _titles_over(header, names, values)
    fills = [at for at in labels if is_label(names[at]) and at < values[-1]]
    summaries = [at for at in values if statistic_of(header[0][at])]
    if summaries:
        shown = listed(dict.fromkeys(header[0][at] for at in summaries))
        notes.append(Note(None, f"The columns {shown} summarise the others and are not used"))
    for own_labels, columns in _panels([at for at in values if at not in summaries], labels):
        own_labels = [at for at in own_labels if not statistic_of(names[at])]
        kinds = {n: statistic_in([row[at] for at in own_labels]) for n, row in rows}
        plates = [row for row in rows if not kinds[row[0]]]
        plates = [row for row in plates if any(text_of(row[1][at]) for at in columns)]
        kept = _before_unlabelled_summary(plates, columns)
        summary = [row for row in rows if kinds[row[0]]] + plates[len(kept) :]
        if kept:
            notes += [Note(n, SUMMARY, True) for n, _ in summary]
        filled = filled_down(kept, fills)
        for at in columns:
            headings = titles | {
                level: row[at] for level, row in zip(HEADER_LEVELS, over, strict=False)
            }
            if kept:
                measures, found = ["index"], _plates(filled, own_labels, at, sheet)
                shown_labels = own_labels
            else:
                shown_labels, measures, found = _means(summary, kinds, own_labels, at, sheet)
            block_header = (*(names[label] for label in shown_labels), *measures)
            block = Block(block_header, found, headings, column_place(at))
            yield from by_row_title(block, len(shown_labels))


def _titles_over(
    header: list[list[str]], labels: dict[int, str], values: list[int]
) -> list[list[str]]:
    rows = [
        ["" if labels.get(at) == text else text for at, text in enumerate(row)] for row in header
    ]
    rows[0] = [re.sub(r"(?<=\S)_\d\d?$", "", t) if _is_numbered(t, rows[0]) else t for t in rows[0]]
    if len(rows) > 1 and not any(rows[1][: values[0] + 1]):
        rows[1] = _from_the_middle(rows[1], rows[0], values)
    return [spread(row, rows[at + 1] if at + 1 < len(rows) else ()) for at, row in enumerate(rows)]


def _from_the_middle(upper: list[str], lower: list[str], values: list[int]) -> list[str]:
    """Titles typed over the middle of their columns, moved to where each run of those begins."""
    runs: list[list[int]] = [[]]
    for at in values:
        if lower[at] and lower[at] in (lower[before] for before in runs[-1]):
            runs.append([])
        runs[-1].append(at)
    titles = [[upper[at] for at in run if upper[at]] for run in runs]
    if any(len(found) != 1 for found in titles):
        return upper
    starts = {run[0]: title for run, (title,) in zip(runs, titles, strict=True)}
    return [starts.get(at, "") for at in range(len(upper))]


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

"""What a layout gives, and the steps that the layouts share."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wormdash.files.counts import limits
from wormdash.files.counts.notes import Note
from wormdash.files.counts.vocabulary import is_ditto, is_replicate
from wormdash.files.sheets import Cells, SetAside, Sheet, is_struck
from wormdash.files.text import Cell, is_number, text_of

Row = tuple[int, Cells]  # its number in the sheet, and its cells
Headings = dict[str, str]  # where a heading stood, such as "sheet" or "row title": its text

ONE_ROW_A_PLATE = "one row a plate"
COLUMN_TITLES = ("column title", "upper title", "top title")  # nearest the numbers first
ROW_TITLES = ("row title", "second row title")
TOP = 60  # rows in which a header is looked for, blank ones aside


class Grid(NamedTuple):
    """A sheet as the layouts take it."""

    rows: list[Row]  # no blank ones; those of a text file may differ in length
    width: int
    sheet: Sheet
    wanted: Collection[str]  # the headers that the user named, in lower case

    def padded(self, rows: Iterable[Row]) -> list[Row]:
        pad = [""] * self.width
        return [r if len(r[1]) == len(pad) else (r[0], [*r[1], *pad[len(r[1]) :]]) for r in rows]

    def cell(self, row: Cells, at: int) -> Cell:
        """For columns that are plates or groups. Any other hidden column is only out of the way."""
        if at in self.sheet.hidden_columns and row[at] != "":
            return SetAside(text_of(row[at]), "in a hidden column")
        return row[at]


@dataclass
class Section:
    """A run of rows with numbers, and the lines over it."""

    above: list[Row] = field(default_factory=list)  # titles and remarks
    header: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


@dataclass
class Block:
    """One row a plate. What the plates share is in `headings`."""

    header: tuple[str, ...]
    rows: list[Row]
    headings: Headings = field(default_factory=dict)
    place: str = ""  # where a row's number is not enough to find a plate: "column C"


@dataclass
class Arrangement:
    layout: str  # in words for the user
    blocks: list[Block]
    notes: list[Note]
    captions: list[str] = field(default_factory=list)  # the lines over the first block


class ColumnGroup(NamedTuple):
    """The columns that hold one group's plates, in a sheet that has groups side by side."""

    columns: dict[int, str]  # position: its name within the group
    headings: Headings


def is_blank(row: Cells) -> bool:
    for cell in row:
        if cell != "" and (not isinstance(cell, str) or cell.isalnum() or text_of(cell)):
            return False
    return True


def texts_of(row: Cells) -> list[str]:
    """A title that is struck out stays so, and withdraws the plates under it."""
    return [cell if is_struck(cell) else text_of(cell) for cell in row]


def lines_of(rows: Iterable[Row]) -> list[str]:
    return [", ".join(filter(None, texts_of(row)))[:300] for _, row in rows]


def skipped(rows: Iterable[Row], reason: str = "not a plate") -> list[Note]:
    return [Note(number, reason, skipped=True) for number, _ in rows]


def column_place(position: int) -> str:
    """Column A for 0, and column AA for 26."""
    before, last = divmod(position, 26)
    return (column_place(before - 1) if before else "column ") + chr(ord("A") + last)


def spread(texts: Sequence[str], stops: Sequence[str] = ()) -> list[str]:
    """A merged header is saved in its first cell alone. It ends where one above it begins."""
    filled, last = [], ""
    for at, text in enumerate(texts):
        if text or (at < len(stops) and stops[at]):
            last = text
        filled.append(last)
    return filled


def from_the_middle(titles: list[str], below: Iterable[list[str]], columns: list[int]) -> list[str]:
    """Titles typed over the middle of their columns, moved to where each run of those begins.

    A run ends where a row below starts again, as in 1, 2, 3, 1, 2, 3; or else the runs are equal.
    """
    typed = [at for at in columns if titles[at]]
    if not typed or any(titles[: columns[0] + 1]):
        return titles
    tries = []
    for row in below:
        starts, seen = [columns[0]], set[str]()
        for at in columns:
            if row[at] and row[at] in seen:
                starts.append(at)
                seen.clear()
            seen.add(row[at])
        tries.append(starts)
    if tries and len(columns) % len(typed) == 0:
        tries.append(columns[:: len(columns) // len(typed)])
    for starts in tries:
        runs = zip(starts, typed, [*starts[1:], len(titles)], strict=False)
        if len(starts) == len(typed) and all(start <= at < end for start, at, end in runs):
            moved = dict(zip(starts, typed, strict=True))
            return [titles[moved[at]] if at in moved else "" for at in range(len(titles))]
    return titles


def filled_down(rows: Sequence[Row], columns: Sequence[int]) -> list[Row]:
    """Done before the rows are shared out, since a group may lack the row that has the label."""
    above: dict[int, Cell] = {}
    filled: list[Row] = []
    for number, row in rows:
        cells = list(row)
        for at in columns:
            if is_ditto(cells[at]):
                cells[at] = above.get(at, "")
            else:
                above[at] = text_of(cells[at])  # as text: a hidden row's label still holds
        filled.append((number, cells))
    return filled


def melt(
    grid: Grid, rows: list[Row], labels: dict[int, str], group: ColumnGroup, titles: Headings
) -> Iterator[Block]:
    """The plates of one group of columns, each with the labels of its row."""
    own: list[Row] = [
        (number, [*(row[at] for at in labels), *(grid.cell(row, at) for at in group.columns)])
        for number, row in rows
        if not is_blank([row[at] for at in group.columns])
    ]
    header, place = (*labels.values(), *group.columns.values()), column_place(min(group.columns))
    return by_row_title(Block(header, own, titles | group.headings, place), len(labels))


def by_row_title(block: Block, labels: int) -> Iterator[Block]:
    """Of the first `labels` columns, one with no header holds headings, as Prism's row titles."""
    nameless = [at for at in range(labels) if not block.header[at]]
    unnamed = {at: {text_of(row[at]) for _, row in block.rows} for at in nameless}
    used = [at for at, texts in unnamed.items() if any(texts)]
    titled = [at for at in used if not _numbers_rows(unnamed[at])][: len(ROW_TITLES)]
    kept = [at for at, name in enumerate(block.header) if name or (at in used and at not in titled)]
    groups: dict[tuple[tuple[str, bool], ...], list[Row]] = {}
    for number, row in block.rows:
        key = tuple([(text, is_struck(text)) for text in texts_of([row[at] for at in titled])])
        groups.setdefault(key, []).append((number, [row[at] for at in kept]))
    limits.check_blocks(len(groups))
    for key, rows in groups.items():
        headings = block.headings | dict(zip(ROW_TITLES, (text for text, _ in key), strict=False))
        yield Block(tuple(block.header[at] for at in kept), rows, headings, block.place)


def _numbers_rows(texts: set[str]) -> bool:
    return len(texts) > 100 and all(is_number(text) or is_replicate(text) for text in texts)

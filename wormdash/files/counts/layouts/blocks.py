"""What a layout gives, and the small steps that several layouts share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.cells import Cell, Cells, SetAside, text_of
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.notes import Note

Row = tuple[int, Cells]  # its number in the sheet, and its cells
Headings = dict[str, str]  # where a heading stood, such as "sheet" or "row title": its text

ONE_ROW_A_PLATE = "one row a plate"


@dataclass
class Block:
    """One row a plate. What the plates share is in `headings`."""

    header: tuple[str, ...]
    rows: list[Row]
    headings: Headings = field(default_factory=dict)
    place: str = ""  # where a row's number is not enough to find a plate: "column C"


@dataclass
class Arrangement:
    layout: str
    blocks: list[Block]
    notes: list[Note]


def is_blank(row: Cells) -> bool:
    for cell in row:
        if cell != "" and (not isinstance(cell, str) or cell.isalnum() or text_of(cell)):
            return False
    return True


def padded(rows: Iterable[Row], width: int) -> list[Row]:
    return [
        row if len(row[1]) == width else (row[0], [*row[1], *[""] * (width - len(row[1]))])
        for row in rows
    ]


def texts_of(row: Cells) -> list[str]:
    return [text_of(cell) for cell in row]


def spread(texts: Sequence[str], stops: Sequence[str] = ()) -> list[str]:
    """A merged header is saved in its first cell alone. It ends where one above it begins."""
    filled, last = [], ""
    for at, text in enumerate(texts):
        if text or (at < len(stops) and stops[at]):
            last = text
        filled.append(last)
    return filled


def cell_at(row: Cells, at: int, sheet: Sheet) -> Cell:
    """For columns that are plates or groups. Elsewhere a hidden column is only out of the way."""
    if at in sheet.hidden_columns and row[at] != "":
        return SetAside(text_of(row[at]), "in a hidden column")
    return row[at]


def check_block_count(count: int) -> None:
    if count > limits.MAX_BLOCKS:
        raise InputError(limits.TOO_MANY_BLOCKS)


def check_plate_count(count: int) -> None:
    if count > limits.MAX_ROWS:
        raise InputError(limits.TOO_MANY_PLATES)


def column_letter(position: int) -> str:
    """A for 0, AA for 26."""
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def column_place(position: int) -> str:
    return f"column {column_letter(position)}"

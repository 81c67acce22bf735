"""A file to a table: the right sheet, turned into a header and one row a plate."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import IO

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits
from wormdash.files.counts.cells import Cell, Cells
from wormdash.files.counts.formats.decoding import decode
from wormdash.files.counts.formats.delimited import split_rows
from wormdash.files.counts.formats.prism import is_prism, read_tables
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.formats.workbook import is_workbook, read_sheets
from wormdash.files.counts.layouts import arrange
from wormdash.files.counts.layouts.blocks import ONE_ROW_A_PLATE, Arrangement
from wormdash.files.counts.layouts.sheets import ALL_SHEETS, read_sheet
from wormdash.files.counts.layouts.spreads import with_spreads_apart
from wormdash.files.counts.layouts.stack import stack
from wormdash.files.counts.notes import Note

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]


@dataclass(frozen=True)
class Table:
    names: tuple[str, ...]  # one per column and all different; "column C" where there is none
    header: tuple[str, ...]  # as written; a row of a text file may run past its end
    rows: list[tuple[int, Cells]]  # row number and one cell per column; no blank rows
    notes: list[Note]
    delimiter: str | None = None  # None for a workbook
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    layout: str = ONE_ROW_A_PLATE  # how the file had it, in words for the user
    places: Sequence[str] = ()  # for each row, its sheet or column if its number is not enough
    added: int = 0  # the first columns, which were made from titles and sheet names
    apart: tuple[int, ...] = ()  # those of them that the file's layout keeps apart
    has_set_aside: bool = False

    def note(self, position: int, text: str, skipped: bool = False) -> Note:
        place = self.places[position] if self.places else ""
        return Note(self.rows[position][0], f"{text} ({place})" if place else text, skipped)

    def distinct(self, column: int) -> list[Cell]:
        return list(dict.fromkeys([row[column] for _, row in self.rows]))


def open_table(
    source: Source,
    sheet: str | int | None = None,
    encoding: str | None = None,
    wanted: Collection[str] = (),
    keep_hidden: bool = False,
) -> Table:
    """`wanted` holds the headers that the user named, which help to find the header row."""
    data = _bytes_of(source)
    if is_workbook(data) or is_prism(data):
        sheets = (read_sheets if is_workbook(data) else read_tables)(data, keep_hidden)
        arranged, read, choice = read_sheet(sheets, sheet, wanted, keep_hidden)
        return replace(
            _table_of(arranged, [Note(None, read[0].caveat)] if read[0].caveat else []),
            sheet=choice,
            sheets=tuple(each.name for each in sheets if each.rows != []),
            has_set_aside=any(each.has_set_aside for each in read),
        )
    if sheet is not None and str(sheet).strip().casefold() != ALL_SHEETS:
        raise InputError("The file is text and has no sheets. Leave the sheet out.")
    text, notes = decode(data, encoding)
    rows, delimiter = split_rows(text)
    return replace(_table_of(arrange(Sheet("", rows), wanted), notes), delimiter=delimiter)


def _table_of(arranged: Arrangement, notes: list[Note]) -> Table:
    blocks = [with_spreads_apart(block) for block in arranged.blocks]
    if arranged.layout.startswith(ONE_ROW_A_PLATE) and len(blocks) == 1:
        blocks[0].headings = {}  # over a plain table, a title is only a title
    found = stack(blocks)
    return Table(
        found.names,
        found.header,
        found.rows,
        notes + arranged.notes + found.notes,
        layout=arranged.layout,
        places=found.places,
        added=found.added,
        apart=found.apart,
    )


def _bytes_of(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                return _bytes_of(file)
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            reason = getattr(error, "strerror", None) or "not a file name"
            raise InputError(f"Cannot read {quoted(source, 80)}: {reason}.") from None
    data = source if isinstance(source, bytes) else source.read(limits.MAX_BYTES + 1)
    if len(data) > limits.MAX_BYTES:
        raise InputError(limits.TOO_MANY_BYTES)
    return data.encode("utf-8", errors="replace") if isinstance(data, str) else data

"""A file to a table: the right sheet, its header, and the numbered rows under it."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from typing import IO

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits
from wormdash.files.counts.cells import Cell, Cells
from wormdash.files.counts.decoding import decode
from wormdash.files.counts.delimited import split_rows
from wormdash.files.counts.header import lay_out, sheet_fit
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.workbook import Sheet, is_workbook, read_sheets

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

    def distinct(self, column: int) -> list[Cell]:
        return list(dict.fromkeys(row[column] for _, row in self.rows))


def open_table(
    source: Source,
    sheet: str | int | None = None,
    encoding: str | None = None,
    wanted: Collection[str] = (),
) -> Table:
    """`wanted` holds the headers that the user named, which help to find the header row."""
    data = _bytes_of(source)
    if is_workbook(data):
        return _from_workbook(read_sheets(data), sheet, wanted)
    if sheet is not None:
        raise InputError("The file is text and has no sheets. Leave the sheet out.")
    text, notes = decode(data, encoding)
    rows, delimiter = split_rows(text)
    names, header, body, above = lay_out(rows, wanted)
    return Table(names, header, body, notes + above, delimiter)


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


def _from_workbook(sheets: list[Sheet], choice: str | int | None, wanted: Collection[str]) -> Table:
    if not sheets:
        raise InputError("The workbook has no worksheet. Save the counts as CSV or .xlsx.")
    notes = []
    if choice is None:
        fit = {sheet.name: sheet_fit(sheet, wanted) for sheet in sheets}
        chosen = max(sheets, key=lambda sheet: fit[sheet.name])
        if others := [s.name for s in sheets if s is not chosen and s.rows != []]:
            notes.append(Note(None, f"Read sheet {quoted(chosen.name)}, not {listed(others)}"))
    else:
        chosen = _named_sheet(sheets, choice)
    if chosen.rows is None:
        raise InputError(limits.TOO_MANY_CELLS)
    names, header, body, above = lay_out(chosen.rows, wanted)
    filled = tuple(sheet.name for sheet in sheets if sheet.rows != [])
    return Table(names, header, body, notes + above, None, chosen.name, filled)


def _named_sheet(sheets: list[Sheet], choice: str | int) -> Sheet:
    by_key = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_key |= {sheet.name.strip().casefold(): sheet for sheet in sheets}
    if found := by_key.get(str(choice).strip().casefold()):
        return found
    raise InputError(f"No sheet {quoted(choice)}. Choose from {listed(s.name for s in sheets)}.")

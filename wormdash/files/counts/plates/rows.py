"""Rows to plates. Every row that is left out or changed gets a note."""

import re
from functools import cache, lru_cache, partial
from typing import NamedTuple

from wormdash.errors import InputError, quoted
from wormdash.files.counts import cells
from wormdash.files.counts.cells import (
    Cell,
    Cells,
    SetAside,
    Unreadable,
    is_missing,
    is_number,
    text_of,
)
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.plates.labels import Labels
from wormdash.files.counts.plates.means import read_mean
from wormdash.files.counts.plates.scoring import BlankCount, Score, Skip, score
from wormdash.files.counts.plates.sides import side_named
from wormdash.files.counts.roles import COUNT_ROLES, MEAN_ROLES, role_of
from wormdash.files.counts.table import Table

_STATISTIC = r"(mean|average|avg|median|(grand |sub)?totals?|sum|s\.?d|s\.?e\.?m|stdev|std)\.?:?"
_SINCE_A_SUM = object()  # the plates since the last row of totals
_SUMMARY_CELL = re.compile(_STATISTIC, re.IGNORECASE)
# Whole words only: sem-4 and sum-1 are genes.
_SUMMARY_LABEL = re.compile(rf"{_STATISTIC}( .*)?|.* \(?{_STATISTIC}\)?", re.IGNORECASE)


class ReadRow(NamedTuple):
    """A plate, but for its condition and day, which take all the plates to tell."""

    position: int  # in the table's rows
    strain: str
    cultivation: float | None
    score: Score
    plates: int = 1
    sem: float | None = None


def read_rows(table: Table, columns: Columns, denominator: str) -> tuple[list[ReadRow], list[Note]]:
    reader = _RowReader(table, columns, denominator)
    read, notes = [], []
    for position, (number, row) in enumerate(table.rows):
        remarks: list[str] = []
        try:
            read.append(reader.read(position, number, row, remarks))
        except Skip as reason:
            notes.append(table.note(position, str(reason), skipped=True))
        else:
            for remark in remarks:
                notes.append(table.note(position, remark))
    if reader.has_set_aside:
        text = "To keep the plates that are hidden, struck out or excluded, choose 'keep hidden'"
        notes.append(Note(None, text))
    return read, notes


class _RowReader:
    def __init__(self, table: Table, columns: Columns, denominator: str) -> None:
        self.table, self.columns, self.denominator = table, columns, denominator
        self.counted = [(role, columns[role]) for role in COUNT_ROLES if role in columns]
        numeric = [at for role in (*COUNT_ROLES, "index") for at in columns.get(role, ())]
        self.first_number = min(numeric)
        self.probe = columns.get("high", numeric)[0]
        mark = cells.decimal_mark(
            cell
            for at in (*numeric, *columns.get("cultivation", ()))
            for cell in table.distinct(at)
        ) or ("." if table.delimiter in (",", None) else None)
        self.labels = Labels(table, columns, mark)
        # A long file repeats few values, so each is parsed once. Typed, since TRUE equals 1.
        self.count = lru_cache(None, typed=True)(partial(cells.count, mark=mark))
        self.index = lru_cache(None, typed=True)(cells.index)
        self.side = cache(partial(side_named, table=table, columns=columns))
        self.is_number = cache(is_number)
        self.is_summary = cache(self._is_summary)
        self.label_columns = sorted(
            {*range(table.added, self.first_number), *columns.get("strain", ())}
        )
        self.sums: dict[object, list[int]] = {}  # plates, high, low and scored worms so far
        self.may_have_sums = self.labels.may_be_blank(table)
        self.has_means = any(role in columns for role in MEAN_ROLES)
        self.has_set_aside = False
        deciding = [*numeric, *columns.get("strain", ()), *columns.get("cultivation", ())]
        self.deciding = deciding if table.has_set_aside else []

    def read(self, position: int, number: int, row: Cells, remarks: list[str]) -> ReadRow:
        self._check_is_data(number, row)
        strain, cultivation = self.labels.read(row, remarks)
        for at in self.deciding:  # after the labels, which still hold for the rows below
            if isinstance(cell := row[at], SetAside):
                self.has_set_aside = True
                raise Skip(cell.reason)
        counts = {role: self._sum(row, positions) for role, positions in self.counted}
        if "side" in self.columns:
            self._orient(row[self.columns["side"][0]], counts, remarks)
        try:
            scored = score(counts, self._index(row, counts, remarks), self.denominator, remarks)
        except BlankCount as blank:
            raise Skip(f"{blank}{self._empty_addends(row, blank.role)}") from None
        if self.may_have_sums:
            self._check_is_not_a_sum(
                row, (None, _SINCE_A_SUM, strain, (strain, cultivation)), scored
            )
        if self.has_means:
            mean = read_mean(row, self.table, self.columns, remarks)
            return ReadRow(position, strain, cultivation, scored, *mean)
        return ReadRow(position, strain, cultivation, scored)

    def _empty_addends(self, row: Cells, role: str) -> str:
        positions = self.columns.get(role, ())
        empty = [self.table.names[at] for at in positions if is_missing(row[at])]
        if len(positions) < 2 or not empty:
            return ""
        verb = "is" if len(empty) == 1 else "are"
        return f": {listed(empty)} {verb} empty. Write 0 where there were no worms"

    def _is_summary(self, at: int, cell: Cell) -> bool:
        pattern = (
            _SUMMARY_LABEL
            if at in self.columns.get("strain", (self.table.added,))
            else _SUMMARY_CELL
        )
        return pattern.fullmatch(text_of(cell)[:200]) is not None

    def _check_is_data(self, number: int, row: Cells) -> None:
        header, added = self.table.header, self.table.added
        if not self.is_number(row[self.probe]):
            texts = [text_of(cell).casefold() for cell in row[added:]]
            if texts[: len(header) - added] == [name.casefold() for name in header[added:]]:
                raise Skip("a repeat of the header")
            if texts[0].startswith("#") and not any(map(is_number, row[added:])):
                raise Skip("a comment")
            known = {name.casefold() for name in header if name}
            headers = {text for text in texts if text in known or role_of(text)}
            if len(headers) > 1 and not any(map(is_number, row[added:])):
                raise InputError(
                    f"Row {number} starts a second table with other columns. "
                    "Give both the same header, or put them in separate files."
                )
        elif isinstance(first := row[added], str) and first.startswith("# "):
            raise Skip("a comment")
        for at in self.label_columns:
            cell = row[at]
            if isinstance(cell, str) and not cell.isdigit() and self.is_summary(at, cell):
                raise Skip("a summary of other rows, not a plate")
        # A remark past the last header is harmless; a number pushed there means shifted cells.
        if len(row) > len(header) and any(map(text_of, row[len(header) :])):
            last = len(header) - 1
            in_use = any(last in positions for positions in self.columns.values())
            if any(map(is_number, row[last + in_use :])):
                raise Skip("more cells than the header; put quotes around cells with a separator")

    def _sum(self, row: Cells, positions: tuple[int, ...]) -> int | None:
        total = 0
        for at in positions:
            try:
                worms = self.count(row[at])
            except Unreadable as fault:
                if positions == self.columns.get("total") and text_of(row[at]).startswith("="):
                    return None  # a formula without its value; the parts may still give it
                raise Skip(f"{quoted(self.table.names[at])} {fault}") from None
            if worms is None:
                return None
            total += worms
        return total

    def _index(self, row: Cells, counts: dict[str, int | None], remarks: list[str]) -> float | None:
        if "index" not in self.columns:
            return None
        (at,) = self.columns["index"]
        try:
            return self.index(row[at])
        except Unreadable as fault:
            if counts.get("high") is None:
                raise Skip(f"{quoted(self.table.names[at])} {fault}") from None
            remarks.append("the file's index cannot be read; the counts are used")
            return None

    def _orient(self, cell: Cell, counts: dict[str, int | None], remarks: list[str]) -> None:
        side = self.side(cell)
        if side is None:
            raise Skip(f"the side {quoted(text_of(cell))} names neither count column")
        if side == "low":
            counts["high"], counts["low"] = counts["low"], counts["high"]
            remarks.append(f"the high side is {quoted(text_of(cell))}, so the counts were swapped")

    def _check_is_not_a_sum(self, row: Cells, groups: tuple[object, ...], scored: Score) -> None:
        """A row of totals with no label would otherwise pass for "same as above"."""
        if scored.n_high is None or scored.n_low is None or scored.n_scored is None:
            return
        worms = [scored.n_high, scored.n_low, scored.n_scored]
        sums = [self.sums.setdefault(group, [0, 0, 0, 0]) for group in groups]
        # With a handful of worms a plate equals the sum of two others by chance.
        if (
            scored.n_scored >= 50
            and any(s[0] > 1 and s[1:] == worms for s in sums)
            and self.labels.are_blank(row)
        ):
            del self.sums[_SINCE_A_SUM]
            raise Skip("the sum of the rows above, not a plate")
        for so_far in sums:
            so_far[0] += 1
            so_far[1] += worms[0]
            so_far[2] += worms[1]
            so_far[3] += worms[2]

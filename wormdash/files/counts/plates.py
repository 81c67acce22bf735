"""Rows to plates. Every row that is left out or changed gets a note."""

import re
from functools import cache, lru_cache, partial

from wormdash.errors import InputError, quoted
from wormdash.files.counts import cells
from wormdash.files.counts.cells import Cell, Cells, Unreadable, is_number, text_of
from wormdash.files.counts.labels import Labels
from wormdash.files.counts.layouts import side_named
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import COUNT_ROLES, role_of
from wormdash.files.counts.scoring import Score, Skip, score
from wormdash.files.counts.table import Table
from wormdash.inference.measured import MeasuredPlate

_STATISTIC = r"(mean|average|avg|median|(grand |sub)?totals?|sum|s\.?d|s\.?e\.?m|stdev|std)\.?:?"
_SUMMARY_CELL = re.compile(_STATISTIC, re.IGNORECASE)
# Whole words only: sem-4 and sum-1 are genes.
_SUMMARY_LABEL = re.compile(rf"{_STATISTIC}( .*)?|.* \(?{_STATISTIC}\)?", re.IGNORECASE)


def read_plates(
    table: Table, columns: Columns, denominator: str
) -> tuple[list[MeasuredPlate], list[Note]]:
    reader = _RowReader(table, columns, denominator)
    plates, notes = [], []
    for number, row in table.rows:
        remarks: list[str] = []
        try:
            plates.append(reader.plate(number, row, remarks))
        except Skip as reason:
            notes.append(Note(number, str(reason), skipped=True))
        else:
            notes.extend(Note(number, remark) for remark in remarks)
    return plates, notes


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
        self.label_columns = sorted({*range(self.first_number), *columns.get("strain", ())})
        self.sums: dict[object, list[int]] = {}  # plates, high, low and scored worms so far

    def plate(self, number: int, row: Cells, remarks: list[str]) -> MeasuredPlate:
        self._check_is_data(number, row)
        strain, cultivation = self.labels.read(row, remarks)
        counts = {role: self._sum(row, positions) for role, positions in self.counted}
        if "side" in self.columns:
            self._orient(row[self.columns["side"][0]], counts, remarks)
        scored = score(counts, self._index(row, counts, remarks), self.denominator, remarks)
        self._check_is_not_a_sum(row, (None, strain, (strain, cultivation)), scored)
        return MeasuredPlate(strain, cultivation, *scored, row=number)

    def _is_summary(self, at: int, cell: Cell) -> bool:
        pattern = _SUMMARY_LABEL if at in self.columns.get("strain", (0,)) else _SUMMARY_CELL
        return pattern.fullmatch(text_of(cell)[:200]) is not None

    def _check_is_data(self, number: int, row: Cells) -> None:
        header = self.table.header
        if not self.is_number(row[self.probe]):
            texts = [text_of(cell).casefold() for cell in row]
            if texts[: len(header)] == [name.casefold() for name in header]:
                raise Skip("a repeat of the header")
            if texts[0].startswith("#") and not any(map(is_number, row)):
                raise Skip("a comment")
            known = {name.casefold() for name in header if name}
            headers = {text for text in texts if text in known or role_of(text)}
            if len(headers) > 1 and not any(map(is_number, row)):
                raise InputError(
                    f"Row {number} starts a second table with other columns. "
                    "Give both the same header, or put them in separate files."
                )
        elif isinstance(row[0], str) and row[0].startswith("# "):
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
            raise Skip("the sum of the rows above, not a plate")
        for so_far in sums:
            so_far[0] += 1
            so_far[1] += worms[0]
            so_far[2] += worms[1]
            so_far[3] += worms[2]

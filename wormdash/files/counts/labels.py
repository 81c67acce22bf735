"""The strain and cultivation of a row, which may say "same as above"."""

import re
from functools import cache, partial

from wormdash.errors import quoted
from wormdash.files.counts import cells
from wormdash.files.counts.cells import Cell, Cells, Unreadable, is_missing, text_of
from wormdash.files.counts.limits import MAX_NAME_LENGTH
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.roles import unit_scale
from wormdash.files.counts.scoring import Skip
from wormdash.files.counts.table import Table

UNNAMED = "unnamed"
_DITTO = {"", '"', "''", "〃", "”", "“", "″", "ditto", "same", "same as above", "as above"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(mar|apr|jun|sep|oct|dec)", re.IGNORECASE)


class Labels:
    """Reads the label columns from top to bottom, remembering the last value of each."""

    def __init__(self, table: Table, columns: Columns, mark: str | None) -> None:
        self._names = table.names
        self._strain = columns.get("strain", ())
        self._cultivation = columns.get("cultivation", ())
        self._above: dict[int, Cell] = {}
        self._spellings: dict[str, str] = {}
        self._is_ditto = cache(lambda cell: text_of(cell).casefold() in _DITTO)
        self._name = cache(self._name_of)
        scale = unit_scale(table.names[self._cultivation[0]]) if self._cultivation else 1.0
        self._concentration = cache(partial(cells.concentration, mark=mark, scale=scale))

    def are_blank(self, row: Cells) -> bool:
        """True when there are label columns and this row leaves them all empty."""
        positions = self._strain + self._cultivation
        return bool(positions) and all(self._is_ditto(row[at]) for at in positions)

    def read(self, row: Cells, remarks: list[str]) -> tuple[str, float | None]:
        parts = tuple([self._cell(row, at, remarks) for at in self._strain])
        salt = [self._cell(row, at, remarks) for at in self._cultivation]
        strain, remark = self._name(parts)
        if remark:
            remarks.append(remark)
        try:
            cultivation = self._concentration(salt[0]) if salt else None
        except Unreadable as fault:
            raise Skip(f"{quoted(self._names[self._cultivation[0]])} {fault}") from None
        if salt and cultivation is None:
            remarks.append("no cultivation")
        return strain, cultivation

    def _cell(self, row: Cells, at: int, remarks: list[str]) -> Cell:
        if not self._is_ditto(row[at]):
            self._above[at] = row[at]
        elif at in self._above:
            remarks.append(f"{quoted(self._names[at])} is blank and was taken from above")
        return self._above.get(at, "")

    def _name_of(self, parts: tuple[Cell, ...]) -> tuple[str, str | None]:
        """The strain's name, and a remark if it is not simply what the cell says."""
        # "none" and "null" are missing numbers, but good names for a treatment or an allele.
        texts = [
            text_of(p) for p in parts if not is_missing(p) or text_of(p).lower() in ("none", "null")
        ]
        name = " / ".join(texts)
        if not name:
            return UNNAMED, f"no strain, so it is called {quoted(UNNAMED)}" if parts else None
        if len(name) > MAX_NAME_LENGTH:
            raise Skip(f"the strain's name is longer than {MAX_NAME_LENGTH} characters")
        first = self._spellings.setdefault(name.casefold(), name)
        if first != name:
            return first, f"{quoted(name)} was taken as {quoted(first)}"
        if _DATE.fullmatch(name):
            return name, f"{quoted(name)} looks like a gene name that Excel turned into a date"
        return name, None

"""The strain and cultivation of a row, which may say "same as above"."""

import re
from functools import cache, partial

from wormdash.errors import quoted
from wormdash.files.counts import cells
from wormdash.files.counts.cells import (
    Cell,
    Cells,
    Unreadable,
    is_ditto,
    is_error,
    is_missing,
    spelling_key,
    text_of,
)
from wormdash.files.counts.limits import MAX_NAME_LENGTH
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.plates.factors import blank_means_above
from wormdash.files.counts.plates.scoring import Skip
from wormdash.files.counts.roles import unit_scale
from wormdash.files.counts.table import Table

UNNAMED = "unnamed"
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(mar|apr|jun|sep|oct|dec)", re.IGNORECASE)


class Labels:
    """Reads the label columns from top to bottom, remembering the last value of each."""

    def __init__(self, table: Table, columns: Columns, mark: str | None) -> None:
        self._names = table.names
        self._strain = columns.get("strain", ())
        self._cultivation = columns.get("cultivation", ())
        self._positions = self._strain + self._cultivation
        # A long file repeats few labels. These needed no remark, and nothing from above.
        self._plain: dict[Cells, tuple[dict[int, Cell], tuple[str, float | None]]] = {}
        self._own = [at for at in self._positions if at >= table.added]
        self._above: dict[int, Cell] = {}
        self._spellings: dict[str, str] = {}
        self._is_ditto = cache(is_ditto)
        self._is_error = cache(is_error)
        # Beside a strain's name, a blank allele or genotype may be one that it does not have.
        self._filled_down = {*self._cultivation, *self._strain}
        for at in self._strain if len(self._strain) > 1 else ():
            column = [text_of(row[at]) for _, row in table.rows]
            if "" in column and not blank_means_above(column):
                self._filled_down.remove(at)
        self._name = cache(self._name_of)
        scale = unit_scale(table.names[self._cultivation[0]]) if self._cultivation else 1.0
        self._concentration = cache(partial(cells.concentration, mark=mark, scale=scale))

    def are_blank(self, row: Cells) -> bool:
        """True when the file has labels and this row leaves its own all empty."""
        return bool(self._positions) and all(self._is_ditto(row[at]) for at in self._own)

    def may_be_blank(self, table: Table) -> bool:
        """False when no row can leave its labels empty, as in most long files."""
        return bool(self._positions) and all(
            any(map(self._is_ditto, table.distinct(at))) for at in self._own
        )

    def read(self, row: Cells, remarks: list[str]) -> tuple[str, float | None]:
        written = tuple([row[at] for at in self._positions])
        if known := self._plain.get(written):
            self._above.update(known[0])
            return known[1]
        labels = self._read(row, remarks)
        if not remarks and not any(map(self._is_ditto, written)):
            self._plain[written] = dict(self._above), labels
        return labels

    def _read(self, row: Cells, remarks: list[str]) -> tuple[str, float | None]:
        is_whole = len(self._strain) < 2 or all(self._is_ditto(row[at]) for at in self._strain)
        parts = tuple([self._cell(row, at, remarks, is_whole) for at in self._strain])
        salt = [self._cell(row, at, remarks, True) for at in self._cultivation]
        for at in self._positions:
            if self._is_error(cell := self._above.get(at, "")):
                fault = f"is an error or a formula with no saved value ({quoted(cell)})"
                raise Skip(f"{quoted(self._names[at])} {fault}")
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

    def _cell(self, row: Cells, at: int, remarks: list[str], is_whole: bool) -> Cell:
        """`is_whole`: the row leaves out all of its name, and not just this part."""
        if not self._is_ditto(row[at]):
            self._above[at] = row[at]
        elif not (is_whole or at in self._filled_down or text_of(row[at])):
            self._above.pop(at, None)
        elif at in self._above:
            remarks.append(f"{quoted(self._names[at])} is blank and was taken from above")
        return self._above.get(at, "")

    def _name_of(self, parts: tuple[Cell, ...]) -> tuple[str, str | None]:
        """The strain's name, and a remark if it is not simply what the cell says."""
        # "none" and "null" are missing numbers, but good names for a treatment or an allele.
        texts = [
            text_of(p) for p in parts if not is_missing(p) or text_of(p).lower() in ("none", "null")
        ]
        name = " / ".join(dict.fromkeys(texts))
        if not name:
            return UNNAMED, f"no strain, so it is called {quoted(UNNAMED)}" if parts else None
        if len(name) > MAX_NAME_LENGTH:
            raise Skip(f"the strain's name is longer than {MAX_NAME_LENGTH} characters")
        first = self._spellings.setdefault(spelling_key(name), name)
        if first != name:
            return first, f"{quoted(name)} was taken as {quoted(first)}"
        if _DATE.fullmatch(name):
            return name, f"{quoted(name)} looks like a gene name that Excel turned into a date"
        return name, None

"""Tables in which the high-salt side changes from row to row."""

from wormdash.errors import quoted
from wormdash.files.counts.cells import Cell, is_missing, text_of
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.notes import ColumnError
from wormdash.files.counts.roles import role_of, words_of
from wormdash.files.counts.table import Table


def side_named(cell: Cell, table: Table, columns: Columns) -> str | None:
    """ "high" or "low": the role of the count column that a cell such as "top" or "L" names."""
    words = set(words_of(cell))
    high, low = (
        {word for at in columns[role] for word in words_of(table.names[at])}
        for role in ("high", "low")
    )
    named = [
        role
        for role, own in (("high", high - low), ("low", low - high))
        if words & own or words in [{word[0]} for word in own]
    ]
    return named[0] if len(named) == 1 else None


def check_sides_are_fixed(table: Table, columns: Columns) -> None:
    """Refuse when another column says, row by row, which of the two counts is the salt side."""
    if "high" not in columns or role_of(table.names[columns["high"][0]]) == "high":
        return
    for at in _unused(table, columns):
        values = [cell for cell in table.distinct(at)[:20] if not is_missing(cell)]
        named = [side_named(cell, table, columns) for cell in values]
        if {"high", "low"} <= set(named) and named.count(None) <= 1:
            first, second = (text_of(values[named.index(role)]) for role in ("high", "low"))
            raise ColumnError(
                f"Column {quoted(table.names[at])} says {quoted(first)} in some rows and "
                f"{quoted(second)} in others, so the high side seems to change by row. Choose it "
                "as the 'side' column if it names the high-salt side, or choose none to ignore it."
            )


def _unused(table: Table, columns: Columns) -> list[int]:
    used = {at for positions in columns.values() for at in positions}
    return [at for at in range(len(table.names)) if at not in used]

"""Layouts that would be misread without a word if each row were simply taken as a plate."""

import re

from wormdash.errors import InputError, quoted
from wormdash.files.counts.cells import Cell, is_missing, text_of
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.notes import ColumnError, Note, listed
from wormdash.files.counts.roles import COUNT_ROLES, role_of, words_of
from wormdash.files.counts.table import Table

_QUADRANT = re.compile(r"(q|quadrant) ?\d", re.IGNORECASE)
_CONDITIONS = {"gradient", "cue", "treatment", "condition", "odor", "odour", "attractant", "fed"}


def check_rows_are_plates(table: Table) -> None:
    """Refuse a table whose areas run down a column, with a plate in each of the other columns."""
    if {"high", "index"} & set(map(role_of, table.header)):
        return
    for at in range(min(3, len(table.names))):
        labels = list(dict.fromkeys(text_of(row[at]) for _, row in table.rows[:200]))
        areas = [
            label for label in labels if _QUADRANT.fullmatch(label) or role_of(label) in COUNT_ROLES
        ]
        if len(areas) >= max(2, len(labels) / 2) and role_of(table.names[at]) != "cultivation":
            raise InputError(
                f"The rows are areas of a plate ({listed(areas, 4)}), so the plates seem to be "
                "columns. Transpose the table: one row per plate, one column per area."
            )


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


def pooled_conditions(table: Table, columns: Columns) -> list[Note]:
    """Plates are grouped by strain and cultivation only; say so if something else varies."""
    notes = []
    for at in _unused(table, columns):
        if words_of(table.names[at]) in [[word] for word in _CONDITIONS]:
            values = dict.fromkeys(text_of(c) for c in table.distinct(at) if not is_missing(c))
            values.pop(table.names[at], None)
            if len(values) > 1:
                text = (
                    f"Plates that differ in {quoted(table.names[at])} ({listed(values, 3)}) are "
                    "pooled. To keep them apart, add that column to the strain"
                )
                notes.append(Note(None, text))
    return notes


def _unused(table: Table, columns: Columns) -> list[int]:
    used = {at for positions in columns.values() for at in positions}
    return [at for at in range(len(table.names)) if at not in used]

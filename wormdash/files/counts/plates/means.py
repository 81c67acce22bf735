"""A row that gives a mean: how many plates it stands for, and how well it is known."""

import math

from wormdash.errors import quoted
from wormdash.files.counts import cells
from wormdash.files.counts.cells import Cells, Unreadable, is_missing, text_of, value_of
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.plates.scoring import Skip
from wormdash.files.counts.table import Table


def read_mean(
    row: Cells, table: Table, columns: Columns, remarks: list[str]
) -> tuple[int, float | None]:
    """The number of plates and the standard error of their mean."""
    plates = None
    for at in columns.get("plates", ()):
        try:
            plates = cells.count(row[at], ".")
        except Unreadable:
            plates = 0
        if plates == 0:
            shown = quoted(text_of(row[at]))
            raise Skip(f"{quoted(table.names[at])} is not a number of plates ({shown})")
    spreads = {}
    for role in ("sem", "sd"):
        for at in columns.get(role, ()):
            if not is_missing(row[at]):
                spread = value_of(text_of(row[at]).lstrip("± "))
                if spread is None or not 0 <= spread <= 2:
                    shown = quoted(text_of(row[at]))
                    raise Skip(f"{quoted(table.names[at])} is not the spread of an index ({shown})")
                spreads[role] = spread
    if "sem" in spreads:
        if plates is None:
            remarks.append("a mean with no number of plates, so it counts as one")
        return plates or 1, spreads["sem"]
    if "sd" in spreads and plates is None:
        remarks.append("an SD with no number of plates gives no s.e.m., so it counts as one plate")
    if "sd" in spreads and plates:
        return plates, spreads["sd"] / math.sqrt(plates)
    return plates or 1, None

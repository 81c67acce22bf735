"""A lab's file to its plates."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from wormdash.errors import InputError, quoted
from wormdash.files.counts import layouts
from wormdash.files.counts.mapping import Choices, choose_columns, wanted_headers
from wormdash.files.counts.notes import Note, note_lines
from wormdash.files.counts.plates import read_plates
from wormdash.files.counts.roles import unit_scale
from wormdash.files.counts.table import Source, Table, open_table
from wormdash.files.tables import to_csv
from wormdash.inference.measured import DEFAULT_DENOMINATOR, MeasuredPlate, check_denominator

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("strain", "cultivation_mM", "n_high", "n_low", "n_start", "n_total", "ci")


@dataclass(frozen=True)
class Counts:
    """The plates of a file, and how they were read."""

    plates: tuple[MeasuredPlate, ...] = field(repr=False)
    mapping: dict[str, tuple[str, ...]]  # role: the headers that gave it
    notes: tuple[Note, ...] = field(repr=False)
    denominator: str  # the one in effect: "moved" becomes "all" when nobody counted the start
    unused: tuple[str, ...] = ()  # headers with no role
    sheet: str | None = None

    def rows(self) -> list[dict[str, object]]:
        return [
            dict(
                zip(
                    COLUMNS,
                    (p.strain, p.cultivation, p.n_high, p.n_low, p.n_start, p.n_total, p.ci),
                    strict=True,
                )
            )
            for p in self.plates
        ]

    def to_frame(self) -> "pd.DataFrame":
        """One row per plate. Counts that the file does not give are missing values."""
        import pandas as pd

        types = {name: "Int64" for name in COLUMNS if name.startswith("n_")}
        return pd.DataFrame(self.rows()).astype({"cultivation_mM": "float64", **types})

    def to_csv(self) -> str:
        rows = self.rows()
        if "cultivation" in self.mapping:
            for row in rows:
                if row["cultivation_mM"] is None:
                    row["cultivation_mM"] = "NA"  # a blank would read back as "same as above"
        return to_csv(rows, COLUMNS)


def read_counts(
    source: Source,
    columns: Choices | None = None,
    sheet: str | int | None = None,
    denominator: str = DEFAULT_DENOMINATOR,
    encoding: str | None = None,
) -> Counts:
    """Read a table with one row per plate from a path, bytes or an open file.

    `columns` corrects what the headers suggest: `{"high": "Cue_N", "elsewhere": ["M", "O"],
    "start": None}`. `sheet` is a name, or a number from 1. `denominator` is "moved", "all" or
    "ends". Raises `InputError` when the file is ambiguous or holds no plate; rows that were
    skipped or changed are in the result's `notes`.
    """
    choices = columns or {}
    table = open_table(source, sheet, encoding, wanted_headers(choices))
    return counts_of(table, choices, denominator)


def counts_of(table: Table, choices: Choices, denominator: str) -> Counts:
    check_denominator(denominator)
    layouts.check_rows_are_plates(table)
    columns, notes = choose_columns(table, choices, denominator)
    if "side" not in choices:
        layouts.check_sides_are_fixed(table, columns)
    notes += layouts.pooled_conditions(table, columns)
    for at in columns.get("cultivation", ()):
        if unit_scale(table.names[at]) != 1:
            notes.append(Note(None, f"{quoted(table.names[at])} was converted to mM"))
    if denominator == "moved" and "high" in columns and "start" not in columns:
        denominator = "all"
        notes.append(Note(None, "No column counts the start, so the index is over all worms"))

    plates, row_notes = read_plates(table, columns, denominator)
    if not plates:
        reasons = (
            line if len(line) < 200 else f"{line[:40]}…{line[-150:]}"
            for line in note_lines(row_notes)[:3]
        )
        raise InputError(f"No row could be read as a plate. {' '.join(reasons)}")
    mapping = {role: tuple(table.names[at] for at in columns[role]) for role in columns}
    used = {at for positions in columns.values() for at in positions}
    unused = tuple(
        table.names[at] for at, name in enumerate(table.header) if name and at not in used
    )
    every_note = (*table.notes, *notes, *row_notes)
    return Counts(tuple(plates), mapping, every_note, denominator, unused, table.sheet)

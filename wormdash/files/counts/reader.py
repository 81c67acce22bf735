"""A lab's file to its plates."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from wormdash.errors import InputError, quoted
from wormdash.files.counts.layouts.blocks import ONE_ROW_A_PLATE
from wormdash.files.counts.mapping import (
    Choices,
    Columns,
    candidates,
    choose_columns,
    wanted_headers,
)
from wormdash.files.counts.notes import Note, note_lines
from wormdash.files.counts.plates.conditions import group_plates
from wormdash.files.counts.plates.denominators import (
    Denominator,
    choose_denominator,
    fitting_denominators,
)
from wormdash.files.counts.plates.export import COLUMNS, is_export, row_of
from wormdash.files.counts.plates.rows import read_rows
from wormdash.files.counts.plates.sides import check_sides_are_fixed
from wormdash.files.counts.roles import ROLES, unit_scale
from wormdash.files.counts.table import Source, Table, open_table
from wormdash.files.tables import to_csv
from wormdash.inference.measured import MeasuredPlate, check_denominator

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Counts:
    """The plates of a file, and how they were read."""

    plates: tuple[MeasuredPlate, ...] = field(repr=False)
    mapping: dict[str, tuple[str, ...]]  # role: the headers that gave it
    notes: tuple[Note, ...] = field(repr=False)
    denominator: str  # the one in effect: "moved" becomes "all" when nobody counted the start
    unused: tuple[str, ...] = ()  # headers with no role
    sheet: str | None = None
    layout: str = ONE_ROW_A_PLATE
    denominator_sentence: str = ""  # which denominator the model is scored with, and why
    # For each plate, its place in the table's rows. In some layouts plates share a row number.
    positions: tuple[int, ...] = field(default=(), repr=False)

    def rows(self) -> list[dict[str, object]]:
        return [row_of(plate) for plate in self.plates]

    def to_frame(self) -> "pd.DataFrame":
        """One row per plate. Counts that the file does not give are missing values."""
        import pandas as pd

        types = {name: "Int64" for name in COLUMNS if name.startswith("n_")}
        return pd.DataFrame(self.rows()).astype(
            {"cultivation_mM": "float64", "sem": "float64", **types}
        )

    def to_csv(self) -> str:
        rows = self.rows()
        for role, name in {
            "cultivation": "cultivation_mM",
            "condition": "condition",
            "day": "day",
        }.items():
            for row in rows if role in self.mapping else ():
                if row[name] in (None, ""):
                    row[name] = "NA"  # a blank would read back as "same as above"
        return to_csv(rows, COLUMNS)


def read_counts(
    source: Source,
    columns: Choices | None = None,
    sheet: str | int | None = None,
    denominator: str | None = None,
    encoding: str | None = None,
    keep_hidden: bool = False,
) -> Counts:
    """Read a lab's plates from a path, bytes or an open file.

    `columns` corrects what the headers suggest: `{"high": "Cue_N", "elsewhere": ["M", "O"],
    "condition": None}`. `sheet` is a name, a number from 1, or "all". `denominator` is "moved",
    "all" or "ends"; left out, it is that of the file's ready index if that can be told, and
    otherwise "moved". `keep_hidden` keeps plates that are hidden, struck out or excluded.
    Raises `InputError` when the file is ambiguous or holds no plate; rows that were skipped or
    changed are in the result's `notes`.
    """
    choices = columns or {}
    table = open_table(source, sheet, encoding, wanted_headers(choices), keep_hidden)
    return counts_of(table, choices, denominator)


def counts_of(table: Table, choices: Choices, denominator: str | None = None) -> Counts:
    if denominator is not None:
        check_denominator(denominator)
    exported = None
    if is_export(table.header):
        choices, exported = _as_exported(table, choices)
    columns, notes = choose_columns(table, choices, denominator or exported)
    if "side" not in choices:
        check_sides_are_fixed(table, columns)
    for at in columns.get("cultivation", ()):
        if unit_scale(table.names[at]) != 1:
            notes.append(Note(None, f"{quoted(table.names[at])} was converted to mM"))
    if exported and not denominator:
        scoring = Denominator(exported, "these plates were exported with it")
    else:
        scoring = choose_denominator(table, columns, denominator)

    read, row_notes = read_rows(table, columns, scoring.name)
    if not read:
        reasons = (
            line if len(line) < 200 else f"{line[:40]}…{line[-150:]}"
            for line in note_lines(row_notes)[:3]
        )
        raise InputError(f"No row could be read as a plate. {' '.join(reasons)}")
    grouping = group_plates(table, columns, choices, read)
    columns |= grouping.columns
    plates = tuple(
        MeasuredPlate(strain, salt, *score, table.rows[at][0], condition, day, count, sem)
        for (at, strain, salt, score, count, sem), condition, day in zip(
            read, grouping.conditions, grouping.days, strict=True
        )
    )
    layout = table.layout
    if any(row.plates > 1 or row.sem is not None for row in read):
        is_plain = layout.startswith(ONE_ROW_A_PLATE)
        layout = layout.replace("a plate", "a mean", 1) if is_plain else f"{layout}, as means"
    return Counts(
        plates,
        {r: tuple(table.names[at] for at in columns[r]) for r in ROLES if r in columns},
        (*table.notes, *notes, *grouping.notes, *scoring.notes, *row_notes),
        scoring.name,
        _unused(table, columns),
        table.sheet,
        layout,
        scoring.sentence,
        tuple(row.position for row in read),
    )


def _as_exported(table: Table, choices: Choices) -> tuple[Choices, str | None]:
    """Its condition column holds even if nothing in it varies, and so does its denominator."""
    at = table.header.index("condition")
    is_taken = table.names[at] in wanted_headers(choices)
    if any(row[at] != "" for _, row in table.rows) and not is_taken:
        choices = {"condition": table.names[at], **choices}
    fitting = fitting_denominators(table, candidates(table, choices))
    return choices, fitting[0] if fitting else None


def _unused(table: Table, columns: Columns) -> tuple[str, ...]:
    used = {at for positions in columns.values() for at in positions}
    return tuple(table.names[at] for at, name in enumerate(table.header) if name and at not in used)

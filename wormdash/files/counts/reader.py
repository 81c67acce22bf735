"""A lab's file to its plates."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from wormdash.errors import InputError, quoted
from wormdash.experiments.result import Result
from wormdash.files.counts import repeats
from wormdash.files.counts.blocks import ONE_ROW_A_PLATE
from wormdash.files.counts.denominators import choose_denominator, fitting_denominators
from wormdash.files.counts.labels import (
    Design,
    Kind,
    Label,
    condition_names,
    find_conditions,
    find_day,
    read_labels,
)
from wormdash.files.counts.notes import Note, ask, note_lines
from wormdash.files.counts.plates import Plate, read_plates
from wormdash.files.counts.review import Review, review
from wormdash.files.counts.roles import (
    ROLES,
    Choices,
    Columns,
    candidates,
    choose_columns,
    spare_columns,
    wanted_headers,
)
from wormdash.files.counts.table import Source, Table, open_sheets, table_of
from wormdash.files.counts.vocabulary import words_of
from wormdash.files.tables import from_frame, to_csv
from wormdash.files.text import is_error
from wormdash.inference.measured import DENOMINATORS, MeasuredPlate, check_denominator
from wormdash.inference.plate_statistics import statistics_of

if TYPE_CHECKING:
    import pandas as pd

# Of the table that wormdash writes, which has to read back the same.
COLUMNS = (
    *("strain", "cultivation_mM", "n_high", "n_low", "n_start", "n_total", "ci"),
    *("condition", "day", "n_plates", "sem"),
)
Context = dict[str, tuple[tuple[str, str], ...]]


@dataclass(frozen=True, repr=False)
class Counts(Result):
    """The plates of a file, and how they were read."""

    plates: tuple[MeasuredPlate, ...]
    mapping: dict[str, tuple[str, ...]]  # role: the headers that gave it
    notes: tuple[Note, ...]
    denominator: str  # the one in effect: "moved" becomes "all" when nobody counted the start
    unused: tuple[str, ...] = ()  # headers with no role
    sheet: str | None = None
    layout: str = ONE_ROW_A_PLATE
    denominator_sentence: str = ""  # which denominator the model is scored with, and why
    # For each plate, its place in the table's rows. In some layouts plates share a row number.
    positions: tuple[int, ...] = ()
    # For each condition, the labels that all its plates share, as (header, text). The file's titles
    # have no header.
    context: Context = field(default_factory=dict)

    def review(self, control: str | None = None) -> Review:
        """A line on the plates, groups and control; at most three questions; the other notes."""
        return review(self.plates, self.notes, control)

    def statistics(self, control: str | None = None) -> "pd.DataFrame":
        """One row per strain, condition and cultivation: the mean and spread of its plates, and
        Dunnett's test against `control`, which by default is recognised by its name.

        >>> counts = wd.read_counts(b"strain,ci\\nN2,0.7\\nN2,0.8\\nabc-1,0.2\\nabc-1,0.3")
        >>> counts.statistics(control="N2").difference.round(2).tolist()
        [nan, -0.5]
        """
        return statistics_of(self.plates, self.denominator, control).to_frame()

    def rows(self) -> list[dict[str, object]]:
        def row(p: MeasuredPlate) -> dict[str, object]:
            counted = p.strain, p.cultivation, p.n_high, p.n_low, p.n_start, p.n_total, p.ci
            return dict(zip(COLUMNS, (*counted, p.condition, p.day, p.plates, p.sem), strict=True))

        return list(map(row, self.plates))

    def to_frame(self) -> "pd.DataFrame":
        """One row per plate. Counts that the file does not give are missing values."""
        import pandas as pd

        types = {name: "Int64" for name in COLUMNS if name.startswith("n_")}
        return pd.DataFrame(self.rows()).astype(
            {"cultivation_mM": "float64", "sem": "float64", **types}
        )

    def to_csv(self) -> str:
        rows = self.rows()
        for name in ("cultivation_mM", "condition", "day"):
            for row in rows if name.removesuffix("_mM") in self.mapping else ():
                if row[name] in (None, ""):
                    row[name] = "NA"  # a blank would read back as "same as above"
        return to_csv(rows, COLUMNS)


def read_counts(
    source: "Source | pd.DataFrame",
    columns: Choices | None = None,
    sheet: str | int | None = None,
    denominator: str | None = None,
    encoding: str | None = None,
    keep_hidden: bool = False,
    undo_drag: bool | None = None,
) -> Counts:
    """Read a lab's plates: counts of worms or ready indices, with cultivations in mM.

    source: a path, bytes, an open file or a DataFrame.
    columns: corrects what the headers suggest, as in
        `{"high": "Cue_N", "elsewhere": ["M", "O"], "condition": None}`.
    sheet: a name, a number from 1, or "all".
    denominator: "moved", "all" or "ends". By default it is that of the file's ready index, if that
        can be told, and otherwise "moved".
    encoding: of a text file, where the guess is wrong.
    keep_hidden: keeps plates that are hidden, struck out or excluded.
    undo_drag: whether names that count up, as N2, N3 and N4 do, are one strain.

    It raises `InputError` when the file is ambiguous or holds no plate. The result's `review()` has
    the reader's questions, and its `notes` every row that was skipped or changed.

    >>> counts = wd.read_counts(b"strain,cultivation,high,low,total\\nN2,100,80,10,100")
    >>> counts.to_frame().ci.tolist()
    [0.7]
    """
    choices = columns or {}
    sheets = open_sheets(from_frame(source), encoding, keep_hidden)
    table = table_of(sheets, sheet, wanted_headers(choices), keep_hidden)
    return counts_of(table, choices, denominator, undo_drag)


def counts_of(
    table: Table, choices: Choices, denominator: str | None = None, undo_drag: bool | None = None
) -> Counts:
    if denominator is not None:
        check_denominator(denominator)
    exported = None
    if tuple(table.header[: len(COLUMNS)]) == COLUMNS:
        choices, exported = _as_exported(table, choices)
        undo_drag = undo_drag or False
    columns, notes = choose_columns(table, choices, denominator or exported)
    scoring, reason, scoring_notes = choose_denominator(table, columns, denominator or exported)
    if exported and not denominator:
        reason, scoring_notes = "these plates were exported with it", []

    read, row_notes = read_plates(table, columns, scoring)
    if not read:
        reasons = (r if len(r) < 200 else f"{r[:40]}…{r[-150:]}" for r in note_lines(row_notes)[:3])
        raise InputError(f"No row could be read as a plate. {' '.join(reasons)}")
    read, name_notes = repeats.undo_dragging(read, undo_drag)
    labels = read_labels(table, columns, read)
    design = Design(read, find_day(labels, columns, choices))
    notes += name_notes + find_conditions(design, labels, table, columns, choices)
    if food := _food_of_one_strain(design, choices):
        return _by_food(table, columns, food, choices, denominator)

    key = [labels[at] for at in columns.get("plate_id", ())]
    if "plate_id" not in choices:
        key, recount_notes = repeats.find_recounts(design, labels, read, table)
        notes += recount_notes
    found = {"condition": design.conditions, "day": filter(None, [design.day]), "plate_id": key}
    columns |= {role: tuple(label.at for label in own) for role, own in found.items()}
    plates = _measured(read, design, table)
    context = _context(plates, labels, table.captions)
    if key:
        plates = repeats.averaged(plates, repeats.same_plate(design, key), scoring)
    return Counts(
        tuple(plates.values()),
        {role: table.named(columns[role]) for role in ROLES if columns.get(role)},
        (*table.notes, *notes, *scoring_notes, *row_notes),
        scoring,
        table.named([at for at in spare_columns(table, columns) if table.header[at]]),
        table.sheet,
        _layout(table, read),
        f"The model is scored over {DENOMINATORS[scoring]} ({scoring!r}), because {reason}.",
        tuple(plates),
        context,
    )


def _as_exported(table: Table, choices: Choices) -> tuple[Choices, str | None]:
    """Its condition column holds even if nothing in it varies, and so does its denominator."""
    is_used = any(table.columns[COLUMNS.index("condition")])
    if is_used and "condition" not in wanted_headers(choices):
        choices = {"condition": "condition", **choices}
    fitting = fitting_denominators(table, candidates(table, choices))
    return choices, fitting[0] if fitting else None


def _food_of_one_strain(design: Design, choices: Choices) -> Label | None:
    """With one strain on several foods, it is the foods that are compared, with the usual OP50."""
    if design.strain.any() or "strain" in choices or "condition" in choices:
        return None
    foods = (each for each in design.conditions if each.codes.any())
    return next((f for f in foods if any("op50" in words_of(level) for level in f.levels)), None)


def _by_food(
    table: Table, columns: Columns, food: Label, choices: Choices, denominator: str | None
) -> Counts:
    strain, name = table.named(columns.get("strain", ())), table.names[food.at]
    counts = counts_of(table, {**choices, "strain": [*strain, name]}, denominator)
    answers = {"Yes": [*strain, name], "No, they are conditions": [*strain]}
    question = ask("Should the foods be compared?", "strain", answers)
    text = f"There is one strain, so the foods in {quoted(name)} name the groups"
    return replace(counts, notes=(Note(None, text, question=question), *counts.notes))


def _measured(read: Sequence[Plate], design: Design, table: Table) -> dict[int, MeasuredPlate]:
    """By position in the table."""
    blank = [""] * len(read)
    conditions = condition_names(design.conditions, table) if design.conditions else blank
    days = {day: day for day in (design.day.levels if design.day else ()) if not is_error(day)}
    labelled = zip(read, conditions, design.day.values if design.day else blank, strict=True)
    plates = {}
    for (at, strain, salt, ci, high, low, start, total, scored, n, sem), condition, day in labelled:
        row, worms = table.numbers[at], (high, low, start, total, scored)
        plates[at] = MeasuredPlate(strain, salt, ci, *worms, row, condition, days.get(day), n, sem)
    return plates


def _context(
    plates: dict[int, MeasuredPlate], labels: dict[int, Label], titles: list[str]
) -> Context:
    conditions = [plate.condition for plate in plates.values()]
    shared = {name: [("", title) for title in titles[-20:]] for name in dict.fromkeys(conditions)}
    for label in labels.values():
        if label.kind not in (Kind.DAY, Kind.OUTCOME):
            values: dict[str, list[str]] = {}
            for condition, value in set(zip(conditions, label.values, strict=True)):
                values.setdefault(condition, []).append(value)
            for condition, (value, *others) in values.items():
                shared[condition] += [(label.header, value)] if value and not others else []
    return {condition: tuple(pairs) for condition, pairs in shared.items()}


def _layout(table: Table, read: Sequence[Plate]) -> str:
    if not any(plate.plates > 1 or plate.sem is not None for plate in read):
        return table.layout
    is_plain = table.layout.startswith(ONE_ROW_A_PLATE)
    return table.layout.replace("a plate", "a mean", 1) if is_plain else f"{table.layout}, as means"

"""An upload of plate counts, and the digest of it that the browser keeps."""

from dataclasses import dataclass

from pydantic import Field

from wormdash.errors import InputError
from wormdash.experiments.description import CULTIVATION
from wormdash.files.counts.limits import MAX_BYTES
from wormdash.files.counts.notes import ColumnError, Question
from wormdash.files.counts.reader import Counts, counts_of
from wormdash.files.counts.roles import ROLES, candidates, wanted_headers
from wormdash.files.counts.table import Table, open_sheets, sheet_choices, table_of
from wormdash.files.sheets import Sheet
from wormdash.files.text import text_of
from wormdash.inference.assay_kind import ASSAY_KINDS
from wormdash.inference.controls import NO_CONTROL
from wormdash.inference.lab import MOST_CULTIVATIONS, MOST_STRAINS, Lab, lab_of
from wormdash.inference.plate_statistics import Statistics, statistics_of
from wormdash.web.components import typing_in
from wormdash.web.stores import Control, Digest, Upload

PREVIEW_ROWS, PREVIEW_COLUMNS = 5, 100
MOST_NOTES = 100  # lines on the page; the download has them all
BY_NAME, PAPERS_STRAINS = "(recognise it by its name)", "(none: use the paper's strains)"
VOIDED_BY = {"sheet": [*ROLES, "control"], "strain": ["control"], "undo_drag": ["control"]}


class CountsDigest(Digest):
    """It holds summaries and not the rows."""

    example: bool = False  # there is no file, only choices about the example
    names: list[str] = Field(default=[])
    mapping: dict[str, list[str]] = Field(default={})
    preview: list[list[str]] = Field(default=[])  # row number, index, cells
    layout: str = ""
    scoring: str = ""  # which denominator the model is scored with
    has_hidden: bool = False
    plates: int = 0
    skipped: int = 0
    unplaced: int = 0  # plates with no cultivation
    summary: str = ""
    questions: list[Question] = Field(default=[])
    answered: list[str] = Field(default=[])  # the choices about reading that the user has made
    notes: list[str] = Field(default=[])
    statistics: Statistics | None = None
    lab: Lab | None = None
    chosen: str | None = None  # the label of the strain on show
    searched: str | None = None  # that of the strain whose edits were asked for


@dataclass(frozen=True)
class Reading:
    """An upload, with the user's choices as the reader takes them."""

    upload: Upload

    @property
    def columns(self) -> dict[str, list[str]]:
        chosen = {role: self.upload.choices.get(role) for role in ROLES}
        return {role: names for role, names in chosen.items() if isinstance(names, list)}

    @property
    def undo_drag(self) -> bool | None:
        chosen = self.upload.choices.get("undo_drag")
        return chosen if isinstance(chosen, bool) else None

    @property
    def keeps_hidden(self) -> bool:
        return self.upload.choice("hidden") == "keep"

    @property
    def assumed(self) -> str | None:
        typed = self.upload.choice("assumed")
        return typed and typing_in.one_value(typed, CULTIVATION)

    @property
    def control(self) -> str | None:
        chosen = self.upload.choice("control")
        return {BY_NAME: "", PAPERS_STRAINS: NO_CONTROL}.get(chosen or "", chosen)

    @property
    def assay(self) -> str | None:
        chosen = self.upload.choice("assay")
        return chosen if chosen in ASSAY_KINDS else None

    def sheets(self) -> list[Sheet]:
        return open_sheets(self.upload.content(MAX_BYTES), None, self.keeps_hidden)

    def table(self, sheets: list[Sheet]) -> Table:
        wanted = wanted_headers(self.columns)
        return table_of(sheets, self.upload.choice("sheet"), wanted, self.keeps_hidden)

    def counts(self, table: Table) -> Counts:
        return counts_of(table, self.columns, self.upload.choice("denominator"), self.undo_drag)


def digest_of(upload: Upload) -> CountsDigest:
    """As much as could be read; `problem` says what stopped the rest."""
    reading = Reading(upload)
    digest = CountsDigest(
        name=upload.name[:80], chosen=upload.choice("chosen"), searched=upload.choice("searched")
    )
    about_reading = (*ROLES, "sheet", "denominator", "control", "undo_drag")
    digest.answered = [name for name in about_reading if upload.choices.get(name) is not None]
    sheets, table, counts = list[Sheet](), None, None
    try:
        table = reading.table(sheets := reading.sheets())
        digest.names, digest.layout = table.names[:PREVIEW_COLUMNS], table.layout
        digest.has_hidden = table.has_set_aside or reading.keeps_hidden
        columns = candidates(table, reading.columns)
        digest.mapping = {role: list(table.named(columns[role])) for role in columns}
        counts = reading.counts(table)
        _add_counts(digest, counts, reading.control)
        _add_results(digest, counts, reading)
    except InputError as error:
        digest.problem = str(error)
        if isinstance(error, ColumnError) and error.question:
            digest.questions = [error.question]
    if table is not None:
        digest.preview = _preview(table, counts)
    digest.controls = _controls(digest, reading, counts)
    digest.controls["sheet"] = Control(
        value=table.sheet if table else upload.choice("sheet"),
        options=sheet_choices(sheets),
        resets=VOIDED_BY["sheet"],
    )
    return digest


def _add_counts(digest: CountsDigest, counts: Counts, control: str | None) -> None:
    digest.mapping = {role: list(names) for role, names in counts.mapping.items()}
    digest.layout, digest.scoring = counts.layout, counts.denominator_sentence
    digest.plates = sum(plate.plates for plate in counts.plates)
    digest.skipped = sum(note.skipped for note in counts.notes)
    digest.unplaced = sum(plate.cultivation is None for plate in counts.plates)
    digest.summary, digest.questions, lines = counts.review(control)
    digest.notes = [
        line if len(line) < 500 else f"{line[:200]} … {line[-250:]}" for line in lines[:MOST_NOTES]
    ]
    if digest.notes != lines:
        digest.notes.append("This list is shortened. Export has the whole of it.")


def _add_results(digest: CountsDigest, counts: Counts, reading: Reading) -> None:
    plates, assumed, control = counts.plates, reading.assumed, reading.control
    most = MOST_STRAINS * MOST_CULTIVATIONS
    if len({(p.strain, p.condition, p.cultivation) for p in plates}) > most:
        raise InputError(
            f"The page takes at most {most:,} groups of plates. Check the columns, or use the "
            "command line."
        )
    digest.statistics = statistics_of(plates, counts.denominator, control, assumed)
    if assumed or digest.unplaced < len(plates):
        digest.lab = lab_of(
            plates, counts.denominator, assumed, (), control, reading.assay, counts.context
        )


def _controls(digest: CountsDigest, reading: Reading, counts: Counts | None) -> dict[str, Control]:
    choice = reading.upload.choice
    strains = list(dict.fromkeys(plate.strain for plate in counts.plates)) if counts else []
    groups = digest.statistics.groups if digest.statistics else ()
    found = {group.strain for group in groups if group.is_control}
    return {
        "hidden": Control(value="keep" if reading.keeps_hidden else "leave"),
        "assumed": Control(value=choice("assumed") or ""),
        "assay": Control(value=reading.assay or "words"),
        "denominator": Control(
            value=choice("denominator") or (counts.denominator if counts else None)
        ),
        "control": Control(
            value=choice("control") or (found.pop() if len(found) == 1 else BY_NAME),
            options=list(dict.fromkeys([BY_NAME, *strains[:MOST_STRAINS], PAPERS_STRAINS])),
        ),
    }


def _preview(table: Table, counts: Counts | None) -> list[list[str]]:
    """A row that gave no plate was skipped, or is another count of a plate above."""
    read = dict(zip(counts.positions[:PREVIEW_ROWS], counts.plates, strict=False)) if counts else {}
    skipped = {note.row for note in counts.notes if note.skipped} if counts else set()
    rows = []
    for at, number in enumerate(table.numbers[:PREVIEW_ROWS]):
        cells = [text_of(column[at])[:40] for column in table.columns[:PREVIEW_COLUMNS]]
        index = f"{read[at].ci:+z.2f}" if at in read else "skipped" if number in skipped else ""
        rows.append([str(number), index, *cells])
    return rows

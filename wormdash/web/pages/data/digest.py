"""An upload of plate counts, and the digest of it that the browser keeps."""

from contextlib import suppress
from dataclasses import dataclass

from pydantic import Field

from wormdash.errors import InputError
from wormdash.experiments.description import CULTIVATION
from wormdash.files.counts.limits import MAX_BYTES
from wormdash.files.counts.notes import note_lines
from wormdash.files.counts.reader import Counts, counts_of
from wormdash.files.counts.roles import ROLES, SINGLE_ROLES, candidates, wanted_headers
from wormdash.files.counts.table import Table, open_sheets, table_of
from wormdash.files.text import text_of
from wormdash.inference.assay_kind import ASSAY_KINDS
from wormdash.inference.controls import NO_CONTROL
from wormdash.inference.lab import MOST_CULTIVATIONS, MOST_STRAINS, Lab, lab_of
from wormdash.inference.plate_statistics import Statistics, statistics_of
from wormdash.web.components import typing_in
from wormdash.web.stores import Control, Digest, Upload

PREVIEW_ROWS, PREVIEW_COLUMNS = 8, 30
MOST_NOTES = 100  # lines on the page; the download has them all
BY_NAME, PAPERS_STRAINS = "(recognise it by its name)", "(none: use the paper's strains)"
_NO_COLUMN, _ALL_SHEETS = "(none)", "all"


class CountsDigest(Digest):
    """It holds summaries and not the rows."""

    example: bool = False  # there is no file, only choices about the example
    names: list[str] = Field(default=[])
    mapping: dict[str, list[str]] = Field(default={})
    preview: list[list[str]] = Field(default=[])  # row number, cells, index
    layout: str = ""
    scoring: str = ""  # which denominator the model is scored with
    has_hidden: bool = False
    plates: int = 0
    skipped: int = 0
    unplaced: int = 0  # plates with no cultivation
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
        chosen = {role: self.upload.choices[role] for role in ROLES if role in self.upload.choices}
        listed = {role: v if isinstance(v, list) else [v or ""] for role, v in chosen.items()}
        return {
            role: [n for n in names if n not in ("", _NO_COLUMN)] for role, names in listed.items()
        }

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
        return {BY_NAME: None, PAPERS_STRAINS: NO_CONTROL}.get(chosen or "", chosen)

    @property
    def assay(self) -> str | None:
        chosen = self.upload.choice("assay")
        return chosen if chosen in ASSAY_KINDS else None

    def table(self) -> Table:
        content, sheet = self.upload.content(MAX_BYTES), self.upload.choice("sheet")
        return table_of(
            open_sheets(content, None, self.keeps_hidden),
            sheet,
            wanted_headers(self.columns),
            self.keeps_hidden,
        )

    def counts(self, table: Table) -> Counts:
        return counts_of(table, self.columns, self.upload.choice("denominator"))


def digest_of(upload: Upload) -> CountsDigest:
    """As much as could be read; `problem` says what stopped the rest."""
    reading = Reading(upload)
    digest = CountsDigest(
        name=upload.name[:80], chosen=upload.choice("chosen"), searched=upload.choice("searched")
    )
    table = counts = None
    try:
        table = reading.table()
        digest.names, digest.layout = list(table.names), table.layout
        digest.has_hidden = table.has_set_aside
        columns = candidates(table, reading.columns)
        digest.mapping = {role: [table.names[at] for at in columns[role]] for role in columns}
        counts = reading.counts(table)
        _add_counts(digest, counts)
        _add_results(digest, counts, reading)
    except InputError as error:
        digest.problem = str(error)
    if table is not None:
        digest.preview = _preview(table, counts)
    digest.controls = _controls(digest, reading, table, counts)
    return digest


def _add_counts(digest: CountsDigest, counts: Counts) -> None:
    digest.mapping = {role: list(names) for role, names in counts.mapping.items()}
    digest.layout, digest.scoring = counts.layout, counts.denominator_sentence
    digest.plates = sum(plate.plates for plate in counts.plates)
    digest.skipped = sum(note.skipped for note in counts.notes)
    digest.unplaced = sum(plate.cultivation is None for plate in counts.plates)
    lines = note_lines(counts.notes)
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


def _controls(
    digest: CountsDigest, reading: Reading, table: Table | None, counts: Counts | None
) -> dict[str, Control]:
    choice, sheets = reading.upload.choice, table.sheets[:-1] if table else []
    if table is None and choice("sheet"):  # the menu must still offer the other sheets
        with suppress(InputError):
            sheets = Reading(reading.upload.model_copy(update={"choices": {}})).table().sheets[:-1]
    strains = list(dict.fromkeys(plate.strain for plate in counts.plates)) if counts else []
    groups = digest.statistics.groups if digest.statistics else ()
    found = {group.strain for group in groups if group.is_control}
    controls = {
        "sheet": Control(
            value=table.sheet if table else choice("sheet"),
            options=[*sheets, "*" if _ALL_SHEETS in map(str.casefold, sheets) else _ALL_SHEETS]
            if len(sheets) > 1
            else [],
            resets=[*ROLES, "control"],
        ),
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
    for role in ROLES:
        mapped = digest.mapping.get(role, [])
        if role in SINGLE_ROLES:
            declined = _NO_COLUMN if reading.columns.get(role) == [] else None
            options = list(dict.fromkeys([_NO_COLUMN, *digest.names]))
            controls[role] = Control(
                value=mapped[0] if len(mapped) == 1 else declined, options=options
            )
        else:
            resets = ["control"] if role == "strain" else []
            controls[role] = Control(value=mapped, options=digest.names, resets=resets)
    return controls


def _preview(table: Table, counts: Counts | None) -> list[list[str]]:
    read = dict(zip(counts.positions[:PREVIEW_ROWS], counts.plates, strict=False)) if counts else {}
    return [
        [
            str(number),
            *(text_of(column[n])[:40] for column in table.columns[:PREVIEW_COLUMNS]),
            f"{read[n].ci:+z.2f}" if n in read else "skipped" if counts else "",
        ]
        for n, number in enumerate(table.numbers[:PREVIEW_ROWS])
    ]

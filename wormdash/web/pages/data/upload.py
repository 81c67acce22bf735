"""An upload, and the digest of it that the browser keeps in the `local` store.

The file stays in the user's tab. It is sent when a choice about reading it changes, read, and
forgotten: nothing of it reaches the cache, the log or a link.
"""

import base64
from contextlib import suppress
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from wormdash.errors import InputError
from wormdash.experiments.running.stages import carry_out
from wormdash.files.counts.cells import text_of
from wormdash.files.counts.mapping import candidates, wanted_headers
from wormdash.files.counts.notes import note_lines
from wormdash.files.counts.reader import Counts, counts_of
from wormdash.files.counts.table import Table, open_table
from wormdash.files.counts.template import plates_csv
from wormdash.inference.example_plates import simulated_plates
from wormdash.inference.explanation import MOST_CULTIVATIONS, MOST_STRAINS, comparable
from wormdash.inference.measured import DEFAULT_DENOMINATOR, check_denominator
from wormdash.inference.preferences import Measured

PREVIEW_ROWS, PREVIEW_COLUMNS = 8, 30
MOST_NOTES = 100  # lines on the page; the download has them all
MOST_DOTS = 60  # plates drawn for one cultivation

_Share = Annotated[float, Field(ge=-1, le=1)]


class _FromBrowser(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


Model = TypeVar("Model", bound=_FromBrowser)


def checked(kind: type[Model], stored: Any) -> Model:
    try:
        return kind.model_validate(stored)
    except ValidationError:
        raise InputError("The page sent plates that cannot be read. Load the file again.") from None


class Upload(_FromBrowser):
    name: str = ""
    data: str = ""  # base64
    example: bool = False
    sheet: str | None = None
    denominator: str = DEFAULT_DENOMINATOR
    assumed: str = ""  # the cultivation of plates that give none
    columns: dict[str, list[str]] = {}
    chosen: str | None = None

    def table(self) -> Table:
        if self.example:
            return open_table(example_csv().encode())
        try:
            data = base64.b64decode(self.data, validate=True)
        except ValueError:
            raise InputError("The file did not arrive whole. Load it again.") from None
        return open_table(data, self.sheet, wanted=wanted_headers(self.columns))

    def counts(self, table: Table) -> Counts:
        return counts_of(table, self.columns, self.denominator)


def example_csv() -> str:
    return plates_csv(carry_out(simulated_plates(), threads=1))


class Level(_FromBrowser):
    """A strain's plates at one cultivation."""

    salt: float
    ci: _Share
    variance: float = Field(ge=1e-12, le=10)
    at_start: _Share | None
    plates: list[_Share] = Field(min_length=1, max_length=MOST_DOTS)


class StrainDigest(_FromBrowser):
    name: str
    freedom: int = Field(gt=0, lt=10**9)
    levels: list[Level] = Field(min_length=1, max_length=MOST_CULTIVATIONS)

    @classmethod
    def of(cls, measured: Measured) -> Self:
        levels = [
            Level(
                salt=salt,
                ci=measured.ci[n],
                variance=measured.variance[n],
                at_start=None if np.isnan(measured.at_start[n]) else measured.at_start[n],
                plates=[round(ci, 3) for ci in measured.plates[n][:MOST_DOTS]],
            )
            for n, salt in enumerate(measured.cultivations)
        ]
        return cls(name=measured.strain, freedom=measured.freedom, levels=levels)

    def measured(self) -> Measured:
        numbers = [(level.ci, level.variance, level.at_start) for level in self.levels]
        ci, variance, at_start = np.array(numbers, float).T
        salts = tuple(level.salt for level in self.levels)
        plates = tuple(tuple(level.plates) for level in self.levels)
        return Measured(ci, variance, at_start, self.name, salts, plates, self.freedom)


class Digest(_FromBrowser):
    """It goes with every request for results, so it holds summaries and not the rows."""

    name: str
    example: bool = False
    problem: str = ""
    sheet: str | None = None
    sheets: list[str] = []
    names: list[str] = []
    mapping: dict[str, list[str]] = {}
    preview: list[list[str]] = []  # row number, cells, index
    plates: int = 0
    skipped: int = 0
    unplaced: int = 0  # plates with no cultivation
    notes: list[str] = []
    asked: str = DEFAULT_DENOMINATOR  # the denominator that was chosen
    denominator: str = DEFAULT_DENOMINATOR  # the one in effect
    strains: list[StrainDigest] = Field(default=[], max_length=MOST_STRAINS)
    chosen: str | None = None

    @model_validator(mode="after")
    def _known_denominator(self) -> Self:
        check_denominator(self.denominator)
        return self


def digest_of(upload: Upload) -> Digest:
    """As much as could be read; `problem` says what stopped the rest."""
    digest = Digest(name=upload.name[:80], example=upload.example, sheet=upload.sheet)
    digest.asked = upload.denominator
    table = counts = None
    try:
        table = upload.table()
        digest.sheet, digest.sheets = table.sheet, list(table.sheets)
        digest.names = list(table.names)
        columns = candidates(table, upload.columns)
        digest.mapping = {role: [table.names[at] for at in columns[role]] for role in columns}
        counts = upload.counts(table)
        _add_counts(digest, counts, upload)
    except InputError as error:
        digest.problem = str(error)
    if table is not None:
        digest.preview = _preview(table, counts)
    elif upload.sheet is not None:  # the menu must still offer the other sheets
        with suppress(InputError):
            digest.sheets = list(upload.model_copy(update={"sheet": None}).table().sheets)
    return digest


def _add_counts(digest: Digest, counts: Counts, upload: Upload) -> None:
    digest.mapping = {role: list(names) for role, names in counts.mapping.items()}
    digest.plates, digest.denominator = len(counts.plates), counts.denominator
    digest.skipped = sum(note.skipped for note in counts.notes)
    digest.unplaced = sum(plate.cultivation is None for plate in counts.plates)
    lines = note_lines(counts.notes)
    digest.notes = [
        line if len(line) < 500 else f"{line[:200]} … {line[-250:]}" for line in lines[:MOST_NOTES]
    ]
    if digest.notes != lines:
        digest.notes.append("This list is shortened. Export has the whole of it.")
    digest.strains = list(
        map(StrainDigest.of, comparable(counts.plates, upload.assumed.strip() or None))
    )
    names = [strain.name for strain in digest.strains]
    digest.chosen = upload.chosen if upload.chosen in names else names[0]


def _preview(table: Table, counts: Counts | None) -> list[list[str]]:
    indices = {p.row: f"{p.ci:+z.2f}" for p in counts.plates[:PREVIEW_ROWS]} if counts else {}
    return [
        [
            str(number),
            *(text_of(cell)[:40] for cell in row[:PREVIEW_COLUMNS]),
            indices.get(number, "skipped" if counts else ""),
        ]
        for number, row in table.rows[:PREVIEW_ROWS]
    ]

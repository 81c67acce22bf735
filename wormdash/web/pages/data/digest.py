"""An upload of plate counts, and the digest of it that the browser keeps."""

import base64
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from wormdash.errors import InputError
from wormdash.experiments.running.stages import carry_out
from wormdash.files.counts.cells import text_of
from wormdash.files.counts.mapping import candidates, wanted_headers
from wormdash.files.counts.notes import note_lines
from wormdash.files.counts.reader import Counts, counts_of
from wormdash.files.counts.roles import ROLES, SINGLE_ROLES
from wormdash.files.counts.table import Table, open_table
from wormdash.files.counts.template import plates_csv
from wormdash.inference.example_plates import simulated_plates
from wormdash.inference.explanation import MOST_CULTIVATIONS, MOST_STRAINS, comparable
from wormdash.inference.measured import DEFAULT_DENOMINATOR, check_denominator
from wormdash.inference.preferences import Measured
from wormdash.web.stores import Control, Digest, Stored, Upload

PREVIEW_ROWS, PREVIEW_COLUMNS = 8, 30
MOST_NOTES = 100  # lines on the page; the download has them all
MOST_DOTS = 60  # plates drawn for one cultivation

_NONE = "(none)"  # in a menu of columns
_Share = Annotated[float, Field(ge=-1, le=1)]


@dataclass(frozen=True)
class Reading:
    """An upload, with the user's choices as the reader takes them."""

    upload: Upload

    def choice(self, name: str) -> str | None:
        value = self.upload.choices.get(name)
        return value if isinstance(value, str) else None

    @property
    def columns(self) -> dict[str, list[str]]:
        chosen = {role: self.upload.choices[role] for role in ROLES if role in self.upload.choices}
        listed = {role: v if isinstance(v, list) else [v] for role, v in chosen.items()}
        return {role: [n for n in names if n and n != _NONE] for role, names in listed.items()}

    def table(self) -> Table:
        if self.upload.example:
            return open_table(example_csv().encode())
        try:
            data = base64.b64decode(self.upload.data, validate=True)
        except ValueError:
            raise InputError("The file did not arrive whole. Load it again.") from None
        return open_table(data, self.choice("sheet"), wanted=wanted_headers(self.columns))

    def counts(self, table: Table) -> Counts:
        return counts_of(table, self.columns, self.choice("denominator") or DEFAULT_DENOMINATOR)


def example_csv() -> str:
    return plates_csv(carry_out(simulated_plates(), threads=1))


class Level(Stored):
    """A strain's plates at one cultivation."""

    salt: float
    ci: _Share
    variance: float = Field(ge=1e-12, le=10)
    at_start: _Share | None
    plates: list[_Share] = Field(min_length=1, max_length=MOST_DOTS)


class StrainDigest(Stored):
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


class CountsDigest(Digest):
    """It goes with every request for results, so it holds summaries and not the rows."""

    sheet: str | None = None
    sheets: list[str] = Field(default=[])
    names: list[str] = Field(default=[])
    mapping: dict[str, list[str]] = Field(default={})
    preview: list[list[str]] = Field(default=[])  # row number, cells, index
    plates: int = 0
    skipped: int = 0
    unplaced: int = 0  # plates with no cultivation
    notes: list[str] = Field(default=[])
    denominator: str = DEFAULT_DENOMINATOR  # the one in effect
    strains: list[StrainDigest] = Field(default=[], max_length=MOST_STRAINS)
    chosen: str | None = None

    @model_validator(mode="after")
    def _known_denominator(self) -> Self:
        check_denominator(self.denominator)
        return self


def digest_of(upload: Upload) -> CountsDigest:
    """As much as could be read; `problem` says what stopped the rest."""
    reading = Reading(upload)
    digest = CountsDigest(
        name=upload.name[:80], example=upload.example, sheet=reading.choice("sheet")
    )
    table = counts = None
    try:
        table = reading.table()
        digest.sheet, digest.sheets = table.sheet, list(table.sheets)
        digest.names = list(table.names)
        columns = candidates(table, reading.columns)
        digest.mapping = {role: [table.names[at] for at in columns[role]] for role in columns}
        counts = reading.counts(table)
        _add_counts(digest, counts, reading)
    except InputError as error:
        digest.problem = str(error)
    if table is not None:
        digest.preview = _preview(table, counts)
    elif digest.sheet is not None:  # the menu must still offer the other sheets
        with suppress(InputError):
            digest.sheets = list(Reading(upload.model_copy(update={"choices": {}})).table().sheets)
    digest.controls = _controls(digest, reading)
    return digest


def _controls(digest: CountsDigest, reading: Reading) -> dict[str, Control]:
    controls = {
        "sheet": Control(value=digest.sheet, options=digest.sheets, resets=list(ROLES)),
        "assumed": Control(value=reading.choice("assumed") or ""),
        "denominator": Control(value=reading.choice("denominator") or DEFAULT_DENOMINATOR),
    }
    for role in ROLES:
        mapped = digest.mapping.get(role, [])
        if role in SINGLE_ROLES:
            declined = _NONE if reading.columns.get(role) == [] else None
            options = list(dict.fromkeys([_NONE, *digest.names]))
            controls[role] = Control(
                value=mapped[0] if len(mapped) == 1 else declined, options=options
            )
        else:
            controls[role] = Control(value=mapped, options=digest.names)
    return controls


def _add_counts(digest: CountsDigest, counts: Counts, reading: Reading) -> None:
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
        map(
            StrainDigest.of,
            comparable(counts.plates, (reading.choice("assumed") or "").strip() or None),
        )
    )
    names = [strain.name for strain in digest.strains]
    digest.chosen = reading.choice("chosen") if reading.choice("chosen") in names else names[0]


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

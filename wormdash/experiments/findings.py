"""Published findings on real worms, and the rule by which the model agrees with one.

A new finding is one row of findings.csv. The table is model-labelled: each row is a language
model's reading of the source that it names.
"""

import csv
import io
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple
from urllib.parse import parse_qsl

from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.model import notation
from wormdash.model.quantity import Quantity

CLEAR = 0.15  # an index, or a difference of two, that counts as a preference
SLIGHT = 0.25  # and one that still counts as none
NEAR = 3.0  # mm from a measured distance
RULE = (
    f"The model agrees with a direction if its chemotaxis index, or the difference between two, is "
    f"{CLEAR} or more that way. It agrees with no preference, or no difference, if that is under "
    f"{SLIGHT} either way, and with a distance if it is within {NEAR:g} mm. There is no verdict "
    "if no worm leaves the start."
)

_SIGNS = {"positive": 1, "negative": -1, "near-zero": 0}
_SIGNS_OF_DIFFERENCES = {"higher": 1, "lower": -1, "same": 0}
_MILLIMETRES = Quantity("distance", 10, "mm", 0, 150, "A measured distance, or its SD")

Verdict = Literal["agrees", "disagrees", "no-verdict", "outside"]


class Finding(NamedTuple):
    id: str
    statement: str
    source: str
    used_in_model: bool  # the model was built or fitted on it, so agreement proves little
    # On the paper's worm: one assay, or two whose difference counts, or none if outside the model.
    assays: tuple[Assay, ...]
    measure: str  # "index" or "distance_mm"
    expected: str  # a word for an index, and a number for a distance
    sd: float | None  # mm, between real worms
    assumptions: str

    @property
    def is_distance(self) -> bool:
        return self.measure == "distance_mm"

    @property
    def read_from(self) -> str:
        """What the row rests on."""
        if " as described in " in self.source:
            return "another paper's account"
        return "an abstract" if self.source.endswith("abstract") else "the article"

    def agrees_with(self, value: float) -> bool:
        if self.is_distance:
            return abs(value - float(self.expected)) <= NEAR
        sign = (_SIGNS | _SIGNS_OF_DIFFERENCES)[self.expected]
        return sign * value >= CLEAR if sign else abs(value) < SLIGHT


@cache
def published_findings() -> tuple[Finding, ...]:
    return read_findings(files(__package__).joinpath("findings.csv").read_text("utf-8"))


def read_findings(text: str) -> tuple[Finding, ...]:
    findings: dict[str, Finding] = {}
    for row in csv.DictReader(io.StringIO(text), restval=""):
        try:
            if row["id"] in findings:
                raise InputError("Another row has that id. Choose a new one.")
            findings[row["id"]] = _finding(row)
        except InputError as error:
            raise InputError(f"findings.csv, row {row['id']}: {error}") from None
    return tuple(findings.values())


def _finding(row: Mapping[str, str]) -> Finding:
    assays = tuple(_assay(row, side) for side in ("", "versus_") if row[f"{side}cultivation"])
    measure, expected, sd = row["measure"], row["expected"], None
    if measure == "distance_mm" and len(assays) == 1:
        _MILLIMETRES.check(expected)
        sd = _MILLIMETRES.check(row["sd"]) if row["sd"] else None
    elif measure == "index" and row["cultivation"]:
        notation.known(expected, _SIGNS_OF_DIFFERENCES if assays[1:] else _SIGNS, "expected value")
    elif assays or measure or expected:
        raise InputError(
            "Give a cultivation, and the measure index or distance_mm. Only an index can have "
            "versus_ columns. For a finding outside the model, leave all of these empty."
        )
    used = notation.known(row["used_in_model"], ("yes", "no"), "used_in_model") == "yes"
    return Finding(
        row["id"], row["finding"], row["source"], used, assays, measure, expected, sd, row["note"]
    )


def _assay(row: Mapping[str, str], side: str) -> Assay:
    settings = parse_qsl(row[f"{side}settings"])
    fields: dict[str, Any] = {key.replace("-", "_"): value for key, value in settings}
    fields |= {"strain": row[f"{side}edit"] or "wt", "cultivation": row[f"{side}cultivation"]}
    return Assay(**fields)

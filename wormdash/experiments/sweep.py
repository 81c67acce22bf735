"""Vary one or two quantities over a grid."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from wormdash.errors import InputError, quoted
from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.description import CULTIVATION, Cultivation, Strains, declared, several
from wormdash.experiments.protocol import DURATION, Protocol
from wormdash.experiments.result import Result, Row
from wormdash.experiments.statistics import sem
from wormdash.model import notation
from wormdash.model.parameters import PARAMETERS
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.strains import Strain, parse_strain
from wormdash.plates.gradients import SHAPES, parse_gradient
from wormdash.plates.scoring import COUNTS

POINTS = Quantity("points", 16, "", 2, 10_000, "Points on an axis", whole=True)
MEASURES = (*COUNTS, "ci", "ci_sem", "final_salt_mM", "final_salt_sem_mM")
_OWN_COLUMNS = {"cultivation": "cultivation_mM", "duration": "duration_s"}


class Axis(NamedTuple):
    quantity: Quantity
    first: float
    last: float
    points: int
    log: bool

    def __str__(self) -> str:
        ends = f"{number_text(self.first)}:{number_text(self.last)}"
        return f"{self.quantity.name}={ends}:{self.points}" + (":log" if self.log else "")

    @property
    def values(self) -> list[float]:
        """Inner points are cut to 12 digits, so that 0.3 is not 0.30000000000000004."""
        a, b = (math.log(self.first), math.log(self.last)) if self.log else (self.first, self.last)
        last = self.points - 1
        inner = ((a * (last - n) + b * n) / last for n in range(1, last))
        cut = [float(f"{math.exp(x) if self.log else x:.12g}") for x in inner]
        return [self.first, *cut, self.last]


def variables(gradient: str) -> dict[str, Quantity]:
    """What can be varied on this gradient."""
    declared = SHAPES[parse_gradient(gradient).shape].declared
    settings = {q.name: q for q in declared if isinstance(q, Quantity)}
    return {"cultivation": CULTIVATION, "duration": DURATION, **settings, **PARAMETERS}


def parse_axis(text: Any, gradient: str) -> Axis:
    name, _, rest = str(text).partition("=")
    parts = [part.strip() for part in rest.split(":")]
    if len(parts) < 3 or parts[3:] not in ([], ["log"], ["linear"]):
        raise InputError(
            f"vary must be name=first:last:points, with :log for a log scale, not {quoted(text)}."
        )
    name, choices = name.strip(), variables(gradient)
    if name not in choices and any(name in shape.settings for shape in SHAPES.values()):
        raise InputError(
            f"The gradient {gradient} has no {name} to vary. Vary something else first."
        )
    quantity = choices[notation.known(name, choices, "quantity to vary")]
    first, last = quantity.check(parts[0]), quantity.check(parts[1])
    axis = Axis(quantity, first, last, int(POINTS.check(parts[2])), parts[3:] == ["log"])
    if math.isclose(first, last, rel_tol=1e-7, abs_tol=1e-30):
        raise InputError(f"The first and last values of {quantity.name} must differ.")
    if axis.log and min(first, last) <= 0:
        raise InputError(f"A log scale needs {quantity.name} above 0. Raise it, or go linear.")
    return axis


class Point(NamedTuple):
    strain: str
    values: dict[str, float]  # by the name of each axis

    @property
    def edited_strain(self) -> Strain:
        edits = {name: value for name, value in self.values.items() if name in PARAMETERS}
        return parse_strain(self.strain).edited(**edits)


class Sweep(Protocol):
    """An assay of each strain at each point of a grid.

    >>> swept = wd.run(wd.Sweep(vary="cultivation=0:100:3", plates=1))
    >>> swept.to_frame().cultivation_mM.tolist()
    [0.0, 50.0, 100.0]
    """

    headline = ("vary", "strain")

    strain: Strains = ("wt",)
    cultivation: Cultivation = declared(CULTIVATION)
    vary: Annotated[tuple[str, ...], several("vary", str, repeats=True)] = Field(
        default=("cultivation=0:150:16",),
        description="name=first:last:points, with :log for a log scale. Give one or two.",
    )

    @model_validator(mode="after")
    def _axes_are_sound(self) -> Self:
        axes = self.axes
        if len(axes) > 2 or len({axis.quantity.name for axis in axes}) < len(axes):
            raise InputError("vary takes one quantity, or two different ones.")
        self.__dict__["vary"] = tuple(map(str, axes))  # one spelling; the model is frozen
        self.corners()  # each must be a possible plate
        return self

    @property
    def axes(self) -> list[Axis]:
        return [parse_axis(text, self.gradient) for text in self.vary]

    @property
    def size(self) -> int:
        return len(self.strain) * math.prod(axis.points for axis in self.axes)

    def points(self) -> Iterator[Point]:
        """Strain by strain; the last axis changes fastest."""
        axes = self.axes
        names = [axis.quantity.name for axis in axes]
        for strain, *values in itertools.product(self.strain, *(axis.values for axis in axes)):
            yield Point(strain, dict(zip(names, values, strict=True)))  # type: ignore[arg-type]

    @property
    def protocol_words(self) -> str:
        varied = [name for axis in self.axes if (name := axis.quantity.name) not in PARAMETERS]
        own = " and ".join(name for name in varied if name != "cultivation")
        return super().protocol_words + (f", except that {own} is varied" if own else "")

    def corners(self) -> list[Assay]:
        """The first strain's assays at the ends of the axes."""
        ends = [[(a.quantity.name, end) for end in (a.first, a.last)] for a in self.axes]
        return [self.assay_at(Point(self.strain[0], dict(c))) for c in itertools.product(*ends)]

    def assay_at(self, point: Point) -> Assay:
        gradient = parse_gradient(self.gradient)
        fields: dict[str, Any] = self.protocol | {"cultivation": self.cultivation}
        for name, value in point.values.items():
            if name in fields:
                fields[name] = value
            elif name not in PARAMETERS:
                gradient = gradient.edited(**{name: value})
        fields.update(strain=str(point.edited_strain), gradient=str(gradient))
        return Assay(**fields)

    def assays(self) -> Iterator[Assay]:
        return map(self.assay_at, self.points())

    def label_of(self, point: Point) -> Row:
        """The columns of a row that say which point it is."""
        fixed = {
            "strain": point.strain,
            "cultivation_mM": self.cultivation,
            "gradient": self.gradient,
        }
        return fixed | {_OWN_COLUMNS.get(name, name): value for name, value in point.values.items()}

    def row_of(self, point: Point, result: AssayResult) -> Row:
        ci, salt = result.ci, result.final_salt
        measured = (
            *result.totals.values(),
            float(ci.mean()),
            sem(ci),
            float(salt.mean()),
            sem(salt),
        )
        measures = dict(zip(MEASURES, measured, strict=True))
        return self.label_of(point) | measures | result.assay.protocol_column


@dataclass(frozen=True, eq=False, repr=False)
class SweepResult(Result):
    sweep: Sweep
    results: Sequence[AssayResult]  # in the order of `sweep.points()`

    def rows(self) -> list[Row]:
        return list(map(self.sweep.row_of, self.sweep.points(), self.results))

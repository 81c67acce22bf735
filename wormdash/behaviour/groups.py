"""What was found for each group of worms, simulated or from a file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, field_validator

from wormdash.behaviour.curves import Curve, Estimate, curves_of
from wormdash.behaviour.density import CELLS
from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.simulated_tracks import Observed
from wormdash.behaviour.strategy import Strategy, strategy_of
from wormdash.experiments.assay import Assay
from wormdash.experiments.result import Result, Row

CURVES = ("turning", "curving", "stopping", "speed", "index")
COLUMNS = (
    *("source", "measure", "bin", "value", "sem", "n"),
    *("strain", "cultivation_mM", "condition", "simulated", "over", "frame_rate", "protocol"),
)
SPARSE = 0.002  # of a curve's data; a bin with less is mostly chance


class Point(NamedTuple):
    bin: float | None  # None for a measure that is one number
    value: float
    sem: float | None
    n: int
    sparse: bool = False


class Group(BaseModel):
    """Plain values, so that a browser can hold those of an upload and send them back."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    source: Literal["model", "file"]
    simulated: bool  # a file may hold wormdash's own worms
    strain: str = ""
    cultivation: float | None = None  # mM
    condition: str = ""  # whatever else a file says of these worms
    worms: int
    frame_rate: float | None
    protocol: str
    over: Literal["plates", "worms"]
    measures: dict[str, list[Point]]
    pirouettes: tuple[float | None, float | None]  # 1/s, while salt falls and while it rises
    still: float  # share of the time
    stuck: bool  # the index ends as 0/0
    strategy: Strategy
    dish_radius: float  # cm
    density: list[list[float]]  # worm-seconds in the square round the dish; shape (y, x)

    @field_validator("density")
    @classmethod
    def _is_square(cls, rows: list[list[float]]) -> list[list[float]]:
        if {len(rows), *map(len, rows)} != {CELLS}:
            raise ValueError(f"a density map has {CELLS} cells a side")
        return rows

    @classmethod
    def of(cls, observed: Observed, plate: Behaviour, simulated: bool, **facts: object) -> Self:
        curves = curves_of(observed.sums)
        singles = {
            "mean_speed": curves.mean_speed,
            "steering_slope": curves.steering,
            "turning_bias": curves.turning_bias.difference,
        }
        measures = {name: _points(name, getattr(curves, name)) for name in CURVES}
        found = {
            "protocol": f"{plate.protocol_words}; {plate.window_words} analysed",
            "over": curves.over,
            "measures": measures | {name: _single(each) for name, each in singles.items()},
            "pirouettes": tuple(map(_known, curves.turning_bias[:2])),
            "still": curves.share("still", "halted"),
            "stuck": curves.index.weight[-1:].tolist() == [0],
            "simulated": simulated,
            "strategy": strategy_of(curves, simulated),
            "dish_radius": plate.dish_radius,
            "density": observed.density.round(2).tolist(),
        }
        return cls.model_validate(found | facts)

    @classmethod
    def of_model(cls, behaviour: Behaviour, assay: Assay, observed: Observed) -> Self:
        return cls.of(
            observed,
            behaviour,
            source="model",
            simulated=True,
            strain=assay.strain,
            cultivation=assay.cultivation,
            worms=assay.worms * assay.plates,
            frame_rate=behaviour.frame_rate,
        )

    @property
    def origin(self) -> str:
        return "file (simulated)" if self.source == "file" and self.simulated else self.source

    @property
    def name(self) -> str:
        salt = "" if self.cultivation is None else f"{self.cultivation:g} mM"
        return ", ".join(filter(None, (self.origin, self.strain, salt, self.condition)))

    def single(self, measure: str) -> Point | None:
        return next(iter(self.measures.get(measure, ())), None)

    def drawn(self, measure: str) -> list[Point]:
        """The points of a curve that are worth showing. Tables of numbers have them all."""
        return [p for p in self.measures.get(measure, ()) if not p.sparse and p.bin is not None]

    def rows(self) -> list[Row]:
        simulated = "yes" if self.simulated else "no"
        who = (self.strain, self.cultivation, self.condition, simulated)
        how = (self.over, self.frame_rate, self.protocol)
        return [
            dict(zip(COLUMNS, (self.source, name, *point[:4], *who, *how), strict=True))
            for name, points in self.measures.items()
            for point in points
        ]


@dataclass(frozen=True, eq=False, repr=False)
class BehaviourResult(Result):
    behaviour: Behaviour  # with the frame rate that was used
    groups: Sequence[Group]
    notes: Sequence[str] = ()

    def rows(self) -> list[Row]:
        return [row for group in self.groups for row in group.rows()]

    def caveats(self) -> list[str]:
        said = "no worm ends outside the start; 0/0 is reported as 0."
        return [f"{group.name}: {said}" for group in self.groups if group.stuck]


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _points(name: str, curve: Curve) -> list[Point]:
    # Curves over time have many bins, each with a small share by design.
    least = 0 if name in ("speed", "index") else SPARSE * curve.weight.sum()
    return [
        Point(at, value, _known(sem), n, bool(weight < least))
        for at, value, sem, n, weight in zip(*(each.tolist() for each in curve), strict=True)
        if math.isfinite(value)
    ]


def _single(estimate: Estimate) -> list[Point]:
    value, sem, n = estimate
    return [Point(None, value, _known(sem), n)] if math.isfinite(value) else []

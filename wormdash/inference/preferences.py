"""A strain's chemotaxis index across cultivations, measured or predicted, with its uncertainty."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from wormdash.arrays import Floats
from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Stages
from wormdash.inference import spread
from wormdash.inference.assay_kind import AssayKind
from wormdash.inference.measured import MeasuredPlate, scored_worms
from wormdash.inference.spread import Plates, Scatter

ALL_STAYED = 0.999  # a share at the start past which the index is 0/0
USUAL_PLATE = 100  # worms, where the file has no totals

_Index = Annotated[float, Field(ge=-1, le=1)]
_Share = Annotated[float, Field(ge=0, le=1)]
_Variance = Annotated[float, Field(ge=1e-12, le=1e7)]
_Count = Annotated[int, Field(ge=1, le=10**12)]


def label_of(strain: str, condition: str) -> str:
    return f"{strain} ({condition})" if condition else strain


class Summary(BaseModel):
    """The page keeps these in the browser between requests, so each number has its range."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Level(Summary):
    """A strain's plates at one cultivation."""

    salt: float = Field(ge=0)  # mM
    ci: _Index
    plates: _Count
    variance: _Variance  # of `ci`, from this strain's plates alone, taken as independent
    plate_variance: _Variance  # of one plate within its day, pooled over the condition
    days: dict[int, _Share]  # the share of the plates that was run on each day
    at_start: _Share | None


class Measured(Summary):
    """One strain in one condition."""

    strain: str
    condition: str
    levels: tuple[Level, ...] = Field(min_length=1)  # by rising salt
    freedom: _Count  # behind each level's `variance`
    pooled_freedom: _Count  # behind each level's `plate_variance`
    day_variance: float = Field(ge=0, le=1e7)
    plate_size: float = Field(ge=0, le=1e7)  # worms
    control: str | None = None  # the strain that it is compared with; a control names itself
    assay: AssayKind = "salt"

    @property
    def label(self) -> str:
        return label_of(self.strain, self.condition)

    @property
    def is_control(self) -> bool:
        return self.control == self.strain

    @property
    def cultivations(self) -> tuple[float, ...]:
        return tuple(level.salt for level in self.levels)

    @cached_property
    def ci(self) -> Floats:
        return np.array([level.ci for level in self.levels])

    @cached_property
    def variance(self) -> Floats:
        return np.array([level.variance for level in self.levels])

    @cached_property
    def at_start(self) -> Floats:
        """The share of worms that stayed at the start; NaN where nobody counted."""
        return np.array([level.at_start for level in self.levels], float)


def measure(plates: Iterable[MeasuredPlate], assumed: float | None = None) -> list[Measured]:
    """Each strain of each condition. Plates with no cultivation take `assumed`, or are left out."""
    conditions: dict[str, dict[str, dict[float, list[MeasuredPlate]]]] = {}
    days: dict[str | None, int] = {}
    for plate in plates:
        salt = assumed if plate.cultivation is None else plate.cultivation
        if salt is not None:
            strains = conditions.setdefault(plate.condition, {})
            strains.setdefault(plate.strain, {}).setdefault(salt, []).append(plate)
            days.setdefault(plate.day, len(days))
    found = []
    for strains in conditions.values():
        by_salt: dict[float, list[Plates]] = {}
        for groups in strains.values():
            for salt, group in groups.items():
                by_salt.setdefault(salt, []).append(group)
        within, day_variance = spread.plate_and_day(by_salt.values())
        found += [_measured(groups, days, within, day_variance) for groups in strains.values()]
    return found


def _measured(
    groups: dict[float, list[MeasuredPlate]],
    days: dict[str | None, int],
    within: Scatter,
    day_variance: float,
) -> Measured:
    scatters = {salt: spread.scatter(group) for salt, group in groups.items()}
    own = Scatter.pooled(scatters.values())
    levels = []
    for salt, group in sorted(groups.items()):
        size, counting = sum(p.plates for p in group), spread.counting_variance(group)
        seen = scatters[salt].excess / max(scatters[salt].freedom, 1)
        on_day: Counter[int] = Counter()
        for plate in group if day_variance else ():
            on_day[days[plate.day]] += plate.plates
        stayed = [p.n_start / p.n_total for p in group if p.n_start is not None and p.n_total]
        levels.append(
            Level(
                salt=salt,
                ci=float(np.clip(spread.mean_index(group), -1, 1)),
                plates=size,
                variance=(counting + max(own.variance, seen)) / size,
                # A strain that scatters more than the others keeps its own figure.
                plate_variance=counting + max(within.variance, own.variance - day_variance),
                days={day: count / size for day, count in on_day.items()},
                at_start=float(np.mean(stayed)) if stayed else None,
            )
        )
    everyone = [plate for group in groups.values() for plate in group]
    totals = [plate.n_total for plate in everyone if plate.n_total]
    return Measured(
        strain=everyone[0].strain,
        condition=everyone[0].condition,
        levels=tuple(levels),
        freedom=own.freedom + spread.ASSUMED_WEIGHT,
        pooled_freedom=within.freedom + spread.ASSUMED_WEIGHT,
        day_variance=day_variance,
        plate_size=float(np.mean(totals)) if totals else USUAL_PLATE,
    )


@dataclass(frozen=True, eq=False)
class Preference:
    """What the model predicts."""

    ci: Floats
    variance: Floats  # of each index, from the model's own sampling
    at_start: Floats


def predicted(results: Sequence[AssayResult], denominator: str, plate_size: float) -> Preference:
    """The mean index of plates of the lab's size, under the lab's denominator."""
    totals = [result.totals for result in results]
    high, low, start, total = (
        np.array([each[f"n_{name}"] for each in totals])
        for name in ("high", "low", "start", "total")
    )
    scored = scored_worms(denominator, high, low, start, total)
    # A plate with no worm to score counts as 0, so a rare wanderer must not set the index.
    scorable, divisor = 1 - (1 - scored / total) ** plate_size, np.maximum(scored, 1)
    variance = scorable**2 * spread.worm_variance(high, low, scored) / divisor
    return Preference(scorable * (high - low) / divisor, variance, start / total)


@lru_cache(maxsize=4096)  # the page replays an analysis on every request
def assays_of(strain: str, protocol: Protocol, cultivations: tuple[float, ...]) -> list[Assay]:
    fields = protocol.protocol
    return [Assay(strain=strain, cultivation=salt, **fields) for salt in cultivations]


def predict(
    runs: Sequence[tuple[str, Protocol]],
    cultivations: Sequence[float],
    denominator: str,
    plate_size: float,
) -> Stages[list[Preference]]:
    """A preference for each (strain, protocol)."""
    results = yield [assay for run in runs for assay in assays_of(*run, tuple(cultivations))]
    whole, shape = predicted(results, denominator, plate_size), (len(runs), len(cultivations))
    columns = (values.reshape(shape) for values in (whole.ci, whole.variance, whole.at_start))
    return list(map(Preference, *columns))

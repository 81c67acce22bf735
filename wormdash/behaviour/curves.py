"""The curves and single numbers that sums give, each with its standard error."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Floats, Integers
from wormdash.behaviour.sums import (
    CURVING_BINS,
    INDEX_STEP,
    SPEED_STEP,
    STATES,
    TURNING_BINS,
    Sums,
)
from wormdash.behaviour.tally import Statistic, Tally

FAINTEST_GRADIENT = 0.05  # mM/mm sideways; a slope through less would be mostly extrapolation


class Estimate(NamedTuple):
    """NaN stands for what the tracks cannot give."""

    value: float
    sem: float
    n: int  # plates or worms


class Curve(NamedTuple):
    """Only the bins that hold data. `sem` is NaN where n is 1."""

    bin: Floats  # centres
    value: Floats
    sem: Floats
    n: Integers  # plates or worms
    weight: Floats  # what the value is divided by: s, mm or worms


class Bias(NamedTuple):
    """How often something happens per second of running, by the way the salt is changing."""

    falling: float  # 1/s
    rising: float  # 1/s
    difference: Estimate  # falling - rising; above 0 it carries worms up the gradient
    events: int


@dataclass(frozen=True, eq=False)
class Curves:
    over: Literal["plates", "worms"]  # what the errors are over, and n counts
    turning: Curve  # 1/s against dC/dt in mM/s
    stopping: Curve  # 1/s against dC/dt in mM/s
    curving: Curve  # °/mm leftward against the gradient to the left in mM/mm
    speed: Curve  # mm/s in runs against s
    index: Curve  # against s
    mean_speed: Estimate  # mm/s in runs
    steering: Estimate  # °/mm per mM/mm; above 0 it is towards high salt
    sideways: float  # mM/mm: the typical size of the gradient to a running worm's left
    turning_bias: Bias
    stopping_bias: Bias
    seconds: dict[str, float]  # of all the worms together, in each of STATES

    def share(self, *states: str) -> float:
        """Of the time that was analysed."""
        return sum(self.seconds[state] for state in states) / (sum(self.seconds.values()) or 1)

    def rows(self) -> list[dict[str, Any]]:
        """`measure,bin,value,sem,n`, with None for what is unknown or does not apply."""
        rows = [
            (name, *point)
            for name in ("turning", "curving", "stopping", "speed", "index")
            for point in zip(*(column.tolist() for column in getattr(self, name)[:4]), strict=True)
        ]
        singles = {
            "mean_speed": self.mean_speed,
            "steering_slope": self.steering,
            "turning_bias": self.turning_bias.difference,
        }
        rows += [(name, None, *one) for name, one in singles.items() if np.isfinite(one.value)]
        return [
            {"measure": name, "bin": at, "value": value, "sem": None if np.isnan(sem) else sem}
            | {"n": n}
            for name, at, value, sem, n in rows
        ]


def curves_of(sums: Sums) -> Curves:
    over_plates = bool(sums.states.by_plate.any(axis=(1, 2)).sum() > 1)

    def curve(tally: Tally, centres: NDArray[np.floating]) -> Curve:
        value, sem, n = tally.estimate(_ratio, over_plates)
        return Curve._make(each[n > 0] for each in (centres, value, sem, n, tally.totals[1]))

    def single(tally: Tally, statistic: Statistic) -> Estimate:
        return Estimate._make(each.item() for each in tally.estimate(statistic, over_plates))

    def bias(tally: Tally) -> Bias:
        return Bias(
            falling=single(tally, _ratio).value,
            rising=single(tally, lambda totals: _ratio(totals[2:])).value,
            difference=single(tally, lambda totals: _ratio(totals) - _ratio(totals[2:])),
            events=round(tally.totals[::2].sum()),
        )

    index = curve(sums.index, np.arange(len(sums.index.worms)) * INDEX_STEP)
    speed_times = np.arange(SPEED_STEP / 2, len(sums.speed_by_time.worms) * SPEED_STEP, SPEED_STEP)
    return Curves(
        over="plates" if over_plates else "worms",
        turning=curve(sums.turning, TURNING_BINS.centres),
        stopping=curve(sums.stopping, TURNING_BINS.centres),
        curving=_undiluted(curve(sums.curving, CURVING_BINS.centres), sums.steering),
        speed=curve(sums.speed_by_time, speed_times),
        # Until a worm leaves the start the index is 0/0, which the paper plots as 0.
        index=index._replace(value=np.nan_to_num(index.value)),
        mean_speed=single(sums.speed, _ratio),
        steering=single(sums.steering, _steering_slope),
        sideways=single(sums.steering, _sideways).value,
        turning_bias=bias(sums.turning_bias),
        stopping_bias=bias(sums.stopping_bias),
        seconds=dict(zip(STATES, sums.states.totals[:, 0].tolist(), strict=True)),
    )


def _ratio(totals: NDArray[Any]) -> NDArray[Any]:
    return totals[0] / totals[1]


def _steering_slope(totals: NDArray[Any]) -> NDArray[Any]:
    """Bend against the gradient met, with the gradient on approach as the instrument.

    The heading drifts along a stretch, so a plain fit against the gradient on approach would come
    out too shallow. The ratio of the two covariances undoes that. A steady bend to one side drops
    out with the means.
    """
    length, left, bend, left_bend, met, left_met, _ = totals
    slope = (left_bend - left * bend / length) / (left_met - left * met / length)
    return np.where(_sideways(totals).real >= FAINTEST_GRADIENT, slope, np.nan)


def _sideways(totals: NDArray[Any]) -> NDArray[Any]:
    length, left, _, _, met, left_met, _ = totals
    return np.sqrt((left_met - left * met / length) / length)


def _undiluted(curving: Curve, steering: Tally) -> Curve:
    """Bins go by the gradient on approach, of which a stretch meets only about nine tenths.

    The share is measured from the same stretches, and so precisely that it adds little error.
    """
    with np.errstate(all="ignore"):
        slope = _steering_slope(steering.totals).item()
    if not np.isfinite(slope):
        return curving
    length, left, bend, _, met, left_met, left_left = steering.totals[:, 0]
    with np.errstate(divide="ignore"):
        share = np.clip((left_met - left * met / length) / (left_left - left**2 / length), 0.5, 1)
    steady = (bend - slope * met) / length  # to one side, whatever the salt does
    return curving._replace(
        value=steady + (curving.value - steady) / share, sem=curving.sem / share
    )

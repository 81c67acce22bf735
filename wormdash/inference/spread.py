"""How much a lab's plates differ beyond counting noise, within a day and between days."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from wormdash.inference.measured import MeasuredPlate

# A few plates cannot show a spread, and one shows nothing. So each estimate starts from a standard
# deviation in index, with the weight of this many plates or days.
ASSUMED_SPREAD, ASSUMED_WEIGHT = 0.1, 4
ASSUMED_DAY_SPREAD, ASSUMED_DAYS = 0.07, 3
_MOST_DAYS = 400  # more are plate numbers in all but name

Plates = Sequence[MeasuredPlate]  # of one strain at one cultivation


class Scatter(NamedTuple):
    """Squared differences from a mean, less what counting explains, with degrees of freedom."""

    excess: float
    freedom: int

    @classmethod
    def pooled(cls, parts: Iterable["Scatter"]) -> "Scatter":
        excesses, freedoms = zip(cls(0.0, 0), *parts, strict=True)
        return cls(sum(excesses), sum(freedoms))

    @property
    def variance(self) -> float:
        assumed = ASSUMED_WEIGHT * ASSUMED_SPREAD**2
        return (max(self.excess, 0.0) + assumed) / (self.freedom + ASSUMED_WEIGHT)


def worm_variance(high: Any, low: Any, scored: Any) -> Any:
    """The variance of one worm's +1, 0 or −1. Half a worm a side keeps it above zero."""
    up, down = (high + 0.5) / (scored + 1.5), (low + 0.5) / (scored + 1.5)
    return up + down - (up - down) ** 2


def counting_variance(plates: Plates) -> float:
    """The variance of a plate's index from counting alone; 0 where only the index is known."""
    counted = np.array([(p.n_high, p.n_low, p.n_scored) for p in plates if p.n_scored], float)
    if not len(counted):
        return 0.0
    return float(worm_variance(*counted.sum(axis=0)) * (1 / counted[:, 2]).sum() / len(plates))


def mean_index(plates: Plates) -> float:
    return float(np.average([p.ci for p in plates], weights=[p.plates for p in plates]))


def scatter(plates: Plates) -> Scatter:
    """A row that is a mean brings the scatter that its standard error stands for."""
    mean, means = mean_index(plates), [p for p in plates if p.plates > 1 and p.sem is not None]
    squares = sum(p.plates * (p.ci - mean) ** 2 for p in plates)
    squares += sum((p.plates - 1) * p.plates * (p.sem or 0) ** 2 for p in means)
    freedom = len(plates) - 1 + sum(p.plates - 1 for p in means)
    return Scatter(squares - freedom * counting_variance(plates), freedom)


def plate_and_day(by_cultivation: Iterable[Sequence[Plates]]) -> tuple[Scatter, float]:
    """The scatter of plates within a day, and the variance between days.

    This is Henderson's third method: what fitting a shift for each day takes from the scatter,
    beyond what it would take by chance, belongs to the days.
    """
    whole: list[Scatter] = []
    by_days, weight, dated = [], 0.0, False
    for strains in by_cultivation:
        whole += map(scatter, strains)
        days = dict.fromkeys(p.day for plates in strains for p in plates)
        if 1 < len(days) <= _MOST_DAYS:
            taken, own_weight = _taken_by_days(strains, {day: n for n, day in enumerate(days)})
            by_days.append(taken)
            weight += own_weight
        dated |= None not in days or len(days) > 1
    total, days_part = Scatter.pooled(whole), Scatter.pooled(by_days)
    within = Scatter(total.excess - days_part.excess, total.freedom - days_part.freedom)
    if not dated:
        return within, 0.0
    seen = max(days_part.excess - days_part.freedom * within.variance, 0.0) / max(weight, 1e-9)
    summed = days_part.freedom * seen + ASSUMED_DAYS * ASSUMED_DAY_SPREAD**2
    return within, summed / (days_part.freedom + ASSUMED_DAYS)


def _taken_by_days(strains: Sequence[Plates], days: dict[str | None, int]) -> tuple[Scatter, float]:
    """The scatter that the days' shifts explain, and how much of it one unit of their variance
    would give."""
    normal, pull = np.zeros((len(days), len(days))), np.zeros(len(days))
    for plates in strains:
        day, size = [days[p.day] for p in plates], np.array([p.plates for p in plates])
        counts = np.bincount(day, size, len(days))
        off = np.array([p.ci for p in plates]) - mean_index(plates)
        pull += np.bincount(day, size * off, len(days))
        normal += np.diag(counts) - np.outer(counts, counts) / counts.sum()
    values, vectors = np.linalg.eigh(normal)
    real = values > 1e-8
    squares, freedom = float(((pull @ vectors[:, real]) ** 2 / values[real]).sum()), int(real.sum())
    counting = float(np.mean([counting_variance(plates) for plates in strains]))
    return Scatter(squares - freedom * counting, freedom), float(np.trace(normal))

"""Which single change to wild type best explains a measured strain.

Every parameter is first tried over a wide ladder of values with few worms. Each later round
reruns the promising values with all the worms, and splits the gaps that could hide a good value.
"""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wormdash.experiments.stages import Stages
from wormdash.inference.nearest.fit import Fit, is_tied, largest_misfit, student
from wormdash.inference.nearest.ranking import Target
from wormdash.inference.preferences import Measured, Preference
from wormdash.model.parameters import PARAMETERS, WILD_TYPE, in_use
from wormdash.model.strains import Strain

ROUNDS = 8  # after the ladder
_FIRST_WORMS = 96  # on a first look
_RERUNS, _SPLITS = 1, 2  # for each parameter in each round
_FACTORS = (0, 0.01, 0.1, 0.5, 0.9, 1.1, 2, 10, 100)
_OFFSETS = (0.01, 0.1, 1, 10)  # for what is 0 or can be negative, in units of its own scale


class _Trial(NamedTuple):
    fit: Fit
    full: bool  # run with all the protocol's worms

    @property
    def misfit(self) -> float:
        return self.fit.misfit if self.fit.moves_alike else np.inf


_Trials = dict[float, _Trial]  # by value
_Run = tuple[str, float, bool]  # parameter, value, with all the worms


@dataclass(frozen=True, eq=False)
class EditFit:
    parameter: str
    value: float
    wild: float  # the value that it was changed from
    fit: Fit
    # Where the value could be (95%), rising. Each range reaches out to the nearest value that was
    # ruled out, or to the last one tried.
    ranges: tuple[tuple[float, float], ...]
    searched: tuple[float, float]
    tied: bool  # with the best edit, which is tied with itself


def search_edits(target: Target) -> Stages[list[EditFit]]:
    """The best value of each parameter that came near the data, best first."""
    measured, protocol, wild = target.measured, target.protocol, target.wild_type.parameters
    first_look = protocol.alone().replace(
        plates=1, worms=min(_FIRST_WORMS, protocol.worms * protocol.plates)
    )
    trials: dict[str, _Trials] = {name: {} for name in in_use(wild)}
    planned = [(name, wild[name], True) for name in trials]
    planned += [(name, value, False) for name in trials for value in ladder(name, wild)]
    for rounds_left in range(ROUNDS, -1, -1):
        runs = [
            (
                "wt" if value == wild[name] else str(Strain(edits=((name, value),))),
                protocol if full else first_look,
            )
            for name, value, full in planned
        ]
        for (name, value, full), fit in zip(planned, (yield from target.fits(runs)), strict=True):
            trials[name][value] = _Trial(fit, full)
        planned = _next_runs(measured, trials, wild, last=rounds_left == 1)
        if not planned:
            break
    return _edits(measured, trials, wild)


def _least_misfit(trials: _Trials) -> float:
    return min(trial.misfit for trial in trials.values() if trial.full)


def _next_runs(
    measured: Measured, trials: dict[str, _Trials], wild: Mapping[str, float], last: bool
) -> list[_Run]:
    slack = student(measured, 0.95) ** 2
    # Of interest is what could fit or, while nothing does, what could beat the best so far.
    best = min(min(t.misfit for t in tried.values()) for tried in trials.values())
    best_full = min(map(_least_misfit, trials.values()))
    bar = max(largest_misfit(measured), min(best_full, 2 * best))
    planned = []
    for name, tried in trials.items():
        own_bar = min(bar, _least_misfit(tried) + slack)
        rough = sorted((t.misfit, value) for value, t in tried.items() if not t.full)
        planned += [(name, value, True) for misfit, value in rough[:_RERUNS] if misfit <= own_bar]
        gaps = []
        for low, high in itertools.pairwise(sorted(tried)):
            least = _best_between(measured, tried[low].fit.preference, tried[high].fit.preference)
            if least <= own_bar and (value := between(wild[name], low, high)) is not None:
                near = min(tried[low].misfit, tried[high].misfit)
                gaps.append((least + near / 10, value, last or near <= own_bar))
        planned += [(name, value, full) for _, value, full in sorted(gaps)[:_SPLITS]]
    return planned


def _best_between(measured: Measured, one: Preference, other: Preference) -> float:
    """The least misfit between two trials if each index runs from one to the other without
    overshooting. Infinite when they are alike, since there is then nothing new between them."""
    noise = measured.variance + (one.variance + other.variance) / 2
    if ((one.ci - other.ci) ** 2 <= 6 * noise).all():
        return np.inf
    nearest = np.clip(measured.ci, np.minimum(one.ci, other.ci), np.maximum(one.ci, other.ci))
    return float(((measured.ci - nearest) ** 2 / noise).sum())


def _edits(
    measured: Measured, trials: dict[str, _Trials], wild: Mapping[str, float]
) -> list[EditFit]:
    found = []
    for name, tried in trials.items():
        edits = [(name, v, t.fit) for v, t in tried.items() if t.full and v != wild[name]]
        if edits:
            found.append(min(edits, key=lambda entry: entry[2].order))
    found.sort(key=lambda entry: entry[2].order)
    slack = student(measured, 0.95) ** 2
    return [
        EditFit(
            name,
            value,
            wild[name],
            fit,
            _ranges(trials[name], fit.misfit + slack) if fit.stands else (),
            searched=(min(trials[name]), max(trials[name])),
            tied=is_tied(measured, found[0][2], fit),
        )
        for name, value, fit in found
    ]


def _ranges(trials: _Trials, bar: float) -> tuple[tuple[float, float], ...]:
    values = sorted(trials)
    ranges: list[tuple[float, float]] = []
    for n, value in enumerate(values):
        if trials[value].misfit <= bar:
            low, high = values[max(n - 1, 0)], values[min(n + 1, len(values) - 1)]
            if ranges and low <= ranges[-1][1]:
                low = ranges.pop()[0]
            ranges.append((low, high))
    return tuple(ranges)


def ladder(name: str, p: Mapping[str, float] = WILD_TYPE) -> list[float]:
    """Rising values that a worm could have, without the one in `p`."""
    wild, limits = p[name], PARAMETERS[name]
    if limits.low < 0 or wild == 0:
        scale = limits.size_in(p)
        values = [wild + sign * scale * offset for offset in _OFFSETS for sign in (-1, 1)]
    else:
        values = [wild * factor for factor in _FACTORS]
    short = (_rounded(value, min(abs(value - wild), abs(value))) for value in values)
    most = limits.in_life or limits.high
    return sorted({float(min(max(value, limits.low), most)) for value in short} - {wild})


def between(wild: float, low: float, high: float) -> float | None:
    """A value between two neighbours; None once they are too close to be worth splitting.

    Some parameters act within a thousandth of wild type and others only near zero, so a gap that
    spans a large ratio, seen from either place, is split on a log scale.
    """
    middle = (low + high) / 2
    for origin in (wild, 0.0):
        near, far = sorted((low - origin, high - origin), key=abs)
        if near * far >= 0 and abs(far) > 3 * abs(near):
            middle = origin + (math.copysign(math.sqrt(near * far), far) if near else far / 5)
            break
    if high - low < 0.02 * min(abs(middle - wild), abs(middle)):
        return None
    return _rounded(middle, min(middle - low, high - middle))


def _rounded(value: float, room: float) -> float:
    """As few digits as move the value by under a twentieth of `room`: links stay readable."""
    return round(value, 1 - math.floor(math.log10(room))) if room else value

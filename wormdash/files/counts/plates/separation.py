"""Whether a label parts plates by more than plates differ anyway.

An analysis of variance within each strain and cultivation. The spread between plates starts from
an assumed value, so that it is defined with one plate a group and is not tiny by luck with two.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.intp]  # for each plate, the number of its group

_SPREAD = 0.1  # the assumed standard deviation between plates, beyond counting
_WEIGHT = 4  # the assumption counts as this many plates
_WEIGHT_ALONE = 30  # and as this many where no group has a second plate
_LEVEL = 0.01
_LEVEL_ALONE = 0.05  # the test is weak there, and pooling by mistake is the worse error


class Evidence(NamedTuple):
    surprise: float  # the p value over the level that it has to pass: under 1 parts the plates
    step: float  # about how far the index moves between two values of the label

    @property
    def separates(self) -> bool:
        return self.surprise < 1


def codes_of(values: Sequence[object]) -> Codes:
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return np.array([numbers[value] for value in values], np.intp)


def crossed(first: Codes, *others: Codes) -> Codes:
    for other in others:
        first = np.unique(first * (other.max() + 1) + other, return_inverse=True)[1]
    return first


def evidence(ci: NDArray[np.float64], counting: float, groups: Codes, label: Codes) -> Evidence:
    """`counting` is the variance that a plate's index has from its number of worms alone."""
    finer = crossed(groups, label)
    gained, left = int(finer.max() - groups.max()), int(len(ci) - finer.max() - 1)
    if gained == 0:
        return Evidence(math.inf, 0.0)
    within = _squares(ci, finer)
    between = max(_squares(ci, groups) - within, 0.0)
    weight, level = (_WEIGHT, _LEVEL) if left else (_WEIGHT_ALONE, _LEVEL_ALONE)
    variance = (within + weight * (_SPREAD**2 + counting)) / (left + weight)
    p = f_tail(between / gained / variance, gained, left + weight)
    return Evidence(p / level, 2 * math.sqrt(between / len(ci)))


def _squares(ci: NDArray[np.float64], groups: Codes) -> float:
    means = np.bincount(groups, ci) / np.bincount(groups)
    return float(np.sum((ci - means[groups]) ** 2))


def f_tail(f: float, above: int, below: int) -> float:
    """The chance of an F this large, by Paulson's cube-root approximation to a normal deviate."""
    a, b, root = 2 / (9 * above), 2 / (9 * below), f ** (1 / 3)
    z = ((1 - b) * root - (1 - a)) / math.sqrt(a + b * root**2)
    return math.erfc(z / math.sqrt(2)) / 2

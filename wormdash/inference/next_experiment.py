"""The cultivation at which candidates differ most, if the lab's own plates could show that."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Stages
from wormdash.inference.preferences import Measured, predict

CULTIVATIONS = (0.0, 10.0, 25.0, 40.0, 50.0, 60.0, 75.0, 100.0, 150.0, 200.0)  # mM
FEWEST_PLATES, MOST_PLATES = 3, 24
_STANDARD_ERRORS = 2.8  # for a 5% test to find a difference four times in five
_ALLOWANCE = 0.05  # in index: the model's error in a difference, which no number of plates removes


class NextExperiment(NamedTuple):
    cultivation: float | None  # None if none would separate any candidates
    plates: int  # of the strain, and as many of the control beside it
    predictions: dict[str, float]  # each candidate's index there
    alike: tuple[tuple[str, ...], ...]  # groups that no cultivation separates


def next_experiment(
    candidates: Mapping[str, str], measured: Measured, protocol: Protocol, denominator: str
) -> Stages[NextExperiment]:
    """`candidates` holds a model strain under each name."""
    runs = [(strain, protocol) for strain in candidates.values()]
    found = yield from predict(runs, CULTIVATIONS, denominator, measured.plate_size)
    ci = np.array([preference.ci for preference in found])  # (candidates, cultivations)
    variance = np.array([preference.variance for preference in found])
    # The largest of many noisy differences is picked, so each is cut by its own noise.
    gap = np.maximum(np.abs(ci[:, None] - ci) - np.sqrt(variance[:, None] + variance), 0)
    room = np.maximum((gap / _STANDARD_ERRORS) ** 2 - _ALLOWANCE**2, 1e-12)
    plates = 2 * np.mean([level.plate_variance for level in measured.levels]) / room
    parted = plates <= MOST_PLATES  # (candidates, candidates, cultivations)

    names, groups = list(candidates), list[list[int]]()
    for n in range(len(names)):
        home = next((group for group in groups if not parted[n, group].any()), None)
        if home is None:
            groups.append([n])
        else:
            home.append(n)
    alike = tuple(tuple(names[n] for n in group) for group in groups if len(group) > 1)
    if not parted.any():
        return NextExperiment(None, 0, {}, alike)
    at = int((gap * parted).sum(axis=(0, 1)).argmax())
    needed = max(FEWEST_PLATES, math.ceil(plates[..., at][parted[..., at]].max()))
    predictions = dict(zip(names, ci[:, at].tolist(), strict=True))
    return NextExperiment(CULTIVATIONS[at], needed, predictions, alike)

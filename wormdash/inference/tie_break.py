"""The cultivation at which tied candidates differ most: the experiment to do next."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.running.stages import Stages
from wormdash.inference.preferences import ASSUMED_SPREAD, predict

CULTIVATIONS = (0.0, 10.0, 25.0, 40.0, 50.0, 60.0, 75.0, 100.0, 150.0, 200.0)  # mM
_STANDARD_ERRORS = 3.5  # the largest of many noisy differences is picked, so two would not do


class TieBreak(NamedTuple):
    cultivation: float | None  # None if no cultivation separates any of them
    predictions: dict[str, float]  # each candidate's index there
    alike: tuple[tuple[str, ...], ...]  # groups that no cultivation separates


def tie_break(strains: Sequence[str], protocol: Protocol, denominator: str) -> Stages[TieBreak]:
    preferences = yield from predict([(s, protocol) for s in strains], CULTIVATIONS, denominator)
    ci = np.array([preference.ci for preference in preferences])  # (strains, cultivations)
    variance = np.array([preference.variance for preference in preferences])
    gap = np.abs(ci[:, None] - ci)  # (strains, strains, cultivations)
    # A difference must stand out of the model's noise, and be large enough for a lab to see.
    gap *= gap > np.maximum(
        _STANDARD_ERRORS * np.sqrt(variance[:, None] + variance), ASSUMED_SPREAD
    )

    groups: list[list[int]] = []
    for n in range(len(strains)):
        home = next((group for group in groups if not gap[n, group].any()), None)
        if home is None:
            groups.append([n])
        else:
            home.append(n)
    alike = tuple(tuple(strains[n] for n in group) for group in groups if len(group) > 1)
    if not gap.any():
        return TieBreak(None, {}, alike)
    at = int(gap.sum(axis=(0, 1)).argmax())
    return TieBreak(CULTIVATIONS[at], dict(zip(strains, ci[:, at].tolist(), strict=True)), alike)

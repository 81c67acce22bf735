"""A strain's chemotaxis index across cultivations, measured or predicted, with its uncertainty."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.running.stages import Stages
from wormdash.inference.measured import MeasuredPlate, scored_worms

Values = NDArray[np.float64]  # one for each cultivation

# A few plates cannot show how much plates differ beyond counting noise, and one shows nothing.
# So the estimate starts from this standard deviation, with the weight of this many plates.
ASSUMED_SPREAD = 0.1
ASSUMED_WEIGHT = 4


@dataclass(frozen=True, eq=False)
class Preference:
    ci: Values
    variance: Values  # of each mean
    at_start: Values  # share of worms that stayed at the start; NaN where nobody counted


@dataclass(frozen=True, eq=False)
class Measured(Preference):
    strain: str
    cultivations: tuple[float, ...]  # mM, rising
    plates: tuple[tuple[float, ...], ...]  # the index of each plate, by cultivation
    freedom: int  # degrees of freedom behind `variance`


def _worm_variance(high: float, low: float, scored: float) -> float:
    """The variance of one worm's +1, 0 or −1. Half a worm a side keeps it above zero."""
    up, down = (high + 0.5) / (scored + 1.5), (low + 0.5) / (scored + 1.5)
    return up + down - (up - down) ** 2


def _counting_variance(plates: Sequence[MeasuredPlate]) -> float:
    """The variance of a plate's index from counting alone; 0 where only the index is known."""
    counted = np.array([(p.n_high, p.n_low, p.n_scored) for p in plates if p.n_scored], float)
    if not len(counted):
        return 0.0
    return _worm_variance(*counted.sum(axis=0)) * float((1 / counted[:, 2]).sum()) / len(plates)


def _share_at_start(plates: Sequence[MeasuredPlate]) -> float:
    shares = [p.n_start / p.n_total for p in plates if p.n_start is not None and p.n_total]
    return float(np.mean(shares)) if shares else np.nan


def measure(plates: Iterable[MeasuredPlate], assumed: float | None = None) -> list[Measured]:
    """A preference for each strain. Plates with no cultivation take `assumed`, or are left out."""
    strains: dict[str, dict[float, list[MeasuredPlate]]] = {}
    for plate in plates:
        cultivation = assumed if plate.cultivation is None else plate.cultivation
        if cultivation is not None:
            strains.setdefault(plate.strain, {}).setdefault(cultivation, []).append(plate)
    return [_measured(name, dict(sorted(groups.items()))) for name, groups in strains.items()]


def _measured(strain: str, groups: dict[float, list[MeasuredPlate]]) -> Measured:
    indices = tuple(tuple(plate.ci for plate in group) for group in groups.values())
    size = np.array([len(group) for group in indices])
    counting = np.array([_counting_variance(group) for group in groups.values()])
    seen = np.array([np.var(group, ddof=1) if len(group) > 1 else 0.0 for group in indices])
    # What counting does not explain is pooled over the strain's cultivations.
    freedom = int((size - 1).sum()) + ASSUMED_WEIGHT
    excess = max(float(((size - 1) * (seen - counting)).sum()), 0.0)
    spread = (excess + ASSUMED_WEIGHT * ASSUMED_SPREAD**2) / freedom
    return Measured(
        ci=np.array([np.mean(group) for group in indices]),
        variance=np.maximum(counting + spread, seen) / size,
        at_start=np.array([_share_at_start(group) for group in groups.values()]),
        strain=strain,
        cultivations=tuple(groups),
        plates=indices,
        freedom=freedom,
    )


def predicted(results: Sequence[AssayResult], denominator: str) -> Preference:
    """The model's index under the lab's denominator, with its own sampling noise."""
    columns = []
    for result in results:
        totals = result.totals
        high, low, start, total = (
            totals[f"n_{name}"] for name in ("high", "low", "start", "total")
        )
        scored = scored_worms(denominator, high, low, start, total)
        # A plate with no worm to score counts as 0, so a rare wanderer must not set the index.
        scorable = 1 - (1 - scored / total) ** result.assay.worms
        ci = scorable * (high - low) / max(scored, 1)
        variance = scorable**2 * _worm_variance(high, low, scored) / max(scored, 1)
        columns.append((ci, variance, start / total))
    return Preference(*np.array(columns).T)


@lru_cache(maxsize=2048)  # the page replays a search on every request
def _assays(strain: str, protocol: Protocol, cultivations: tuple[float, ...]) -> list[Assay]:
    fields = protocol.protocol
    return [Assay(strain=strain, cultivation=salt, **fields) for salt in cultivations]


def predict(
    runs: Sequence[tuple[str, Protocol]], cultivations: Sequence[float], denominator: str
) -> Stages[list[Preference]]:
    """A preference for each (strain, protocol)."""
    results = yield [assay for run in runs for assay in _assays(*run, tuple(cultivations))]
    step = len(cultivations)
    return [predicted(results[n : n + step], denominator) for n in range(0, len(results), step)]

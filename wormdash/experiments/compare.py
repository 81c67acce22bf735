"""Strains × cultivations, and how each strain differs from the first."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wormdash.arrays import Floats
from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.description import USUAL_CULTIVATIONS, Cultivations, Strains
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.experiments.statistics import margin95


class Comparison(Protocol):
    """Every strain at every cultivation, under one protocol.

    >>> compared = wd.run(wd.Comparison(strain=["wt", "inh-lf"], cultivation=25, plates=2))
    >>> [each.assay.strain for each in compared.results]
    ['wt', 'inh-lf']
    """

    strain: Strains = ("wt", "dag-gf", "pkc-1-lf")
    cultivation: Cultivations = USUAL_CULTIVATIONS

    def assays(self) -> Iterator[Assay]:
        for strain in self.strain:
            for cultivation in self.cultivation:
                yield Assay(strain=strain, cultivation=cultivation, **self.protocol)


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonResult(Result):
    comparison: Comparison
    results: Sequence[AssayResult]

    def rows(self) -> list[Row]:
        return [row for result in self.results for row in result.rows()]


class Difference(NamedTuple):
    mean: float
    margin: float | None  # half the 95% interval


def difference(values: Floats, reference: Floats) -> Difference:
    """Plates are paired: under one seed, plate 3 of every condition draws the same numbers."""
    return Difference(float(np.mean(values - reference)), margin95(values - reference))


def by_condition(results: Iterable[AssayResult | None]) -> dict[tuple[str, float], AssayResult]:
    """The finished results, by strain and cultivation."""
    return {(r.assay.strain, r.assay.cultivation): r for r in results if r is not None}

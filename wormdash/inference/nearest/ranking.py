"""The model's named strains in order of their distance from a measured one."""

from dataclasses import dataclass

from wormdash.experiments.stages import Stages
from wormdash.inference.nearest.fit import Fit, is_tied
from wormdash.inference.nearest.runs import Contest
from wormdash.inference.preferences import Measured
from wormdash.model.strains import MUTANTS

CANDIDATES = tuple(
    name for name, mutant in MUTANTS.items() if mutant.evidence in ("tested", "prediction")
)


@dataclass(frozen=True, eq=False)
class Ranking:
    measured: Measured
    fits: tuple[Fit, ...]  # best first
    leaders: tuple[Fit, ...]  # the best, and those tied with it

    @property
    def best(self) -> Fit:
        return self.fits[0]

    def fit(self, strain: str) -> Fit:
        return next(fit for fit in self.fits if fit.strain == strain)


def rank(contest: Contest) -> Stages[Ranking]:
    measured = contest.measured
    fits = yield from contest.fits([(strain, contest.protocol) for strain in CANDIDATES])
    fits.sort(key=lambda fit: fit.order)
    leaders = tuple(fit for fit in fits if is_tied(measured, fits[0], fit))
    return Ranking(measured, tuple(fits), leaders)

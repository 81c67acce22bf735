"""The model's named strains in order of their distance from a measured one."""

from dataclasses import dataclass

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.running.stages import Stages
from wormdash.inference.fit import Fit, fit_of, is_tied
from wormdash.inference.preferences import Measured, predict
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


def rank(measured: Measured, protocol: Protocol, denominator: str) -> Stages[Ranking]:
    runs = [(strain, protocol) for strain in CANDIDATES]
    preferences = yield from predict(runs, measured.cultivations, denominator)
    fits = [fit_of(measured, *pair) for pair in zip(CANDIDATES, preferences, strict=True)]
    fits.sort(key=lambda fit: fit.order)
    leaders = tuple(fit for fit in fits if is_tied(measured, fits[0], fit))
    return Ranking(measured, tuple(fits), leaders)

"""The model's named strains in order of their distance from a measured one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Stages
from wormdash.inference.nearest.fit import Fit, fit_of, is_tied
from wormdash.inference.preferences import Measured, predict
from wormdash.model.strains import MUTANTS, Strain, parse_strain

CANDIDATES = tuple(
    name for name, mutant in MUTANTS.items() if mutant.evidence in ("tested", "prediction")
)
_CALIBRATION_ERROR = 0.05  # in index: a fitted wild type is not the lab's exactly


class Target(NamedTuple):
    """A measured strain, and how model strains are run against it."""

    measured: Measured
    protocol: Protocol
    denominator: str
    wild_type: Strain = Strain()  # the paper's, or one fitted to the lab's control

    def on_wild_type(self, strain: str) -> str:
        own = parse_strain(strain)
        return str(Strain(own.mutants, self.wild_type.edits).edited(**dict(own.edits)))

    def fits(self, runs: Sequence[tuple[str, Protocol]]) -> Stages[list[Fit]]:
        measured, models = self.measured, [(self.on_wild_type(s), size) for s, size in runs]
        found = yield from predict(
            models, measured.cultivations, self.denominator, measured.plate_size
        )
        if self.wild_type.edits:
            found = [replace(p, variance=p.variance + _CALIBRATION_ERROR**2) for p in found]
        return [
            fit_of(measured, strain, preference, model)
            for (strain, _), (model, _), preference in zip(runs, models, found, strict=True)
        ]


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


def rank(target: Target) -> Stages[Ranking]:
    measured = target.measured
    fits = yield from target.fits([(strain, target.protocol) for strain in CANDIDATES])
    fits.sort(key=lambda fit: fit.order)
    leaders = tuple(fit for fit in fits if is_tied(measured, fits[0], fit))
    return Ranking(measured, tuple(fits), leaders)

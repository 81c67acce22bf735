"""How candidates are run against one measured strain."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Stages
from wormdash.inference.nearest.fit import Fit, fit_of
from wormdash.inference.preferences import Measured, predict
from wormdash.model.strains import Strain, parse_strain

_CALIBRATION_ERROR = 0.05  # in index: a fitted wild type is not the lab's exactly


class Contest(NamedTuple):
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

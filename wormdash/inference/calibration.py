"""The model's wild type fitted to a lab's control, with all that the fit leaves uncertain."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wormdash.arrays import Floats
from wormdash.inference.lesion_grid import WildTypes
from wormdash.inference.preferences import Level, Measured, Preference
from wormdash.model.strains import Strain

ALLOWANCE = 0.1  # in index: how far a sound model may be off at each cultivation
_ACROSS_CULTIVATIONS = 0.5  # the correlation of one day's shifts
_STANDARD_ERRORS = 2.5


@dataclass(frozen=True, eq=False)
class Calibration:
    wild: WildTypes
    control: Measured | None  # without one, every wild type is as likely
    weights: Floats  # the probability of each of them
    best: int
    allowance: float
    missed: tuple[float, ...]  # the cultivations at which even the best is off

    @property
    def strain(self) -> Strain:
        return self.wild.strain(self.best)

    @property
    def fit(self) -> Preference:
        columns = self.wild.columns(self.control.cultivations if self.control else ())
        return Preference(*(values[self.best, 0, columns] for values in self.wild.ladder[1:]))


def noise(levels: Sequence[Level], day_variance: float) -> Floats:
    """The covariance of these means. Those that share days are off together."""
    shared = np.array(
        [
            [
                sum(share * b.days.get(day, 0) for day, share in a.days.items())
                * (1 if a.salt == b.salt else _ACROSS_CULTIVATIONS)
                for b in levels
            ]
            for a in levels
        ]
    )
    return (
        np.diag([level.plate_variance / level.plates for level in levels]) + day_variance * shared
    )


def calibrate(wild_types: WildTypes, control: Measured | None) -> Calibration:
    wild = wild_types.ladder
    if control is None:
        everyone = np.full(len(wild.ci), 1 / len(wild.ci))
        return Calibration(wild_types, None, everyone, len(everyone) // 2, ALLOWANCE, ())
    columns = wild_types.columns(control.cultivations)
    gaps = control.ci - wild.ci[:, 0, columns]  # (wild types, cultivations)
    known = noise(control.levels, control.day_variance) + np.diag(
        wild.variance[:, 0, columns].mean(axis=0)
    )

    def misfits(allowance: float) -> Floats:
        inverse = np.linalg.inv(known + allowance**2 * np.eye(len(columns)))
        return np.asarray(((gaps @ inverse) * gaps).sum(axis=1))

    # Where the plates cannot tell, as with a single cultivation, prefer the middle of the grid.
    off_centre = np.abs(np.arange(len(gaps)) - len(gaps) // 2) * 1e-6
    best = int((misfits(ALLOWANCE) + off_centre).argmin())
    off = np.abs(gaps[best])
    missed = off > ALLOWANCE + _STANDARD_ERRORS * np.sqrt(np.diag(known))
    allowance = float(off.max()) if missed.any() else ALLOWANCE
    misfit = misfits(allowance)
    weights = np.exp((misfit.min() - misfit) / 2)
    salts = tuple(salt for salt, miss in zip(control.cultivations, missed, strict=True) if miss)
    return Calibration(wild_types, control, weights / weights.sum(), best, allowance, salts)

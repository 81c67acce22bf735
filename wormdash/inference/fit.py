"""How far a predicted preference is from a measured one, and whether noise can explain that."""

import math
from dataclasses import dataclass

import numpy as np

from wormdash.inference.preferences import Measured, Preference

REJECT_BELOW = 0.01  # the chance of calling the true strain a misfit

# An index of 0 can mean "wandered everywhere" or "never moved". The share at the start tells
# these apart, but it is too fragile in the model to be fitted, so only a gross mismatch counts.
START_MISMATCH = 0.5


@dataclass(frozen=True, eq=False)
class Fit:
    strain: str  # the model's
    preference: Preference
    distance: float  # root mean square difference in chemotaxis index
    margin: float  # half the 95% interval of `distance`
    misfit: float  # squared differences over their variances, summed
    p_value: float
    moves_alike: bool

    @property
    def fits(self) -> bool:
        return self.moves_alike and self.p_value >= REJECT_BELOW

    @property
    def order(self) -> tuple[bool, bool, float]:
        """Sorts the nearest first, but never a misfit ahead of a fit."""
        return not self.fits, not self.moves_alike, self.distance


def student(measured: Measured, level: float) -> float:
    """How many standard errors a two-sided interval at `level` spans on each side."""
    from scipy.special import stdtrit

    return float(stdtrit(measured.freedom, (1 + level) / 2))


def largest_misfit(measured: Measured) -> float:
    """The misfit past which a strain does not fit."""
    from scipy.special import fdtri

    size = len(measured.ci)
    return size * float(fdtri(size, measured.freedom, 1 - REJECT_BELOW))


def fit_of(measured: Measured, strain: str, preference: Preference) -> Fit:
    from scipy.special import fdtrc

    gap, variance = measured.ci - preference.ci, measured.variance + preference.variance
    size, misfit = len(gap), float((gap**2 / variance).sum())
    # Only noise along the gap changes its length; with no gap, every direction does.
    noise = np.average(variance, weights=gap**2 if (gap**2).any() else None)
    return Fit(
        strain,
        preference,
        distance=math.sqrt((gap**2).mean()),
        margin=student(measured, 0.95) * math.sqrt(noise / size),
        misfit=misfit,
        p_value=float(fdtrc(size, measured.freedom, misfit / size)),
        moves_alike=not (np.abs(measured.at_start - preference.at_start) > START_MISMATCH).any(),
    )


def is_tied(measured: Measured, best: Fit, other: Fit) -> bool:
    """Whether noise could explain that `other` is further from the data than `best`."""
    if (other.fits, other.moves_alike) != (best.fits, best.moves_alike):
        return False
    near, far = measured.ci - best.preference.ci, measured.ci - other.preference.ci
    # Both distances use the same plates, so the plates' noise counts only where the two differ.
    variance = (
        (far - near) ** 2 * measured.variance
        + near**2 * best.preference.variance
        + far**2 * other.preference.variance
    )
    lead = float((far**2 - near**2).sum())
    return lead <= student(measured, 1 - REJECT_BELOW) * 2 * math.sqrt(variance.sum())

"""How far a predicted preference is from a measured one, and whether noise can explain that."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wormdash.inference.preferences import Measured, Preference

REJECT_BELOW = 0.01  # the chance of calling the true strain a misfit

# An index of 0 can mean "wandered everywhere" or "never moved". The share at the start tells
# these apart, but it is too fragile in the model to be fitted, so only a gross mismatch counts.
START_MISMATCH = 0.5


# Plates that would pass a distance this large are too few to show a fit, as is one a level.
LARGEST_UNSEEN = 0.4
_FAR = 5000  # a χ² past which a distance is normal, and SciPy's search unreliable


@dataclass(frozen=True, eq=False)
class Fit:
    strain: str  # the model's, as it is named
    model: str  # the same in full, on the wild type that it was run on
    preference: Preference
    distance: float  # root mean square difference in chemotaxis index
    misfit: float  # squared differences over their variances, summed
    p_value: float
    moves_alike: bool
    decisive: bool  # whether the plates are enough to show a misfit
    noise: float  # the variance of one difference
    freedom: int

    @property
    def stands(self) -> bool:
        """Nothing rules it out."""
        return self.moves_alike and self.p_value >= REJECT_BELOW

    @property
    def fits(self) -> bool:
        return self.stands and self.decisive

    @property
    def order(self) -> tuple[bool, bool, float]:
        """Sorts the nearest first, but never one that is ruled out ahead of one that stands."""
        return not self.stands, not self.moves_alike, self.distance

    @cached_property
    def interval(self) -> tuple[float, float]:
        """Where the true distance is (95%). Noise lengthens a distance, the more so the more
        cultivations there are, so the ends come from the noncentral χ² and not from a ±."""
        from scipy.special import chdtr, chndtrinc, ndtr, stdtrit

        size = len(self.preference.ci)
        squares, reach = size * self.distance**2 / self.noise, stdtrit(self.freedom, 0.975)

        def end(side: int) -> float:
            below = ndtr(-side * reach)  # wider than 2.5%, since the noise is only estimated
            if chdtr(size, squares) <= below:
                return 0.0
            if squares > _FAR:
                return float(self.distance + side * reach * math.sqrt(self.noise / size))
            return math.sqrt(chndtrinc(squares, size, below) * self.noise / size)

        # A distance that is small by luck must not claim more than the plates can know.
        return end(-1), max(end(1), self.distance + math.sqrt(self.noise / size))

    @property
    def margin(self) -> float:
        """The longer arm of `interval`."""
        return max(abs(end - self.distance) for end in self.interval)


def student(measured: Measured, level: float) -> float:
    """How many standard errors a two-sided interval at `level` spans on each side."""
    from scipy.special import stdtrit

    return float(stdtrit(measured.freedom, (1 + level) / 2))


def largest_misfit(measured: Measured) -> float:
    """The misfit past which a strain does not fit."""
    from scipy.special import fdtri

    size = len(measured.ci)
    return size * float(fdtri(size, measured.freedom, 1 - REJECT_BELOW))


def _is_decisive(measured: Measured) -> bool:
    replicated = max(level.plates for level in measured.levels) > 1
    unseen = largest_misfit(measured) * float(measured.variance.mean()) / len(measured.levels)
    return replicated and unseen <= LARGEST_UNSEEN**2


def fit_of(measured: Measured, strain: str, preference: Preference, model: str = "") -> Fit:
    from scipy.special import fdtrc

    gap, variance = measured.ci - preference.ci, measured.variance + preference.variance
    size, misfit = len(gap), float((gap**2 / variance).sum())
    along_gap = np.average(variance, weights=gap**2 if (gap**2).any() else None)
    return Fit(
        strain,
        model or strain,
        preference,
        distance=math.sqrt((gap**2).mean()),
        misfit=misfit,
        p_value=float(fdtrc(size, measured.freedom, misfit / size)),
        moves_alike=not (np.abs(measured.at_start - preference.at_start) > START_MISMATCH).any(),
        decisive=_is_decisive(measured),
        noise=float(max(along_gap, variance.mean())),
        freedom=measured.freedom,
    )


def is_tied(measured: Measured, best: Fit, other: Fit) -> bool:
    """Whether noise could explain that `other` is further from the data than `best`."""
    if (other.stands, other.moves_alike) != (best.stands, best.moves_alike):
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

"""The probability of each lesion class, for one strain against its control.

A strain's mean indices are the model's, plus the model's error, plus the noise of plates and days.
The control shows what the model's error is for the wild type. A strain shares that error fully if
nothing changed, and less the further its lesion moves it. All wild types and all strengths are
summed over.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Floats
from wormdash.inference.calibration import Calibration, noise
from wormdash.inference.lesion_grid import Ladder
from wormdash.inference.lesions import LESIONS, NONE, RESPONSE, STEPS, UNEXPLAINED, VISIBLE
from wormdash.inference.next_experiment import NextExperiment
from wormdash.inference.preferences import Measured, Preference
from wormdash.model.strains import Strain

_Kept = NDArray[np.intp]  # the wild types that the control leaves in the running

NAMED = 0.75  # the probability from which a step is named
RIVAL = 0.1  # that from which a class is still in the running
BACKGROUND = 0.03  # in index: how far two sound strains may differ
_SHARED_WITHIN = 0.3  # in index: a lesion of this size shares 60% of the control's error
_FRAGILE = 0.6  # in index: more error where nearly all stay, and the index is that of a few strays
_INDIFFERENT = 0.2  # in index: a control under this everywhere has no preference to lose
_MOST_FREEDOM = 30  # of Student's t, so that tails stay long however many plates there are
_NEGLIGIBLE = 3e-3  # of the best wild type's probability
RANGE = 0.9  # of a lesion's probability that its range of strength holds

# The share at the start is compared as arcsin √share, whose counting noise is level. In radians:
_START_PLATE = 0.12  # the spread between plates
_START_BACKGROUND = 0.04  # how far two sound strains may differ
_START_UNKNOWN = 0.2  # how far the model may be off, with no control to show it
_START_RELATIVE, _START_FREEDOM = 0.4, 4  # the model is poor at the size of a change


class Obstacle(Enum):
    NOT_SALT = auto()
    STARVED = auto()
    NO_CONTROL = auto()
    ONE_CULTIVATION = auto()
    CONTROL_MISSED = auto()
    CONTROL_INDIFFERENT = auto()


class Cause(NamedTuple):
    """A class of change, and how it would account for a strain."""

    lesion: str
    probability: float
    wild_type: Strain | None = None  # the one on which the lesion fits best
    strain: Strain | None = None  # that, with the lesion at its likeliest strength
    preference: Preference | None = None  # of `strain`
    strength: tuple[float, float] | None = None  # the parameter's range, the slighter end first
    reaches_complete: bool = False


@dataclass(frozen=True, eq=False)
class Diagnosis:
    measured: Measured
    calibration: Calibration
    causes: tuple[Cause, ...]  # the likeliest first
    next_experiment: NextExperiment | None = None

    def chance(self, *lesions: str) -> float:
        return sum(cause.probability for cause in self.causes if cause.lesion in lesions)

    @property
    def differs(self) -> bool:
        return self.chance(NONE) < RIVAL

    @property
    def obstacles(self) -> list[Obstacle]:
        return obstacles(self.measured, self.calibration.control, bool(self.calibration.missed))

    @property
    def step(self) -> str | None:
        """The one step that these plates single out, if they do."""
        first = self.causes[0]
        if self.obstacles or not self.differs or first.lesion not in STEPS:
            return None
        return first.lesion if first.probability >= NAMED else None


def obstacles(measured: Measured, control: Measured | None, missed: bool) -> list[Obstacle]:
    """Why no step can be named, whatever the probabilities are. The gravest comes first."""
    assays = {each.assay for each in (measured, control) if each}
    shared = set(measured.cultivations) & set((control or measured).cultivations)
    found = {
        Obstacle.NOT_SALT: "other" in assays,
        Obstacle.STARVED: "starved" in assays,
        Obstacle.NO_CONTROL: control is None,
        Obstacle.ONE_CULTIVATION: len(shared) < 2,
        Obstacle.CONTROL_INDIFFERENT: control is not None and abs(control.ci).max() < _INDIFFERENT,
        Obstacle.CONTROL_MISSED: missed,
    }
    return [obstacle for obstacle, holds in found.items() if holds]


def diagnose(
    measured: Measured, calibration: Calibration, ladders: Mapping[str, Ladder]
) -> Diagnosis:
    weights = calibration.weights
    kept = np.flatnonzero(weights > _NEGLIGIBLE * weights.max())
    likelihood = _Likelihood(measured, calibration, kept)
    found = []
    for name, lesion in LESIONS.items():
        if name == UNEXPLAINED:
            found.append((lesion.prior * likelihood.for_anything(), Cause(name, 0)))
            continue
        ladder = ladders.get(name, likelihood.wild)
        prior = 1.0 if name == NONE else _strength_prior(ladder, likelihood, lesion.complete_share)
        joint = weights[kept, None] * prior * likelihood.of(ladder)  # (wild types, rungs)
        found.append((lesion.prior * joint.sum(), _cause(name, ladder, joint, likelihood)))
    total = sum(mass for mass, _ in found)
    causes = [cause._replace(probability=float(mass / total)) for mass, cause in found]
    return Diagnosis(measured, calibration, tuple(sorted(causes, key=lambda v: -v.probability)))


def _angle(share: Floats) -> Floats:
    return np.arcsin(np.sqrt(np.clip(share, 0, 1)))


def _strength_prior(ladder: Ladder, likelihood: "_Likelihood", complete: float) -> Floats:
    """(wild types, rungs). It rises along the path that the indices take, from the first visible
    change to the last, and the share `complete` is on the last rung."""
    kept, columns = likelihood.kept, likelihood.columns
    start = _angle(ladder.at_start[kept][:, :, columns]).mean(axis=2, keepdims=True)
    path = np.concatenate([ladder.ci[kept][:, :, columns], start], axis=2)
    lengths = np.linalg.norm(np.diff(path, axis=1, prepend=path[:, :1]), axis=2)
    visible = np.maximum.accumulate(np.abs(path - path[:, :1]).max(axis=2) >= VISIBLE, axis=1)
    lengths = np.where(visible, lengths, 0)
    along = lengths.cumsum(axis=1) / np.maximum(lengths.sum(axis=1, keepdims=True), 1e-12)
    prior = (1 - complete) * np.diff(along**2, axis=1, prepend=0)
    prior[:, -1] += 1 - prior.sum(axis=1)
    return np.asarray(prior)


def _student(squares: Floats, size: int, freedom: int) -> Floats:
    """The density of a standard multivariate t, at this squared distance."""
    scale = math.lgamma((freedom + size) / 2) - math.lgamma(freedom / 2)
    scale -= size / 2 * math.log(freedom * math.pi)
    return np.asarray(np.exp(scale - (freedom + size) / 2 * np.log1p(squares / freedom)))


class _Likelihood:
    """How likely a strain's plates are, given those of its control."""

    def __init__(self, measured: Measured, calibration: Calibration, kept: _Kept) -> None:
        self.measured, self.calibration, self.kept = measured, calibration, kept
        wild, control = calibration.wild, calibration.control
        self.columns, self.wild = wild.columns(measured.cultivations), wild.ladder
        others = control.levels if control else ()
        own, theirs = slice(len(self.columns)), slice(len(self.columns), None)
        their_columns = wild.columns([level.salt for level in others])

        # The wild type's sampling noise is one more part of the model's error.
        self.error = calibration.allowance**2 + self.wild.variance[kept, 0].mean(axis=0)
        joint = noise([*measured.levels, *others], measured.day_variance)
        self.own_noise, self.shared_noise = joint[own, own], joint[own, theirs]
        self.same_salt = np.equal.outer(self.columns, their_columns) * self.error[their_columns]
        self.their_inverse = np.linalg.inv(
            joint[theirs, theirs] + np.diag(self.error[their_columns])
        )
        self.their_gaps = [level.ci for level in others] - self.wild.ci[kept, 0][:, their_columns]

    def of(self, ladder: Ladder) -> Floats:
        """(wild types, rungs)"""
        ci, variance = (values[self.kept][:, :, self.columns] for values in ladder[1:3])
        weights = self.calibration.weights[self.kept]
        moved = np.average((ci - ci[:, :1]) ** 2, axis=0, weights=weights)  # (rungs, cultivations)
        sharing = np.exp(-(moved + moved.mean(axis=1, keepdims=True)) / (4 * _SHARED_WITHIN**2))

        sampling = variance.mean(axis=0)
        sampling[0] = 0  # the wild type's is in `error`
        stayed = np.average(ladder.at_start[self.kept][:, :, self.columns], axis=0, weights=weights)
        apart = self.error[self.columns] + BACKGROUND**2 + sampling + (_FRAGILE * stayed**2) ** 2
        with_control = self.shared_noise + sharing[:, :, None] * self.same_salt
        gain = with_control @ self.their_inverse  # (rungs, own, control's)
        covariance = self.own_noise + apart[:, :, None] * np.eye(len(self.columns))
        covariance -= gain @ with_control.swapaxes(1, 2)

        gaps = self.measured.ci[:, None] - ci.transpose(1, 2, 0) - gain @ self.their_gaps.T
        squares = (gaps * np.linalg.solve(covariance, gaps)).sum(axis=1).T
        freedom = min(self.measured.pooled_freedom, _MOST_FREEDOM)
        density = _student(squares, len(self.columns), freedom)
        return np.asarray(
            density * np.exp(-np.linalg.slogdet(covariance)[1] / 2) * self._start(ladder)
        )

    def for_anything(self) -> float:
        """Any indices at all; and a share at the start that is as likely the control's as any."""
        start = 1.0
        if not np.isnan(self.measured.at_start).all():
            as_wild = self.calibration.weights[self.kept] @ self._start(self.wild)[:, 0]
            start = float(as_wild + 2 / math.pi) / 2
        return start / 2 ** len(self.columns)

    def _start(self, ladder: Ladder) -> Floats:
        counted = ~np.isnan(self.measured.at_start)
        if not counted.any():
            return np.ones((len(self.kept), 1))
        model = _angle(ladder.at_start[self.kept][:, :, self.columns][:, :, counted]).mean(axis=2)
        change, control = model - model[:, :1], self.calibration.control
        seen, allowed = _angle(self.measured.at_start[counted]).mean(), _START_UNKNOWN
        if control and not np.isnan(control.at_start).all():
            seen, model = seen - np.nanmean(_angle(control.at_start)), change
            plates = (sum(level.plates for level in m.levels) for m in (self.measured, control))
            allowed = math.hypot(_START_BACKGROUND, *(_START_PLATE / n**0.5 for n in plates))
        width = np.hypot(allowed, _START_RELATIVE * change)
        return np.asarray(_student(((seen - model) / width) ** 2, 1, _START_FREEDOM) / width)


def _cause(name: str, ladder: Ladder, joint: Floats, likelihood: _Likelihood) -> Cause:
    lesion, calibration = LESIONS[name], likelihood.calibration
    row, rung = np.unravel_index(joint.argmax(), joint.shape)
    best = calibration.best if name == NONE and calibration.control else int(likelihood.kept[row])
    wild_type = calibration.wild.strain(best)
    preference = Preference(*(values[best, rung, likelihood.columns] for values in ladder[1:]))
    if name == NONE:
        return Cause(name, 0, wild_type, wild_type, preference)

    last, values = len(ladder.values) - 1, [float(f"{value:.3g}") for value in ladder.values]
    if name == RESPONSE:
        strain = calibration.wild.strain(best, share=values[rung])
    elif rung == last and lesion.complete:
        strain = Strain((lesion.complete,), wild_type.edits)
    else:
        strain = wild_type.edited(**{lesion.parameter: values[rung]})
    running = np.cumsum(joint.sum(axis=0))
    slight, strong = np.searchsorted(running, running[-1] * np.array([1 - RANGE, 1 + RANGE]) / 2)
    # Out to the neighbouring rungs, since the truth lies between rungs.
    slight, strong = max(slight - 1, 0), min(strong + 1, last)
    ends = values[slight], values[strong]
    return Cause(name, 0, wild_type, strain, preference, ends, bool(strong == last))

"""Calibrations and diagnoses in words. A probability is the model's, and never a finding."""

from collections.abc import Iterable

import numpy as np

from wormdash.inference import spread
from wormdash.inference.calibration import ALLOWANCE, Calibration
from wormdash.inference.diagnosis import BACKGROUND, RANGE, Diagnosis, Verdict
from wormdash.inference.findings import RIVAL, Findings
from wormdash.inference.lesions import COMPLETE_SHARE, LESIONS, NONE, UNEXPLAINED, VISIBLE
from wormdash.inference.next_experiment import CULTIVATIONS, MOST_PLATES, NextExperiment
from wormdash.model.parameters import PARAMETERS, WILD_TYPE

CAUTION = (
    "These are hypotheses to test, not findings. The model has two neurons, and a change outside "
    "them can give the same counts. Its probabilities have been checked on simulated labs only."
)
UNCALIBRATED = (
    "No control is used. Your strains are set against the paper's own, which assumes that your "
    "wild type scores as the paper's does: at the bench, a perfect −1, 0 and +1."
)
PRIORS = (
    f"Before the plates, none has {LESIONS[NONE].prior:.0%}, each of the seven lesions "
    f"{LESIONS['sensing'].prior:.0%}, and unexplained, which is any indices at all, "
    f"{LESIONS[UNEXPLAINED].prior:.0%}. A lesion is complete with a chance of "
    f"{COMPLETE_SHARE:.0%}, and otherwise anywhere from that down to a change of {VISIBLE:g} in "
    "index; less counts as none.",
    f"The spread between plates starts from {spread.ASSUMED_SPREAD:g} in index, with the weight of "
    f"{spread.ASSUMED_WEIGHT} plates, and that between days from {spread.ASSUMED_DAY_SPREAD:g}. "
    f"The model may be off by {ALLOWANCE:g} at each cultivation, and two sound strains may differ "
    f"by {BACKGROUND:g}. A range of strength holds {RANGE:.0%} of its class's probability.",
)
WORTH_DETAIL = 0.01  # the probability under which a class's strength means nothing
_LIKELY = 0.6
_WEAK_CONTROL = 0.2  # in index


def listing(names: Iterable[str], word: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last


def _salts(salts: Iterable[float]) -> str:
    return listing(f"{salt:g}" for salt in salts) + " mM"


def percent(probability: float) -> str:
    """No model earns a 0 or a 100."""
    return "<1%" if probability < 0.005 else ">99%" if probability > 0.99 else f"{probability:.0%}"


def strength_text(verdict: Verdict) -> str:
    if verdict.strength is None:
        return ""
    parameter, (slight, strong) = PARAMETERS[LESIONS[verdict.lesion].parameter], verdict.strength
    end = "the complete lesion" if verdict.reaches_complete else f"{strong:g}"
    wild = f"wild type {WILD_TYPE[parameter.name]:g} {parameter.unit}"
    return f"{parameter.name} from {slight:g} to {end} ({wild})"


def warnings(findings: Findings) -> list[str]:
    """What must be read before any answer."""
    said, lacking = [], []
    for condition, calibration in findings.calibrations.items():
        if (control := calibration.control) is None:
            lacking.append(condition)
        elif calibration.missed:
            said.append(
                f"Even the fitted model misses your control, {control.label}, when raised at "
                f"{_salts(calibration.missed)}, by up to {calibration.allowance:.2f}. Check the "
                "method and the sides. The answers allow for that error, so trust them less."
            )
        elif np.abs(control.ci).max() < _WEAK_CONTROL:
            said.append(
                f"Your control, {control.label}, shows almost no preference, so a mutant that has "
                "lost one would look the same."
            )
    if lacking:
        where = (
            f" for {listing(name or 'plates with no condition' for name in lacking)}"
            if any(lacking)
            else ""
        )
        said.append(
            f"No control was found{where}. The answers assume only that your wild type is one that "
            "the model can be, so a weak or biased wild type cannot be told from a mutant. Choose "
            "the control if the file has one."
        )
    return said


def about_calibration(calibration: Calibration) -> str:
    if (control := calibration.control) is None:
        return ""
    off = float(np.abs(control.ci - calibration.fit.ci).max())
    return (
        f"The model's wild type was fitted to {control.label}, as {calibration.strain}. It is off "
        f"by at most {off:.2f}. A fit is not a validation: two values were free."
    )


def headline(findings: Findings) -> str:
    if missed := [c.control for c in findings.calibrations.values() if c.control and c.missed]:
        return f"The model cannot match your control, {missed[0].label}"
    total = len(findings.diagnoses)
    if not total:
        return "The model is fitted to your control; there is no other strain"
    controlled = all(each.calibration.control for each in findings.diagnoses)
    changed = sum(_chance(each, NONE) < RIVAL for each in findings.diagnoses)
    against = "the control" if controlled else "any wild type of the model"
    noun, verb = "strain" if total == 1 else "strains", "differs" if changed == 1 else "differ"
    return f"{changed} of {total} {noun} clearly {verb} from {against}"


def _chance(diagnosis: Diagnosis, lesion: str) -> float:
    return next(v.probability for v in diagnosis.verdicts if v.lesion == lesion)


def sentence(diagnosis: Diagnosis) -> str:
    """What the plates show, and then what the model makes of it."""
    first, second = diagnosis.verdicts[:2]
    one, two = (f"{LESIONS[v.lesion].meaning} ({percent(v.probability)})" for v in (first, second))
    cause = f"most likely {one}" if first.probability >= _LIKELY else f"perhaps {one}, or {two}"
    seen = _difference(diagnosis)
    return f"{seen}: {cause}." if seen else f"{cause[0].upper()}{cause[1:]}."


def _difference(diagnosis: Diagnosis) -> str:
    control = diagnosis.calibration.control
    theirs = {level.salt: level for level in control.levels} if control else {}
    pairs = [(own, theirs[own.salt]) for own in diagnosis.measured.levels if own.salt in theirs]
    if not pairs or control is None:
        return ""
    clear = [
        (own.salt, own.ci - other.ci)
        for own, other in pairs
        if abs(own.ci - other.ci) > max(VISIBLE, 2 * (own.variance + other.variance) ** 0.5)
    ]
    parts = [
        f"{word} at {_salts(salts)}"
        for word, sign in (("higher", 1), ("lower", -1))
        if (salts := [salt for salt, gap in clear if gap * sign > 0])
    ]
    stayed = [
        a.at_start - b.at_start
        for a, b in pairs
        if a.at_start is not None and b.at_start is not None
    ]
    lingers = ", and more worms stay at the start" if stayed and np.mean(stayed) > VISIBLE else ""
    if not parts:
        yet = lingers.replace("and", "but")
        return f"Its index is not clearly different from that of {control.strain}{yet}"
    return f"Against {control.strain}, its index is {', and '.join(parts)}{lingers}"


def remarks(diagnosis: Diagnosis) -> list[str]:
    """What limits this answer, and what to do next."""
    measured, control, said = diagnosis.measured, diagnosis.calibration.control, []
    if max(level.plates for level in measured.levels) == 1:
        said.append(
            "With one plate a cultivation, this strain's spread cannot be seen and its means are "
            "rough, so the probabilities are flatter than more plates would make them."
        )
    if len(measured.levels) == 1:
        said.append("One cultivation says little: many changes give the same index there.")
    if control and measured.day_variance:
        own, theirs = ({d for level in m.levels for d in level.days} for m in (measured, control))
        if not own & theirs:
            said.append(
                "It was never run on the same day as the control, so a day could be the cause."
            )
    if np.isnan(measured.at_start).all() and _chance(diagnosis, "movement") >= RIVAL:
        said.append(
            "Count the worms left at the start: slow crawling shows there, not in the index."
        )
    return said + about_next(diagnosis.next_experiment)


def about_next(found: NextExperiment | None) -> list[str]:
    if found is None:
        return []
    said = []
    if found.cultivation is not None:
        indices = ", ".join(f"{name} {ci:+z.2f}" for name, ci in found.predictions.items())
        said.append(
            f"To tell them apart, raise worms at {found.cultivation:g} mM, where the model expects "
            f"{indices}. At your spread that takes about {found.plates} plates, and as many of the "
            "control on the same days."
        )
    said += [
        f"{listing(group)} are indistinguishable by chemotaxis index at your spread, even with "
        f"{MOST_PLATES} plates at any cultivation from {CULTIVATIONS[0]:g} to "
        f"{CULTIVATIONS[-1]:g} mM."
        for group in found.alike
    ]
    return said

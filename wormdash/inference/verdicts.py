"""One verdict for each strain, and what must be said beside it.

A strain differs from its control if Dunnett's test says so beyond what days and repeated testing
could do, or if the model, which weighs all cultivations and the worms at the start, rules out no
change. A probability is the model's, and never a finding.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from wormdash.inference import spread
from wormdash.inference.calibration import ALLOWANCE, Calibration
from wormdash.inference.diagnosis import BACKGROUND, RANGE, RIVAL, Cause, Diagnosis, Obstacle
from wormdash.inference.dunnett import LEVEL
from wormdash.inference.lesions import LESIONS, NONE, RESPONSE, UNEXPLAINED, VISIBLE, WEAKENING
from wormdash.inference.next_experiment import CULTIVATIONS, MOST_PLATES, NextExperiment
from wormdash.inference.plate_statistics import PlateGroup

MINOR = 0.02  # classes under this probability are folded into one line
SUREST = 0.95  # a model that has met only simulated labs earns no more
HYPOTHESES = (
    "These are hypotheses to test, not findings. The model has two neurons, and a change outside "
    "them, or two changes at once, can give the same counts."
)
AMONG_LISTED = (
    "A probability holds only among the listed classes, and has been checked on simulated labs "
    f"only. {HYPOTHESES}"
)
UNCALIBRATED = (
    "No control is used. Your strains are set against the paper's own, which assumes that your "
    "wild type scores as the paper's does: at the bench, a perfect −1, 0 and +1."
)
_NEEDED = (
    "both the strain and its control raised at two or more salt levels, best 25, 50 and 100 mM"
)
NO_CULTIVATION = (
    "These plates give no cultivation, so they get statistics alone. To name a step, the model "
    f"needs fed worms on a gradient of NaCl, with {_NEEDED}."
)
PRIORS = (
    f"Before the plates, none has {LESIONS[NONE].prior:.0%}, each of the seven steps "
    f"{LESIONS['sensing'].prior:.0%}, a weaker response {LESIONS[RESPONSE].prior:.0%}, and "
    f"unexplained, which is any indices at all, {LESIONS[UNEXPLAINED].prior:.0%}. A strong lesion "
    f"is taken as likelier than a slight one, and a change under {VISIBLE:g} in index as none.",
    f"The spread between plates starts from {spread.ASSUMED_SPREAD:g} in index, with the weight of "
    f"{spread.ASSUMED_WEIGHT} plates, and that between days from {spread.ASSUMED_DAY_SPREAD:g}. "
    f"The model may be off by {ALLOWANCE:g} at each cultivation, and two sound strains may differ "
    f"by {BACKGROUND:g}. A range of strength holds {RANGE:.0%} of its class's probability.",
)
# How each ends "No step can be named ...", and what would be needed.
OBSTACLES = {
    Obstacle.NOT_SALT: (
        "from a stimulus that is not salt",
        "The model holds only the circuit for NaCl, so it needs plates with a salt gradient.",
    ),
    Obstacle.STARVED: (
        "from starved worms",
        "Starvation changes salt preference in a way that the model lacks, so it needs fed worms.",
    ),
    Obstacle.NO_CONTROL: (
        "without a control",
        "A weak or biased wild type looks like a mutant. Choose the control if the file has one.",
    ),
    Obstacle.ONE_CULTIVATION: (
        "from a single cultivation",
        f"Many changes give the same index there. It takes {_NEEDED}.",
    ),
    Obstacle.CONTROL_MISSED: (
        "where the fitted model misses the control",
        "Check the method and which side is high. It takes a control that seeks the salt level at "
        "which it was raised.",
    ),
    Obstacle.CONTROL_INDIFFERENT: (
        "where the control shows almost no preference",
        "A mutant that has lost one would look the same. Check the gradient and the cultivation.",
    ),
}


class Verdict(NamedTuple):
    differs: bool | None  # None if that cannot be judged
    sentence: str


def listing(names: Iterable[str], word: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last


def percent(probability: float) -> str:
    if probability > SUREST:
        return f"over {SUREST:.0%}"
    return f"{probability:.0%}" if probability >= MINOR else f"under {MINOR:.0%}"


def verdict(groups: Sequence[PlateGroup], diagnosis: Diagnosis | None) -> Verdict:
    """`groups` are the strain's cultivations. The diagnosis is None until the model has run."""
    control = groups[0].control
    if control is None:
        return Verdict(None, "It has no control, so it is not tested and no step is named.")
    tested = [group for group in groups if group.p is not None]
    found = [group for group in tested if group.is_significant]
    firm = [g for g in found if not g.could_be_days and (g.p or 0) * len(tested) < LEVEL]
    if diagnosis and diagnosis.differs and not diagnosis.obstacles:
        seen = _shown(found, diagnosis) if found else _seen_by_model(tested, diagnosis)
        return Verdict(True, f"Differs from {control}{seen}. {_cause(diagnosis)}")
    if firm:
        said = f"Differs from {control}{_shown(found, None)}."
        return Verdict(True, f"{said} {_cause(diagnosis)}" if diagnosis else said)
    if not tested:
        compared = any(group.difference is not None for group in groups)
        lack = "the spread between plates is not known" if compared else "no cultivation is shared"
        return Verdict(None, f"It cannot be tested against {control}: {lack}.")
    said = f"No clear difference from {control}."
    if not found:
        return Verdict(False, said)
    why = f"it tests each of {len(tested)} cultivations apart, so chance could account for that"
    if any(group.could_be_days for group in found):
        why = (
            "it takes plates as independent, and the two strains were not run on all the same "
            "days. The spread between days could account for that"
        )
    return Verdict(False, f"{said} Dunnett's test finds its index {_changes(found)}, but {why}.")


def _changes(found: Sequence[PlateGroup]) -> str:
    parts = []
    for word, sign in (("higher", 1), ("lower", -1)):
        if own := [group for group in found if sign * (group.difference or 0) > 0]:
            salts = [f"{g.cultivation:g}" for g in own if g.cultivation is not None]
            parts.append(f"{word} at {listing(salts)} mM" if salts else word)
    return ", and ".join(parts)


def _shown(found: Sequence[PlateGroup], diagnosis: Diagnosis | None) -> str:
    lingers = ", and more worms stay at the start" if diagnosis and _lingers(diagnosis) else ""
    days = ""
    if all(group.shares_a_day is False for group in found):
        days = " (but the two were never run on the same day)"
    return f": its index is {_changes(found)}{lingers}{days}"


def _lingers(diagnosis: Diagnosis) -> bool:
    control = diagnosis.calibration.control
    theirs = {level.salt: level.at_start for level in control.levels} if control else {}
    pairs = [(level.at_start, theirs.get(level.salt)) for level in diagnosis.measured.levels]
    more = [own - other for own, other in pairs if own is not None and other is not None]
    return bool(more and np.mean(more) > VISIBLE)


def _seen_by_model(tested: Sequence[PlateGroup], diagnosis: Diagnosis) -> str:
    if not tested:
        return ", if its plates spread as plates usually do; they are too few for Dunnett's test"
    why = "the model weighs all cultivations together"
    if _lingers(diagnosis) or diagnosis.causes[0].lesion == "movement":
        why = "it tests only the index, and more worms stay at the start"
    elif any(group.shares_a_day for group in tested):
        why += ", and takes out the shifts of the days that the strains share"
    return f", though Dunnett's test finds no difference: {why}"


def _cause(diagnosis: Diagnosis) -> str:
    first = diagnosis.causes[0]
    if diagnosis.obstacles:
        return f"No step can be named {OBSTACLES[diagnosis.obstacles[0]][0]}."
    if diagnosis.step:
        return f"Among the listed classes, it is most likely {_with_chance(first)}."
    if first.lesion == UNEXPLAINED:
        return "None of the model's steps accounts for that."
    if first.lesion in WEAKENING and diagnosis.chance(RESPONSE) >= RIVAL:
        one, two, three = (cause for cause in diagnosis.causes if cause.lesion in WEAKENING)
        fitting = [one, two, three] if three.probability >= MINOR else [one, two]
        causes = listing(LESIONS[cause.lesion].meaning for cause in fitting)
        return f"Its preference is weaker, and these causes fit: {causes}."
    if not diagnosis.differs:
        return (
            "No step can be named: the model, which allows for days and for two sound strains to "
            "differ a little, cannot rule out that nothing changed."
        )
    rivals = [first, diagnosis.causes[1]] + [
        c for c in diagnosis.causes[2:] if c.probability >= RIVAL
    ]
    return (
        "The plates single out no step. Among the listed classes, it may be "
        f"{listing(map(_with_chance, rivals), 'or')}."
    )


def _with_chance(cause: Cause) -> str:
    return f"{LESIONS[cause.lesion].meaning} ({percent(cause.probability)})"


def headline(verdicts: Sequence[Verdict], conditions: int) -> str:
    """For the strains other than the controls."""
    if not verdicts:
        return "These plates are all of the control"
    judged = [each.differs for each in verdicts if each.differs is not None]
    if not judged:
        return "No strain could be tested against a control"
    untested = len(verdicts) - len(judged)
    more = f"; {untested} more could not be tested" if untested else ""
    share, plural = f"{sum(judged)} of {len(judged)}", "s" if len(judged) > 1 else ""
    if conditions > 1:
        return f"A strain differs from the control in {share} comparison{plural}{more}"
    verb = "differs" if sum(judged) == 1 else "differ"
    return f"{share} strain{plural} {verb} from the control{more}"


def about_obstacle(obstacle: Obstacle, labels: Sequence[str], everyone: int) -> str:
    """`labels` are the strains that it holds for, out of `everyone`."""
    reason, needed = OBSTACLES[obstacle]
    which = listing(labels) if len(labels) <= 3 else f"{len(labels)} strains"
    whose = f" ({which})" if len(labels) < everyone else ""
    return f"No step can be named {reason}{whose}. {needed}"


def about_calibration(calibration: Calibration) -> str:
    if (control := calibration.control) is None:
        return ""
    off = float(np.abs(control.ci - calibration.fit.ci).max())
    missed = (
        f"misses it at {listing(f'{s:g}' for s in calibration.missed)} mM,"
        if calibration.missed
        else "is off"
    )
    return (
        f"The model's wild type was fitted to {control.label}, as {calibration.strain}. "
        f"It {missed} by up to {off:.2f}. A fit is not a validation: two values were free."
    )


def remarks(diagnosis: Diagnosis) -> list[str]:
    """What limits the probabilities, and what to do next."""
    measured, said = diagnosis.measured, []
    if max(level.plates for level in measured.levels) == 1:
        said.append(
            "With one plate a cultivation, this strain's spread cannot be seen and its means are "
            "rough, so the probabilities are flatter than more plates would make them."
        )
    if diagnosis.causes[0].lesion == RESPONSE:
        said.append(
            "A weaker response is no single step: it can come from anything after AIB, from "
            "outside the circuit, or from some worms that do not respond."
        )
    if np.isnan(measured.at_start).all() and diagnosis.chance("movement") >= RIVAL:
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

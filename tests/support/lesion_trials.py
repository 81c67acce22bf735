"""Put the twin's labs through the whole analysis, from the file on. The benchmark uses this too."""

from typing import NamedTuple

import numpy as np

import wormdash as wd
from tests.support import labs
from wormdash.inference.diagnosis import Diagnosis
from wormdash.inference.lab import lab_of
from wormdash.inference.lesion_analysis import fit_controls, with_diagnoses
from wormdash.inference.plate_statistics import statistics_of
from wormdash.inference.verdicts import verdict

REVERSED = np.array([[0.7, 0.13, 0.05, 0.12], [0.3, 0.3, 0.05, 0.35], [0.13, 0.7, 0.05, 0.12]])
KEY_STEPS = ("dag-up", "dag-down", "inhibitory", "excitatory")


class Trial(NamedTuple):
    lab: int
    truth: str  # a class, one of labs.UNNAMED, or "reversed"
    is_clear: bool
    differs: bool  # by the verdict
    diagnosis: Diagnosis

    @property
    def is_right(self):
        return self.diagnosis.step == self.truth


def trials(driver, protocol, numbers, seeds, plates=8):
    """Each seed draws a file from each lab: its control, that wild type again, and its mutants."""
    found = []
    for number in numbers:
        own = labs.shares()[number] | {"reversed": REVERSED}
        strains = {"N2": own["none"]} | {f"m{n}": shares for n, shares in enumerate(own.values())}
        for seed in seeds:
            text = labs.lab_file(strains, np.random.default_rng([seed, number]), plates)
            read = wd.read_counts(text).plates
            groups = statistics_of(read, "moved").by_strain()
            fitted = driver.answer(fit_controls(lab_of(read, "moved"), protocol))
            for truth, each in zip(
                own, driver.answer(with_diagnoses(fitted)).diagnoses, strict=True
            ):
                differs = verdict(groups[each.measured.label], each).differs
                clear = labs.is_clear(own[truth], own["none"])
                found.append(Trial(number, truth, clear, bool(differs), each))
    return found


def naming(found):
    """Those that name a step. A reversed preference is no lab's mutant, so it is left out."""
    return [trial for trial in found if trial.diagnosis.step and trial.truth != "reversed"]


def clear(found, *truths):
    return [trial for trial in found if trial.is_clear and trial.truth in truths]


def share_right(some):
    return np.mean([trial.is_right for trial in some])


def share_present(some):
    """As `share_right`, but either of a mutant's two changes is a right answer."""
    return np.mean(
        [
            t.is_right or (t.truth == "two changes" and t.diagnosis.step in labs.two_steps(t.lab))
            for t in some
        ]
    )

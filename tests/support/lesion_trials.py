"""Put the twin's labs through the whole analysis, from the file on. The benchmark uses this too."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

import wormdash as wd
from tests.support import labs
from wormdash.inference.calibration import calibrate
from wormdash.inference.diagnosis import diagnose
from wormdash.inference.lab import lab_of

REVERSED = np.array([[0.7, 0.13, 0.05, 0.12], [0.3, 0.3, 0.05, 0.35], [0.13, 0.7, 0.05, 0.12]])


class Outcome(NamedTuple):
    first: bool
    in_set: bool  # among the likeliest classes that together hold 90%
    top: float  # the largest probability
    lesioned: bool  # one lesion has over 0.9


def outcomes(atlas, seeds, plates=8, first_lab=0):
    """By the true class: clear lesions, a second wild type, and a reversed preference."""
    found = defaultdict(list)
    for number, own in list(labs.shares().items())[first_lab:]:
        clear = {k: shares for k, shares in own.items() if labs.is_clear(shares, own["none"])}
        strains = {"N2": own["none"], "none": own["none"], "unexplained": REVERSED} | clear
        truths = {f"strain {n}": truth for n, truth in enumerate(strains)}
        named = dict(zip(["N2", *list(truths)[1:]], strains.values(), strict=True))
        for seed in seeds:
            text = labs.lab_file(named, np.random.default_rng([seed, number]), plates)
            lab = lab_of(wd.read_counts(text).plates, "moved")
            calibration = calibrate(atlas, lab.controls[""])
            for measured in lab.strains[1:]:
                verdicts, truth = diagnose(measured, calibration).verdicts, truths[measured.strain]
                place = [verdict.lesion for verdict in verdicts].index(truth)
                lesions = (v for v in verdicts if v.lesion not in ("none", "unexplained"))
                found[truth].append(
                    Outcome(
                        place == 0,
                        sum(verdict.probability for verdict in verdicts[:place]) < 0.9,
                        verdicts[0].probability,
                        max(verdict.probability for verdict in lesions) > 0.9,
                    )
                )
    found["clear"] = [o for k in list(found) if k not in ("none", "unexplained") for o in found[k]]
    return found


def rates(some):
    return Outcome(*np.mean(some, axis=0))

"""A whole file against the model: a calibration for each control, a diagnosis for each strain.

It goes in three steps, so that the page can show each as it ends.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.experiments.stages import Stages, together
from wormdash.inference.calibration import Calibration, calibrate
from wormdash.inference.diagnosis import RIVAL, Diagnosis, diagnose
from wormdash.inference.lab import Lab
from wormdash.inference.lesion_grid import Runs, run_lesions, run_wild_types, sampled
from wormdash.inference.lesions import LESIONS, NONE, UNEXPLAINED
from wormdash.inference.next_experiment import next_experiment
from wormdash.inference.plate_statistics import Statistics
from wormdash.inference.preferences import Measured

COLUMNS = (
    *("strain", "lesion", "probability", "condition", "control", "parameter"),
    *("range_slight", "range_strong", "genes", "model_strain", "reliable"),
)


class Explained(NamedTuple):
    """What `explain_counts` was given, so that its answers can show themselves beside it."""

    statistics: Statistics
    protocol: Protocol
    lab: Lab


@dataclass(frozen=True, eq=False, repr=False)
class LesionAnalysis(Result):
    lab: Lab
    protocol: Protocol
    calibrations: Mapping[str, Calibration]  # by the control's label; "" for strains with none
    diagnoses: Sequence[Diagnosis] = ()  # of all but the controls
    explained: Explained | None = None

    def calibration_of(self, measured: Measured) -> Calibration:
        control = self.lab.control_of(measured)
        return self.calibrations[control.label if control else ""]

    def rows(self) -> list[Row]:
        rows = []
        for diagnosis in self.diagnoses:
            measured, control = diagnosis.measured, diagnosis.calibration.control
            for cause in diagnosis.causes:
                lesion = LESIONS[cause.lesion]
                cells = (
                    *(measured.strain, cause.lesion, round(cause.probability, 9)),
                    *(measured.condition, control and control.strain, lesion.parameter),
                    *(cause.strength or (None, None)),
                    *(" ".join(lesion.genes), cause.strain and str(cause.strain)),
                    "no" if diagnosis.obstacles else "yes",
                )
                rows.append(dict(zip(COLUMNS, cells, strict=True)))
        return rows


def fit_controls(lab: Lab, protocol: Protocol) -> Stages[LesionAnalysis]:
    runs = Runs(protocol, lab.cultivations, lab.denominator, lab.plate_size)
    wild = yield from run_wild_types(runs)
    controls = {c.label if c else "": c for c in map(lab.control_of, lab.strains)}
    return LesionAnalysis(lab, protocol, {k: calibrate(wild, c) for k, c in controls.items()})


def with_diagnoses(found: LesionAnalysis) -> Stages[LesionAnalysis]:
    others = [measured for measured in found.lab.strains if not measured.is_control]
    fits = list(dict.fromkeys(map(found.calibration_of, others)))
    ladders = yield from together([run_lesions(fit.wild, fit.weights) for fit in fits])
    near = dict(zip(fits, ladders, strict=True))
    diagnoses = [diagnose(m, fit := found.calibration_of(m), near[fit]) for m in others]
    return replace(found, diagnoses=diagnoses)


def with_advice(found: LesionAnalysis) -> Stages[LesionAnalysis]:
    """With the experiment that would part a strain's two likeliest classes, where it is open."""
    sample = sampled(found.protocol, 1)

    def advised(diagnosis: Diagnosis) -> Stages[Diagnosis]:
        pair = diagnosis.causes[:2]
        is_open = diagnosis.differs and not diagnosis.step and pair[1].probability >= RIVAL
        if diagnosis.obstacles or not is_open or any(c.lesion == UNEXPLAINED for c in pair):
            return diagnosis
        # "None" is run as the other's wild type, so that only the lesion makes them differ.
        candidates = {
            cause.lesion: str(other.wild_type if cause.lesion == NONE else cause.strain)
            for cause, other in (pair, pair[::-1])
        }
        measured, denominator = diagnosis.measured, found.lab.denominator
        advice = yield from next_experiment(candidates, measured, sample, denominator)
        return replace(diagnosis, next_experiment=advice)

    return replace(found, diagnoses=(yield from together(list(map(advised, found.diagnoses)))))


def analyse_lesions(lab: Lab, protocol: Protocol) -> Stages[LesionAnalysis]:
    found = yield from fit_controls(lab, protocol)
    found = yield from with_diagnoses(found)
    return (yield from with_advice(found))

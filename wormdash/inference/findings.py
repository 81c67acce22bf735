"""A whole file against the model: a calibration for each condition, a diagnosis for each strain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.experiments.stages import Stages, together
from wormdash.inference.atlas import draw_atlas
from wormdash.inference.calibration import Calibration, calibrate
from wormdash.inference.diagnosis import Diagnosis, diagnose
from wormdash.inference.lab import Lab
from wormdash.inference.lesions import LESIONS, NONE, UNEXPLAINED
from wormdash.inference.next_experiment import next_experiment

RIVAL = 0.1  # the probability from which a second class is worth an experiment
COLUMNS = (
    "strain",
    "lesion",
    "probability",
    "condition",
    "control",
    "parameter",
    "range_slight",
    "range_strong",
    "genes",
    "model_strain",
)


@dataclass(frozen=True, eq=False)
class Findings(Result):
    lab: Lab
    protocol: Protocol
    calibrations: Mapping[str, Calibration]  # by condition
    diagnoses: Sequence[Diagnosis]  # of all but the controls

    def rows(self) -> list[Row]:
        rows = []
        for diagnosis in self.diagnoses:
            measured, control = diagnosis.measured, diagnosis.calibration.control
            for verdict in diagnosis.verdicts:
                lesion = LESIONS[verdict.lesion]
                cells = (
                    *(measured.strain, verdict.lesion, round(verdict.probability, 9)),
                    *(measured.condition, control and control.strain, lesion.parameter),
                    *(verdict.strength or (None, None)),
                    *(" ".join(lesion.genes), verdict.strain and str(verdict.strain)),
                )
                rows.append(dict(zip(COLUMNS, cells, strict=True)))
        return rows


def find(lab: Lab, protocol: Protocol) -> Stages[Findings]:
    atlas = yield from draw_atlas(protocol, lab.cultivations, lab.denominator, lab.plate_size)
    conditions = dict.fromkeys(measured.condition for measured in lab.strains)
    calibrations = {name: calibrate(atlas, lab.controls.get(name)) for name in conditions}
    diagnoses = [
        diagnose(measured, calibrations[measured.condition])
        for measured in lab.strains
        if not lab.is_control(measured)
    ]
    return Findings(lab, protocol, calibrations, diagnoses)


def _advised(diagnosis: Diagnosis, protocol: Protocol, denominator: str) -> Stages[Diagnosis]:
    """With the experiment that would part its two likeliest classes, if both are in the running."""
    pair = diagnosis.verdicts[:2]
    if pair[1].probability < RIVAL or any(verdict.lesion == UNEXPLAINED for verdict in pair):
        return diagnosis
    # "None" is run as the other's wild type, so that only the lesion makes them differ.
    candidates = {
        verdict.lesion: str(other.wild_type if verdict.lesion == NONE else verdict.strain)
        for verdict, other in (pair, pair[::-1])
    }
    found = yield from next_experiment(candidates, diagnosis.measured, protocol, denominator)
    return replace(diagnosis, next_experiment=found)


def with_advice(findings: Findings) -> Stages[Findings]:
    settings = findings.protocol, findings.lab.denominator
    diagnoses = yield from together([_advised(each, *settings) for each in findings.diagnoses])
    return replace(findings, diagnoses=diagnoses)

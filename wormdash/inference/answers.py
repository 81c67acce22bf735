"""All that the model says of a lab's plates, and the Python function that asks for it."""

import typing
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.experiments.stages import Stages, carry_out, together
from wormdash.inference.diagnosis import Obstacle, obstacles
from wormdash.inference.lab import Context, Lab, lab_of, strains_called
from wormdash.inference.lesion_analysis import Explained, LesionAnalysis, analyse_lesions
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.nearest.explanation import Explanation, explain
from wormdash.inference.nearest.ranking import Target
from wormdash.inference.plate_statistics import statistics_of
from wormdash.inference.preferences import Measured


class CountsRead(typing.Protocol):
    """What `read_counts` returns, as far as it matters here."""

    @property
    def plates(self) -> Sequence[MeasuredPlate]: ...
    @property
    def denominator(self) -> str: ...
    @property
    def context(self) -> Context: ...


@dataclass(frozen=True, eq=False, repr=False)
class Answers(Result):
    """Its own rows are the nearest strains and edits; `lesions` has the probabilities."""

    strains: dict[str, Explanation]  # by the lab's name, with its condition if it has one
    lesions: LesionAnalysis | None  # None when the user has asked for no control
    explained: Explained | None = None

    def rows(self) -> list[Row]:
        return [row for explanation in self.strains.values() for row in explanation.rows()]


def target_for(
    measured: Measured, lab: Lab, protocol: Protocol, found: LesionAnalysis | None
) -> Target:
    """Candidates start from the calibrated worm where there is one."""
    target = Target(measured, protocol, lab.denominator)
    calibration = found.calibration_of(measured) if found else None
    return (
        target._replace(wild_type=calibration.strain)
        if calibration and calibration.control
        else target
    )


def answer(
    lab: Lab, protocol: Protocol, search: bool | None, ranks: bool = True
) -> Stages[Answers]:
    """By default the slow search is made only where a control is all that is lacking. Without
    `ranks`, strains that are not searched are not ranked either, if they have probabilities."""
    found = (yield from analyse_lesions(lab, protocol)) if lab.calibrates else None
    wanted = {}
    for measured in lab.strains:
        by_default = obstacles(measured, lab.control_of(measured), False) == [Obstacle.NO_CONTROL]
        searched = (by_default if search is None else search) and not measured.is_control
        if ranks or searched or found is None:
            wanted[measured.label] = explain(target_for(measured, lab, protocol, found), searched)
    explanations = yield from together(list(wanted.values()))
    return Answers(dict(zip(wanted, explanations, strict=True)), found)


def explain_counts(
    counts: CountsRead,
    *,
    strains: Collection[str] = (),
    cultivation: float | None = None,
    control: str | None = None,
    search: bool | None = None,
    threads: int | None = None,
    assay: str | None = None,
    **protocol: Any,
) -> Answers:
    """Fit the model to the lab's control, and say what changed in each other strain.

    counts: what `read_counts` gave.
    strains: the measured strains to explain, by name; all by default.
    cultivation: the salt (mM) for plates that give none. Without it they are left out.
    control: a strain's name, or "none" to compare with the paper's own strains. By default it is
        recognised by its name.
    search: whether to look for a single edit; by default only where there is no control.
    threads: all usable cores by default.
    assay: "salt", "starved" or "other". By default it is judged from the file's words.

    Other arguments, such as `method`, describe the protocol as in `Assay`. The result's `lesions`
    has the probability of each class, and its own rows are the nearest model strains.

    >>> plates = b"strain,cultivation,ci\\nabc-1,100,-0.8\\nabc-1,100,-0.9"
    >>> found = wd.explain_counts(wd.read_counts(plates), control="none", search=False, plates=1)
    >>> set(found.to_frame().measured_strain)
    {'abc-1'}
    """
    names = [strains] if isinstance(strains, str) else strains
    lab = lab_of(
        counts.plates, counts.denominator, cultivation, names, control, assay, counts.context
    )
    statistics = statistics_of(counts.plates, counts.denominator, control, cultivation)
    given = Explained(
        statistics.only(strains_called(names, counts.plates)), Protocol(**protocol), lab
    )
    found = carry_out(answer(lab, given.protocol, search), threads=threads)
    return Answers(found.strains, found.lesions and replace(found.lesions, explained=given), given)

"""What is shown of a lab's plates. Each sentence, table and group of bars is built here once; the
page, the report and the command line only lay them out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from wormdash.experiments.compare import Comparison
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.tables import Cell, Table
from wormdash.figures.grouped import Group
from wormdash.figures.lab_bars import STARS, beside_model
from wormdash.inference import verdicts
from wormdash.inference.answers import Answers
from wormdash.inference.calibration import Calibration
from wormdash.inference.diagnosis import Cause, Diagnosis, Obstacle, obstacles
from wormdash.inference.lab import Lab
from wormdash.inference.lesions import LESIONS, RESPONSE
from wormdash.inference.nearest.edit_search import EditFit
from wormdash.inference.nearest.explanation import Explanation
from wormdash.inference.nearest.fit import Fit
from wormdash.inference.plate_statistics import PlateGroup, Statistics
from wormdash.inference.preferences import ALL_STAYED, Measured, Preference
from wormdash.inference.verdicts import MINOR, Verdict, listing, percent
from wormdash.model.parameters import PARAMETERS, WILD_TYPE
from wormdash.model.quantity import number_text
from wormdash.model.strains import MUTANTS

_DRAWN = 3  # model strains beside a strain's plates
_DISTANCE = "Distance is the root mean square difference in index across your cultivations."


class Section(NamedTuple):
    paragraphs: Sequence[str] = ()
    table: Table | None = None
    bars: Sequence[Group] = ()


@dataclass(frozen=True, eq=False)
class LabResults:
    statistics: Statistics
    protocol: Protocol
    lab: Lab | None = None  # None if the plates cannot be put to the model
    answers: Answers | None = None  # None until the model has run

    @cached_property
    def plates(self) -> dict[str, list[PlateGroup]]:
        return self.statistics.by_strain()

    @cached_property
    def diagnoses(self) -> dict[str, Diagnosis]:
        found = self.answers.lesions if self.answers else None
        return {each.measured.label: each for each in found.diagnoses} if found else {}

    @property
    def calibrations(self) -> list[Calibration]:
        """Those of fed controls on salt; any other fit means nothing."""
        found = self.answers.lesions if self.answers else None
        fits = found.calibrations.values() if found else ()
        return [fit for fit in fits if fit.control and fit.control.assay == "salt"]

    @property
    def uses_papers_strains(self) -> bool:
        return self.lab is not None and not self.lab.calibrates

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        """By label, for all but the controls."""
        if self.uses_papers_strains:
            nearest = self.answers.strains.items() if self.answers else ()
            return {label: Verdict(None, each.about_strains[0]) for label, each in nearest}
        return {
            label: verdicts.verdict(own, self.diagnoses.get(label))
            for label, own in self.plates.items()
            if not own[0].is_control
        }

    @property
    def headline(self) -> str:
        if self.uses_papers_strains:
            return "Your strains against the paper's own"
        conditions = {group.condition for group in self.statistics.groups}
        return verdicts.headline(list(self.verdicts.values()), len(conditions))

    @property
    def warnings(self) -> list[str]:
        """What must be read before any answer of the model."""
        if self.lab is None:
            lacks = all(group.cultivation is None for group in self.statistics.groups)
            return [verdicts.NO_CULTIVATION] if lacks else []
        found = self.answers.lesions if self.answers else None
        others = [measured for measured in self.lab.strains if not measured.is_control]
        held: dict[Obstacle, list[str]] = {}
        for measured in others:
            missed = bool(found and found.calibration_of(measured).missed)
            own = obstacles(measured, self.lab.control_of(measured), missed)
            if own and not (self.uses_papers_strains and own[0] is Obstacle.NO_CONTROL):
                held.setdefault(own[0], []).append(measured.label)
        said = [verdicts.about_obstacle(*each, len(others)) for each in held.items()]
        return [*said, verdicts.UNCALIBRATED] if self.uses_papers_strains else said

    @property
    def gives_probabilities(self) -> bool:
        return any(not diagnosis.obstacles for diagnosis in self.diagnoses.values())

    @property
    def statistics_table(self) -> Table:
        groups = self.statistics.groups
        several = len({group.control for group in groups} - {None}) > 1
        columns = {
            "Strain": [g.strain for g in groups],
            "Condition": [g.condition for g in groups],
            "Raised at (mM)": [_number(g.cultivation, "g") for g in groups],
            "Plates": [str(g.n_plates) for g in groups],
            "Days": [_number(g.n_days, "d") for g in groups],
            "Mean index": ["0/0" if g.none_scored else _number(g.mean, "+z.2f") for g in groups],
            "SD": [_number(g.sd, ".2f") for g in groups],
            "s.e.m.": [_number(g.sem, ".3f") for g in groups],
            "Control": [g.control or "" for g in groups] if several else [],
            "Difference": [
                "control" if g.is_control else _number(g.difference, "+z.2f") for g in groups
            ],
            "95% interval": [
                "" if g.p is None else f"{g.low:+.2f} to {g.high:+.2f}" for g in groups
            ],
            "Dunnett's p": [_p_text(g) for g in groups],
        }
        used = {name: list(map(Cell, texts)) for name, texts in columns.items() if any(texts)}
        footnote = (
            "Differences are from the control of the same condition and cultivation, and their "
            "intervals hold for all its strains at once. The test takes plates as independent, "
            f"which those of one day are not. {STARS}"
        )
        rows = list(map(list, zip(*used.values(), strict=True)))
        return Table(list(used), rows, footnote if self.statistics.is_tested else "")

    def fit(self, calibration: Calibration) -> Section:
        assert calibration.control
        bars = self._beside(calibration.control, {"fitted wild type": calibration.fit})
        return Section([verdicts.about_calibration(calibration)], None, bars)

    def classes(self, label: str) -> Section | None:
        """A strain's probabilities, unless they cannot be relied on."""
        diagnosis = self.diagnoses.get(label)
        if diagnosis is None or diagnosis.obstacles:
            return None
        measured = diagnosis.measured
        shown = [cause for cause in diagnosis.causes if cause.probability >= MINOR]
        rows = [self._class_row(cause, measured) for cause in shown]
        if minor := [cause.lesion for cause in diagnosis.causes[len(shown) :]]:
            rows.append(
                [
                    Cell("The other classes", notes=(", ".join(minor),)),
                    Cell(f"each {percent(0)}"),
                    Cell(""),
                ]
            )
        header = [
            "Class, and genes in that step",
            "Probability among these",
            _index_header(measured),
        ]
        models = {c.lesion: c.preference for c in shown[:_DRAWN] if c.preference}
        table = Table(header, rows)
        return Section(verdicts.remarks(diagnosis), table, self._beside(measured, models))

    def beside_models(self, label: str) -> Section | None:
        """A strain's probabilities or, with no calibration, the nearest of the paper's strains."""
        nearest = self.answers.strains.get(label) if self.answers else None
        if nearest and self.uses_papers_strains:
            return self.ranking(nearest)
        return self.classes(label)

    def ranking(self, explanation: Explanation) -> Section:
        ranking = explanation.ranking
        rows = []
        for fit in ranking.fits:
            leads = fit in ranking.leaders
            about = (MUTANTS[fit.strain].summary,) if leads else ()
            word = _fit_text(fit, leads, len(ranking.leaders) > 1)
            name = Cell(fit.strain, self._fit_link(explanation, fit), about, is_strain=True)
            rows.append([name, _distance(fit), Cell(word), Cell(_indices(fit.preference))])
        header = ["Model strain", "Distance (95%)", "Verdict", _index_header(ranking.measured)]
        models = {
            "wild type" if fit.strain == "wt" else fit.strain: fit.preference
            for fit in ranking.fits[:_DRAWN]
        }
        table = Table(header, rows, _DISTANCE)
        return Section(explanation.about_strains, table, self._beside(ranking.measured, models))

    def edits(self, explanation: Explanation) -> Section:
        standing = [edit for edit in explanation.edits or () if edit.fit.stands]
        tie = sum(edit.tied for edit in standing) > 1
        rows = []
        for edit in standing:
            fit, meaning = edit.fit, PARAMETERS[edit.parameter].meaning
            name = Cell(fit.strain, self._fit_link(explanation, fit), (meaning,), is_strain=True)
            distance = _distance(fit)._replace(notes=(_fit_text(fit, edit.tied, tie),))
            rows.append([name, distance, Cell(range_text(edit))])
        table = Table(["Edit", "Distance (95%)", "Range (95%)"], rows)
        return Section(explanation.about_edits, table if rows else None)

    def _class_row(self, cause: Cause, measured: Measured) -> list[Cell]:
        lesion = LESIONS[cause.lesion]
        strains = str(cause.wild_type), str(cause.strain)
        opens = self._link(measured, *strains) if cause.strain else None
        genes = (f"*{', '.join(lesion.genes)}*",) if lesion.genes else ()
        strength = (_strength_text(cause, *cause.strength),) if cause.strength else ()
        return [
            Cell(f"{cause.lesion}: {lesion.meaning}", opens, genes),
            Cell(percent(cause.probability), share=min(cause.probability, verdicts.SUREST)),
            Cell(_indices(cause.preference) if cause.preference else "", notes=strength),
        ]

    def _beside(self, measured: Measured, models: dict[str, Preference]) -> list[Group]:
        return beside_model(self.plates[measured.label], measured, models)

    def _link(self, measured: Measured, wild_type: str, strain: str) -> Comparison:
        salts = measured.cultivations
        return Comparison(strain=(wild_type, strain), cultivation=salts, **self.protocol.protocol)

    def _fit_link(self, explanation: Explanation, fit: Fit) -> Comparison:
        ranking = explanation.ranking
        return self._link(ranking.measured, ranking.fit("wt").model, fit.model)


def _number(value: float | None, style: str) -> str:
    return "" if value is None else format(value, style)


def _p_text(group: PlateGroup) -> str:
    if group.p is None:
        return ""
    return f"{'<0.001' if group.p < 0.001 else f'{group.p:.3f}'} {group.stars}"


def _index_header(measured: Measured) -> str:
    return f"Model's index at {listing(f'{salt:g}' for salt in measured.cultivations)} mM"


def _indices(model: Preference) -> str:
    pairs = zip(model.ci, model.at_start, strict=True)
    return ", ".join("0/0" if stayed > ALL_STAYED else f"{ci:+z.2f}" for ci, stayed in pairs)


def _strength_text(cause: Cause, slight: float, strong: float) -> str:
    if cause.lesion == RESPONSE:
        return f"{strong:.0%} to {slight:.0%} of the control's preference"
    parameter = PARAMETERS[LESIONS[cause.lesion].parameter]
    end = "the complete lesion" if cause.reaches_complete else f"{strong:g}"
    wild = f"wild type {WILD_TYPE[parameter.name]:g} {parameter.unit}"
    return f"{parameter.name} from {slight:g} to {end} ({wild})"


def _distance(fit: Fit) -> Cell:
    return Cell(f"{fit.distance:.2f} ({fit.interval[0]:.2f} to {fit.interval[1]:.2f})")


def _fit_text(fit: Fit, leading: bool, tie: bool) -> str:
    """`leading` is first or tied with the first; `tie` says there are several."""
    if not fit.moves_alike:
        return "ruled out by worms at the start"
    if not fit.stands:
        return "does not fit"
    if not fit.decisive:
        return "too few plates to tell"
    return "fits, less well" if not leading else "fits, tied" if tie else "fits best"


def range_text(edit: EditFit) -> str:
    """Where the value could be. An end of the search is not a limit, and is worded as open."""
    parts = []
    limits = PARAMETERS[edit.parameter]
    unit = limits.unit
    for low, high in edit.ranges:
        start, end = f"{number_text(low)} {unit}", f"{number_text(high)} {unit}"
        if high == edit.searched[1] < limits.high:
            parts.append(f"{start} and up")
        elif low == edit.searched[0] > limits.low:
            parts.append(f"{end} and down")
        else:
            parts.append(f"{number_text(low)} to {end}")
    return ", or ".join(parts)

"""The figures of each kind of result, whole, for Python, the command line and downloads."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from wormdash.arrays import Floats
from wormdash.behaviour.groups import BehaviourResult
from wormdash.engine.worms import Tracks
from wormdash.experiments.assay import Assay, AssayResult, record
from wormdash.experiments.compare import ComparisonResult, by_condition
from wormdash.experiments.evidence import EvidenceResult
from wormdash.experiments.peaks import NEGATIVE_GLUTAMATE
from wormdash.experiments.sensitivity import SensitivityResult
from wormdash.experiments.step import StepResult
from wormdash.experiments.sweep import SweepResult
from wormdash.experiments.tables import MEASURE_TITLES
from wormdash.figures import (
    bars,
    behaviour,
    evidence,
    lab_bars,
    neuron,
    plate,
    style,
    sweep,
    traces,
)
from wormdash.figures.lab_results import LabResults
from wormdash.figures.style import Figure
from wormdash.files.counts import Counts
from wormdash.inference.answers import Answers
from wormdash.inference.lesion_analysis import LesionAnalysis
from wormdash.inference.plate_statistics import Statistics, statistics_of
from wormdash.model import notation

_TRACKS = 20  # drawn if the result has none, as on the Assay page


class Figures(NamedTuple):
    caption: str  # says where the numbers come from
    by_name: dict[str, Callable[[], Figure]]  # the first is the usual one


def figure_of(result: Any, name: str | None = None) -> Figure:
    """As a file has it: on white, under its caption."""
    caption, by_name = _figures(result)
    chosen = next(iter(by_name)) if name is None else notation.known(name, by_name, "figure")
    return style.on_paper(by_name[chosen](), caption)


def _figures(result: Any) -> Figures:
    match result:
        case AssayResult(assay=assay):
            return Figures(assay.protocol_line, _of_assay(result))
        case ComparisonResult(comparison=c):
            done = by_condition(result.results)
            drawn = _by_measure(lambda m: bars.strain_bars(c.strain, c.cultivation, done, m))
            return Figures(c.protocol_line, drawn)
        case SweepResult(sweep=swept):
            drawn = _by_measure(lambda m: sweep.sweep_figure(swept, result.results, m))
            return Figures(swept.protocol_line, drawn)
        case SensitivityResult(sensitivity=varied):
            drawn = _by_measure(lambda m: sweep.tornado(varied, result.rows(), m))
            return Figures(varied.protocol_line, drawn)
        case StepResult(step=step):
            drawn = {
                "responses": lambda: neuron.responses(result),
                "curve": lambda: neuron.u_curve(step.strain, step.resting_salt),
            }
            return Figures(step.protocol_line, drawn)
        case BehaviourResult(behaviour=filmed):
            drawn = {"all": lambda: behaviour.overview(result)}
            drawn |= {
                m: partial(behaviour.curves, m, filmed, result.groups) for m in behaviour.AXES
            }
            return Figures(filmed.protocol_line, drawn)
        case EvidenceResult(evidence=asked):
            return Figures(asked.protocol_line, {"distances": lambda: evidence.distances(result)})
        case Counts():
            statistics = statistics_of(result.plates, result.denominator)
            return Figures("", {"bars": lambda: _lab_bars(statistics)})
        case Answers() | LesionAnalysis():
            shown = lab_results_of(result)
            return Figures(shown.protocol.protocol_line, _of_lab(shown))
    raise TypeError(f"{type(result).__name__} has no figure.")


def _by_measure(draw: Callable[[str], Figure]) -> dict[str, Callable[[], Figure]]:
    return {measure: partial(draw, measure) for measure in MEASURE_TITLES}


def _of_assay(result: AssayResult) -> dict[str, Callable[[], Figure]]:
    assay = result.assay

    def tracks() -> Tracks:
        return result.tracks or record(assay, _TRACKS)

    return {
        "tracks": lambda: titled_plate(assay, result, tracks()),
        "traces": lambda: titled_traces(assay, "dag", tracks()),
        "bars": lambda: titled_bars(assay, [assay.cultivation], by_condition([result])),
    }


def lab_results_of(result: Answers | LesionAnalysis) -> LabResults:
    answers = result if isinstance(result, Answers) else Answers({}, result, result.explained)
    assert answers.explained, "explain_counts says what its answers explain"
    return LabResults(*answers.explained, answers)


def _lab_bars(statistics: Statistics) -> Figure:
    return lab_bars.strains_figure(statistics, stars=True)


def _of_lab(shown: LabResults) -> dict[str, Callable[[], Figure]]:
    """Each strain beside its likeliest models, each control beside its fit, and all the plates."""
    sections = {label: shown.beside_models(label) for label in shown.verdicts}
    sections |= {fit.control.label: shown.fit(fit) for fit in shown.calibrations if fit.control}
    drawn: dict[str, Callable[[], Figure]] = {
        label: partial(lab_bars.bars_figure, section.bars)
        for label, section in sections.items()
        if section
    }
    plates: dict[str, Callable[[], Figure]] = {"bars": lambda: _lab_bars(shown.statistics)}
    return drawn | plates if drawn.keys() & shown.verdicts.keys() else plates | drawn


def titled_plate(
    assay: Assay, result: AssayResult | None, tracks: Tracks, density: Floats | None = None
) -> Figure:
    """With the tracks, unless there is a density map."""
    drawn = plate.plate(assay, result, density)
    shown = plate.with_tracks(drawn, tracks) if density is None else drawn
    return style.titled(shown, plate.title(assay))


def titled_traces(assay: Assay, signal: str, tracks: Tracks) -> Figure:
    below_zero = signal == "glu" and tracks.glu.min() < 0
    note = f"</b><br>{NEGATIVE_GLUTAMATE}<b>" if below_zero else ""  # titles are bold
    return style.titled(traces.traces(assay, signal, tracks), plate.title(assay) + note)


def titled_bars(assay: Assay, cultivations: Sequence[float], done: bars.Done) -> Figure:
    drawn = bars.cultivation_bars(assay.strain, cultivations, None, done)
    return style.titled(drawn, f"{style.strain_label(assay.strain, 60)}: mean ± s.e.m.")

"""How a result shows itself in Python: a line, a table in Jupyter, and a Plotly figure."""

from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from wormdash.behaviour.groups import BehaviourResult
from wormdash.behaviour.sentences import strategy_table
from wormdash.experiments import peaks, tables
from wormdash.experiments.assay import AssayResult
from wormdash.experiments.compare import ComparisonResult, by_condition
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.sensitivity import SensitivityResult, ranked
from wormdash.experiments.step import StepResult
from wormdash.experiments.sweep import SweepResult
from wormdash.experiments.tables import Cell, Table
from wormdash.experiments.washes import wash_warning
from wormdash.figures.lab_results import LabResults
from wormdash.figures.results import figure_of, lab_results_of
from wormdash.files.counts import Counts
from wormdash.inference.answers import Answers
from wormdash.inference.lesion_analysis import LesionAnalysis
from wormdash.inference.plate_statistics import statistics_of
from wormdash.inference.verdicts import HYPOTHESES

if TYPE_CHECKING:
    import plotly.graph_objects as go

_MOST_ROWS = 30
_LONGEST_LINE = 160


class _Summary(NamedTuple):
    line: str
    table: Table
    remarks: list[str]  # where the numbers come from, and what to bear in mind


def plot(result: Any, name: str | None) -> "go.Figure":
    import plotly.graph_objects as go

    return go.Figure(figure_of(result, name)).update_layout(template="none")


def as_line(result: Any) -> str:
    line = _summary(result).line
    line = line if len(line) <= _LONGEST_LINE else line[: _LONGEST_LINE - 1] + "…"
    return f"<{type(result).__name__}: {line}>"


def as_html(result: Any) -> str:
    def cell(each: Cell) -> str:
        notes = (f"<br><small>{escape(note.replace('*', ''))}</small>" for note in each.notes)
        return f"<td>{escape(each.text)}{''.join(notes)}</td>"

    line, table, remarks = _summary(result)
    head = "".join(f"<th>{escape(name)}</th>" for name in table.header)
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in table.rows[:_MOST_ROWS])
    if len(table.rows) > _MOST_ROWS:
        remarks = [f"These are {_MOST_ROWS} of {len(table.rows):,} rows.", *remarks]
    # Jupyter would set the text between two dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(line)}</b></p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        + "".join(f"<p>{escape(text)}</p>" for text in (table.caption, *remarks) if text)
        + "</div>"
    )


def _about(protocol: Protocol) -> list[str]:
    return [wash_warning(protocol), protocol.protocol_line]


def _summary(result: Any) -> _Summary:
    match result:
        case AssayResult(assay=assay):
            index = tables.mean_cell(result)
            said = ", ".join([index.text, *index.notes])
            line = f"simulated {assay.strain} raised at {assay.cultivation:g} mM, index {said}"
            return _Summary(line, tables.assay_table([result]), _about(assay))
        case ComparisonResult(comparison=compared):
            salts = ", ".join(f"{salt:g}" for salt in compared.cultivation)
            line = f"simulated {', '.join(compared.strain)}, raised at {salts} mM"
            table = tables.difference_table(compared, by_condition(result.results))
            return _Summary(line, table, _about(compared))
        case SweepResult(sweep=sweep):
            line = f"{sweep.size:,} simulated points over {' and '.join(sweep.vary)}"
            return _Summary(line, tables.sweep_table(result), _about(sweep))
        case SensitivityResult(sensitivity=varied):
            line = f"simulated {varied.strain}, with each parameter moved by {varied.percent:g}%"
            table = tables.sensitivity_table(varied, ranked(result.rows()))
            return _Summary(line, table, _about(varied))
        case StepResult(step=step):
            rows = [list(map(Cell, row)) for row in peaks.peak_table(result)]
            line = f"the simulated circuit of {', '.join(step.strain)}, for {step.duration:g} s"
            return _Summary(line, Table(list(peaks.PEAK_HEADER), rows), [step.protocol_line])
        case BehaviourResult(behaviour=filmed, groups=groups):
            line = "curves of " + "; ".join(group.name for group in groups)
            return _Summary(line, strategy_table(groups), [*_about(filmed), *result.notes])
        case Counts():
            review = result.review()
            shown = LabResults(statistics_of(result.plates, result.denominator), Protocol())
            asked = [question.text for question in review.questions]
            return _Summary(review.headline, shown.statistics_table, [*asked, *review.notes])
        case Answers() | LesionAnalysis():
            shown = lab_results_of(result)
            rows = [[Cell(name), Cell(each.sentence)] for name, each in shown.verdicts.items()]
            remarks = [*shown.warnings, HYPOTHESES, *_about(shown.protocol)]
            return _Summary(shown.headline, Table(["Strain", "Result"], rows), remarks)
    return _Summary(f"{len(result.rows()):,} rows", Table([], []), [])

"""What the Data page shows of an analysis."""

from typing import Any

from dash import html

from wormdash.figures import measured
from wormdash.files.links import href_to
from wormdash.inference import wording
from wormdash.inference.answers import Answers, beside_wild_type
from wormdash.inference.diagnosis import Verdict
from wormdash.inference.lesions import LESIONS
from wormdash.web.components import blocks, upload
from wormdash.web.page import Drawn
from wormdash.web.pages.data.analysis import Analysis
from wormdash.web.pages.data.nearest_tables import edit_table, ranking_table, with_names

_NEAREST = 3  # strains in the figure


def results(analysis: Analysis) -> Drawn:
    groups = measured.lab_groups(analysis.lab)
    drawn: Drawn = {"bars": measured.measured_bars(groups, "Mean of the control")}
    if (answers := analysis.answers) is None:
        return drawn
    found, diagnosis, explanation = answers.lesions, analysis.diagnosis, analysis.explanation
    warnings = wording.warnings(found) if found else [wording.UNCALIBRATED]
    drawn["warnings"] = [html.P(text, className="warning") for text in warnings]
    drawn["sentences"] = _sentences(analysis, answers, len(groups))
    drawn["chosen"] = analysis.measured.label
    drawn["search"] = _search(analysis)
    if found:
        calibration = found.calibrations[analysis.measured.condition]
        drawn["calibration"] = wording.about_calibration(calibration)
        drawn["fit"] = measured.measured_bars(measured.calibration_groups(calibration))
    if diagnosis:
        header = ["Class, genes in that step, and strength", "Probability"]
        rows = (_verdict_row(verdict, analysis) for verdict in diagnosis.verdicts)
        drawn["verdicts"] = [
            *map(html.P, wording.remarks(diagnosis)),
            blocks.table("Probabilities", header, rows),
        ]
        drawn["candidates"] = measured.measured_bars(measured.diagnosis_groups(diagnosis))
    elif explanation:
        drawn["verdicts"] = ranking_table(explanation, analysis.protocol)
        nearest = measured.nearest_groups(analysis.measured, explanation.ranking.fits[:_NEAREST])
        drawn["candidates"] = measured.measured_bars(nearest)
    return drawn


def _sentences(analysis: Analysis, answers: Answers, groups: int) -> list[Any]:
    said: dict[str, Any] = {k: with_names(e.about_strains[0]) for k, e in answers.strains.items()}
    for diagnosis in answers.lesions.diagnoses if answers.lesions else ():
        said[diagnosis.measured.label] = wording.sentence(diagnosis)
    pressed: Any = {
        label: {"aria-pressed": str(label == analysis.measured.label).lower()} for label in said
    }
    rows = ([upload.pick(k, "chosen", k, "pick", **pressed[k]), text] for k, text in said.items())
    cut = f"The figure has the first {measured.MOST_GROUPS}; the report has them all."
    return [
        blocks.table("Your strains", ["Strain", "Result"], rows, stacks=True) if said else None,
        blocks.hint(cut) if groups > measured.MOST_GROUPS else None,
    ]


def _verdict_row(verdict: Verdict, analysis: Analysis) -> list[Any]:
    lesion, name = LESIONS[verdict.lesion], verdict.lesion
    label: Any = html.B(name)
    if verdict.strain:
        strains = str(verdict.wild_type), str(verdict.strain)
        shown = beside_wild_type(analysis.measured, analysis.protocol, *strains)
        label = html.A(label, href=href_to(shown), title=f"Open {verdict.strain} on Compare")
    share = {"--share": f"{verdict.probability:.0%}"}
    genes = html.Small(html.I(", ".join(lesion.genes))) if lesion.genes else None
    detailed = verdict.probability >= wording.WORTH_DETAIL
    return [
        [
            label,
            f": {lesion.meaning}",
            genes,
            html.Small(wording.strength_text(verdict)) if detailed else None,
        ],
        html.Div(wording.percent(verdict.probability), className="chance", style=share),
    ]


def _search(analysis: Analysis) -> list[Any]:
    if analysis.search_problem:
        return [html.P(analysis.search_problem, className="warning")]
    if analysis.searched:
        return edit_table(analysis.searched, analysis.protocol)
    if analysis.searches:
        return [blocks.hint("Trying each of the model's parameters in turn…")]
    label = analysis.measured.label
    start = "calibrated" if analysis.measured.condition in analysis.lab.controls else "paper's"
    return [
        blocks.hint(
            f"Tries each parameter of the {start} worm against {label}. A few indices cannot "
            "single out one of 27, so expect ties."
        ),
        html.Div(upload.pick("Search for a single edit", "searched", label)),
    ]

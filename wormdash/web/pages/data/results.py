"""What the Data page shows of an analysis."""

import re
from typing import Any

from dash import html

from wormdash.experiments.tables import Table
from wormdash.figures import lab_bars
from wormdash.figures.lab_results import Section
from wormdash.inference.preferences import Measured
from wormdash.inference.verdicts import AMONG_LISTED, HYPOTHESES, PRIORS
from wormdash.model.strains import MUTANTS
from wormdash.web.components import blocks, controls, upload
from wormdash.web.page import Drawn
from wormdash.web.pages.data.analysis import Analysis

_MOST_ROWS = 200  # of a table on the page


def results(analysis: Analysis, stars: bool) -> Drawn:
    """A slot that is left out has nothing to show, and its card is hidden."""
    shown = analysis.results
    cut = f"The figure has the first {lab_bars.MOST_GROUPS} strains; the report has them all."
    warnings = filter(None, [*shown.warnings, analysis.problem])
    drawn: Drawn = {
        "bars": lab_bars.strains_figure(shown.statistics, stars),
        "statistics": [
            blocks.hint(cut) if len(shown.plates) > lab_bars.MOST_GROUPS else None,
            *_table("Statistics", shown.statistics_table),
        ],
        "methods": shown.statistics.methods,
        "warnings": [html.P(text, className="warning") for text in warnings],
        "sentences": _sentences(analysis),
    }
    return drawn | (_about_chosen(analysis, analysis.chosen) if analysis.chosen else {})


def _about_chosen(analysis: Analysis, measured: Measured) -> Drawn:
    shown, label = analysis.results, measured.label
    drawn: Drawn = {"chosen": label}
    for calibration in shown.calibrations:
        if shown.lab and calibration.control is shown.lab.control_of(measured):
            fit = shown.fit(calibration)
            drawn |= {"calibration": fit.paragraphs[0], "fit": lab_bars.bars_figure(fit.bars)}
    nearest = shown.answers.strains.get(label) if shown.answers else None
    if section := shown.ranking(nearest) if nearest else shown.classes(label):
        priors = controls.folded("Priors and allowances", *map(blocks.hint, PRIORS))
        caveats = [blocks.hint(HYPOTHESES)] if nearest else [blocks.hint(AMONG_LISTED), priors]
        drawn["causes"] = [*_section("Ranking" if nearest else "Probabilities", section), *caveats]
        drawn["candidates"] = lab_bars.bars_figure(section.bars)
    if shown.answers and not analysis.pending and measured.assay == "salt":
        drawn["search"] = _search(analysis, measured)
    return drawn


def _sentences(analysis: Analysis) -> list[Any]:
    shown, rows = analysis.results, []
    modelled = {each.label for each in shown.lab.strains} if shown.lab else set()
    for label, verdict in list(shown.verdicts.items())[:_MOST_ROWS]:
        is_chosen = analysis.chosen is not None and label == analysis.chosen.label
        pressed: Any = {"aria-pressed": str(is_chosen).lower()}
        name = upload.pick(label, "chosen", label, "pick", **pressed)
        text = _with_names(verdict.sentence) if shown.uses_papers_strains else verdict.sentence
        rows.append([name if label in modelled else label, text])
    table = blocks.table("Your strains", ["Strain", "Result"], rows, stacks=True)
    return [
        table if rows else None,
        blocks.hint(analysis.pending) if analysis.pending else None,
    ]


def _search(analysis: Analysis, measured: Measured) -> list[Any]:
    if analysis.searched:
        return _section("Single edits", analysis.results.edits(analysis.searched))
    if analysis.searches:
        return [blocks.hint(analysis.problem or "Trying each of the model's parameters in turn…")]
    start = "calibrated" if measured.control else "paper's"
    return [
        blocks.hint(
            f"Tries each parameter of the {start} worm against {measured.label}. A few indices "
            "cannot single out one of 27, so expect ties."
        ),
        html.Div(upload.pick("Search for a single edit", "searched", measured.label)),
    ]


def _section(label: str, section: Section) -> list[Any]:
    paragraphs = [html.P(_with_names(text)) for text in section.paragraphs]
    return [*paragraphs, *(_table(label, section.table, stacks=True) if section.table else ())]


def _table(label: str, table: Table, stacks: bool = False) -> list[Any]:
    """Its caption is long, so it goes under it."""
    cut = f"These are the first {_MOST_ROWS} rows; Export has them all. "
    caption = (cut if len(table.rows) > _MOST_ROWS else "") + table.caption
    drawn = blocks.result_table(label, Table(table.header, table.rows[:_MOST_ROWS]), stacks)
    return [*drawn, blocks.hint(caption)] if caption else drawn


def _with_names(sentence: str) -> list[Any]:
    """A sentence with the model's strains set as they are everywhere else."""
    pieces = re.split(rf"\b({'|'.join(MUTANTS)})\b", sentence)
    return [blocks.strain_name(piece) if n % 2 else piece for n, piece in enumerate(pieces)]

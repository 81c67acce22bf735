"""The Data page's controls, and the empty places for its results."""

from typing import Annotated

from dash import html

from wormdash.experiments.description import one_of
from wormdash.experiments.protocol import Protocol
from wormdash.files.counts.limits import MAX_BYTES, TOO_MANY_BYTES
from wormdash.inference.assay_kind import ASSAY_KINDS
from wormdash.inference.measured import DENOMINATORS
from wormdash.web.components import blocks, controls, upload
from wormdash.web.components.export_menu import export_button, menu_of
from wormdash.web.components.protocol_controls import protocol_controls
from wormdash.web.page import Display, View

SLOTS = (
    "statistics",
    "methods",
    "warnings",
    "sentences",
    "chosen",
    "causes",
    "calibration",
    "search",
)
FIGURES = {"bars": "Your strains", "candidates": "Candidates", "fit": "Calibration"}
_EXPORTS = {
    "report": "Report (HTML)",
    "statistics": "Statistics (CSV)",
    "lesions": "Probabilities (CSV)",
    "ranking": "Ranking and edits (CSV)",
    "plates": "Plates as read (CSV)",
    "notes": "Notes on rows (CSV)",
}
_MARKS = {"stars": "Significance", "none": "No marks"}


class DataDisplay(Display):
    marks: Annotated[str, one_of("marks", _MARKS)] = "stars"


def _source() -> html.Section:
    template = export_button("Download a template", "template", "button")
    instead = "To send them, save the report from Export."
    about = blocks.hint(
        "Each plate needs a strain, the salt it was raised at, and either its counts or a ready "
        "index. The file stays in this tab; the server reads it and keeps nothing."
    )
    return blocks.card(
        None,
        upload.drop_zone("CSV, Excel or Prism", MAX_BYTES, TOO_MANY_BYTES, instead, template),
        html.Div(about, className="without-file"),
        upload.paste_box(),
    )


def _reading() -> html.Section:
    hidden = {"leave": "Leave out", "keep": "Keep"}
    menus = [
        html.Div(upload.menu("sheet", "Sheet"), className="with-sheets"),
        html.Div(
            upload.menu("hidden", "Hidden and struck-out rows", hidden), className="with-hidden"
        ),
    ]
    return blocks.card(
        "Your table, as it was understood",
        html.Div(menus, className="choices"),
        blocks.slot("reading"),
        tools=blocks.hint(
            "Change a role under its header. Columns that share one are added or joined"
        ),
        kind="with-table",
    )


def layout(view: View[Protocol, DataDisplay]) -> html.Div:
    assumed = upload.text(
        "assumed",
        "Raised at (mM salt), where the file does not say",
        "Standard NGM has about 50 mM",
    )
    kinds = {"words": "As the file's words suggest", **ASSAY_KINDS}
    own = [
        html.Div([html.H2("Your assay"), blocks.hint("The model follows this protocol.")]),
        html.Div(assumed, className="with-unplaced"),
        html.Div(upload.menu("control", "Control"), className="with-plates"),
        html.Div(upload.menu("assay", "Kind of assay", kinds), className="with-plates"),
        html.Div(
            upload.menu("denominator", "Divide high − low by", DENOMINATORS), className="with-table"
        ),
    ]
    methods = [blocks.slot("methods"), blocks.action("Copy for Methods", "copy-text")]
    statistics = blocks.card(
        "Statistics",
        blocks.figure("bars", "Each strain's plates; the table under it has the numbers"),
        blocks.slot("statistics", className="statistics"),
        html.Div(methods, className="methods"),
        tools=controls.switch("marks", "Marks on the bars", view.display.marks, _MARKS),
        kind="with-statistics",
    )
    strains = blocks.card(
        "Strain by strain",
        blocks.slot("warnings", className="stack"),
        blocks.slot("sentences", className="sentences"),
        tools=html.Div(blocks.hint("Choose a strain for its details"), className="with-causes"),
        kind="with-sentences",
    )
    causes = blocks.card(
        html.Span(["What may have changed in ", blocks.slot("chosen")], className="inline"),
        blocks.slot("causes"),
        kind="causes with-causes",
    )
    candidates = blocks.card(
        "Its plates beside the model",
        blocks.figure("candidates", "The chosen strain, and the model's likeliest candidates"),
        kind="with-causes",
    )
    fit = blocks.card(
        "The control beside its fit",
        blocks.figure("fit", "The control's plates, and the wild type that was fitted to them"),
        blocks.slot("calibration", className="hint"),
        kind="with-calibration",
    )
    files = [export_button(label, name) for name, label in _EXPORTS.items()]
    bench = blocks.workbench(
        [*own, *protocol_controls(view.experiment)],
        blocks.headline(menu_of(files, FIGURES), protocol=f"{view.experiment.protocol_words}."),
        _source(),
        _reading(),
        statistics,
        strains,
        html.Div([causes, html.Div([candidates, fit], className="stack")], className="halves"),
        blocks.card(
            "One change to wild type", blocks.slot("search", className="stack"), kind="with-search"
        ),
        blocks.slot("stage", hidden=True),
    )
    return html.Div(bench, className="data takes-file")

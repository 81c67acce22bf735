"""The Data page's controls, and the empty places for its results."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from wormdash.experiments.protocol import Protocol
from wormdash.files.counts.limits import MAX_BYTES, MEGABYTE, TOO_MANY_BYTES
from wormdash.files.counts.roles import ROLES, SINGLE_ROLES
from wormdash.inference.measured import DENOMINATORS
from wormdash.inference.wording import CAUTION
from wormdash.web.components import blocks, controls
from wormdash.web.components.export_menu import menu_of
from wormdash.web.components.protocol_controls import protocol_controls
from wormdash.web.page import Display, View

_EXPORTS = {
    "plates": "Plates as read (CSV)",
    "notes": "Notes on rows (CSV)",
    "ranking": "Ranking and edits (CSV)",
}


def _control(name: str, many: bool = False) -> dict[str, Any]:
    return {"upload": name, "many": many}


def _source() -> html.Section:
    """assets/upload.js puts a file input in the drop zone, and sends what it is given."""
    limit: Any = {"data-most": MAX_BYTES, "data-refusal": TOO_MANY_BYTES}
    words = [
        html.Strong("Drop a file here, or choose one"),
        html.Span(f"CSV, TSV or Excel, up to {MAX_BYTES // MEGABYTE} MB"),
    ]
    buttons = [
        blocks.action("Try a simulated example", "example"),
        html.Button("Download a template", id={"export": "template"}, className="button"),
        blocks.action("Clear", "clear-upload", "with-file"),
    ]
    paste = controls.folded(
        "Or paste cells",
        dmc.Textarea(
            id="pasted", label="Cells, with their header row", minRows=5, autosize=True, maxRows=12
        ),
        html.Div(blocks.action("Read these cells", "read-pasted", "primary")),
    )
    about = blocks.hint(
        "One row per plate: strain, the salt it was raised at, and either the worms at high salt, "
        "at low salt, at the start and in total, or a ready chemotaxis index. "
        "The file stays in this tab; the server reads it and keeps nothing."
    )
    return blocks.card(
        None,
        html.Div(
            [html.Label(words, className="drop", **limit), html.Div(buttons, className="choices")],
            className="source",
        ),
        html.Div(about, className="without-file"),
        paste,
    )


def _reading_controls() -> html.Div:
    """These edit the upload and not the link, so assets/upload.js fills and reads them."""

    def select(name: str, label: str, **props: Any) -> dmc.Select:
        return dmc.Select(id=_control(name), label=label, data=[], allowDeselect=False, **props)

    columns = [
        select(role, label, size="xs", placeholder="none")
        if role in SINGLE_ROLES
        else dmc.MultiSelect(id=_control(role, many=True), label=label, data=[], size="xs")
        for role, label in ROLES.items()
    ]
    meanings = [{"value": name, "label": words} for name, words in DENOMINATORS.items()]
    assumed = dmc.TextInput(
        id=_control("assumed"),
        label="Raised at (mM salt), where the file does not say",
        description="Standard NGM has about 50 mM",
        debounce=True,
    )
    return html.Div(
        [
            html.Div(select("sheet", "Sheet"), className="with-sheets"),
            html.Div(assumed, className="with-unplaced"),
            html.H2("Columns"),
            *columns,
            blocks.hint("Choose several count columns to add them up."),
            dmc.Select(
                id=_control("denominator"),
                label="Divide high − low by",
                data=meanings,
                allowDeselect=False,
            ),
        ],
        className="columns with-table",
    )


def layout(view: View[Protocol, Display]) -> html.Div:
    protocol = [
        html.Div([html.H2("Your assay"), blocks.hint("The model follows this protocol.")]),
        *protocol_controls(view.experiment),
    ]
    bars = blocks.card(
        "Your plates beside the model",
        blocks.figure("bars", "Your plates and the nearest model strains; the ranking follows"),
        tools=blocks.hint("Mean ± standard error, with a dot per plate"),
        kind="measured",
    )
    overview = blocks.card("Your strains", blocks.slot("overview"), kind="with-strains")
    ranking = blocks.card("The model's strains, nearest first", blocks.slot("ranking"))
    edits = blocks.card("One change to wild type", blocks.slot("edits"), blocks.hint(CAUTION))
    files = [html.Button(label, id={"export": name}) for name, label in _EXPORTS.items()]
    bench = blocks.workbench(
        [_reading_controls(), *protocol],
        blocks.headline(
            menu_of(files, {"bars": "Bars"}, kind="with-plates"),
            protocol=view.experiment.protocol_line,
        ),
        _source(),
        html.Div([bars, overview], className="beside with-ranking"),
        html.Div([ranking, edits], className="halves with-ranking"),
        blocks.card("How the file was read", blocks.slot("reading"), kind="with-table"),
        blocks.slot("stage", hidden=True),
    )
    return html.Div(bench, className="data")

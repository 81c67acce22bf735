"""The Neuron page: the circuit's response to salt steps, with the worm held still."""

from functools import partial
from typing import Any

import numpy as np
from dash import html

from wormdash.experiments.peaks import PEAK_HEADER, peak_table, peaks
from wormdash.experiments.step import COLUMNS, STEP_DURATION, Step, StepResult, respond
from wormdash.figures import neuron
from wormdash.files import links
from wormdash.web.components import blocks, controls
from wormdash.web.components.export_menu import code_card, export_menu
from wormdash.web.compute.keys import key_of
from wormdash.web.compute.work import Work
from wormdash.web.page import Display, Drawn, Page, View
from wormdash.web.pages.downloads import result_files

_BASAL = {"free": "Free: set by DAG", "low": "Held low", "high": "Held high"}

_View = View[Step, Display]


def _layout(view: _View) -> html.Div:
    step = view.experiment
    order = "Rest at the first, then equal times at the others"
    basal = [{"value": name, "label": label} for name, label in _BASAL.items()]
    curve = blocks.figure("curve", "AIB voltage against glutamate, a U-shaped curve")
    rests = blocks.hint("At rest with basal glutamate low (●) and high (■).")
    return blocks.workbench(
        [
            controls.preset(step),
            controls.strain(step.strain),
            controls.levels("salt", "Salt levels (mM)", step.salt, order),
            controls.number(STEP_DURATION, step.duration),
            controls.select("basal", "Basal glutamate", step.basal, basal),
        ],
        blocks.headline(export_menu("Traces", {"responses": "Responses", "curve": "AIB curve"})),
        html.Div(
            [
                blocks.card(
                    "From salt to AIB",
                    blocks.figure("responses", "Each stage of the circuit against time"),
                    kind="tall",
                ),
                blocks.card("AIB's U-shaped response", curve, rests),
                blocks.card("Peaks and half-times", blocks.slot("peaks", className="scrolls")),
            ],
            className="neuron",
        ),
        code_card(step),
    )


def _result(step: Step, work: Work) -> StepResult:
    def compute(strain: str) -> bytes:
        return respond(step, strain).astype("<f8").tobytes()

    traces = {}
    for strain in step.strain:
        key = key_of(step.replace(strain=strain))
        data = work.remembered(key, partial(compute, strain))
        traces[strain] = np.frombuffer(data, "<f8").reshape(-1, len(COLUMNS))
    return StepResult(step, traces)


def _draw(view: _View, work: Work) -> Drawn:
    step = view.experiment
    result = _result(step, work)
    # Columns that are the same in every row only crowd the table.
    keep = [len(step.strain) > 1, len(step.salt) > 2, True, True, False, True, True]
    rows = ([blocks.strain_name(row[0]), *row[1:]] for row in peak_table(result))
    header, *body = (
        [c for c, kept in zip(row, keep, strict=True) if kept] for row in (PEAK_HEADER, *rows)
    )
    return {
        "headline": _headline(result),
        "responses": neuron.responses(result),
        "curve": neuron.u_curve(step.strain, step.salt[0]),
        "peaks": blocks.table("Peaks", header, body),
    }


def _headline(result: StepResult) -> list[Any]:
    step = result.step
    calcium, voltage = (
        peaks(step, result.traces[step.strain[0]], c)[0] for c in ("ca_uM", "v_aib_mV")
    )
    sentence = "Calcium does not respond"
    if calcium:
        sentence = (
            f"Calcium {'rises' if calcium.change > 0 else 'falls'} by {abs(calcium.change):.2g} µM"
        )
        if voltage:
            sentence += f", and AIB is {'excited' if voltage.change > 0 else 'inhibited'}"
    detail = f", held still as salt steps from {step.salt[0]:g} to {step.salt[1]:g} mM at time 0."
    return blocks.says(sentence, [blocks.strain_name(step.strain[0], "Wild type"), detail])


PAGE = Page(
    "neuron",
    "Neuron",
    partial(links.describe, Step),
    Display,
    _layout,
    _draw,
    files=result_files(_result),
)

"""The Neuron page: the circuit's response to salt, with the worm held still."""

from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from dash import html

from wormdash.errors import InputError
from wormdash.experiments import peaks
from wormdash.experiments.step import COLUMNS, STEP_DURATION, Step, StepResult, respond
from wormdash.experiments.stimulus import in_words
from wormdash.figures import neuron
from wormdash.files import links
from wormdash.files.sbml import to_sbml
from wormdash.model.quantity import number_text
from wormdash.web.components import blocks, controls
from wormdash.web.components.export_menu import code_card, export_menu
from wormdash.web.compute import limits
from wormdash.web.compute.keys import key_of
from wormdash.web.compute.work import Work
from wormdash.web.page import Display, Drawn, Page, View
from wormdash.web.pages.downloads import result_files
from wormdash.web.stores import Download

_BASAL = {"free": "Free: set by DAG", "low": "Held low", "high": "Held high"}
_CIRCUITS = [f"circuit-{n}.xml" for n in range(limits.TRACED_STRAINS)]  # one for each strain

_View = View[Step, Display]


def _describe(values: links.Values) -> Step:
    """The usual message for a long link quotes the command line, and so every point."""
    step = links.describe(Step, values)
    over = len(links.write_query(links.values_of(step))) - limits.LINK
    if 0 < over < len(step.stimulus):
        fitting = step.stimulus[:-over].count(",")
        raise InputError(
            f"A link has room for about {fitting:,} of these {len(step.points):,} points. Keep "
            "fewer, round them, or give them all to wormdash step --stimulus."
        )
    return step


def _layout(view: _View) -> html.Div:
    step = view.experiment
    basal = [{"value": name, "label": label} for name, label in _BASAL.items()]
    curve = blocks.figure("curve", "AIB voltage against glutamate, a U-shaped curve")
    rests = blocks.hint("At rest with basal glutamate low (●) and high (■).")
    return blocks.workbench(
        [
            controls.preset(step),
            controls.strain(step.strain),
            *_salt_controls(step),
            controls.number(STEP_DURATION, step.duration),
            controls.select("basal", "Basal glutamate", step.basal, basal),
        ],
        blocks.headline(blocks.region("export", _export_menu(step))),
        html.Div(
            [
                blocks.card(
                    "From salt to AIB",
                    blocks.figure("responses", "Each stage of the circuit against time"),
                    blocks.slot("responses-note"),
                    kind="tall",
                ),
                blocks.card("AIB's U-shaped response", curve, rests, blocks.slot("curve-note")),
                blocks.card("Peaks and half-times", blocks.slot("peaks", className="scrolls")),
            ],
            className="neuron",
        ),
        code_card(step),
    )


def _salt_controls(step: Step) -> list[Any]:
    order = "Rest at the first, then equal times at the others"
    levels = controls.levels("salt", "Salt levels (mM)", step.salt, order)
    levels.placeholder = "Set by the time course"
    how = "As in 0:50, 10:50, 70:25, or paste two columns. Ramps, pulses and sines are in Preset"
    box = controls.cells("stimulus", "Points (seconds:mM)", step.stimulus.replace(",", ", "), how)
    fold = controls.folded("Or any time course", box)
    fold.open = bool(step.stimulus)  # type: ignore[attr-defined]
    return [levels, blocks.region("stimulus", fold, "open" if step.stimulus else "folded")]


def _export_menu(step: Step) -> html.Details:
    """An SBML file holds one model, so each strain has an item."""
    whose = [f" of {s if len(s) < 22 else s[:20] + '…'}" for s in step.strain]
    labels = [f"Circuit{name if len(whose) > 1 else ''} (SBML)" for name in whose]
    circuits = dict(zip(_CIRCUITS, labels, strict=False))
    return export_menu("Traces", {"responses": "Responses", "curve": "AIB curve"}, circuits)


def _circuit_file(n: int, view: _View, work: Work) -> Download:
    step = view.experiment
    if n >= len(step.strain):
        raise InputError("That strain is no longer shown. Open the Export menu again.")
    name = f"wormdash-circuit-{step.strain[n][:60]}.xml"
    return Download(name=name, text=to_sbml(step.replace(strain=step.strain[n])))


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
    curve = neuron.u_curve(step.strain, step.resting_salt)
    note, in_traces = blocks.hint(peaks.NEGATIVE_GLUTAMATE), peaks.glutamate_goes_negative(result)
    return {
        "headline": _headline(result),
        "responses": neuron.responses(result),
        "responses-note": note if in_traces else "",
        "curve": curve,
        "curve-note": note if neuron.reaches_below_zero(curve) and not in_traces else "",
        "peaks": _peak_table(result),
    }


def _peak_table(result: StepResult) -> Any:
    """Strain and step head their rows: as columns, they would push the numbers out of sight."""
    step = result.step
    rows: list[Any] = []
    for (strain, part), group in groupby(peaks.peak_table(result), lambda row: row[:2]):
        title = [blocks.strain_name(strain, "Wild type"), f", {part}" if step.salt[2:] else ""]
        if step.strain[1:] or step.salt[2:]:
            rows.append(html.Tr(html.Td(html.B(title), colSpan=len(peaks.PEAK_HEADER) - 2)))
        rows += [html.Tr([html.Td(cell) for cell in row[2:]]) for row in group]
    table: Any = blocks.table("Peaks", peaks.PEAK_HEADER[2:], [])
    table.children.children[-1].children = rows
    return table


def _headline(result: StepResult) -> list[Any]:
    step, strain = result.step, result.step.strain[0]
    sentence: Any = peaks.what_happens(result, strain)
    subject, others = [blocks.strain_name(strain, "Wild type"), ", held"], ""
    if step.strain[1:]:
        sentence = ["In ", blocks.strain_name(strain), f", {sentence[0].lower()}{sentence[1:]}"]
        subject, others = ["Held"], " The table has the other strains."
    basal = "" if step.basal == "free" else f", with basal glutamate held {step.basal}"
    cut = html.B(f" {step.cut_short} Raise Duration to see it all.") if step.cut_short else ""
    return blocks.says(sentence, [*subject, f" still as salt {_course(step)}{basal}.{others}", cut])


def _course(step: Step) -> str:
    if step.stimulus:
        return f"goes {in_words(step.points)}"
    first, *later = map(number_text, step.salt)
    if len(set(step.salt)) == 1:
        return f"stays at {first} mM"
    when = f", a step every {step.hold:.4g} s" if later[1:] else " at time 0"
    return f"steps from {first} to {' to '.join(later)} mM{when}"


PAGE = Page(
    "neuron",
    "Neuron",
    _describe,
    Display,
    _layout,
    _draw,
    files=result_files(_result)
    | {name: partial(_circuit_file, n) for n, name in enumerate(_CIRCUITS)},
)

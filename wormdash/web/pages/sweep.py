"""The Sweep page: one or two quantities over a grid, or the sensitivity to every parameter."""

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any

from dash import html

from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.description import one_of
from wormdash.experiments.sensitivity import (
    PERCENT,
    RANKING_NOTE,
    SIZES_NOTE,
    WAYS,
    Sensitivity,
    effects,
    ranked,
    shift_in,
)
from wormdash.experiments.sweep import Sweep
from wormdash.experiments.tables import sensitivity_table
from wormdash.figures.sweep import sweep_figure, tornado
from wormdash.files import links
from wormdash.files.links import href_to
from wormdash.web.components import blocks, controls
from wormdash.web.components.axis_controls import axis_controls
from wormdash.web.components.export_menu import code_card, export_menu
from wormdash.web.components.protocol_controls import protocol_controls
from wormdash.web.compute.work import Work
from wormdash.web.page import Display, Drawn, Page, View
from wormdash.web.pages.downloads import result_files

_LARGE = {
    "ci": (0.2, "the chemotaxis index by over 0.2"),
    "final_salt": (5, "final salt by over 5 mM"),
}
_MODES = {"sweep": "Sweep", "sensitivity": "Sensitivity"}


class _Display(Display):
    measure: Annotated[str, one_of("measure", controls.MEASURES)] = "ci"


_View = View[Sweep | Sensitivity, _Display]


def _describe(values: links.Values) -> Sweep | Sensitivity:
    if links.kind_of("sweep", values) is Sweep:
        return links.describe(Sweep, values)
    return links.describe(Sensitivity, values)


def _layout(view: _View) -> html.Div:
    experiment = view.experiment
    if isinstance(experiment, Sweep):
        mode, fixed = "sweep", "cultivation" not in (axis.quantity.name for axis in experiment.axes)
        raised: Any = controls.cultivation(experiment.cultivation) if fixed else []
        own = [
            controls.preset(experiment),
            *axis_controls(experiment),
            controls.strain(experiment.strain),
            blocks.region("raised", raised, str(fixed)),
        ]
    else:
        mode = "sensitivity"
        own = [
            controls.number(PERCENT, experiment.percent),
            controls.strain(experiment.strain),
            controls.cultivations(experiment.cultivation),
        ]
    card = blocks.card(
        _MODES[mode],
        blocks.figure("sweep", f"The {mode}; Export has the same numbers as a table"),
        blocks.slot("notes"),
        tools=controls.switch("measure", "Measure", view.display.measure, controls.MEASURES),
        kind=mode,
    )
    return blocks.workbench(
        [
            controls.switch("mode", "Analysis", mode, _MODES),
            blocks.region("mode", own, mode, className="stack"),
            *protocol_controls(experiment),
        ],
        blocks.headline(
            export_menu("Table", {"sweep": "Figure"}), protocol=experiment.protocol_line
        ),
        blocks.region("card", card, mode),
        code_card(experiment),
    )


@lru_cache(maxsize=4)  # the same sweep is asked for twice a second until it is done
def _coarse_to_fine(sweep: Sweep) -> tuple[list[Assay], list[int]]:
    """The assays, and an order that takes every 2ⁿth point of each axis before those between."""
    cells = list(itertools.product(*(range(axis.points) for axis in sweep.axes))) * len(
        sweep.strain
    )
    spacing = [min(n & -n or 1 << 30 for n in cell) for cell in cells]
    return list(sweep.assays()), sorted(range(len(cells)), key=lambda n: -spacing[n])


def _draw(view: _View, work: Work) -> Drawn:
    measure = view.display.measure
    if isinstance(view.experiment, Sensitivity):
        return _draw_sensitivity(view.experiment, measure, work)
    sweep = view.experiment
    assays, order = _coarse_to_fine(sweep)
    found = dict(zip(order, work.results([assays[n] for n in order]), strict=True))
    results = [found[n] for n in range(len(assays))]
    figure = sweep_figure(sweep, results, measure)
    band = "The band is ± s.e.m. over plates. " if sweep.plates > 1 else "One plate gives no band. "
    stuck = sum(bool(result and result.caveat) for result in results)
    notes = (band if len(sweep.vary) == 1 else "") + (
        f"At {stuck} points no worm left the start of a plate; its index is 0/0, drawn as 0."
        if stuck
        else ""
    )
    return {
        "headline": _headline(sweep, results, measure),
        "sweep": figure,
        "notes": [blocks.hint(notes), html.Div(className="point-picker")],
        "browser": {"points": _points(sweep)},
    }


def _points(sweep: Sweep) -> dict[str, Any]:
    """For the script that opens a point, by click or by keyboard."""
    menus = [{"label": "strain", "options": list(sweep.strain)}] + [
        {
            "label": f"{a.quantity.name} ({a.quantity.unit})",
            "options": [f"{v:.6g}" for v in a.values],
        }
        for a in sweep.axes
    ]
    return {"menus": menus, "links": _links(sweep)}


@lru_cache(maxsize=4)
def _links(sweep: Sweep) -> list[str]:
    return [href_to(assay) for assay in _coarse_to_fine(sweep)[0]]


def _headline(sweep: Sweep, results: Sequence[AssayResult | None], measure: str) -> list[Any]:
    names = " and ".join(axis.quantity.name for axis in sweep.axes)
    detail = f"{sweep.size:,} points. Click one to watch it."
    means = [getattr(result, measure).mean() for result in results if result]
    if len(means) < len(results):
        return blocks.says(f"{len(means):,} of {len(results):,} points are in", detail)
    if measure == "ci":
        means = [result.ci.mean() for result in results if result and not result.caveat]
        if not means:
            return blocks.says(f"Across {names}, the chemotaxis index is 0/0", detail)
    span = f"{min(means):+z.2f} to {max(means):+z.2f}"
    if measure != "ci":
        span = f"{min(means):.0f} to {max(means):.0f} mM"
    subject = "the chemotaxis index" if measure == "ci" else "final salt"
    return blocks.says(f"Across {names}, {subject} runs from {span}", detail)


def _draw_sensitivity(sensitivity: Sensitivity, measure: str, work: Work) -> Drawn:
    results = work.results(list(sensitivity.assays()))
    rows, total = ranked(effects(sensitivity, results, measure), measure), len(sensitivity.varied)
    detail = f"Each parameter moves by ±{sensitivity.percent:g}%. Click a marker to watch it."
    notes: list[Any] = [blocks.hint(f"{RANKING_NOTE} {SIZES_NOTE}")]
    sentence = f"{len({row['parameter'] for row in rows})} of {total} parameters are in"
    if all(results):
        least, what = _LARGE[measure]
        shifts = [(row["parameter"], shift_in(row, way, measure)) for row in rows for way in WAYS]
        strong = {name for name, shift in shifts if shift.sure_size > least}
        sentence = f"{len(strong)} of {total} parameters move {what}"
        if stopping := {name for name, shift in shifts if shift.undefined}:
            sentence += f"; with {len(stopping)}, worms fail to leave the start"
        table = blocks.result_table("Effects", sensitivity_table(sensitivity, rows, measure))
        notes.append(controls.folded("The numbers", *table))
    figure = tornado(sensitivity, rows, measure)
    return {
        "headline": blocks.says(sentence, detail),
        "sweep": figure,
        "notes": notes,
        "browser": {},
    }


PAGE = Page("sweep", "Sweep", _describe, _Display, _layout, _draw, files=result_files())

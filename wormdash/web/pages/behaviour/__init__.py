"""The Behaviour page: how worms get where they go, for the model and for a lab's own tracks."""

import textwrap
from collections.abc import Callable

from dash import html

from wormdash.behaviour.description import Behaviour, rate_words
from wormdash.behaviour.groups import BehaviourResult
from wormdash.behaviour.measured_curving import CREDIT
from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.figures import behaviour as figures
from wormdash.figures import plate, style, traces
from wormdash.files import links
from wormdash.files.tracks.placing import Placement, Unplaced, transform_of
from wormdash.files.tracks.results import curves_csv, curves_json
from wormdash.plates.dish import Dish
from wormdash.web.components import blocks, upload
from wormdash.web.compute.playback import playback
from wormdash.web.compute.work import Work
from wormdash.web.page import Drawn, Page
from wormdash.web.pages.behaviour import texts, typed
from wormdash.web.pages.behaviour.analysis import Analysis
from wormdash.web.pages.behaviour.digest import Sketch
from wormdash.web.pages.behaviour.layout import (
    BehaviourView,
    Drawing,
    drawn_strains,
    layout,
    mapped,
)
from wormdash.web.pages.downloads import spreadsheet
from wormdash.web.stores import Download

_BLANK = style.figure([{"type": "scatter"}], xaxis={"visible": False}, yaxis={"visible": False})


def _draw(view: BehaviourView, work: Work) -> Drawn:
    return _drawn(view, Analysis(view, work))


def _drawn(view: BehaviourView, analysis: Analysis) -> Drawn:
    digest, behaviour = analysis.digest, analysis.behaviour
    strains = drawn_strains(view)
    if analysis.reading:  # what is on the page stays until the file has been read
        return {"headline": texts.headline(analysis, strains)}
    drawn: Drawn = dict.fromkeys(("sketch", "plate", "traces", "density", "own-density"), _BLANK)
    groups = [g for g in analysis.groups if g.source == "file" or g.strain in strains]
    drawn |= {name: figures.curves(name, behaviour, groups) for name in figures.AXES}
    for group in analysis.model:
        if (group.strain, group.cultivation) == mapped(view):
            drawn["density"] = plate.density_plate(behaviour, group.density)
    next_step = ""
    if digest and digest.sketch and not analysis.own:
        drawn["sketch"], next_step = _preview(digest.sketch, digest.choices, behaviour.dish)
    conditions = digest and digest.controls.get("condition")
    drawn |= {
        "headline": texts.headline(analysis, strains, next_step),
        "errors": texts.errors(analysis),
        "strategies": texts.strategies(analysis),
        "misses": texts.misses(analysis),
        "notes": html.Ul([html.Li(note) for note in analysis.notes], className="notes"),
        "browser": playback({}),
        "stage": upload.stage(
            file=digest,
            conditions=conditions and conditions.options,
            unplaced=next_step,
            unmeasured=digest and not analysis.own and not digest.needs,
            tracks=analysis.own,
            memory=analysis.own and digest and digest.played and "dag" in digest.played.signals,
        ),
    }
    return drawn | _own_tracks(analysis)


def _preview(sketch: Sketch, choices: dict[str, str], dish: Dish) -> tuple[style.Figure, str]:
    """The plate on a sample of the file's points, and what the user should do next."""
    placement, placed, step = Placement(), None, "Check the plate's outline, then press Measure."
    try:
        placement = typed.placement(choices)
        placed = transform_of(placement, sketch.unit, dish, [])
    except Unplaced as error:
        step = "Click the high-salt spot on your tracks below, and then the low-salt spot."
        if placement.high_spot:
            step = "Now click the low-salt spot."
        elif placement.centre or placement.angle is not None:
            step = str(error)
    except InputError as error:
        step = str(error)
    if sketch.in_frames and "rate" not in choices:
        rate = "Give the frame rate, since the file counts frames."
        step = rate if placed else f"{step} {rate}"
    return figures.sketch(sketch.x, sketch.y, placement, placed, dish), step


def _own_tracks(analysis: Analysis) -> Drawn:
    digest, own = analysis.digest, analysis.own
    if not (digest and own and (played := digest.played)):
        return {}
    protocol, packed = analysis.own_plate, played.model_dump()
    which = "" if played.worms == own.worms else f"The longest {played.worms} of {own.worms:,}. "
    drawn: Drawn = {
        "own-title": "Simulated tracks from your file" if own.simulated else "Your tracks",
        "played": blocks.hint(f"{which}High salt is to the right"),
        "plate": plate.bare_plate(protocol, played.t[0], played.t[-1]),
        "own-density": plate.density_plate(protocol, own.density),
        "browser": playback({"plate": packed}),
    }
    if "dag" in played.signals and digest.raised is not None:
        circuit = Assay(strain=digest.circuit, cultivation=digest.raised, **protocol.protocol)
        drawn["traces"] = axes = traces.trace_axes(circuit, "dag", packed["signals"])
        axes["layout"]["xaxis"]["range"] = [played.t[0], played.t[-1]]
        drawn["memory"] = blocks.hint(
            [
                "Simulated, not measured: the circuit of ",
                blocks.strain_name(circuit.strain),
                f" raised at {circuit.cultivation:g} mM, fed the salt along each track. It starts "
                "at a worm's first frame, and salt changes evenly across a gap.",
            ]
        )
    return drawn


def _finished(view: BehaviourView, work: Work) -> Analysis:
    analysis = Analysis(view, work)
    work.must_be_done()
    if analysis.reading:
        raise InputError("The file is still being read. Let it finish, then export again.")
    if analysis.is_edited:
        raise InputError("The file has not been measured as it is now placed. Press Measure first.")
    return analysis


def _stills(view: BehaviourView, work: Work) -> Drawn:
    """The protocol is added under each title."""
    analysis = _finished(view, work)
    drawn, own = _drawn(view, analysis), analysis.own
    filmed = f"the model filmed at {rate_words(analysis.behaviour.frame_rate)}"
    strain, salt = mapped(view)
    titles = {name: f"{axes.title}, ± s.e.m.; {filmed}" for name, axes in figures.AXES.items()}
    titles["density"] = f"Simulated: {style.strain_label(strain, 60)} raised at {salt:g} mM"
    remarks = {name: [f"File: {own.protocol}."] if own else [] for name in figures.AXES}
    remarks["curving"].append(f"Diamonds: {CREDIT}")
    if own:
        titles["own-density"] = f"{'Simulated' if own.simulated else 'Tracked'} worms from a file"
        remarks["own-density"] = [f"File: {own.protocol}.", "The model beside it:"]
    return {
        name: style.titled(drawn[name], title + _in_plain_type(remarks.get(name, [])))
        for name, title in titles.items()
    }


def _in_plain_type(remarks: list[str]) -> str:
    """Lines to follow a title, which is bold."""
    lines = (line for remark in remarks for line in textwrap.wrap(remark, 130))
    return "</b>" + "".join("<br>" + line.replace("<", "&lt;") for line in lines) + "<b>"


def _file(
    save: Callable[[BehaviourResult], Download],
) -> Callable[[BehaviourView, Work], Download]:
    return lambda view, work: save(_finished(view, work).result())


_FILES = {
    "results.csv": _file(lambda result: spreadsheet("behaviour", curves_csv(result))),
    "results.json": _file(
        lambda result: Download(name="wormdash-behaviour.json", text=curves_json(result))
    ),
}
PAGE = Page(
    "behaviour",
    "Behaviour",
    lambda values: links.describe(Behaviour, typed.link_values(values)),
    Drawing,
    layout,
    _draw,
    _stills,
    _FILES,
    takes_file=True,
)

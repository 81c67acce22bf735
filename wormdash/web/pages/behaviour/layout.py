"""The Behaviour page's controls, and the empty places for its results."""

from typing import Annotated, Any

from dash import html
from pydantic import BeforeValidator

from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.measured_curving import CREDIT
from wormdash.errors import InputError
from wormdash.experiments.description import CULTIVATION, as_text
from wormdash.figures.behaviour import AXES
from wormdash.files.text import MEGABYTE
from wormdash.files.tracks import PAGE
from wormdash.model.strains import MUTANTS, parse_strain
from wormdash.web.components import blocks, controls, upload
from wormdash.web.components.export_menu import code_card, export_button, menu_of
from wormdash.web.components.protocol_controls import protocol_controls
from wormdash.web.page import Display, View
from wormdash.web.pages.behaviour.digest import DECIMALS
from wormdash.web.pages.behaviour.typed import FIELDS

_ALL = "all"
_EXPORTED = {name: axes.title for name, axes in AXES.items()} | {"density": "Model's density map"}


def _condition(strain: str, cultivation: float) -> str:
    return f"{strain}@{as_text(cultivation)}"


def _read_map(text: str) -> str:
    strain, at, salt = text.partition("@")
    if text and not at:
        raise InputError("map takes one condition, as in wt@25.")
    return text and _condition(str(parse_strain(strain)), CULTIVATION.check(salt))


def _read_curves(text: str) -> str:
    return text if text in ("", _ALL) else str(parse_strain(text))


class Drawing(Display):
    map: Annotated[str, BeforeValidator(_read_map)] = ""
    curves: Annotated[str, BeforeValidator(_read_curves)] = ""  # a strain, or all


BehaviourView = View[Behaviour, Drawing]


def drawn_strains(view: BehaviourView) -> tuple[str, ...]:
    """Those whose curves are drawn; the last alone, unless another was chosen."""
    strains, chosen = tuple(view.experiment.strain), view.display.curves
    if chosen == _ALL:
        return strains
    return (chosen,) if chosen in strains else strains[-1:]


def _conditions(behaviour: Behaviour) -> dict[str, tuple[str, float]]:
    pairs = ((strain, salt) for strain in behaviour.strain for salt in behaviour.cultivation)
    return {_condition(*pair): pair for pair in pairs}


def mapped(view: BehaviourView) -> tuple[str, float]:
    """The strain and cultivation of the density map; the last, unless another was chosen."""
    conditions = _conditions(view.experiment)
    return conditions.get(view.display.map) or list(conditions.values())[-1]


def layout(view: BehaviourView) -> html.Div:
    behaviour = view.experiment
    window = controls.text(
        "window",
        "Window of seconds analysed",
        behaviour.window.replace(":", " to "),
        description="As in 40 to 540, or all. If empty, the method's own",
    )
    rate = controls.text(
        "frame_rate",
        "Frames a second",
        as_text(behaviour.frame_rate),
        description="Of the model's film. A file's own rate takes its place",
    )
    results = [
        blocks.headline(_export_menu(), protocol=behaviour.protocol_line),
        _source(),
        blocks.card(
            "Place the plate on your tracks",
            blocks.figure("sketch", "The file's positions, in its own frame", static=True),
            tools=blocks.hint("Click the high-salt spot, then the low-salt spot"),
            kind="round with-unplaced",
        ),
        _own_tracks(),
        _strain_menu(view),
        _pair(
            _curve(
                "curving",
                "Rising: towards salt. Falling: away",
                "large",
                blocks.hint(f"Diamonds: {CREDIT}"),
            ),
            _curve("turning", "Sloped: pirouettes are biased", "large", blocks.slot("errors")),
        ),
        blocks.card("The strategy of each group", blocks.slot("strategies")),
        blocks.card("The model's curving against real worms", blocks.slot("misses")),
        _pair(
            _curve("index", "Of those in view; 0 until one leaves the start"),
            _curve("speed", "While they run"),
        ),
        _maps(view),
        code_card(behaviour, "the model's curves"),
        blocks.slot("stage", hidden=True),
    ]
    bench = blocks.workbench(
        [
            controls.strain(behaviour.strain),
            controls.cultivations(behaviour.cultivation),
            *protocol_controls(behaviour, window, rate),
        ],
        *results,
    )
    return html.Div(bench, className="behaviour takes-file")


def _strain_menu(view: BehaviourView) -> html.Div:
    names = {"wt": "The paper's worm (wt)", _ALL: "All strains"}
    values = [*view.experiment.strain, _ALL]
    choices = [{"value": value, "label": names.get(value, value)} for value in values]
    chosen = _ALL if view.display.curves == _ALL else drawn_strains(view)[0]
    menu = controls.select("curves", "The model's curves are for", chosen, choices, size="xs")
    return html.Div(menu, className="drawn-strain")


def _pair(*cards: Any, kind: str = "") -> html.Div:
    return html.Div(list(cards), className=f"pair {kind}")


def _curve(measure: str, hint: str, kind: str = "", *more: Any) -> html.Section:
    axes = AXES[measure]
    figure = blocks.figure(measure, f"{axes.up} against {axes.across}")
    return blocks.card(axes.title, figure, *more, tools=blocks.hint(hint), kind=kind)


def _export_menu() -> html.Details:
    files = [
        export_button("Curves (CSV)", "results.csv"),
        export_button("Results and settings (JSON)", "results.json"),
    ]
    own = [
        export_button(f"Your density map ({kind.upper()})", f"own-density.{kind}", "with-tracks")
        for kind in ("svg", "png")
    ]
    code = blocks.action("Python and shell lines", "code")
    return menu_of(files, _EXPORTED, *own, html.Hr(), code)


def _source() -> html.Section:
    refusal = (
        f"The file is larger than {PAGE.unpacked_bytes // MEGABYTE} MB, or than "
        f"{PAGE.bytes // MEGABYTE} MB once compressed. {PAGE.advice}"
    )
    zone = upload.drop_zone(
        "Your tracker's tables, WCON or Tierpsy's HDF5",
        PAGE.unpacked_bytes,
        refusal,
        "To send their curves, use Export.",
        blocks.action("Measure", "measure", "primary with-unmeasured"),
        blocks.action("Place again", "place-again", "with-tracks"),
        most_packed=PAGE.bytes,
    )
    fields = [upload.text(name, label, hint) for name, (label, hint, _) in FIELDS.items()]
    menus = [
        upload.menu("decimal", "Decimal mark", DECIMALS),
        upload.menu("circuit", "Strain of the model for DAG", {name: name for name in MUTANTS}),
    ]
    about = [
        html.Div(upload.menu("condition", "Condition"), className="with-conditions"),
        html.Div(fields[:4], className="placing"),
        controls.folded("Or place by centre and angle", html.Div(fields[4:7], className="placing")),
        controls.folded(
            "More about the file", html.Div([*fields[7:], *menus], className="placing")
        ),
        blocks.slot("notes"),
        blocks.hint("Files stay in this tab; the server reads them and keeps nothing."),
    ]
    return blocks.card(None, zone, html.Div(about, className="with-file"))


def _own_tracks() -> html.Div:
    plate = blocks.card(
        [blocks.slot("own-title")],
        blocks.figure("plate", "The file's tracks on the plate", static=True),
        html.Div(className="playback"),
        tools=html.Div(
            [blocks.slot("played"), html.Div(className="track-picker")], className="tools"
        ),
        kind="round",
    )
    memory = blocks.card(
        "The DAG that the model would give them",
        blocks.figure(
            "traces", "Simulated DAG, and the salt along each track, against time", static=True
        ),
        blocks.slot("memory"),
        kind="with-memory",
    )
    return _pair(plate, memory, kind="with-tracks")


def _maps(view: BehaviourView) -> html.Div:
    choices = [
        {"value": key, "label": f"{strain} at {salt:g} mM"}
        for key, (strain, salt) in _conditions(view.experiment).items()
    ]
    labelled: Any = {"aria-label": "Condition on the map"}
    menu = controls.select("map", None, _condition(*mapped(view)), choices, size="xs", **labelled)
    return _pair(
        blocks.card(
            "Where the model's worms were",
            blocks.figure("density", "Density map of all the simulated worms"),
            tools=menu,
            kind="round",
        ),
        blocks.card(
            "Where the file's worms were",
            blocks.figure("own-density", "Density map of the file's worms"),
            kind="round with-tracks",
        ),
    )

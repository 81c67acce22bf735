"""The controls of every page that has a plate: the method, the gradient, and their settings."""

from typing import Any

from dash import html

from wormdash.experiments.methods import METHODS
from wormdash.experiments.protocol import GEOMETRY, RUNNING, Protocol
from wormdash.model.notation import Value
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.series import Series
from wormdash.plates.fields import Formula
from wormdash.plates.gradients import SHAPES, parse_gradient
from wormdash.web.components import controls
from wormdash.web.components.blocks import figure, hint, region

_METHODS = [{"value": k, "label": m.title, "summary": m.summary} for k, m in METHODS.items()]
_SHAPES = [{"value": k, "label": k, "summary": s.summary} for k, s in SHAPES.items()]


def shows_salt(protocol: Protocol) -> bool:
    """A formula is plain from its settings. What a recipe or a profile gives has to be seen."""
    return not isinstance(protocol.field, Formula)


def protocol_controls(protocol: Protocol, *more: Any) -> list[Any]:
    """`more` joins the assay's settings."""
    gradient, ours = parse_gradient(protocol.gradient), protocol.method != "paper"
    shape = SHAPES[gradient.shape]
    settings = [_setting(q, gradient.settings[q.name]) for q in shape.declared]
    # A profile is nothing without its values, so they are not folded away.
    in_sight = [
        box for box, q in zip(settings, shape.declared, strict=True) if isinstance(q, Series)
    ]
    salt = [figure("salt", "Salt along the plate's axis")] if shows_salt(protocol) else []
    folded = [box for box in settings if box not in in_sight] or [hint("This shape has no others.")]
    history = controls.text(
        "history",
        "Before the plate (mM:seconds)",
        protocol.history.replace(",", ", "),
        description="A wash or a shift, as in 50:300. wormdash's addition",
    )

    # Where the method brings its own plate, one caveat serves both.
    its_own = METHODS[protocol.method].settings.get("gradient") == gradient.shape
    about = shape.summary.removesuffix(" wormdash's addition.") if its_own else shape.summary

    def numbers(quantities: tuple[Quantity, ...]) -> list[Any]:
        return [controls.number(q, getattr(protocol, q.name)) for q in quantities]

    return [
        html.Div(
            [
                controls.select("method", "Method", protocol.method, _METHODS),
                region("method", hint(METHODS[protocol.method].summary) if ours else None),
            ]
        ),
        html.Div(
            [
                controls.select("gradient", "Gradient", gradient.shape, _SHAPES),
                region("gradient", hint(about)),
            ]
        ),
        region("salt", [*in_sight, *salt], gradient.shape if salt else "none", className="stack"),
        controls.folded(
            "Gradient settings", region("settings", folded, gradient.shape, className="stack")
        ),
        controls.folded("Assay settings", *numbers(RUNNING), history, *more),
        controls.folded("Dish, scoring and traps", *numbers(GEOMETRY)),
    ]


def _setting(setting: Quantity | Series, value: Value) -> Any:
    name = f"gradient.{setting.name}"
    if isinstance(setting, Series) and isinstance(value, tuple):
        how = "Evenly spaced, from the left wall. Type them, or paste a column"
        return controls.cells(
            name, controls.label_of(setting.each), ", ".join(map(number_text, value)), how
        )
    assert isinstance(setting, Quantity) and not isinstance(value, tuple)  # noqa: PT018
    return controls.number(setting, value, name)

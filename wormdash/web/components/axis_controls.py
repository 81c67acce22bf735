"""The controls for a sweep's axes, and how they change `vary`."""

from typing import Any

from dash import html

from wormdash.errors import InputError
from wormdash.experiments.sweep import POINTS, Axis, Sweep, variables
from wormdash.files.links import Values
from wormdash.model import notation
from wormdash.model.quantity import Quantity, number_text
from wormdash.web.components import controls, typing_in
from wormdash.web.components.blocks import region

_NONE = "nothing"
_PARTS = ("first", "last", "points", "scale")
_POINTS = 11


def axis_controls(sweep: Sweep) -> list[html.Div]:
    quantities = variables(sweep.gradient).values()
    choices = [{"value": q.name, "label": q.name, "summary": q.meaning} for q in quantities]
    nothing = [{"value": _NONE, "label": _NONE}]
    first, second = [*sweep.axes, None][:2]
    return [_axis(0, "Vary", first, choices), _axis(1, "and also", second, nothing + choices)]


def _axis(n: int, label: str, axis: Axis | None, choices: list[Any]) -> html.Div:
    name = axis.quantity.name if axis else _NONE
    menu = controls.select(f"vary.{n}.name", label, name, choices, searchable=True)
    inputs = []
    if axis:
        unit, scales = axis.quantity.unit, {"linear": "Linear", "log": "Log"}
        inputs = [
            controls.text(f"vary.{n}.first", f"From ({unit})", number_text(axis.first)),
            controls.text(f"vary.{n}.last", f"To ({unit})", number_text(axis.last)),
            controls.text(f"vary.{n}.points", "Points", str(axis.points)),
            controls.switch(f"vary.{n}.scale", "Scale", "log" if axis.log else "linear", scales),
        ]
    return html.Div([menu, region(f"axis{n}", inputs, str(bool(axis)), className="pairs")])


def change_axis(values: Values, where: str, text: str) -> None:
    """`where` is an axis and its part, as in `0.first`. `Sweep` checks the outcome."""
    index, _, part = where.partition(".")
    axes, n = values.get("vary", "").split(","), int(index == "1")
    if part == "name":
        choices = variables(values.get("gradient", ""))
        name = notation.known(text, [*choices, _NONE], "quantity to vary")
        axes[n : n + 1] = [] if name == _NONE else [_usual_axis(choices[name])]
    elif part in _PARTS and n < len(axes):
        name, _, rest = axes[n].partition("=")
        if part != "scale":
            quantity = (
                POINTS if part == "points" else variables(values["gradient"]).get(name, POINTS)
            )
            text = typing_in.one_value(text, quantity)
        if set(text) & set(":,"):
            raise InputError(f"The {part} value of an axis must be one number, such as 0.5.")
        parts = dict(zip(_PARTS, [*rest.split(":"), "linear"], strict=False)) | {part: text}
        axes[n] = f"{name}={':'.join(parts.values())}"
    values["vary"] = ",".join(axes)


def _usual_axis(quantity: Quantity) -> str:
    first, last = quantity.usual_span
    return f"{quantity.name}={first:.3g}:{last:.4g}:{_POINTS}"

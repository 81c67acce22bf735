"""From what a control holds to the values of a link."""

from typing import Any

from wormdash.errors import InputError
from wormdash.experiments.description import CULTIVATION, Description, as_text
from wormdash.experiments.methods import METHOD_KEYS
from wormdash.experiments.presets import PRESETS
from wormdash.experiments.protocol import NUMBERS, STAGE
from wormdash.experiments.sensitivity import PERCENT
from wormdash.experiments.stimulus import POINT, SALT, read_stimulus
from wormdash.files.links import Values
from wormdash.model import notation
from wormdash.model.quantity import read_number
from wormdash.model.series import Series
from wormdash.plates.gradients import SHAPES, parse_gradient
from wormdash.web.components import axis_controls, typing_in
from wormdash.web.compute.limits import TRACKS
from wormdash.web.page import AnyView

_QUANTITIES = {q.name: q for q in (CULTIVATION, *NUMBERS, SALT, PERCENT, TRACKS)}
_PAIRS = {"history": STAGE}


def spelled_out(view: AnyView) -> Values:
    """The view's values with no preset and no default left out, ready to be changed."""
    everything = dict(view.experiment) | dict(view.display)
    everything |= {"question": view.question} if view.question else {}
    return {name: as_text(value) for name, value in everything.items()}


def text_of(name: str, value: Any) -> str:
    """What came from the browser may be any JSON at all."""
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return ",".join(value)
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return str(value)
    raise InputError(f"{name[:40]} must be text or a number.")


def apply(values: Values, kind: type[Description], name: str, value: Any) -> None:
    """Change `values` as the field `name` asks. Most fields are simply named after their key."""
    key, _, part = name.partition(".")
    text = text_of(name, value)
    if key == "preset":
        experiment = PRESETS[notation.known(text, PRESETS, "preset")].experiment
        values |= {field: as_text(value) for field, value in experiment}
    elif key == "method":
        values["method"] = text
        for own in METHOD_KEYS:
            values.pop(own, None)
    elif key == "gradient" and part:
        values["gradient"] = _with_setting(values.get("gradient", ""), part, text)
    elif key == "vary":
        axis_controls.change_axis(values, part, text)
    elif key == "stimulus":
        _set_stimulus(values, typing_in.pairs(text, *POINT))
    elif key in _PAIRS:
        values[key] = typing_in.pairs(text, *_PAIRS[key])
    elif key in _QUANTITIES:
        listed = key in kind.model_fields and isinstance(kind.model_fields[key].default, tuple)
        typed = typing_in.several_values if listed else lambda t, q: [typing_in.one_value(t, q)]
        values[key] = ",".join(typed(text, _QUANTITIES[key]))
        if key == "salt" and values[key]:
            values.pop("stimulus", None)
    else:
        values[key] = text


def _set_stimulus(values: Values, text: str) -> None:
    """It takes the place of the levels, and the run grows to show all of it."""
    values["stimulus"] = text
    points = read_stimulus(text)
    if points or not values.get("salt"):
        values.pop("salt", None)
    if points and points[-1][0] > read_number(values.get("duration")):
        del values["duration"]


def _with_setting(gradient: str, name: str, text: str) -> str:
    old = parse_gradient(gradient)
    settings = SHAPES[old.shape].settings
    setting = settings[notation.known(name, settings, "setting")]
    if isinstance(setting, Series):
        text = ":".join(typing_in.one_column(text, setting.each))
    else:
        text = typing_in.one_value(text, setting)
    return str(old.edited(**{name: setting.check(text)}))

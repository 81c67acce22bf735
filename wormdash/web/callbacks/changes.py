"""From what a control holds to the values of a link."""

from typing import Any

from wormdash.errors import InputError
from wormdash.experiments.description import as_text
from wormdash.experiments.presets import PRESETS
from wormdash.experiments.sensitivity import PERCENT
from wormdash.files.links import Values
from wormdash.model import notation
from wormdash.plates.gradients import SHAPES, parse_gradient
from wormdash.web.components import axis_controls
from wormdash.web.page import AnyView


def spelled_out(view: AnyView) -> Values:
    """The view's values with no preset and no default left out, ready to be changed."""
    everything = dict(view.experiment) | dict(view.display)
    return {name: as_text(value) for name, value in everything.items()}


def text_of(name: str, value: Any) -> str:
    """What came from the browser may be any JSON at all."""
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return ",".join(value)
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return str(value)
    raise InputError(f"{name[:40]} must be text or a number.")


def apply(values: Values, name: str, value: Any) -> None:
    """Change `values` as the field `name` asks. Most fields are simply named after their key."""
    key, _, part = name.partition(".")
    text = text_of(name, value)
    if key == "preset":
        experiment = PRESETS[notation.known(text, PRESETS, "preset")].experiment
        values |= {field: as_text(value) for field, value in experiment}
    elif key == "gradient" and part:
        gradient = parse_gradient(values.get("gradient"))
        settings = SHAPES[gradient.shape].settings
        number = settings[notation.known(part, settings, "setting")].check(text)
        values["gradient"] = str(gradient.edited(**{part: number}))
    elif key == "vary":
        axis_controls.change_axis(values, part, text)
    elif key == "mode":
        _switch_mode(values, text)
    else:
        values[key] = text


def _switch_mode(values: Values, mode: str) -> None:
    """Sensitivity takes one strain and several cultivations; a sweep, the reverse."""
    values["strain"] = values.get("strain", "wt").split(",")[0]
    values.pop("cultivation", None)
    values.pop("percent", None)
    if mode == "sensitivity":
        values["percent"] = as_text(PERCENT.default)

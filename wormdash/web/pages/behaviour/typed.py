"""The Behaviour page's own fields, as people type them."""

import re

from wormdash.behaviour.description import FRAME_RATE, MOMENT, WHOLE
from wormdash.errors import InputError, quoted
from wormdash.files.links import Values
from wormdash.model.quantity import Quantity
from wormdash.web.components import typing_in

_PLACE = Quantity("The centre", 0, "", -1e15, 1e15, "The plate's centre")
_ANGLE = Quantity("The direction of high salt", 0, "°", -360, 360, "From +x towards +y")
_GAP = Quantity("The longest gap", 0, "s", 0, 86_400, "Longest gap to bridge")
_FILE_RATE = Quantity("The frame rate", 1, "1/s", 1e-4, 100_000, "Frames a second")


def link_values(values: Values) -> Values:
    """`1 to 9 min` and `30 fps` as a link spells them."""
    values = dict(values)
    window = values.get("window", "").strip().lower()
    if window == WHOLE:
        values["window"] = WHOLE
    elif window:
        ends = re.sub(r"\s*(to|–|(?<=[\d\sa-df-z])-(?=\s*\d))\s*", ": ", window, count=1)
        values["window"] = ":".join(typing_in.several_values(ends.replace(":", ": "), MOMENT))
    if FRAME_RATE.name in values:
        values[FRAME_RATE.name] = _rate(values[FRAME_RATE.name])
    return values


def centre(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    # There must be two numbers, so a lone comma is what stands between them.
    spaced = text.replace(",", ", ") if re.fullmatch(r"[^,; \t]*,[^,; \t]*", text) else text
    numbers = typing_in.several_values(spaced.strip("()[]"), _PLACE)
    if len(numbers) != 2:
        raise InputError(f"The centre must be two numbers, as in 50, 50; not {quoted(text)}.")
    return _PLACE.check(numbers[0]), _PLACE.check(numbers[1])


def unit(text: str | None) -> str | None:
    return text and re.sub(r"^(\d+),(\d)", r"\1.\2", text)


def angle(text: str | None) -> float | None:
    if text is None:
        return None
    return _ANGLE.check(typing_in.one_value(re.sub(r"deg(ree)?s?$", "°", text), _ANGLE))


def gap(text: str | None) -> float:
    return _GAP.check(typing_in.one_value(text or "0", _GAP))


def file_rate(text: str | None) -> float | None:
    return None if text is None else _FILE_RATE.check(_rate(text))


def _rate(text: str) -> str:
    bare = re.sub(r"(fps|hz|(frames?)? ?(/ ?s|(a|per) second))$", "", text.strip().lower())
    return typing_in.one_value(bare, FRAME_RATE)

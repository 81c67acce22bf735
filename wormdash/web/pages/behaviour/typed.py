"""The Behaviour page's own fields, as people type them."""

import re
from collections.abc import Mapping

from wormdash.behaviour.description import FRAME_RATE, MOMENT, WHOLE
from wormdash.errors import InputError, quoted
from wormdash.files.links import Values
from wormdash.files.tracks.placing import LONGEST_GAP, Placement, Point
from wormdash.model.quantity import Quantity
from wormdash.web.components import typing_in

# The choices about a file that are typed. For each: its label, its hint, and the command's flag.
FIELDS = {
    "high": ("High-salt spot (x, y)", "Click it, or type it", "--high-spot"),
    "low": ("Low-salt spot (x, y)", "Click it, or type it", "--low-spot"),
    "rate": ("File's frames a second", "If it counts time in frames", "--frame-rate"),
    "raised": ("Cultivation (mM)", "Needed only for DAG", "--cultivation"),
    "unit": ("Unit of x and y", "mm, µm, or mm in a pixel", "--unit"),
    "centre": ("Plate's centre (x, y)", "In the file's unit", "--centre"),
    "angle": ("Direction of high salt (°)", "From +x towards +y", "--angle"),
    "gap": ("Bridge gaps up to (s)", f"If empty, {LONGEST_GAP:g} s", "--longest-gap"),
    "columns": ("Columns", "As in x=Left, y=Top", "--column"),
    "encoding": ("Encoding", "As in cp1250", "--encoding"),
}
_LABELS = {flag: label for label, _, flag in FIELDS.values()} | {"--decimal": "Decimal mark"}
_PLACE = Quantity("A coordinate", 0, "", -1e15, 1e15, "In the file's unit")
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


def with_labels(message: str) -> str:
    """The reader names the flag that would help, and the page has a field for each."""
    message = re.sub(r"--column (\w+=NAME)", r"\1 under --column", message)
    return re.sub("|".join(_LABELS), lambda flag: f"“{_LABELS[flag[0]]}”", message)


def placement(choices: Mapping[str, str]) -> Placement:
    unit, angle, gap = map(choices.get, ("unit", "angle", "gap"))
    degrees = angle and re.sub(r"deg(ree)?s?$", "°", angle)
    return Placement(
        unit and re.sub(r"^(\d+),(\d)", r"\1.\2", unit),
        point(choices.get("centre")),
        _ANGLE.check(typing_in.one_value(degrees, _ANGLE)) if degrees else None,
        _GAP.check(typing_in.one_value(gap, _GAP)) if gap else None,
        point(choices.get("high")),
        point(choices.get("low")),
    )


def point(text: str | None) -> Point | None:
    if text is None:
        return None
    # There must be two numbers, so a lone comma is what stands between them.
    spaced = text.replace(",", ", ") if re.fullmatch(r"[^,; \t]*,[^,; \t]*", text) else text
    numbers = typing_in.several_values(spaced.strip("()[]"), _PLACE)
    if len(numbers) != 2:
        raise InputError(f"A place must be two numbers, as in 50, 50; not {quoted(text)}.")
    return _PLACE.check(numbers[0]), _PLACE.check(numbers[1])


def file_rate(text: str | None) -> float | None:
    return None if text is None else _FILE_RATE.check(_rate(text))


def _rate(text: str) -> str:
    bare = re.sub(r"(fps|hz|(frames?)? ?(/ ?s|(a|per) second))$", "", text.strip().lower())
    return typing_in.one_value(bare, FRAME_RATE)

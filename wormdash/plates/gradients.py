"""The gradients that users name. A new one is one entry in SHAPES."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from wormdash.errors import InputError
from wormdash.model import notation
from wormdash.model.notation import Value
from wormdash.model.quantity import Quantity
from wormdash.model.series import Series
from wormdash.plates.dish import Dish
from wormdash.plates.fields import Formula, SaltField
from wormdash.plates.plugs import PlugPlate
from wormdash.plates.profile import Profile


@dataclass(frozen=True)
class Shape:
    summary: str
    declared: tuple[Quantity | Series, ...]
    field: Callable[..., SaltField] = Formula  # takes the dish, then the settings by name

    @property
    def settings(self) -> dict[str, Quantity | Series]:
        return {quantity.name: quantity for quantity in self.declared}


_BASE = Quantity("base", 50, "mM", 0, 1000, "Background salt")
_PEAK = Quantity("peak", 45, "mM", 0, 1000, "Height of the high spot")
_SIGMA = Quantity("sigma", 0.7, "cm", 0.05, 10, "Width of a spot")

SHAPES: dict[str, Shape] = {
    "two-spot": Shape(
        "A high spot and a low spot: the paper's plate.",
        (_BASE, _PEAK, Quantity("dip", 20, "mM", 0, 1000, "Depth of the low spot"), _SIGMA),
    ),
    "gaussian": Shape("One high spot on an even background.", (_BASE, _PEAK, _SIGMA)),
    "cone": Shape(
        "Salt falls evenly with distance from the high spot.",
        (
            Quantity("top", 80, "mM", 0, 1000, "Salt at the tip"),
            Quantity("slope", 10, "mM/cm", -200, 200, "Fall with distance"),
        ),
        lambda dish, top, slope: Formula(dish, base=top, cone=slope),
    ),
    "linear": Shape(
        "Salt rises evenly from left to right.",
        (_BASE, Quantity("slope", 7.5, "mM/cm", -200, 200, "Rise to the right")),
        lambda dish, base, slope: Formula(dish, base=base, ramp=slope),
    ),
    "flat": Shape("The same salt everywhere: a control.", (_BASE,)),
    "plugs": Shape(
        "Salt that has spread from two agar plugs, solved from the recipe. wormdash's addition.",
        (
            Quantity("base", 50, "mM", 0, 1000, "Salt in the agar"),
            Quantity("high", 150, "mM", 0, 1000, "Salt in the high plug"),
            Quantity("low", 0, "mM", 0, 1000, "Salt in the low plug", span=(0, 50)),
            Quantity("hours", 18, "h", 0, 168, "Time that the plugs stand"),
            Quantity("width", 1.45, "cm", 0.3, 5, "Width of a plug"),
            Quantity("height", 0.53, "cm", 0.05, 2, "Height of a plug"),
            Quantity("depth", 0.176, "cm", 0.05, 1, "Depth of the agar"),
            Quantity("diffusion", 1.5e-5, "cm²/s", 1e-6, 1e-4, "Diffusion coefficient"),
        ),
        PlugPlate,
    ),
    "profile": Shape(
        "Your own measurements along the axis, joined smoothly. wormdash's addition.",
        (Series(Quantity("salt", 50, "mM", 0, 1000, "Salt from wall to wall"), (30, 50, 70), 101),),
        lambda dish, salt: Profile(dish, salt),
    ),
}


@dataclass(frozen=True)
class Gradient:
    """A shape, and those of its settings that differ from the defaults."""

    shape: str
    edits: tuple[tuple[str, Value], ...] = ()

    def __str__(self) -> str:
        return notation.join([self.shape], self.edits)

    @property
    def settings(self) -> dict[str, Value]:
        return {q.name: q.default for q in SHAPES[self.shape].declared} | dict(self.edits)

    def field(self, dish: Dish) -> SaltField:
        return SHAPES[self.shape].field(dish, **self.settings)

    def edited(self, **values: Value) -> "Gradient":
        return parse_gradient(notation.join([self.shape], (dict(self.edits) | values).items()))


def parse_gradient(text: object) -> Gradient:
    """Read `cone` or `two-spot+sigma=1`."""
    return _parse(text) if isinstance(text, str) else _parse.__wrapped__(text)


@lru_cache(maxsize=1024)
def _parse(text: object) -> Gradient:
    ids, edits = notation.split(text, "gradient")
    for name in ids:
        notation.known(name, SHAPES, "gradient")
    if len(ids) != 1:
        raise InputError(f"A gradient needs exactly one shape. Choose from {', '.join(SHAPES)}.")
    declared = SHAPES[ids[0]].settings
    values = notation.checked_edits(edits, declared, f"{ids[0]} setting")
    changed = {name: value for name, value in values.items() if value != declared[name].default}
    return Gradient(ids[0], tuple(changed.items()))

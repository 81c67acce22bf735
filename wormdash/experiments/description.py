"""The frozen, validated description that controls, links, flags and Python all produce."""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from wormdash.errors import InputError
from wormdash.model import notation
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.strains import MUTANTS, parse_strain
from wormdash.plates.dish import SPOT_X
from wormdash.plates.gradients import SHAPES, parse_gradient

# A link leaves out what is at its default, so a default can never change.
CULTIVATION = Quantity("cultivation", 100, "mM", 0, 1000, "Salt that the worms were raised at")
WORMS = Quantity("worms", 100, "", 1, 1_000_000, "Worms per plate", whole=True)
PLATES = Quantity("plates", 6, "", 1, 10_000, "Plates", whole=True)
DURATION = Quantity("duration", 600, "s", 0.1, 86_400, "Duration")
SEED = Quantity("seed", 1, "", 0, 2**53 - 1, "Random seed", whole=True)
SPOT_RADIUS = Quantity("spot_radius", 1.05, "cm", 0.05, 3, "Scoring radius at each spot")
START_RADIUS = Quantity("start_radius", 1, "cm", 0, 2.5, "Radius of the start area")
TRAP_RADIUS = Quantity("trap_radius", 0, "cm", 0, 2.5, "Azide trap radius at each spot")
PROTOCOL = (WORMS, PLATES, DURATION, SEED, SPOT_RADIUS, START_RADIUS, TRAP_RADIUS)
USUAL_CULTIVATIONS = (25.0, 50.0, 100.0)
LONGEST_LIST = 1000


def declared(quantity: Quantity) -> Any:
    """A field with the default and help of `quantity`."""
    return Field(quantity.default, description=f"{quantity.meaning}: {quantity.allowed}.")


def several(name: str, read: Callable[[Any], Any], repeats: bool = False) -> BeforeValidator:
    """Accept one value, a list, or text with commas, and give a tuple."""

    def validate(value: Any) -> tuple[Any, ...]:
        if isinstance(value, str):
            value = [part for part in value.split(",") if part.strip()]
        listed = isinstance(value, Iterable) and not isinstance(value, Mapping | bytes)
        items = list(value) if listed else [value]
        if not items:
            raise InputError(f"{name} needs at least one value.")
        if len(items) > LONGEST_LIST:
            raise InputError(f"{name} takes at most {LONGEST_LIST} values, not {len(items)}.")
        return tuple(map(read, items) if repeats else dict.fromkeys(map(read, items)))

    return BeforeValidator(validate)


def _strain(value: Any) -> str:
    return str(parse_strain(value))


_STRAIN_HELP = f"Ids and edits joined by +, as in dag-gf+tau=0.2: {', '.join(MUTANTS)}."
StrainText = Annotated[str, BeforeValidator(_strain), Field(description=_STRAIN_HELP)]
Strains = Annotated[tuple[str, ...], several("strain", _strain), Field(description=_STRAIN_HELP)]
Cultivation = Annotated[float, BeforeValidator(CULTIVATION.check)]
Cultivations = Annotated[
    tuple[float, ...],
    several("cultivation", CULTIVATION.check),
    Field(description=declared(CULTIVATION).description),
]


def as_text(value: Any) -> str:
    """A field's value as links, flags and forms spell it."""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    return value if isinstance(value, str) else number_text(value)


class Description(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)

    # Fields that links and commands spell out even at their defaults, for the reader's sake.
    headline: ClassVar[tuple[str, ...]] = ("strain", "cultivation")

    def __init__(self, **values: Any) -> None:
        for name in values:
            notation.known(name, type(self).model_fields, "setting")
        try:
            super().__init__(**values)
        except ValidationError as error:
            first = error.errors()[0]
            cause = first.get("ctx", {}).get("error") or f"{first['loc'][0]}: {first['msg']}."
            raise InputError(str(cause)) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**dict(self) | changes)

    def essentials(self) -> dict[str, Any]:
        """The fewest fields that give this description back, headline first."""
        fields = type(self).model_fields
        changed = {name: value for name, value in self if value != fields[name].default}
        return {name: getattr(self, name) for name in self.headline} | changed


class Protocol(Description):
    """How plates are poured, run and scored: what every crawling experiment has in common."""

    gradient: Annotated[str, BeforeValidator(lambda text: str(parse_gradient(text)))] = Field(
        default="two-spot",
        description=f"A shape and edits, as in two-spot+sigma=1: {', '.join(SHAPES)}.",
    )
    worms: Annotated[int, BeforeValidator(WORMS.check)] = declared(WORMS)
    plates: Annotated[int, BeforeValidator(PLATES.check)] = declared(PLATES)
    duration: Annotated[float, BeforeValidator(DURATION.check)] = declared(DURATION)
    seed: Annotated[int, BeforeValidator(SEED.check)] = declared(SEED)
    spot_radius: Annotated[float, BeforeValidator(SPOT_RADIUS.check)] = declared(SPOT_RADIUS)
    start_radius: Annotated[float, BeforeValidator(START_RADIUS.check)] = declared(START_RADIUS)
    trap_radius: Annotated[float, BeforeValidator(TRAP_RADIUS.check)] = declared(TRAP_RADIUS)

    @model_validator(mode="after")
    def _circles_apart(self) -> Self:
        if self.spot_radius + self.start_radius > SPOT_X:
            raise InputError(
                f"spot_radius and start_radius must add up to at most {SPOT_X:g} cm, "
                "or a worm would be counted twice. Lower one."
            )
        return self

    @property
    def protocol(self) -> dict[str, Any]:
        """The shared fields alone, to pass on: `Assay(strain=..., **other.protocol)`."""
        return {name: getattr(self, name) for name in Protocol.model_fields}

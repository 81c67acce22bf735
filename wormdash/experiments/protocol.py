"""How plates are poured, run and scored: what every crawling experiment has in common."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from wormdash.errors import InputError
from wormdash.experiments.description import Description, declared
from wormdash.model.quantity import Quantity
from wormdash.plates.dish import Dish
from wormdash.plates.fields import SaltField
from wormdash.plates.gradients import SHAPES, parse_gradient
from wormdash.plates.scoring import Scoring

# A link leaves out what is at its default, so a default can never change.
WORMS = Quantity("worms", 100, "", 1, 1_000_000, "Worms per plate", whole=True)
PLATES = Quantity("plates", 6, "", 1, 10_000, "Plates", whole=True)
DURATION = Quantity("duration", 600, "s", 0.1, 86_400, "Duration")
SEED = Quantity("seed", 1, "", 0, 2**53 - 1, "Random seed", whole=True)
SPOT_RADIUS = Quantity("spot_radius", 1.05, "cm", 0.05, 3, "Scoring radius at each spot")
START_RADIUS = Quantity("start_radius", 1, "cm", 0, 2.5, "Radius of the start area")
TRAP_RADIUS = Quantity("trap_radius", 0, "cm", 0, 2.5, "Azide trap radius at each spot")
NUMBERS = (WORMS, PLATES, DURATION, SEED, SPOT_RADIUS, START_RADIUS, TRAP_RADIUS)


class Protocol(Description):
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
        if self.spot_radius + self.start_radius > self.dish.spot_x:
            raise InputError(
                f"spot_radius and start_radius must add up to at most {self.dish.spot_x:g} cm, "
                "or a worm would be counted twice. Lower one."
            )
        return self

    @property
    def protocol(self) -> dict[str, Any]:
        """The shared fields alone, to pass on: `Assay(strain=..., **other.protocol)`."""
        return {name: getattr(self, name) for name in Protocol.model_fields}

    @property
    def dish(self) -> Dish:
        return Dish()

    @property
    def field(self) -> SaltField:
        return parse_gradient(self.gradient).field(self.dish)

    @property
    def scoring(self) -> Scoring:
        return Scoring(self.dish, self.spot_radius, self.start_radius)

"""How plates are poured, run and scored: what every crawling experiment has in common."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from wormdash.errors import InputError
from wormdash.experiments.description import Description, declared, one_of
from wormdash.experiments.methods import METHODS
from wormdash.model import notation
from wormdash.model.quantity import Quantity
from wormdash.model.series import Pairs, pairs_text, read_pairs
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
START_ACROSS = Quantity("start_across", 0, "cm", 0, 7.5, "Start radius across, or 0 for a circle")
DISH_RADIUS = Quantity("dish_radius", Dish().radius, "cm", 1.5, 7.5, "Radius of the dish")
SPOT_DISTANCE = Quantity(
    "spot_distance", 2 * Dish().spot_x, "cm", 1, 15, "Distance between the spots"
)
RUNNING = (WORMS, PLATES, DURATION, SEED)
GEOMETRY = (SPOT_RADIUS, START_RADIUS, START_ACROSS, TRAP_RADIUS, SPOT_DISTANCE, DISH_RADIUS)
NUMBERS = (*RUNNING, *GEOMETRY)

STAGE = (
    Quantity("salt", 50, "mM", 0, 1000, "Salt of a stage"),
    Quantity("seconds", 300, "s", 0.1, 86_400, "Length of a stage"),
)
MOST_STAGES = 12


def _stages(history: object) -> Pairs:
    return read_pairs(history, "history", *STAGE, MOST_STAGES)


class Protocol(Description):
    method: Annotated[str, one_of("method", METHODS)] = Field(
        default="paper",
        description=f"Sets the plate, time and areas unless they are given: {', '.join(METHODS)}.",
    )
    gradient: Annotated[str, BeforeValidator(lambda text: str(parse_gradient(text)))] = Field(
        default="two-spot",
        description=f"A shape and edits, as in two-spot+sigma=1: {', '.join(SHAPES)}.",
    )
    history: Annotated[str, BeforeValidator(lambda value: pairs_text(_stages(value)))] = Field(
        default="",
        description="salt:seconds stages before the plate, such as a wash: 50:300.",
    )
    worms: Annotated[int, BeforeValidator(WORMS.check)] = declared(WORMS)
    plates: Annotated[int, BeforeValidator(PLATES.check)] = declared(PLATES)
    duration: Annotated[float, BeforeValidator(DURATION.check)] = declared(DURATION)
    seed: Annotated[int, BeforeValidator(SEED.check)] = declared(SEED)
    spot_radius: Annotated[float, BeforeValidator(SPOT_RADIUS.check)] = declared(SPOT_RADIUS)
    start_radius: Annotated[float, BeforeValidator(START_RADIUS.check)] = declared(START_RADIUS)
    start_across: Annotated[float, BeforeValidator(START_ACROSS.check)] = declared(START_ACROSS)
    trap_radius: Annotated[float, BeforeValidator(TRAP_RADIUS.check)] = declared(TRAP_RADIUS)
    spot_distance: Annotated[float, BeforeValidator(SPOT_DISTANCE.check)] = declared(SPOT_DISTANCE)
    dish_radius: Annotated[float, BeforeValidator(DISH_RADIUS.check)] = declared(DISH_RADIUS)

    @classmethod
    def implied(cls, values: Mapping[str, Any]) -> Mapping[str, Any]:
        return METHODS[notation.known(values.get("method", "paper"), METHODS, "method")].settings

    @model_validator(mode="after")
    def _all_fits_the_dish(self) -> Self:
        radius, spot_x = self.field.dish  # a field checks its own geometry
        if spot_x > radius:
            raise InputError(
                f"With a spot_distance of {self.spot_distance:g} cm, the spots lie outside the "
                "dish. Lower it, or raise dish_radius."
            )
        if self.spot_radius + self.start_radius > spot_x:
            raise InputError(
                f"spot_radius and start_radius must add up to at most {spot_x:g} cm, half of "
                "spot_distance, or a worm would be counted twice. Lower one."
            )
        if self.start_across > radius:
            raise InputError(f"start_across reaches past the wall. Lower it to {radius:g} cm.")
        if self.trap_radius >= spot_x:
            raise InputError(f"trap_radius reaches the start. Lower it to under {spot_x:g} cm.")
        return self

    @property
    def protocol(self) -> dict[str, Any]:
        """The shared fields alone, to pass on: `Assay(strain=..., **other.protocol)`."""
        return {name: getattr(self, name) for name in _SHARED}

    def alone(self) -> "Protocol":
        """Without the strains and whatever else a subclass adds."""
        return Protocol(**self.protocol)

    @property
    def dish(self) -> Dish:
        return Dish(self.dish_radius, self.spot_distance / 2)

    @property
    def field(self) -> SaltField:
        return parse_gradient(self.gradient).field(self.dish)

    @property
    def scoring(self) -> Scoring:
        return Scoring(self.dish, self.spot_radius, self.start_radius, self.start_across)

    @property
    def stages(self) -> Pairs:
        return _stages(self.history)

    @property
    def protocol_words(self) -> str:
        """The method and what it comes to, as in "Bench assay: plugs plate, 45 min, ..."."""
        gradient = self.gradient if len(self.gradient) <= 60 else self.gradient[:59] + "…"
        across = f" × {self.start_across:g}" if self.start_across else ""
        parts = [f"{gradient} plate", time_text(self.duration)]
        parts += [f"end areas {self.spot_radius:g} cm", f"start {self.start_radius:g}{across} cm"]
        if self.trap_radius:
            parts.append(f"traps {self.trap_radius:g} cm")
        if self.dish != Dish():
            parts.append(
                f"dish radius {self.dish_radius:g} cm, spots {self.spot_distance:g} cm apart"
            )
        if stages := [f"{time_text(seconds)} at {salt:g} mM" for salt, seconds in self.stages]:
            parts.append(
                "after " + (" and ".join(stages) if len(stages) < 4 else f"{len(stages)} stages")
            )
        edited = ", edited" if self.edits_method else ""
        return f"{METHODS[self.method].title}{edited}: {', '.join(parts)}"

    @property
    def edits_method(self) -> bool:
        """Whether more than the sampling differs from the named method."""
        return bool(self.essentials().keys() & _SHARED - {"method", "worms", "plates", "seed"})

    @property
    def protocol_line(self) -> str:
        """What stands beside every result."""
        sample = f"{self.plates} × {self.worms} simulated worms, seed {self.seed}"
        return f"{self.protocol_words}; {sample}."

    @property
    def protocol_column(self) -> dict[str, str]:
        """For a row of results. The paper's method has none: stored sweeps keep their header."""
        return {} if self.method == "paper" else {"protocol": self.protocol_words}


_SHARED = dict.fromkeys(Protocol.model_fields).keys()


def time_text(seconds: float) -> str:
    size, unit = next((u for u in ((3600, "h"), (60, "min")) if seconds % u[0] == 0), (1, "s"))
    return f"{seconds / size:g} {unit}"

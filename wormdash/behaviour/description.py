"""Which worms are followed, and how they are filmed."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import BeforeValidator, Field

from wormdash.behaviour.arena import Arena
from wormdash.behaviour.sums import Window
from wormdash.errors import InputError, quoted
from wormdash.experiments.assay import Assay
from wormdash.experiments.description import USUAL_CULTIVATIONS, Cultivations, Strains, declared
from wormdash.experiments.protocol import Protocol
from wormdash.model.quantity import Quantity, number_text, read_number

# A link leaves out what is at its default, so a default can never change.
FRAME_RATE = Quantity("frame_rate", 1, "1/s", 0.01, 60, "Frame rate of the simulated film")
MOMENT = Quantity("window", 0, "s", -1e15, 1e15, "An end of the window")
WHOLE = "all"
_METHOD_WINDOWS = {"tracking": (40.0, 540.0)}  # s; Park et al. (eLife article 55701)


def _window_text(value: object) -> str:
    if isinstance(value, str) and value.strip() in ("", WHOLE):
        return value.strip()
    ends = value.split(":") if isinstance(value, str) else value
    times = list(map(read_number, ends)) if isinstance(ends, list | tuple) else []
    if len(times) != 2 or not MOMENT.low <= times[0] < times[1] <= MOMENT.high:
        raise InputError(
            f"window must be a first and a later second, as in 40:540, or {WHOLE}; "
            f"not {quoted(value)}."
        )
    return ":".join(map(number_text, times))


class Behaviour(Protocol):
    """Every strain at every cultivation, filmed and measured as tracked worms are.

    >>> wd.Behaviour(method="tracking", strain="lifelike").analysed  # seconds
    (40..., 540...)
    """

    strain: Strains = ("wt", "lifelike")
    cultivation: Cultivations = USUAL_CULTIVATIONS
    window: Annotated[str, BeforeValidator(_window_text)] = Field(
        default="",
        description=f"The seconds analysed, as in 40:540, or {WHOLE}. Unless it is given, they are "
        "40:540 under the tracking method, and all under the others.",
    )
    frame_rate: Annotated[float, BeforeValidator(FRAME_RATE.check)] = declared(FRAME_RATE)

    def assays(self) -> Iterator[Assay]:
        for strain in self.strain:
            for cultivation in self.cultivation:
                yield Assay(strain=strain, cultivation=cultivation, **self.protocol)

    @property
    def analysed(self) -> Window | None:
        """None stands for the whole recording."""
        if ":" in self.window:
            first, last = map(float, self.window.split(":"))
            return first, last
        return None if self.window else _METHOD_WINDOWS.get(self.method)

    @property
    def window_words(self) -> str:
        if self.analysed is None:
            return "every second"
        return "seconds {} to {}".format(*map(number_text, self.analysed))

    @property
    def protocol_line(self) -> str:
        """It leaves out the frame rate, since a file's own takes the place of this one."""
        return f"{super().protocol_line.removesuffix('.')}; {self.window_words} analysed."

    def filmed_at(self, frame_rate: float | None) -> "Behaviour":
        """At a file's rate, as nearly as the model allows. Rounded time stamps blur a rate's
        last digits, and three are enough."""
        if frame_rate is None:
            return self
        allowed = min(max(frame_rate, FRAME_RATE.low), FRAME_RATE.high)
        return self.replace(frame_rate=float(f"{allowed:.3g}"))


# What a link with no settings opens. It has half the usual worms, to be quick.
EXAMPLE = Behaviour(method="tracking", worms=50)


def arena_of(protocol: Protocol) -> Arena:
    field = protocol.field
    return Arena(field.salt, field.slope, protocol.scoring.inside, protocol.dish_radius)


def rate_words(frame_rate: float) -> str:
    rate = f"{frame_rate:.3g}"
    return "1 frame a second" if rate == "1" else f"{rate} frames a second"

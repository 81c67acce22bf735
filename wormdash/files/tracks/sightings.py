"""What a reader of one format hands on: positions in the file's own order."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from wormdash.behaviour.trajectories import Floats, Integers

Condition = dict[str, Any]  # such as strain, cultivation and gradient, by `Assay`'s names

FRAME_RATE_NEEDED = "Time is counted in frames. Give the frame rate, in frames a second."


class Worm(NamedTuple):
    """Two worms are the same where all of this is."""

    name: str
    plate: str = ""
    condition: int = 0  # a place in the list of conditions


@dataclass(frozen=True, eq=False)
class Sightings:
    worms: list[Worm]
    worm: Integers  # (points,), places in `worms`
    t: Floats  # s; here and in x and y, NaN where the file has no value
    x: Floats  # in the file's unit
    y: Floats
    unit: float | None  # mm in one of the file's units, if the file says
    conditions: list[Condition]  # at least one, which may be empty
    simulated: bool = False
    siblings: tuple[str, ...] = ()  # the other files of the same recording, by name

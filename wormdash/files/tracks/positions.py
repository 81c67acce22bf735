"""What a reader of one format hands on: positions in the file's own order."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from wormdash.arrays import Floats, Integers
from wormdash.errors import InputError

Condition = dict[str, Any]  # such as strain, cultivation and gradient, by `Assay`'s names
Clock = Literal["seconds", "frames", "time of day"]  # the last is in seconds too


class NoTracks(InputError):
    """A sound file or sheet of something else. Among others, it is passed over with a note."""


class Worm(NamedTuple):
    """Two worms are the same where all of this is."""

    name: str  # empty where a file of one animal gives none
    plate: str = ""
    condition: int = 0  # a place in the list of conditions


@dataclass(frozen=True, eq=False)
class Positions:
    tracker: str  # or what kind of table it is
    worms: list[Worm]
    worm: Integers  # (points,), places in `worms`
    t: Floats  # here and in x and y, NaN where the file has no value
    x: Floats  # in the file's unit
    y: Floats
    clock: Clock
    unit: float | None  # mm in one of the file's units, if the file says
    conditions: list[Condition]  # at least one, which may be empty
    frame_rate: float | None = None  # a second, if the file counts frames and says
    simulated: bool = False
    siblings: tuple[str, ...] = ()  # the other files of the same recording, by name

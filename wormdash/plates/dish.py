"""The dish. Lengths are in cm, from its centre, with high salt along +x."""

from typing import NamedTuple

RADIUS = 4.25
MM_PER_CM = 10


class Dish(NamedTuple):
    radius: float = RADIUS
    spot_x: float = 3.0  # the high spot is at (spot_x, 0) and the low spot at (-spot_x, 0)

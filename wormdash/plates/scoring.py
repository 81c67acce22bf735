"""How worms on a plate are counted. A new area is one entry in AREAS."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Floats
from wormdash.plates.dish import Dish


class Area(NamedTuple):
    """An ellipse on the plate's axis. Lengths are in cm."""

    x: float
    along: float  # its radius along the gradient
    across: float

    def holds(self, x: Floats, y: Floats) -> NDArray[np.bool_]:
        squeezed = y if self.across == self.along else y * (self.along / self.across)
        return (x - self.x) ** 2 + squeezed**2 <= self.along * self.along

    def outline(self, dish: Dish) -> tuple[Floats, Floats]:
        """A closed line round the area, which follows the wall where that cuts it off."""
        angle = np.linspace(0, 2 * np.pi, 73)
        x, y = self.x + self.along * np.cos(angle), self.across * np.sin(angle)
        inward = dish.radius / np.maximum(np.hypot(x, y), dish.radius)
        return x * inward, y * inward


@dataclass(frozen=True)
class Scoring:
    dish: Dish
    spot_radius: float
    start_radius: float
    start_across: float  # 0 for a circle

    @property
    def areas(self) -> dict[str, Area]:
        return {name: place(self) for name, place in AREAS.items()}

    def inside(self, x: Floats, y: Floats) -> dict[str, NDArray[np.bool_]]:
        """Whether each worm is in each area."""
        return {name: area.holds(x, y) for name, area in self.areas.items()}

    @staticmethod
    def index(counts: Mapping[str, Any] | NDArray[np.void]) -> Floats:
        """The paper's index. Where no worm left the start it is 0/0, which the paper plots as 0."""
        left = np.asarray(counts["n_total"] - counts["n_start"])
        difference = counts["n_high"] - counts["n_low"]
        index: Floats = np.divide(difference, left, out=np.zeros(left.shape), where=left > 0)
        return index


AREAS: dict[str, Callable[[Scoring], Area]] = {
    "high": lambda s: Area(s.dish.spot_x, s.spot_radius, s.spot_radius),
    "low": lambda s: Area(-s.dish.spot_x, s.spot_radius, s.spot_radius),
    "start": lambda s: Area(0.0, s.start_radius, s.start_across or s.start_radius),
}
COUNTS = (*(f"n_{name}" for name in AREAS), "n_total")

"""Salt on a plate: the one interface that the kernel, the figures and the analyses read."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wormdash.arrays import Floats
from wormdash.plates.dish import Dish

if TYPE_CHECKING:
    from wormdash.plates.diffusion import Geometry


CELL = 0.05  # cm between the nodes of a solved field, and of the table that the kernel reads
_NUDGE = 1e-4  # cm


def nodes(dish: Dish) -> Floats:
    """Places along either axis, with one at 0, that reach just past the wall."""
    reach = math.ceil(dish.radius / CELL) + 2
    return np.arange(-reach, reach + 1, dtype=np.float64) * CELL


@dataclass(frozen=True)
class SaltField(ABC):
    """Salt that holds still during the assay. Equal fields must give equal salt."""

    dish: Dish

    @abstractmethod
    def salt(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The salt (mM) at these places (cm)."""

    @property
    def background(self) -> float:
        """The kernel carries salt as an offset from this level, to keep its precision."""
        return float(self.salt(0.0, 0.0))

    @property
    def to_solve(self) -> "Geometry | None":
        """The diffusion problem that `salt` must solve first, if any."""
        return None

    def slope(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The rise of salt (mM/cm) along x and along y."""
        return (
            (self.salt(x + _NUDGE, y) - self.salt(x - _NUDGE, y)) / (2 * _NUDGE),
            (self.salt(x, y + _NUDGE) - self.salt(x, y - _NUDGE)) / (2 * _NUDGE),
        )


@dataclass(frozen=True, kw_only=True)
class Formula(SaltField):
    """A sum of terms, which the kernel works out itself. d+ and d- are distances to the spots.

    base + peak exp(-d+²/2σ²) - dip exp(-d-²/2σ²) - cone d+ + ramp x, and never under 0
    """

    base: float
    peak: float = 0.0
    dip: float = 0.0
    sigma: float = 1.0
    cone: float = 0.0
    ramp: float = 0.0

    def salt(self, x: ArrayLike, y: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        to_high, to_low = np.hypot(x - self.dish.spot_x, y), np.hypot(x + self.dish.spot_x, y)
        peak = self.peak * np.exp(-(to_high**2) / (2 * self.sigma**2))
        dip = self.dip * np.exp(-(to_low**2) / (2 * self.sigma**2))
        return np.maximum(self.base + peak - dip - self.cone * to_high + self.ramp * x, 0.0)

    @property
    def background(self) -> float:
        """Salt at the centre without the spots, whose faint tails are what a worm first senses."""
        return float(replace(self, peak=0.0, dip=0.0).salt(0.0, 0.0))

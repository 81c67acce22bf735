"""Salt on a plate: the one interface that the kernel, the figures and the analyses read."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wormdash.plates.dish import Dish

Floats = NDArray[np.float64]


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

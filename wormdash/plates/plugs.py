"""The plate that labs pour: two agar plugs stand on it overnight, and are then removed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wormdash.arrays import Floats
from wormdash.errors import InputError
from wormdash.plates.diffusion import Geometry, solve
from wormdash.plates.fields import CELL, SaltField


@dataclass(frozen=True, kw_only=True)
class PlugPlate(SaltField):
    base: float  # mM
    high: float  # mM
    low: float  # mM
    hours: float
    width: float  # cm
    height: float  # cm
    depth: float  # cm
    diffusion: float  # cm²/s

    def __post_init__(self) -> None:
        radius, spot_x = self.dish
        if spot_x + self.width / 2 > radius:
            raise InputError(
                f"Plugs with a width of {self.width:g} cm would hang over the wall. Lower width "
                "or spot_distance, or raise dish_radius."
            )
        if self.width > 2 * spot_x:
            raise InputError(
                f"Plugs with a width of {self.width:g} cm would overlap. Lower width, or raise "
                "spot_distance."
            )

    @property
    def to_solve(self) -> Geometry:
        spreading = self.diffusion * self.hours * 3600
        return Geometry(self.dish, self.width, self.height, self.depth, spreading)

    def salt(self, x: ArrayLike, y: ArrayLike) -> Floats:
        share, x = solve(self.to_solve).agar, np.asarray(x, float)
        from_high, from_low = _between_nodes(share, x, y), _between_nodes(share, -x, y)
        salt = self.base + (self.high - self.base) * from_high + (self.low - self.base) * from_low
        return np.maximum(salt, 0.0)


def _between_nodes(values: Floats, x: ArrayLike, y: ArrayLike) -> Floats:
    """Bilinear interpolation in `values`, which is (y, x) at the nodes."""
    last = len(values) - 1
    across, up = (np.clip(np.asarray(v) / CELL + last // 2, 0, last) for v in (x, y))
    i, j = np.minimum(across.astype(int), last - 1), np.minimum(up.astype(int), last - 1)
    below, above = (
        values[k, i] + (across - i) * (values[k, i + 1] - values[k, i]) for k in (j, j + 1)
    )
    return np.asarray(below + (up - j) * (above - below))

"""The dish, and how worms on it are counted. Lengths are in cm."""

import numpy as np
from numpy.typing import NDArray

RADIUS = 4.25
SPOT_X = 3.0  # the high spot is at (3, 0) and the low spot at (-3, 0)


def areas(
    x: NDArray[np.floating], y: NDArray[np.floating], spot_radius: float, start_radius: float
) -> NDArray[np.bool_]:
    """Whether each worm is in the high, low and start circle; shape (3, worms)."""
    centres = np.array([[SPOT_X], [-SPOT_X], [0.0]])
    radii = np.array([[spot_radius], [spot_radius], [start_radius]])
    return (x - centres) ** 2 + y.astype(float) ** 2 <= radii**2


def chemotaxis_index(n_high: float, n_low: float, n_start: float, n_total: float) -> float:
    """The paper's index. Where no worm left the start it is 0/0, which the paper plots as 0."""
    left = n_total - n_start
    return (n_high - n_low) / left if left else 0.0

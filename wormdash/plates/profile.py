"""A lab's measured salt along the plate's axis."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wormdash.arrays import Floats
from wormdash.plates.fields import SaltField


@dataclass(frozen=True)
class Profile(SaltField):
    """Evenly spaced levels from wall to wall along x, and the same at every y.

    They are joined by Fritsch and Butland's cubic, which never overshoots: a wave between two
    levels would be a gradient that nobody measured. It is written out, since SciPy's compiled one
    may round differently on another processor.
    """

    levels: tuple[float, ...]  # mM

    def salt(self, x: ArrayLike, y: ArrayLike) -> Floats:
        levels, last = np.array(self.levels), len(self.levels) - 1
        rises = np.diff(levels)
        agree = np.maximum(rises[:-1] * rises[1:], 0)
        inner = 2 * agree / np.where(agree > 0, rises[:-1] + rises[1:], 1)
        slopes = np.concatenate([rises[:1], inner, rises[-1:]])

        place = np.clip((np.broadcast_arrays(x, y)[0] / self.dish.radius + 1) / 2 * last, 0, last)
        n = np.minimum(place.astype(int), last - 1)
        t, rise = place - n, rises[n]
        bend = (1 - t) * (slopes[n] - rise) - t * (slopes[n + 1] - rise)
        return np.asarray(np.maximum(levels[n] + t * (rise + (1 - t) * bend), 0.0))

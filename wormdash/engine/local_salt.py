"""The salt at each worm, and its slope there: from a formula, or from a table of any field."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wormdash.engine.compiler import inline
from wormdash.engine.constants import LANES, Salt
from wormdash.engine.packs import Packs
from wormdash.engine.vector_math import TWO, ZERO, at_least, exp, fma, squared
from wormdash.plates.fields import CELL, Formula, SaltField, nodes

_PER_CM = np.float32(1 / CELL)
_NEAREST = np.float32(1e-6)  # cm; the cone has no slope at its very tip

# (y, x, 4): in each cell, salt = [0] + [1] u + [2] v + [3] u v, where u and v run from 0 to 1.
# A cell's terms lie together, so a worm needs one line of the processor's cache.
Cells = NDArray[np.float32]


@lru_cache(maxsize=16)
def cells_of(field: SaltField) -> Cells:
    """The table of a field, as offsets from its background. A formula needs none."""
    if isinstance(field, Formula):
        return np.empty((0, 0, 4), np.float32)
    salt = field.salt(*np.meshgrid(nodes(field.dish), nodes(field.dish))) - field.background
    east, north = np.diff(salt, axis=1), np.diff(salt, axis=0)
    terms = salt[:-1, :-1], east[:-1], north[:, :-1], np.diff(east, axis=0)
    return np.stack(terms, axis=-1).astype(np.float32)


@inline
def from_table(packs: Packs, cells: Any) -> None:
    width, terms = np.float32(len(cells)), cells.reshape(-1, 4)
    centre = np.float32(len(cells) // 2 * (len(cells) + 1))
    for w in packs:
        for i in range(LANES):
            column, row = np.floor(w.x[i] * _PER_CM), np.floor(w.y[i] * _PER_CM)
            w.cell[i] = np.int32(fma(row, width, column + centre))
    for w in packs:
        for i in range(LANES):
            n = w.cell[i]
            w.salt[i], w.slope_x[i] = terms[n, 0], terms[n, 1]
            w.slope_y[i], w.slope_xy[i] = terms[n, 2], terms[n, 3]
    for w in packs:
        for i in range(LANES):
            u = fma(w.x[i], _PER_CM, -np.floor(w.x[i] * _PER_CM))
            v = fma(w.y[i], _PER_CM, -np.floor(w.y[i] * _PER_CM))
            east = fma(w.slope_xy[i], v, w.slope_x[i])
            w.salt[i] += fma(east, u, w.slope_y[i] * v)
            w.slope_x[i] = east * _PER_CM
            w.slope_y[i] = fma(w.slope_xy[i], u, w.slope_y[i]) * _PER_CM


@inline
def from_formula(packs: Packs, s: Salt) -> None:
    """A plate pays only for the terms that it has."""
    for w in packs:
        for i in range(LANES):
            w.salt[i] = fma(s.ramp, w.x[i], s.base)
    if s.cone != ZERO:
        for w in packs:
            for i in range(LANES):
                w.salt[i] -= s.cone * np.sqrt(squared(w.x[i] - s.spot_x, w.y[i]))
    if s.peak != ZERO or s.dip != ZERO:
        for w in packs:
            for i in range(LANES):
                high = exp(s.falloff * squared(w.x[i] - s.spot_x, w.y[i]))
                low = exp(s.falloff * squared(w.x[i] + s.spot_x, w.y[i]))
                w.salt[i] += s.peak * high - s.dip * low


@inline
def slope_of_formula(packs: Packs, s: Salt) -> None:
    """In mM/cm. Only worms that steer need it."""
    for w in packs:
        for i in range(LANES):
            from_high, from_low, y = w.x[i] - s.spot_x, w.x[i] + s.spot_x, w.y[i]
            # Each term's slope, over the distance from its spot:
            high = TWO * s.falloff * s.peak * exp(s.falloff * squared(from_high, y))
            high -= s.cone / at_least(np.sqrt(squared(from_high, y)), _NEAREST)
            low = -TWO * s.falloff * s.dip * exp(s.falloff * squared(from_low, y))
            salty = w.salt[i] > s.floor
            w.slope_x[i] = s.ramp + high * from_high + low * from_low if salty else ZERO
            w.slope_y[i] = (high + low) * y if salty else ZERO

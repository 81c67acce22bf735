"""Salt spreading from two agar plugs into a dish, by finite volumes in three dimensions.

The problem is linear, so one solution serves every choice of concentrations: that in which the
high plug starts at 1 and all else at 0. The low plug's is its mirror image.

Only additions, multiplications, divisions and square roots are used, element by element. IEEE 754
fixes their results, so every processor gives the same bits; a library's solver would not.
"""

import functools
import math
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from wormdash.arrays import Floats
from wormdash.plates.dish import Dish
from wormdash.plates.fields import CELL, nodes

_THICKEST_LAYER = 0.06  # cm
_LEFT_OUT = 1e-9  # the weight at which the series in time is cut


class Geometry(NamedTuple):
    """All that a solution depends on. Lengths are in cm."""

    dish: Dish
    width: float  # of a plug
    height: float
    depth: float  # of the agar
    spreading: float  # cm²: the diffusion coefficient × the time

    @property
    def cost(self) -> float:
        """About how many cells are updated, over all terms. The usual plate takes 17 million."""
        agar = _layers(self.depth) * len(nodes(self.dish)) ** 2 / 2
        plugs = _layers(self.height) * (self.width / CELL + 4) ** 2
        return (agar + plugs) * math.sqrt(-math.log(_LEFT_OUT) * self.spreading * _fastest(self))


class Solution(NamedTuple):
    agar: Floats  # (y, x) at `nodes`: the mean over the agar's depth
    in_plugs: float  # the share of all the salt that is still in the two plugs


def _layers(height: float) -> int:
    return math.ceil(height / _THICKEST_LAYER - 1e-9)


def _fastest(g: Geometry) -> float:
    """A bound (1/cm²) on how fast any pattern of cells can even out."""
    thinnest = min(g.depth / _layers(g.depth), g.height / _layers(g.height))
    return 8 / (CELL * CELL) + 4 / (thinnest * thinnest)


class _Slab:
    """Layers of cells with one outline: the agar, or a plug. Arrays are (layer, y, x).

    Only y >= 0 is held, since the plate is symmetric. A cell on the outline counts for the part of
    it that is inside, and no face is wider than either of its cells, which keeps `_fastest` true.
    """

    def __init__(self, x: Floats, y: Floats, radius: float, height: float) -> None:
        inside = np.clip(0.5 + (radius - np.sqrt(x * x + (y * y)[:, None])) / CELL, 0, 1)
        self.shape = (_layers(height), *inside.shape)
        self.thickness = height / self.shape[0]
        self._north = np.minimum(inside[1:], inside[:-1]) / (CELL * CELL)
        inside[0] /= 2  # the axis halves its cells
        self._east = np.minimum(inside[:, 1:], inside[:, :-1]) / (CELL * CELL)
        self.area = inside
        self.per_area = np.divide(1, inside, out=np.zeros_like(inside), where=inside > 0)

    def curvature(self, salt: Floats) -> Floats:
        """The Laplacian, with nothing crossing the slab's surface."""
        gain = np.zeros_like(salt)
        flow = self._east * (salt[:, :, 1:] - salt[:, :, :-1])
        gain[:, :, :-1] += flow
        gain[:, :, 1:] -= flow
        flow = self._north * (salt[:, 1:] - salt[:, :-1])
        gain[:, :-1] += flow
        gain[:, 1:] -= flow
        gain *= self.per_area
        flow = (salt[1:] - salt[:-1]) * (1 / (self.thickness * self.thickness))
        gain[:-1] += flow
        gain[1:] -= flow
        return gain

    def amount(self, salt: Floats) -> float:
        return math.fsum((salt * self.area).ravel().tolist()) * self.thickness


@cached(LRUCache(64), condition=threading.Condition())  # threads wait for the one that is solving
def solve(g: Geometry) -> Solution:
    x = nodes(g.dish)
    y = x[len(x) // 2 :]
    agar = _Slab(x, y, g.dish.radius, g.depth)
    rows = y < g.width / 2 + CELL
    plugs, footprints = [], []
    for centre in (g.dish.spot_x, -g.dish.spot_x):
        columns = np.flatnonzero(np.abs(x - centre) < g.width / 2 + CELL)
        plugs.append(_Slab(x[columns] - centre, y[rows], g.width / 2, g.height))
        footprints.append((slice(int(rows.sum())), slice(columns[0], columns[-1] + 1)))
    slabs = [agar, *plugs]

    def curvature(salts: list[Floats]) -> list[Floats]:
        gains = [slab.curvature(salt) for slab, salt in zip(slabs, salts, strict=True)]
        for plug, under, salt, gain in zip(plugs, footprints, salts[1:], gains[1:], strict=True):
            flow = (salt[0] - salts[0][-1][under]) * (2 / (plug.thickness + agar.thickness))
            gain[0] -= flow / plug.thickness
            gains[0][-1][under] += flow * plug.area * agar.per_area[under] / agar.thickness
        return gains

    # exp(spreading × Laplacian) as a series of Chebyshev polynomials. It is exact in time, and
    # needs only about the square root of the number of steps that Euler's method would.
    unit = 2 / _fastest(g)
    weights = _chebyshev_weights(g.spreading / unit)
    before = [np.full(slab.shape, 1.0 if slab is plugs[0] else 0.0) for slab in slabs]
    now = [salt + unit * gain for salt, gain in zip(before, curvature(before), strict=True)]
    start, first = plugs[0].amount(before[1]), next(weights)
    total = [first * salt for salt in before]
    for weight in weights:
        following = curvature(now)
        for summed, older, salt, gain in zip(total, before, now, following, strict=True):
            summed += weight * salt
            gain *= unit
            gain += salt
            gain += gain
            gain -= older
        before, now = now, following

    half = _carried_outward(functools.reduce(np.add, total[0]) / len(total[0]), np.sign(agar.area))
    left = sum(plug.amount(salt) for plug, salt in zip(plugs, total[1:], strict=True))
    return Solution(np.clip(np.vstack([half[:0:-1], half]), 0, 1), left / start)


def _chebyshev_weights(z: float) -> Iterator[float]:
    """exp(-z) I_k(z), doubled for k > 0, by Miller's downward recurrence. They add up to 1."""
    if z < _LEFT_OUT:
        return iter([1.0])
    bessel = [0.0, 1e-300]
    for k in range(int(9 * math.sqrt(z)) + 20, 0, -1):
        bessel.append(bessel[-2] + 2 * k / z * bessel[-1])
    weights = [bessel[-1], *(2 * value for value in bessel[-2:0:-1])]
    kept = [weight for weight in weights if weight > _LEFT_OUT * weights[0]]
    whole = math.fsum(kept)
    return (weight / whole for weight in kept)


def _carried_outward(salt: Floats, known: Floats) -> Floats:
    """Nodes just past the wall take the mean of their neighbours, for interpolation up to it."""
    for _ in range(2):
        sums, counts = (np.pad(values, 1) for values in (salt * known, known))
        near, count = (
            a[:-2, 1:-1] + a[2:, 1:-1] + a[1:-1, :-2] + a[1:-1, 2:] for a in (sums, counts)
        )
        salt = np.where(known > 0, salt, near / np.maximum(count, 1))
        known = np.minimum(known + count, 1)
    return salt

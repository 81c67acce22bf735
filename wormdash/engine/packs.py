"""Worms side by side in memory: sixteen to a pack, one to a vector lane."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wormdash.engine.constants import LANES

_PLACE = ("x", "y", "east", "north", "bend", "salt", "slope_x", "slope_y", "slope_xy")
_CIRCUIT = ("cgmp", "gap", "mid_gap", "ca", "mid_ca", "dag", "v")
# Each field is an array of lanes at a fixed offset, so the compiler sees that none overlap.
PACK = np.dtype(
    [(name, np.float32, LANES) for name in (*_PLACE, *_CIRCUIT)]
    + [(name, np.uint32, LANES) for name in ("random_a", "random_b", "cell", "worm")]
)

Packs = Any  # array of PACK


def empty_packs(worms: int) -> tuple[Packs, NDArray[np.uint32]]:
    """The packs, and the same memory as plain words of shape (packs, fields, LANES).

    They start on a cache line, so that no vector load straddles two.
    """
    size = math.ceil(worms / LANES) * PACK.itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    packs = raw[skip : skip + size].view(PACK)
    return packs, packs.view(np.uint32).reshape(len(packs), -1, LANES)

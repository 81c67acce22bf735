"""Run a batch of worms through the kernel, in ordinary units."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wormdash.engine import constants
from wormdash.model.rest import resting_cgmp, steady_state
from wormdash.plates.fields import SaltField

LONGEST_STEP = 0.05  # s


class Tracks(NamedTuple):
    """Sampled paths. `t` has shape (samples,); the others (worms, samples)."""

    t: NDArray[np.float64]  # s
    x: NDArray[np.float64]  # cm
    y: NDArray[np.float64]  # cm
    salt: NDArray[np.float64]  # mM
    cgmp: NDArray[np.float64]  # µM
    pkg: NDArray[np.float64]  # µM
    ca: NDArray[np.float64]  # µM
    dag: NDArray[np.float64]  # µM
    glu: NDArray[np.float64]  # mM
    v_aib: NDArray[np.float64]  # mV


class Setup(NamedTuple):
    parameters: Mapping[str, float]
    field: SaltField
    cultivation: float  # mM
    duration: float  # s
    trap_radius: float  # cm
    per_plate: int
    seed: int


def crawl(setup: Setup, worms: range, samples: int = 1) -> Tracks:
    """The tracks of `worms`, numbered plate after plate. One sample is just the end."""
    from wormdash.engine import kernel  # numba is slow to import

    p = setup.parameters
    steps = math.ceil(setup.duration / LONGEST_STEP)
    step = setup.duration / steps
    sampled = np.unique(np.linspace(steps, 0, samples).round().astype(np.int64))
    recorded = np.empty((len(sampled), len(worms), len(kernel.RECORDED)), np.float32)
    background = setup.field.background
    kernel.crawl(
        _aligned(math.ceil(len(worms) / constants.LANES), kernel.PACK),
        setup.seed,
        worms.start,
        setup.per_plate,
        _single(constants.start(p, steady_state(p, setup.cultivation), background)),
        _single(constants.salt(setup.field)),
        _single(constants.circuit(p, background, step)),
        _single(constants.motion(p, setup.field.dish, setup.trap_radius, step)),
        sampled,
        recorded,
    )
    x, y, salt, cgmp, gap, ca, dag, glu, v = recorded.T.astype(float)
    salt = np.maximum(salt + background, 0.0)
    cgmp += resting_cgmp(p, background)
    time = sampled * setup.duration / steps
    return Tracks(time, x, y, salt, cgmp, cgmp - gap, ca, dag, glu, v + p["v_rest"])


def _single(values: Any) -> Any:
    return values._make(np.array(values, np.float32))


def _aligned(count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """An empty array that starts on a cache line, so that no vector load straddles two."""
    raw = np.zeros(count * dtype.itemsize + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + count * dtype.itemsize].view(dtype)

"""The assay's inner loop: worms crawl side by side, sixteen to a pack, one to a vector lane.

A step is several short passes over the packs, not one long one. A pass is short enough for the
processor to overlap one pack with the next, and all the packs stay in its first-level cache.
"""

from typing import Any

import numpy as np

from wormdash.engine import chance
from wormdash.engine import equations as eq
from wormdash.engine.compiler import inline, kernel
from wormdash.engine.constants import LANES, Circuit, Motion, Salt, State
from wormdash.engine.vector_math import ZERO, at_least, exp, fma

_REALS = ("x", "y", "east", "north", "salt", "cgmp", "gap", "mid_gap", "ca", "mid_ca", "dag", "v")
# Each field is an array of lanes at a fixed offset, so the compiler sees that none overlap.
PACK = np.dtype(
    [(name, np.float32, LANES) for name in _REALS]
    + [(name, np.uint32, LANES) for name in ("random_a", "random_b")]
)
RECORDED = ("x", "y", "salt", "cgmp", "gap", "ca", "dag", "glu", "v_aib")

Packs = Any  # array of PACK


@inline
def taste(packs: Packs, s: Salt) -> None:
    """The salt at each worm. A plate pays only for the terms that it has."""
    for w in packs:
        for i in range(LANES):
            w.salt[i] = fma(s.ramp, w.x[i], s.base)
    if s.cone != ZERO:
        for w in packs:
            for i in range(LANES):
                w.salt[i] -= s.cone * np.sqrt(_squared(w.x[i] - s.spot_x, w.y[i]))
    if s.peak != ZERO or s.dip != ZERO:
        for w in packs:
            for i in range(LANES):
                high = exp(s.falloff * _squared(w.x[i] - s.spot_x, w.y[i]))
                low = exp(s.falloff * _squared(w.x[i] + s.spot_x, w.y[i]))
                w.salt[i] += s.peak * high - s.dip * low


@inline
def respond(packs: Packs, s: Salt, c: Circuit) -> None:
    """Salt → cGMP and PKG → calcium → DAG → glutamate → AIB."""
    for w in packs:
        for i in range(LANES):
            cgmp = eq.next_cgmp(w.cgmp[i], at_least(w.salt[i], s.floor), c)
            gap = eq.next_gap(w.gap[i], w.cgmp[i], cgmp, c)
            w.cgmp[i], w.gap[i], w.mid_gap[i] = cgmp, gap, eq.midway(w.gap[i], gap)
    for w in packs:
        for i in range(LANES):
            ca = eq.next_ca(w.ca[i], w.mid_gap[i], c)
            w.ca[i], w.mid_ca[i] = ca, eq.midway(w.ca[i], ca)
    for w in packs:
        for i in range(LANES):
            w.dag[i] = eq.next_dag(w.dag[i], w.mid_ca[i], c)
            w.v[i] = eq.next_voltage(w.v[i], eq.glutamate(w.dag[i], w.mid_ca[i], c), c)


@inline
def move(packs: Packs, m: Motion) -> None:
    """Pirouette by chance, then crawl. Every worm draws once a step, whatever it does."""
    for w in packs:
        for i in range(LANES):
            bits, w.random_a[i], w.random_b[i] = chance.draw(w.random_a[i], w.random_b[i])
            new_east, new_north = chance.heading(bits)
            quiet = w.v[i] <= m.v_low
            turns = chance.uniform(bits) < (m.chance_low if quiet else m.chance_high)
            east = new_east if turns else w.east[i]
            north = new_north if turns else w.north[i]
            stride = (m.stride_low if quiet else m.stride_high) if turns else m.stride

            x, y = w.x[i], w.y[i]
            to_x, to_y = fma(stride, east, x), fma(stride, north, y)
            at_wall = _squared(to_x, to_y) > m.wall_squared  # it stays, and takes a new heading
            trapped = _squared(abs(x) - m.spot_x, y) < m.trap_squared
            w.x[i] = x if at_wall | trapped else to_x
            w.y[i] = y if at_wall | trapped else to_y
            w.east[i] = new_east if at_wall else east
            w.north[i] = new_north if at_wall else north


@inline
def _squared(x: Any, y: Any) -> Any:
    return fma(x, x, y * y)


@inline
def _release(packs: Packs, start: State, seed: int, first: int, per_plate: int) -> None:
    for n in range(len(packs) * LANES):
        w, i = packs[n // LANES], n % LANES
        a, b = chance.stream(seed, (first + n) // per_plate, (first + n) % per_plate)
        bits, w.random_a[i], w.random_b[i] = chance.draw(np.uint32(a), b)
        w.east[i], w.north[i] = chance.heading(bits)
        w.x[i], w.y[i] = ZERO, ZERO
        w.cgmp[i], w.gap[i], w.ca[i], w.dag[i], w.v[i] = start


@inline
def _record(packs: Packs, c: Circuit, sample: Any) -> None:
    for n in range(len(sample)):
        w, i = packs[n // LANES], n % LANES
        glu = eq.glutamate(w.dag[i], w.ca[i], c)
        sensing = (w.x[i], w.y[i], w.salt[i], w.cgmp[i], w.gap[i])
        for k, value in enumerate((*sensing, w.ca[i], w.dag[i], glu, w.v[i])):
            sample[n, k] = value


@kernel
def crawl(
    packs: Packs,
    seed: int,
    first: int,
    per_plate: int,
    start: State,
    s: Salt,
    c: Circuit,
    m: Motion,
    sampled_steps: Any,
    samples: Any,
) -> None:
    """Run worms `first`, `first` + 1, ... of an assay, counted plate after plate.

    `sampled_steps` rises to the last step. `samples` has shape (sampled steps, worms, RECORDED).
    """
    _release(packs, start, seed, first, per_plate)
    k = 0
    for step in range(sampled_steps[-1] + 1):
        taste(packs, s)
        if step == sampled_steps[k]:
            _record(packs, c, samples[k])
            k += 1
        respond(packs, s, c)
        move(packs, m)

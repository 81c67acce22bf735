"""The assay's inner loop: worms crawl side by side, sixteen to a pack, one to a vector lane.

A step is several short passes over the packs, not one long one. A pass is short enough for the
processor to overlap one pack with the next, and all the packs stay in its first-level cache.
"""

from typing import Any

import numpy as np

from wormdash.engine import equations as eq
from wormdash.engine import local_salt, rng
from wormdash.engine.compiler import inline, kernel
from wormdash.engine.constants import LANES, Circuit, Motion, Salt, State, Steering
from wormdash.engine.packs import Packs
from wormdash.engine.vector_math import ZERO, at_least, fma, rotated, squared

PLACE = ("x", "y", "salt")
SIGNALS = ("cgmp", "gap", "ca", "dag", "glu", "v_aib")

_STEPS_BETWEEN_TRAP_CHECKS = 128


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
def steer(packs: Packs, s: Salt, c: Circuit, k: Steering) -> None:
    for w in packs:
        for i in range(LANES):
            leftward = w.east[i] * w.slope_y[i] - w.north[i] * w.slope_x[i]
            w.bend[i] = eq.curving(at_least(w.salt[i], s.floor), leftward, w.dag[i], c, k)
    for w in packs:
        for i in range(LANES):
            w.east[i], w.north[i] = rotated(w.east[i], w.north[i], w.bend[i])


@inline
def move(packs: Packs, m: Motion) -> None:
    """Pirouette by chance, then crawl. Every worm draws once a step, whatever it does."""
    for w in packs:
        for i in range(LANES):
            bits, w.random_a[i], w.random_b[i] = rng.draw(w.random_a[i], w.random_b[i])
            new_east, new_north = rng.heading(bits)
            quiet = w.v[i] <= m.v_low
            turns = rng.uniform(bits) < (m.chance_low if quiet else m.chance_high)
            east = new_east if turns else w.east[i]
            north = new_north if turns else w.north[i]
            stride = (m.stride_low if quiet else m.stride_high) if turns else m.stride

            x, y = w.x[i], w.y[i]
            to_x, to_y = fma(stride, east, x), fma(stride, north, y)
            at_wall = squared(to_x, to_y) > m.wall_squared  # it stays, and takes a new heading
            trapped = _is_trapped(x, y, m)
            # `|` and not `or`, whose branch would keep the lanes from moving together.
            w.x[i] = x if at_wall | trapped else to_x
            w.y[i] = y if at_wall | trapped else to_y
            w.east[i] = new_east if at_wall else east
            w.north[i] = new_north if at_wall else north


@inline
def _is_trapped(x: Any, y: Any, m: Motion) -> Any:
    return squared(abs(x) - m.spot_x, y) < m.trap_squared


@inline
def _release(packs: Packs, start: State, seed: int, first: int, per_plate: int) -> None:
    for n in range(len(packs) * LANES):
        w, i = packs[n // LANES], n % LANES
        a, b = rng.stream(seed, (first + n) // per_plate, (first + n) % per_plate)
        bits, w.random_a[i], w.random_b[i] = rng.draw(np.uint32(a), b)
        w.east[i], w.north[i] = rng.heading(bits)
        w.x[i], w.y[i], w.worm[i] = ZERO, ZERO, n
        w.cgmp[i], w.gap[i], w.ca[i], w.dag[i], w.v[i] = start


@inline
def _set_trapped_aside(packs: Packs, words: Any, free: int, m: Motion) -> int:
    """Move trapped worms behind the first `free` ones, and return how many are then free."""
    for n in range(free - 1, -1, -1):
        if _is_trapped(packs[n // LANES].x[n % LANES], packs[n // LANES].y[n % LANES], m):
            free -= 1
            for field in range(words.shape[1]):
                here, there = (n // LANES, field, n % LANES), (free // LANES, field, free % LANES)
                words[here], words[there] = words[there], words[here]
    return free


@inline
def _record(packs: Packs, c: Circuit, sample: Any) -> None:
    """`sample` is (worm, PLACE + SIGNALS), or its first columns."""
    for n in range(len(sample)):
        w, i = packs[n // LANES], n % LANES
        glu = eq.glutamate(w.dag[i], w.ca[i], c)
        values = (w.x[i], w.y[i], w.salt[i], w.cgmp[i], w.gap[i], w.ca[i], w.dag[i], glu, w.v[i])
        for k in range(sample.shape[1]):
            sample[w.worm[i], k] = values[k]


@kernel
def crawl(
    packs: Packs,
    words: Any,
    seed: int,
    first: int,
    per_plate: int,
    start: State,
    s: Salt,
    cells: Any,
    c: Circuit,
    k: Steering,
    m: Motion,
    sampled_steps: Any,
    samples: Any,
) -> None:
    """Run worms `first`, `first` + 1, ... of an assay, counted plate after plate.

    `sampled_steps` rises to the last step. `samples` has shape (sampled steps, worms, PLACE) or
    (sampled steps, worms, PLACE + SIGNALS). Without the signals, a trapped worm needs no steps.
    """
    _release(packs, start, seed, first, per_plate)
    steers = k.curve_high != ZERO or k.curve_low != ZERO
    skips_trapped = m.trap_squared > ZERO and samples.shape[2] == len(PLACE)
    free, taken = samples.shape[1], 0
    for step in range(sampled_steps[-1] + 1):
        moving = packs[: (free + LANES - 1) // LANES]
        if len(cells):
            local_salt.from_table(moving, cells)
        else:
            local_salt.from_formula(moving, s)
            if steers:
                local_salt.slope_of_formula(moving, s)
        if step == sampled_steps[taken]:
            _record(packs, c, samples[taken])
            taken += 1
        if skips_trapped and step % _STEPS_BETWEEN_TRAP_CHECKS == 0:
            free = _set_trapped_aside(packs, words, free, m)
        respond(moving, s, c)
        if steers:
            steer(moving, s, c, k)
        move(moving, m)

"""A naive twin of the kernel: one worm at a time, double precision, forward Euler at 0.01 s.

It follows the authors' program and imports nothing from wormdash, not even the parameters.
"""

import math
from collections import namedtuple

import numba
import numpy as np

VALUES = {
    "alpha": 825, "K": 300, "delta_gmp": 50, "gamma": 0.12, "delta_pkg": 0.12,
    "beta": 1, "delta_ca": 1, "b": 2,
    "alpha_dag": 0, "beta_dag": 0.7, "delta_dag": 0.001, "theta": 0,
    "beta_glu": 0.05466237942122176, "alpha_glu": 1.3451232583065382, "alpha_delta": 1,
    "tau": 0.1, "w_inh": 10, "w_exc": 50, "v_rest": -55,
    "b_inh": 92, "theta_inh": 5 / 92, "b_exc": 27, "theta_exc": 40 / 27,
    "omega_low": 0.03, "omega_high": 50.3, "v_low": -50.035, "speed": 0.022,
    "steer_high": 0, "steer_low": 0, "steer_half": 0.08,
}  # fmt: skip
Parameters = namedtuple("Parameters", VALUES)
GRADIENTS = ("two-spot", "gaussian", "cone", "linear", "flat")
DT = 0.01
GRID = len(GRADIENTS)  # in place of a gradient: salt at each millimetre, from -5 to 5 cm
NO_GRID = np.zeros((1, 1))


def parameters(**changes):
    return Parameters(**{name: float(value) for name, value in (VALUES | changes).items()})


@numba.njit
def salt_at(gradient, x, y, grid=NO_GRID):
    if gradient == GRID:
        i, j = int(10 * x + 50), int(10 * y + 50)
        u, v = 10 * x + 50 - i, 10 * y + 50 - j
        below = grid[j, i] * (1 - u) + grid[j, i + 1] * u
        return below * (1 - v) + (grid[j + 1, i] * (1 - u) + grid[j + 1, i + 1] * u) * v
    to_high, to_low = (x - 3) ** 2 + y**2, (x + 3) ** 2 + y**2
    if gradient == 0:
        return 50 + 45 * math.exp(-to_high / 0.98) - 20 * math.exp(-to_low / 0.98)
    if gradient == 1:
        return 50 + 45 * math.exp(-to_high / 0.98)
    if gradient == 2:
        return 80 - 10 * math.sqrt(to_high)
    return 50 + 7.5 * x if gradient == 3 else 50.0


@numba.njit
def glutamate(p, dag, ca):
    return p.beta_glu + (p.alpha_glu if dag >= p.theta else 0.0) + p.alpha_delta * ca


@numba.njit
def synaptic(p, glu):
    inhibitory = p.w_inh / (1 + math.exp(p.b_inh * (glu - p.theta_inh)))
    return inhibitory + p.w_exc / (1 + math.exp(-p.b_exc * (glu - p.theta_exc)))


@numba.njit
def rates(p, salt, cgmp, pkg, ca, dag, v):
    return (
        p.alpha / (1 + salt / p.K) - p.delta_gmp * cgmp,
        p.gamma * cgmp - p.delta_pkg * pkg,
        p.beta * math.tanh(p.b * (cgmp - pkg)) - p.delta_ca * ca,
        p.alpha_dag + p.beta_dag * ca - p.delta_dag * dag,
        (synaptic(p, glutamate(p, dag, ca)) - (v - p.v_rest)) / p.tau,
    )


@numba.njit
def rest(p, salt):
    cgmp = p.alpha / (1 + salt / p.K) / p.delta_gmp
    pkg = cgmp * (p.gamma / p.delta_pkg)
    ca = p.beta * math.tanh(p.b * (cgmp - pkg)) / p.delta_ca
    dag = (p.alpha_dag + p.beta_dag * ca) / p.delta_dag
    return cgmp, pkg, ca, dag, p.v_rest + synaptic(p, glutamate(p, dag, ca))


@numba.njit
def curving(p, salt, leftward, dag, background):
    """In degrees a mm, for a gradient to the left in mM/mm."""
    cgmp, pkg, _, _, _ = rest(p, background)
    side = (
        p.beta * p.b / p.delta_ca * p.alpha / (p.delta_gmp * p.K * (1 + salt / p.K) ** 2) * leftward
    )
    sent = side / math.cosh(min(abs(p.b * (cgmp - pkg)), 300)) ** 2 * p.alpha_delta
    high = min(1, p.alpha_glu / 1.3451232583065382) if dag >= p.theta else 0.0
    return (p.steer_low + (p.steer_high - p.steer_low) * high) * math.tanh(sent / p.steer_half)


@numba.njit(nogil=True)
def crawl(p, cultivation, gradient, worms, duration, trap, rng, grid=NO_GRID):
    """Each worm's final x, y and salt."""
    ends = np.empty((worms, 3))
    background = salt_at(gradient, 0.0, 0.0, grid)
    for worm in range(worms):
        cgmp, pkg, ca, dag, v = rest(p, cultivation)
        x = y = 0.0
        heading = 2 * math.pi * rng.random()
        east, north = math.cos(heading), math.sin(heading)
        for _ in range(round(duration / DT)):
            salt = salt_at(gradient, x, y, grid)
            d = rates(p, salt, cgmp, pkg, ca, dag, v)
            cgmp, pkg, ca = cgmp + DT * d[0], pkg + DT * d[1], ca + DT * d[2]
            dag, v = dag + DT * d[3], v + DT * d[4]
            turn = rng.random() < DT * (p.omega_low if v <= p.v_low else p.omega_high)
            stride = DT * p.speed
            if p.steer_high or p.steer_low:
                to_left = salt_at(gradient, x - 1e-4 * north, y + 1e-4 * east, grid)
                bend = curving(p, salt, (to_left - salt) / 1e-3, dag, background)
                heading += math.radians(bend) * stride * 10
                east, north = math.cos(heading), math.sin(heading)
            while turn or (x + stride * east) ** 2 + (y + stride * north) ** 2 > 4.25**2:
                heading, turn = 2 * math.pi * rng.random(), False
                east, north = math.cos(heading), math.sin(heading)
            x, y = x + stride * east, y + stride * north
            if (abs(x) - 3) ** 2 + y**2 < trap**2:
                break
        ends[worm] = x, y, salt_at(gradient, x, y, grid)
    return ends

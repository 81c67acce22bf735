"""The circuit after cultivation, and after any stages between that and the plate."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from wormdash.engine import constants
from wormdash.model.rest import Rest, steady_state
from wormdash.model.series import Pairs

# (until this long into a stage, the step), in s: the fast signals settle first.
_STEPS = ((10, 0.002), (200, 0.02), (2000, 0.2), (math.inf, 2))


def state_after(p: Mapping[str, float], cultivation: float, history: Pairs) -> Rest:
    """`history` holds the salt (mM) and the seconds of each stage."""
    if not history:
        return steady_state(p, cultivation)
    return _after_stages(tuple(p.items()), cultivation, history)


@lru_cache(maxsize=64)  # every piece of an assay asks
def _after_stages(
    parameters: tuple[tuple[str, float], ...], cultivation: float, history: Pairs
) -> Rest:
    from wormdash.engine.clamp import hold  # numba is slow to import

    p = dict(parameters)
    rest = steady_state(p, cultivation)
    state = np.array([[*constants.start(p, rest, cultivation), rest.glu]])  # (1 sample, signal)
    for salt, seconds in history:
        done = 0.0
        for until, longest in _STEPS:
            if (length := min(until, seconds) - done) > 0:
                steps = math.ceil(length / longest)
                circuit = constants.circuit(p, cultivation, length / steps)
                hold(state[0].copy(), salt - cultivation, circuit, steps, state)
                done = min(until, seconds)
    cgmp, gap, ca, dag, v, glu = state[0].tolist()
    return Rest(rest.cgmp + cgmp, rest.cgmp + cgmp - gap, ca, dag, glu, v + p["v_rest"])

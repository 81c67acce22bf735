"""The DAG that the model would give a worm on a given path. It imports numba, which is slow."""

import math
from typing import Any

import numpy as np

from wormdash.arrays import Floats
from wormdash.behaviour.trajectories import Trajectories
from wormdash.engine import constants
from wormdash.engine import equations as eq
from wormdash.engine.compiler import kernel
from wormdash.engine.history import state_after
from wormdash.engine.worms import SHORT_STEP
from wormdash.experiments.assay import Assay
from wormdash.model.strains import parse_strain

_MOST_STEPS = 400_000  # for one worm: beyond five hours the steps grow longer


def dag_along(tracks: Trajectories, worm: int, assay: Assay) -> tuple[Floats, Floats]:
    """The salt (mM) and DAG (µM) at each of a worm's frames, for the strain of `assay`.

    The worm comes straight from cultivation and history to its first frame. Between frames, and so
    across a gap, salt changes at an even rate.
    """
    frames, p = tracks.frames_of(worm), parse_strain(assay.strain).parameters
    t, salt = tracks.t[frames], assay.field.salt(tracks.x[frames], tracks.y[frames])
    steps = min(max(math.ceil((t[-1] - t[0]) / SHORT_STEP), 1), _MOST_STEPS)
    ends = np.linspace(t[0], t[-1], steps + 1)
    rest = state_after(p, assay.cultivation, assay.stages)
    dag = np.empty(steps + 1)
    _follow(
        np.array(constants.start(p, rest, assay.cultivation), float),
        np.interp((ends[1:] + ends[:-1]) / 2, t, salt) - assay.cultivation,
        constants.circuit(p, assay.cultivation, float(t[-1] - t[0]) / steps or SHORT_STEP),
        dag,
    )
    return salt, np.interp(t, ends, dag) if len(t) > 1 else dag[:1]


@kernel
def _follow(state: Any, salts: Any, c: constants.Circuit, dag: Any) -> None:
    """`salts` holds the salt in the middle of each step, and `dag` gets the value at each end."""
    cgmp, gap, ca, dag[0], _ = state
    for step in range(len(salts)):
        cgmp_before, gap_before, ca_before = cgmp, gap, ca
        cgmp = eq.next_cgmp(cgmp, salts[step], c)
        gap = eq.next_gap(gap, cgmp_before, cgmp, c)
        ca = eq.next_ca(ca, eq.midway(gap_before, gap), c)
        dag[step + 1] = eq.next_dag(dag[step], eq.midway(ca_before, ca), c)

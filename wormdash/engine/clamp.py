"""The circuit of a worm that is held still.

The state is in double precision, but tanh and the sigmoids are the assay's single-precision ones.
So each is good to about six digits, and a circuit can drift that far from its closed-form rest.
"""

from typing import Any

from wormdash.engine import equations as eq
from wormdash.engine.compiler import kernel
from wormdash.engine.constants import Circuit


def hold(state: Any, salt: float, c: Circuit, steps_per_sample: int, samples: Any) -> None:
    """Advance from `state` at a fixed salt. It and each sample are (cgmp, gap, ca, dag, v, glu)."""
    # Released numbers switch glutamate for a whole step at a time.
    _advance(state, float(salt), 0.0, False, c, steps_per_sample, samples)


def ramp(
    state: Any, first: float, last: float, c: Circuit, steps_per_sample: int, samples: Any
) -> None:
    """As `hold`, while salt goes in a straight line from `first` to `last`."""
    rise = (last - first) / (steps_per_sample * len(samples))
    _advance(state, float(first), float(rise), True, c, steps_per_sample, samples)


@kernel
def _advance(
    state: Any,
    salt: float,
    rise: float,  # mM a step
    split_switch: bool,  # does glutamate switch part of the way through a step?
    c: Circuit,
    steps_per_sample: int,
    samples: Any,
) -> None:
    cgmp, gap, ca, dag, v, _ = state
    middle = 0.5  # of the next step, in steps
    for sample in samples:
        for _ in range(steps_per_sample):
            cgmp_before, gap_before, ca_before, dag_before, v_before = cgmp, gap, ca, dag, v
            cgmp = eq.next_cgmp(cgmp, salt + rise * middle, c)
            gap = eq.next_gap(gap, cgmp_before, cgmp, c)
            ca = eq.next_ca(ca, eq.midway(gap_before, gap), c)
            mid_ca = eq.midway(ca_before, ca)
            dag = eq.next_dag(dag, mid_ca, c)
            v = eq.next_voltage(v, eq.glutamate(dag, mid_ca, c), c)
            if split_switch and (dag_before >= c.theta) != (dag >= c.theta):
                unswitched = eq.next_voltage(v_before, eq.glutamate(dag_before, mid_ca, c), c)
                v += (unswitched - v) * (c.theta - dag_before) / (dag - dag_before)
            middle += 1
        for k, value in enumerate((cgmp, gap, ca, dag, v, eq.glutamate(dag, ca, c))):
            sample[k] = value

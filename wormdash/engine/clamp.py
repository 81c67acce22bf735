"""The circuit of a worm that is held still, in double precision."""

from typing import Any

from wormdash.engine import equations as eq
from wormdash.engine.compiler import kernel
from wormdash.engine.constants import Circuit


@kernel
def hold(state: Any, salt: float, c: Circuit, steps_per_sample: int, samples: Any) -> None:
    """Advance from `state` at a fixed salt. It and each sample are (cgmp, gap, ca, dag, v, glu)."""
    cgmp, gap, ca, dag, v, _ = state
    for sample in samples:
        for _ in range(steps_per_sample):
            cgmp_before, gap_before, ca_before = cgmp, gap, ca
            cgmp = eq.next_cgmp(cgmp, salt, c)
            gap = eq.next_gap(gap, cgmp_before, cgmp, c)
            ca = eq.next_ca(ca, eq.midway(gap_before, gap), c)
            mid_ca = eq.midway(ca_before, ca)
            dag = eq.next_dag(dag, mid_ca, c)
            v = eq.next_voltage(v, eq.glutamate(dag, mid_ca, c), c)
        for k, value in enumerate((cgmp, gap, ca, dag, v, eq.glutamate(dag, ca, c))):
            sample[k] = value

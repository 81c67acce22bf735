"""The classes of change that a few indices can tell apart, and their chances before any plate."""

from typing import NamedTuple

from wormdash.model.strains import MUTANTS


class Lesion(NamedTuple):
    meaning: str  # completes "most likely ..."
    prior: float
    parameter: str = ""
    # From slight to complete, and dense where the effect is. Beyond the last, nothing more changes.
    ladder: tuple[float, ...] = ()
    genes: tuple[str, ...] = ()  # from the paper, and from Park et al. (eLife article 55701)
    complete: str = ""  # the named strain that the last rung stands for


NONE, UNEXPLAINED = "none", "unexplained"
_DAG = (0.0005, 0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.05)  # µM/s

LESIONS = {
    NONE: Lesion("no change that this assay can see", 0.25),
    "sensing": Lesion(
        "weaker salt sensing",
        0.1,
        "alpha",
        (200, 60, 20, 6, 2, 0.6, MUTANTS["nacl-lf"].changes["alpha"]),
        ("gcy-22", "dyf-11", "tax-2", "tax-4"),
        "nacl-lf",
    ),
    "dag-up": Lesion("more DAG signalling", 0.1, "alpha_dag", _DAG, ("egl-30(gf)",)),
    "dag-down": Lesion(
        "less DAG signalling", 0.1, "alpha_dag", tuple(-v for v in _DAG), ("pkc-1",), "pkc-1-lf"
    ),
    "memory": Lesion("faster forgetting", 0.1, "delta_dag", (0.002, 0.004, 0.01, 0.03, 0.3)),
    "inhibitory": Lesion(
        "weaker inhibition of AIB",
        0.1,
        "w_inh",
        (6.5, 5.2, 5.0, 4.95),
        ("glc-3", "avr-14"),
        "inh-lf",
    ),
    "excitatory": Lesion(
        "weaker excitation of AIB", 0.1, "w_exc", (25, 12, 6.5, 4.9), ("glr-1",), "exc-lf"
    ),
    "movement": Lesion("slower crawling", 0.1, "speed", (0.011, 0.007, 0.004, 0.002, 0.001)),
    UNEXPLAINED: Lesion("something that the model does not hold", 0.05),
}

VISIBLE = 0.15  # a change that moves no index by this much counts as none
COMPLETE_SHARE = 1 / 3  # of each class's prior: null alleles are common

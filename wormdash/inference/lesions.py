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
    complete_share: float = 1 / 3  # of the prior, on the last rung: null alleles are common


NONE, RESPONSE, UNEXPLAINED = "none", "response", "unexplained"
_DAG = (0.0005, 0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.05)  # µM/s

LESIONS = {
    NONE: Lesion("no change that this assay can see", 0.2),
    "sensing": Lesion(
        "weaker salt sensing",
        0.08,
        "alpha",
        (200, 60, 20, 6, 2, 0.6, MUTANTS["nacl-lf"].changes["alpha"]),
        ("gcy-22", "dyf-11", "tax-2", "tax-4"),
        "nacl-lf",
    ),
    "dag-up": Lesion("more DAG signalling", 0.08, "alpha_dag", _DAG, ("egl-30(gf)",)),
    "dag-down": Lesion(
        "less DAG signalling", 0.08, "alpha_dag", tuple(-v for v in _DAG), ("pkc-1",), "pkc-1-lf"
    ),
    # No gene is known here whose loss would be the complete lesion.
    "memory": Lesion(
        "faster forgetting",
        0.08,
        "delta_dag",
        (0.002, 0.004, 0.01, 0.03, 0.3),
        complete_share=0.1,
    ),
    "inhibitory": Lesion(
        "weaker inhibition of AIB",
        0.08,
        "w_inh",
        (6.5, 5.2, 5.0, 4.95),
        ("glc-3", "avr-14"),
        "inh-lf",
    ),
    "excitatory": Lesion(
        "weaker excitation of AIB", 0.08, "w_exc", (25, 12, 6.5, 4.9), ("glr-1",), "exc-lf"
    ),
    "movement": Lesion("slower crawling", 0.08, "speed", (0.011, 0.007, 0.004, 0.002, 0.001)),
    # Its ladder is the share of the control's preference that is left.
    RESPONSE: Lesion("a weaker behavioural response", 0.16, ladder=(0.8, 0.6, 0.4, 0.2, 0.0)),
    UNEXPLAINED: Lesion("something that the model does not hold", 0.08),
}
STEPS = tuple(name for name, lesion in LESIONS.items() if lesion.parameter)  # what can be named
WEAKENING = (RESPONSE, "memory", "sensing")  # each of these can weaken every preference

VISIBLE = 0.15  # a change that moves no index by this much counts as none

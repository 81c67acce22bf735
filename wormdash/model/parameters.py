"""The circuit's parameters, in the order that a signal meets them.

Defaults are the values that Vidal-Saez, Vilarroya and Garcia-Ojalvo ran. Four of them must keep
every digit: at rest AIB sits 0.0034 mV under the turning threshold, and rounding lifts it over.
Removal rates stay above zero so that every strain has a resting state.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from wormdash.model.quantity import Quantity


@dataclass(frozen=True)
class Parameter(Quantity):
    measured_from: str | None = None  # a voltage has no natural zero, so its size is this gap
    in_life: float | None = None  # more than an animal could have; searches stop here

    def __post_init__(self) -> None:
        if not (self.default or self.scale):
            raise TypeError(f"{self.name} has a default of 0, so it must declare a scale.")

    def size_in(self, p: Mapping[str, float]) -> float:
        """What a percentage of this parameter is taken of, in a strain with the values `p`."""
        sizes = (abs(v[self.name] - v.get(self.measured_from or "", 0)) for v in (p, WILD_TYPE))
        return next(filter(None, sizes), self.scale or 0.0)


Q = Parameter
STEERING = "Steering (wormdash's addition)"

PATHWAYS: dict[str, tuple[Parameter, ...]] = {
    "Salt sensing": (
        Q("alpha", 825, "µM/s", 0, 1e5, "cGMP production without salt"),
        Q("K", 300, "mM", 0.01, 1e5, "Salt that halves cGMP production"),
        Q("delta_gmp", 50, "1/s", 0.01, 1e4, "cGMP removal rate"),
        Q("gamma", 0.12, "1/s", 0, 100, "PKG activation by cGMP"),
        Q("delta_pkg", 0.12, "1/s", 1e-4, 100, "PKG inactivation rate"),
    ),
    "Calcium": (
        Q("beta", 1, "µM/s", 0, 1000, "Largest calcium influx"),
        Q("b", 2, "1/µM", 0, 1000, "Channel sensitivity to cGMP over PKG"),
        Q("delta_ca", 1, "1/s", 1e-3, 1000, "Calcium removal rate"),
    ),
    "DAG memory": (
        # The two scales are the DAG mutants' production, and the level that it gives.
        Q("alpha_dag", 0, "µM/s", -10, 10, "Steady DAG production", scale=0.01),
        Q("beta_dag", 0.7, "1/s", 0, 100, "DAG production per calcium"),
        Q("delta_dag", 0.001, "1/s", 1e-6, 100, "DAG removal rate (forgetting)"),
        Q("theta", 0, "µM", -1000, 1000, "DAG that switches glutamate high", scale=10),
    ),
    "Glutamate release": (
        Q("beta_glu", 0.05466237942122176, "mM", 0, 100, "Basal glutamate in the low state"),
        Q("alpha_glu", 1.3451232583065382, "mM", 0, 100, "Extra glutamate in the high state"),
        Q("alpha_delta", 1, "mM/µM", 0, 1000, "Glutamate released per calcium"),
    ),
    "AIB interneuron": (
        Q("tau", 0.1, "s", 1e-4, 100, "AIB membrane time constant"),
        Q(
            "v_rest",
            -55,
            "mV",
            -200,
            100,
            "AIB voltage without input",
            span=(-57, -53),
            measured_from="v_low",
        ),
        Q("w_inh", 10, "mV", 0, 1000, "Strength of the inhibitory receptor"),
        Q("b_inh", 92, "1/mM", 0, 1e4, "Steepness of the inhibitory receptor"),
        Q("theta_inh", 5 / 92, "mM", 0, 100, "Midpoint of the inhibitory receptor"),
        Q("w_exc", 50, "mV", 0, 1000, "Strength of the excitatory receptor"),
        Q("b_exc", 27, "1/mM", 0, 1e4, "Steepness of the excitatory receptor"),
        Q("theta_exc", 40 / 27, "mM", 0, 100, "Midpoint of the excitatory receptor"),
    ),
    "Movement": (
        Q(
            "v_low",
            -50.035,
            "mV",
            -200,
            100,
            "AIB voltage above which the worm turns",
            span=(-52, -48),
            measured_from="v_rest",
        ),
        Q("omega_low", 0.03, "1/s", 0, 1000, "Turning rate while AIB is quiet"),
        Q("omega_high", 50.3, "1/s", 0, 1000, "Turning rate while AIB is active"),
        Q("speed", 0.022, "cm/s", 0, 1, "Crawling speed", in_life=0.05),
    ),
    # wormdash's addition: while both rates are 0, the worm is the paper's.
    STEERING: (
        Q("steer_high", 0, "°/mm", -180, 180, "Curving toward salt at high glutamate", scale=10),
        Q("steer_low", 0, "°/mm", -180, 180, "Curving toward salt at low glutamate", scale=10),
        Q("steer_half", 0.08, "µM/mm", 1e-4, 100, "Sideways signal at which curving levels off"),
    ),
}

PARAMETERS: dict[str, Parameter] = {q.name: q for pathway in PATHWAYS.values() for q in pathway}
WILD_TYPE: dict[str, float] = {name: float(q.default) for name, q in PARAMETERS.items()}


def steers(p: Mapping[str, float]) -> bool:
    return bool(p["steer_high"] or p["steer_low"])


def in_use(p: Mapping[str, float]) -> list[str]:
    """The parameters that analyses vary: the paper's, and those of steering if this worm steers."""
    return [name for name, q in PARAMETERS.items() if steers(p) or q not in PATHWAYS[STEERING]]

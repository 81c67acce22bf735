"""The circuit at rest, in closed form. `p` maps parameter names to values."""

from collections.abc import Mapping
from math import inf, tanh
from typing import NamedTuple


class Rest(NamedTuple):
    cgmp: float  # µM
    pkg: float  # µM
    ca: float  # µM above baseline
    dag: float  # µM above baseline
    glu: float  # mM
    v_aib: float  # mV


def resting_cgmp(p: Mapping[str, float], salt: float) -> float:
    return p["alpha"] / (1 + salt / p["K"]) / p["delta_gmp"]


def aib_voltage(p: Mapping[str, float], glu: float) -> float:
    """Where AIB settles under steady glutamate: the U-shaped curve."""
    inhibitory = p["w_inh"] * _sigmoid(-p["b_inh"] * (glu - p["theta_inh"]))
    excitatory = p["w_exc"] * _sigmoid(p["b_exc"] * (glu - p["theta_exc"]))
    return p["v_rest"] + inhibitory + excitatory


def steady_state(p: Mapping[str, float], salt: float) -> Rest:
    """The state after hours at constant salt."""
    cgmp = resting_cgmp(p, salt)
    pkg = p["gamma"] / p["delta_pkg"] * cgmp  # the ratio first, so wild type gets exactly cgmp
    ca = p["beta"] * tanh(p["b"] * (cgmp - pkg)) / p["delta_ca"]
    dag = (p["alpha_dag"] + p["beta_dag"] * ca) / p["delta_dag"]
    glu = p["beta_glu"] + (p["alpha_glu"] if dag >= p["theta"] else 0.0) + p["alpha_delta"] * ca
    return Rest(cgmp, pkg, ca, dag, glu, aib_voltage(p, glu))


def held(p: Mapping[str, float], high: bool) -> dict[str, float]:
    """Parameters under which basal glutamate stays high or low, whatever DAG does."""
    return {**p, "theta": -inf if high else inf}


def synapse(p: Mapping[str, float], high: bool) -> str:
    """What a small glutamate pulse does to AIB, from the high or the low basal level."""
    basal = p["beta_glu"] + (p["alpha_glu"] if high else 0.0)
    change = aib_voltage(p, basal + 0.01) - aib_voltage(p, basal - 0.01)
    return "silent" if abs(change) < 1e-3 else "excites" if change > 0 else "inhibits"


def _sigmoid(z: float) -> float:
    return 0.5 + 0.5 * tanh(z / 2)  # 1 / (1 + exp(-z)), without overflow

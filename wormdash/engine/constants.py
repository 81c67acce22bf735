"""Parameters turned into what one time step needs. Worked out in double precision."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from wormdash.model.parameters import WILD_TYPE
from wormdash.model.rest import Rest, resting_cgmp
from wormdash.plates.dish import MM_PER_CM, Dish
from wormdash.plates.fields import Formula, SaltField

Real = Any  # float32 in the assay; the step response runs the same code in float64

LANES = 16  # worms that take a step together: one 512-bit vector of float32
TICK = 0.01  # s. The authors' worms draw a pirouette once a tick, with a chance of rate × tick.


class Circuit(NamedTuple):
    background_salt: Real
    background_cgmp: Real
    K: Real
    cgmp_share: Real
    resting_gap_per_cgmp: Real
    pkg_share: Real
    pkg_lag: Real  # the part of a step's change in cGMP that PKG has not followed by its end
    b: Real
    beta_over_delta_ca: Real
    ca_share: Real
    alpha_over_delta_dag: Real
    beta_over_delta_dag: Real
    dag_share: Real
    theta: Real
    beta_glu: Real
    alpha_glu: Real
    alpha_delta: Real
    w_inh: Real
    b_inh: Real
    theta_inh: Real
    w_exc: Real
    b_exc: Real
    theta_exc: Real
    v_share: Real


class State(NamedTuple):
    """The circuit's state, as the offsets that `equations` describes."""

    cgmp: Real
    gap: Real
    ca: Real
    dag: Real
    v: Real


class Motion(NamedTuple):
    v_low: Real  # mV above v_rest
    chance_low: Real  # of at least one pirouette in a step
    chance_high: Real
    stride: Real  # cm covered in a step without a pirouette
    stride_low: Real  # cm covered in a step with one
    stride_high: Real
    wall_squared: Real  # cm²
    spot_x: Real  # cm
    trap_squared: Real  # cm²


class Steering(NamedTuple):
    sent_gain: Real  # sent / steer_half = this × the leftward slope (mM/cm) / (K + s)²
    curve_high: Real  # radians that a step turns at most, while DAG is at or over its threshold
    curve_low: Real


class Salt(NamedTuple):
    """A `Formula`, as an offset from the background salt. Any other field is read from a table."""

    base: Real
    peak: Real
    dip: Real
    falloff: Real  # -1 / 2σ²
    cone: Real
    ramp: Real
    spot_x: Real
    floor: Real  # the offset of 0 mM


def salt(field: SaltField) -> Salt:
    if not isinstance(field, Formula):
        field = Formula(field.dish, base=field.background)
    return Salt(
        base=field.base - field.background,
        peak=field.peak,
        dip=field.dip,
        falloff=-0.5 / field.sigma**2,
        cone=field.cone,
        ramp=field.ramp,
        spot_x=field.dish.spot_x,
        floor=-field.background,
    )


def circuit(p: Mapping[str, float], background_salt: float, step: float) -> Circuit:
    def share(rate: float) -> float:
        return -math.expm1(-rate * step)

    return Circuit(
        background_salt=background_salt,
        background_cgmp=resting_cgmp(p, background_salt),
        cgmp_share=share(p["delta_gmp"]),
        resting_gap_per_cgmp=1 - p["gamma"] / p["delta_pkg"],
        pkg_share=share(p["delta_pkg"]),
        pkg_lag=share(p["delta_pkg"]) / (p["delta_pkg"] * step),
        beta_over_delta_ca=p["beta"] / p["delta_ca"],
        ca_share=share(p["delta_ca"]),
        alpha_over_delta_dag=p["alpha_dag"] / p["delta_dag"],
        beta_over_delta_dag=p["beta_dag"] / p["delta_dag"],
        dag_share=share(p["delta_dag"]),
        v_share=share(1 / p["tau"]),
        **{name: p[name] for name in Circuit._fields if name in p},
    )


def start(p: Mapping[str, float], rest: Rest, background_salt: float) -> State:
    cgmp = rest.cgmp - resting_cgmp(p, background_salt)
    return State(cgmp, rest.cgmp - rest.pkg, rest.ca, rest.dag, rest.v_aib - p["v_rest"])


def motion(p: Mapping[str, float], dish: Dish, trap_radius: float, step: float) -> Motion:
    chance_low, reach_low = _pirouettes(p["omega_low"], step)
    chance_high, reach_high = _pirouettes(p["omega_high"], step)
    stride = p["speed"] * step
    return Motion(
        p["v_low"] - p["v_rest"],
        chance_low,
        chance_high,
        stride,
        stride * reach_low,
        stride * reach_high,
        dish.radius**2
        - max(1e-5, 5e-7 * dish.radius**2),  # so that rounding never puts a worm outside
        dish.spot_x,
        trap_radius**2,
    )


def steering(p: Mapping[str, float], background_salt: float, step: float) -> Steering:
    """The parts of `equations.curving` that stay constant over an assay."""
    gap = (1 - p["gamma"] / p["delta_pkg"]) * resting_cgmp(p, background_salt)
    open_share = 1 - math.tanh(p["b"] * gap) ** 2
    sent_share = p["alpha_delta"] / WILD_TYPE["alpha_delta"]
    per_mm = p["beta"] * p["b"] / p["delta_ca"] * p["alpha"] * p["K"] / p["delta_gmp"] / MM_PER_CM
    high = min(1.0, p["alpha_glu"] / WILD_TYPE["alpha_glu"])
    curve_high = p["steer_low"] + (p["steer_high"] - p["steer_low"]) * high
    stride = p["speed"] * step * MM_PER_CM
    return Steering(
        open_share * sent_share * per_mm / p["steer_half"],
        math.radians(curve_high * stride),
        math.radians(p["steer_low"] * stride),
    )


def _pirouettes(rate: float, step: float) -> tuple[float, float]:
    """The chance that a step holds a pirouette, and the part of a stride that it then covers.

    A step spans several ticks, but draws one heading. A worm that turns at every tick gets less
    far than that, so its stride is cut until it spreads exactly as fast as the authors' worms.
    """
    per_tick = min(1.0, rate * TICK)
    if per_tick < 1e-7:  # too rare for a 20-bit draw to resolve
        return 0.0, 1.0
    chance = 1 - (1 - per_tick) ** (step / TICK)
    # A run is `reach` + n strides in 1 + n steps, where n is geometric. Its mean square per step
    # must be that of the ticks. Solved for reach:
    spread = (2 - per_tick) / per_tick * TICK / step
    mean_n = (1 - chance) / chance
    return chance, math.sqrt((spread - mean_n) / chance) - mean_n

"""The model's equations, one time step each. The assay and the step response both run these.

Each equation has the form d value/dt = rate * (target - value), which `relax` solves exactly
for a steady target. So a step is stable at any rate. `c` is a `constants.Circuit`.

In float32 the turning decision would drown in rounding: it hangs on cgmp - pkg near 1e-5 µM
while both are near 14. So salt and cGMP are offsets from their levels at the plate's background,
PKG is carried as gap = cgmp - pkg, and AIB's voltage is an offset from v_rest.
"""

from wormdash.engine.compiler import inline
from wormdash.engine.constants import Circuit, Real, Steering
from wormdash.engine.vector_math import HALF, ZERO, flushed, fma, sigmoid, tanh


@inline
def relax(value: Real, target: Real, share: Real) -> Real:
    """Close `share` = 1 - exp(-rate * step) of the way to the target."""
    return fma(share, target - value, value)


@inline
def midway(before: Real, after: Real) -> Real:
    """Each stage reads its input at the middle of the step, which is what allows long steps."""
    return HALF * (before + after)


@inline
def next_cgmp(cgmp: Real, salt: Real, c: Circuit) -> Real:
    """d cgmp/dt = alpha / (1 + s/K) - delta_gmp * cgmp"""
    target = -c.background_cgmp * salt / (c.K + (c.background_salt + salt))
    return relax(cgmp, target, c.cgmp_share)


@inline
def next_gap(gap: Real, cgmp_before: Real, cgmp: Real, c: Circuit) -> Real:
    """d pkg/dt = gamma * cgmp - delta_pkg * pkg"""
    target = c.resting_gap_per_cgmp * (c.background_cgmp + midway(cgmp_before, cgmp))
    return flushed(fma(c.pkg_lag, cgmp - cgmp_before, relax(gap, target, c.pkg_share)))


@inline
def next_ca(ca: Real, gap: Real, c: Circuit) -> Real:
    """d ca/dt = beta * tanh(b * (cgmp - pkg)) - delta_ca * ca"""
    return flushed(relax(ca, c.beta_over_delta_ca * tanh(c.b * gap), c.ca_share))


@inline
def next_dag(dag: Real, ca: Real, c: Circuit) -> Real:
    """d dag/dt = alpha_dag + beta_dag * ca - delta_dag * dag"""
    return relax(dag, fma(c.beta_over_delta_dag, ca, c.alpha_over_delta_dag), c.dag_share)


@inline
def glutamate(dag: Real, ca: Real, c: Circuit) -> Real:
    """glu = beta_glu + (alpha_glu if dag >= theta else 0) + alpha_delta * ca"""
    return c.beta_glu + (c.alpha_glu if dag >= c.theta else ZERO) + c.alpha_delta * ca


@inline
def next_voltage(v: Real, glu: Real, c: Circuit) -> Real:
    """tau * d v_aib/dt = inhibitory + excitatory - (v_aib - v_rest)"""
    inhibitory = c.w_inh * sigmoid(-c.b_inh * (glu - c.theta_inh))
    excitatory = c.w_exc * sigmoid(c.b_exc * (glu - c.theta_exc))
    return relax(v, inhibitory + excitatory, c.v_share)


@inline
def curving(salt: Real, leftward_slope: Real, dag: Real, c: Circuit, k: Steering) -> Real:
    """wormdash's addition. The angle (radians) by which one step bends to the left:

    open  = 1 - tanh(b * (cgmp - pkg at rest))^2
    side  = open * beta * b / delta_ca * alpha / (delta_gmp * K * (1 + s/K)^2) * g
    sent  = side * alpha_delta / wild-type alpha_delta
    curve = (steer_low + (steer_high - steer_low) * high) * tanh(sent / steer_half)
    """
    k_plus_s = c.K + (c.background_salt + salt)
    sent = k.sent_gain * leftward_slope / (k_plus_s * k_plus_s)
    return (k.curve_high if dag >= c.theta else k.curve_low) * tanh(sent)

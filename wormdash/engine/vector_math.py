"""Branch-free float32 maths that the compiler can spread over vector lanes.

Library exp, tanh and sin are scalar calls, and differ between machines. These use only
operations that IEEE 754 defines exactly, so every processor gives the same bits.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic
from numpy import float32, uint32

from wormdash.engine.compiler import inline
from wormdash.engine.constants import Real

ZERO, HALF, ONE, TWO = float32(0), float32(0.5), float32(1), float32(2)
_LOG2_E = float32(1.4426950408889634)
_ROUNDER = float32(1.5 * 2**23 + 127)  # adding it leaves round(x) + 127 in the lowest bits
_LIMIT = float32(60)  # exp stays within 2**±60, so its products neither overflow nor go subnormal
_TINY = float32(1e-20)

# Chebyshev fits, lowest power first. (2**r - 1) / r on ±1/2, to a relative 5e-7:
_EXP = tuple(map(float32, (0.69314718, 0.24022350, 0.055503812, 0.0096663684, 0.0013381302)))
# sin(a π/2) / a and cos(a π/2) in powers of a², on ±1, to 7e-6:
_SIN = tuple(map(float32, (1.5707952, -0.64592570, 0.079500005, -0.0043705860)))
_COS = tuple(map(float32, (0.99999321, -1.2334828, 0.25257578, -0.019092757)))


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, rounded once. Asked for by name, it is exact even without FMA hardware."""
    real = types.float64 if types.float64 in (a, b, c) else types.float32
    return real(real, real, real), lambda _, builder, __, values: builder.fma(*values)


@inline
def at_least(x: Real, floor: Real) -> Real:
    return x if x > floor else floor


@inline
def at_most(x: Real, ceiling: Real) -> Real:
    return x if x < ceiling else ceiling


@inline
def flushed(x: Real) -> Real:
    """Round away what is under 1e-27. A decay would end in subnormals, which are slow."""
    return (x + _TINY) - _TINY


@inline
def _exp_parts(x: Real) -> tuple[Real, Real]:
    """A power of two and a small remainder: exp(x) = power * (1 + remainder)."""
    exponent = at_most(at_least(float32(x) * _LOG2_E, -_LIMIT), _LIMIT)
    rounded = float32(exponent + _ROUNDER)
    r = exponent - (rounded - _ROUNDER)
    power = uint32(rounded.view(uint32) << uint32(23)).view(float32)
    return power, r * fma(r, fma(r, fma(r, fma(r, _EXP[4], _EXP[3]), _EXP[2]), _EXP[1]), _EXP[0])


@inline
def exp(x: Real) -> Real:
    power, remainder = _exp_parts(x)
    return fma(power, remainder, power)


@inline
def tanh(x: Real) -> Real:
    power, remainder = _exp_parts(TWO * x)
    grown = fma(power, remainder, power - ONE)  # exp(2x) - 1, with full precision near zero
    return grown / (grown + TWO)


@inline
def sigmoid(x: Real) -> Real:
    return ONE / (ONE + exp(-x))


@inline
def sin_cos(a: Real) -> tuple[Real, Real]:
    """Sine and cosine of `a` right angles, for a from -1 to 1."""
    aa = a * a
    sine = a * fma(aa, fma(aa, fma(aa, _SIN[3], _SIN[2]), _SIN[1]), _SIN[0])
    return sine, fma(aa, fma(aa, fma(aa, _COS[3], _COS[2]), _COS[1]), _COS[0])


@inline
def rotated(x: Real, y: Real, angle: Real) -> tuple[Real, Real]:
    """Turn a vector by a small angle (radians). Cayley's form keeps its length at any angle."""
    t = angle * fma(angle * angle, float32(1 / 24), HALF)  # tan(angle / 2)
    sine = TWO * t / fma(t, t, ONE)
    return fma(-sine, fma(t, x, y), x), fma(sine, fma(-t, y, x), y)


@inline
def squared(x: Real, y: Real) -> Real:
    return fma(x, x, y * y)

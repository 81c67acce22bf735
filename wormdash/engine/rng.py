"""One random stream per worm, so that a path does not depend on which other worms run.

The generator is xoroshiro64** (Blackman and Vigna), seeded by SplitMix64. numba widens integers
after each operation; the uint32 casts keep them in 32-bit lanes.
"""

from typing import Any

from numpy import float32, int32, uint32, uint64

from wormdash.engine.compiler import inline
from wormdash.engine.constants import Real
from wormdash.engine.vector_math import fma, sin_cos

Bits = Any


@inline
def _mix(z: Bits) -> Bits:
    z += uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@inline
def stream(seed: int, plate: int, worm: int) -> tuple[Bits, Bits]:
    """The two words of state that start a worm's stream. They are never both zero."""
    z = _mix(_mix(_mix(uint64(seed)) + uint64(plate)) + uint64(worm))
    return uint32(z) | uint32(1), uint32(z >> uint64(32))


@inline
def _rotate(x: Bits, k: int) -> Bits:
    return uint32(uint32(x << uint32(k)) | uint32(x >> uint32(32 - k)))


@inline
def draw(a: Bits, b: Bits) -> tuple[Bits, Bits, Bits]:
    """32 random bits, and the stream's next state."""
    bits = uint32(_rotate(uint32(a * uint32(0x9E3779BB)), 5) * uint32(5))
    b = uint32(a ^ b)
    return bits, uint32(_rotate(a, 26) ^ b ^ uint32(b << uint32(9))), _rotate(b, 13)


@inline
def uniform(bits: Bits) -> Real:
    """A number in [0, 1) from the top 20 bits."""
    return float32(int32(bits >> uint32(12))) * float32(2**-20)


@inline
def heading(bits: Bits) -> tuple[Real, Real]:
    """A unit vector in one of 4,096 evenly spaced directions, from the low 12 bits."""
    angle = fma(float32(int32(bits & uint32(2047))), float32(2 / 2048), float32(1 / 2048 - 1))
    sine, cosine = sin_cos(angle)
    return (cosine if uint32(bits & uint32(2048)) else -cosine), sine

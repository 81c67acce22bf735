"""The values that the one-parameter search tries: a wide ladder, then points between its rungs."""

import math
from collections.abc import Mapping

from wormdash.model.parameters import PARAMETERS, WILD_TYPE

_FACTORS = (0, 0.01, 0.1, 0.5, 0.9, 1.1, 2, 10, 100)
_OFFSETS = (
    0.01,
    0.1,
    1,
    10,
)  # for what is 0 or can be negative, in units of the parameter's own scale


def ladder(name: str, p: Mapping[str, float] = WILD_TYPE) -> list[float]:
    """Rising values that a worm could have, without the one in `p`."""
    wild, limits = p[name], PARAMETERS[name]
    if limits.low < 0 or wild == 0:
        scale = limits.size_in(p)
        values = [wild + sign * scale * offset for offset in _OFFSETS for sign in (-1, 1)]
    else:
        values = [wild * factor for factor in _FACTORS]
    short = (_rounded(value, min(abs(value - wild), abs(value))) for value in values)
    most = limits.in_life or limits.high
    return sorted({float(min(max(value, limits.low), most)) for value in short} - {wild})


def between(wild: float, low: float, high: float) -> float | None:
    """A value between two neighbours; None once they are too close to be worth splitting.

    Some parameters act within a thousandth of wild type and others only near zero, so a gap that
    spans a large ratio, seen from either place, is split on a log scale.
    """
    middle = (low + high) / 2
    for origin in (wild, 0.0):
        near, far = sorted((low - origin, high - origin), key=abs)
        if near * far >= 0 and abs(far) > 3 * abs(near):
            middle = origin + (math.copysign(math.sqrt(near * far), far) if near else far / 5)
            break
    if high - low < 0.02 * min(abs(middle - wild), abs(middle)):
        return None
    return _rounded(middle, min(middle - low, high - middle))


def _rounded(value: float, room: float) -> float:
    """As few digits as move the value by under a twentieth of `room`: links stay readable."""
    return round(value, 1 - math.floor(math.log10(room))) if room else value

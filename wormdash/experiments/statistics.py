"""Spread over plates. With one plate there is none, and these give None."""

import math

import numpy as np

from wormdash.arrays import Floats


def sd(values: Floats) -> float | None:
    return float(np.std(values, ddof=1)) if len(values) > 1 else None


def sem(values: Floats) -> float | None:
    spread = sd(values)
    return None if spread is None else spread / math.sqrt(len(values))


def margin95(values: Floats) -> float | None:
    """Half the width of Student's 95% interval for the mean."""
    from scipy.special import stdtrit

    error = sem(values)
    return None if error is None else error * float(stdtrit(len(values) - 1, 0.975))


def mean_text(values: Floats, style: str) -> str:
    """The mean ± s.e.m., as in `+0.81 ± 0.02` for the style `+.2f`."""
    error = sem(values)
    mean = format(values.mean(), style.replace(".", "z."))
    return mean if error is None else f"{mean} ± {error:{style.lstrip('+')}}"

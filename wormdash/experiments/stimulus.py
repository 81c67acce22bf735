"""A time course of salt: `seconds:salt` points, joined by straight lines."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from wormdash.errors import InputError
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.series import Pairs, pairs_text, read_pairs

SALT = Quantity("salt", 50, "mM", 0, 1000, "Salt level")
SECONDS = Quantity("seconds", 0, "s", 0, 7200, "Time of a point")
POINT = (SECONDS, SALT)
MOST_POINTS = 20_000
CLOSEST = 1e-7  # s. Samples are timed to 1e-9 s, and each point must have one of its own.
_MOST_NAMED = 4  # points that a sentence spells out


def read_stimulus(value: object) -> Pairs:
    """The points in text, in a list of pairs or in an array of two columns."""
    if isinstance(value, str):
        return _from_text(value)
    return _checked(value.tolist() if isinstance(value, np.ndarray) else value)


@lru_cache(maxsize=16)  # a description holds the text, and is asked for its points many times
def _from_text(text: str) -> Pairs:
    return _checked(text)


def _checked(value: object) -> Pairs:
    points = read_pairs(() if value is None else value, "stimulus", *POINT, MOST_POINTS)
    if len(points) == 1:
        raise InputError("stimulus needs at least two seconds:salt points, as in 0:50,60:25.")
    for (before, _), (time, _) in pairwise(points):
        if time - before < CLOSEST:
            raise InputError(
                f"In stimulus, times must rise, but {number_text(time)} s follows "
                f"{number_text(before)} s. Put seconds before salt; for a jump, use two close "
                "times, as in 10:50,10.01:25."
            )
    return points


def between_0_and(duration: float, points: Pairs) -> Pairs:
    """The corners of the course from time 0 to `duration`, with both ends."""
    times, levels = np.array(points).T
    first, last = np.interp([0, duration], times, levels).tolist()
    inner = (point for point in points if CLOSEST / 2 < point[0] < duration - CLOSEST / 2)
    return ((0.0, first), *inner, (duration, last))


def in_words(points: Pairs) -> str:
    """To follow the word "salt"."""
    if len(points) <= _MOST_NAMED:
        named = (f"{number_text(salt)} mM at {number_text(time)} s" for time, salt in points)
        return "in straight lines through " + ", ".join(named)
    levels = [salt for _, salt in points]
    low, high = number_text(min(levels)), number_text(max(levels))
    return f"along {len(points):,} points between {low} and {high} mM"


def pulses(rest: float, level: float, starts: range, seconds: float) -> str:
    """Square pulses, whose edges take 0.1 s."""
    corners = ((0, rest), (0.1, level), (seconds, level), (seconds + 0.1, rest))
    return pairs_text(tuple((start + time, salt) for start in starts for time, salt in corners))


def sine(mean: float, amplitude: float, period: float, cycles: int) -> str:
    """Twenty points a cycle, falling first. Rounded, so that every machine gets the same ones."""
    points = tuple(
        (round(n * period / 20, 3), round(mean - amplitude * math.sin(n * math.pi / 10), 2))
        for n in range(20 * cycles + 1)
    )
    return pairs_text(points)

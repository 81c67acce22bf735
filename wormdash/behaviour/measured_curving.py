"""Curving rates of real worms. They are shown beside results, and are never part of them.

The source gives no n and no error bars. Its licence is in measured_curving.LICENSE.txt.
"""

import csv
from functools import cache
from importlib.resources import files

from wormdash.behaviour.sums import CURVING_BINS

CREDIT = (
    "Fed wild type, measured by Kunitomo et al. 2013 (Fig. S6) and digitised by Hironaka and Sumi; "
    "the source gives no n or error bars."
)
FITTED = (25.0, 100.0)  # mM: the cultivations that the steering of `lifelike` was fitted to


@cache
def measured_curving() -> dict[float, dict[float, float]]:
    """°/mm leftward, by cultivation (mM) and then by the gradient to the left (mM/mm).

    The digitised gradients are within 0.015 mM/mm of the centres of bins, and are moved to them.
    """
    lines = (files(__package__) / "measured_curving.csv").read_text().splitlines()
    curves: dict[float, dict[float, float]] = {}
    for salt, gradient, rate in (map(float, row) for row in csv.reader(lines[1:])):
        centre = round(gradient / CURVING_BINS.width) * CURVING_BINS.width
        curves.setdefault(salt, {})[centre] = rate
    return curves

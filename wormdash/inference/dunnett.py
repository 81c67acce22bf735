"""Dunnett's two-sided test of several groups against one control, with a pooled variance.

`scipy.stats.dunnett` samples in as many dimensions as there are groups, which takes half a minute
for 50 of them. It cannot start from means, and its search for an interval does not always converge.
`by_integration` is for those cases. The tests hold the two to the same answers.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wormdash.arrays import Floats

LEVEL = 0.05  # of the test, and so 95% for the intervals
_SEED = 1


class Dunnett(NamedTuple):
    """One value for each group but the control."""

    p: Floats
    margin: Floats  # half the width of the simultaneous interval


def p_by_scipy(samples: Sequence[Sequence[float]]) -> Floats:
    """The control comes first."""
    from scipy.stats import dunnett

    found = dunnett(*samples[1:], control=samples[0], rng=np.random.default_rng(_SEED))
    return np.asarray(found.pvalue.clip(0, 1))


def by_integration(sizes: Floats, means: Floats, errors: Floats) -> Dunnett:
    """The control comes first; `errors` are those of the differences. Given the control's mean
    and the pooled SD, the groups are independent, so two integrals do for any number of them."""
    from scipy.special import chdtri, ndtr

    # The chance that the largest |z| passes each bound, were the SD known.
    bounds, z = np.linspace(0, 10, 251), np.linspace(-10, 10, 201)
    inside = np.zeros((len(bounds), len(z)))  # log chance that no group passes
    for size, count in zip(*np.unique(sizes[1:], return_counts=True), strict=True):
        shift, width = z * np.sqrt(size / sizes[0]), bounds[:, None] * np.sqrt(1 + size / sizes[0])
        inside += count * np.log1p(
            -np.minimum(ndtr(shift - width) + ndtr(-shift - width), 1 - 1e-16)
        )
    log_tail = np.log(np.average(-np.expm1(inside), axis=1, weights=np.exp(-(z**2) / 2)))

    # The ratio of the pooled SD to the true one, on an even grid of its logarithm.
    freedom = sizes.sum() - len(sizes)
    least, most = np.sqrt(chdtri(freedom, [1 - 1e-14, 1e-14]) / freedom)
    ratios = np.geomspace(least, most, 300)
    density = np.exp(freedom * (np.log(ratios) + (1 - ratios**2) / 2))

    def p_of(t: Floats) -> Floats:
        tails = np.exp(np.interp(np.outer(t, ratios), bounds, log_tail))
        return np.asarray(np.average(tails, axis=1, weights=density))

    trials = np.geomspace(100, 1.9, 200)  # the critical t lies between these
    critical = np.interp(np.log(LEVEL), np.log(p_of(trials)), trials)
    return Dunnett(p_of(np.abs(means[1:] - means[0]) / errors), critical * errors)

"""Sums that add across batches of worms, and still give errors over plates or over worms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Floats, Integers

# From totals of shape (terms, bins) to a value a bin. It must not change when all totals are
# doubled, and must be plain arithmetic, since it is differentiated with complex numbers.
Statistic = Callable[[NDArray[Any]], NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Tally:
    """A few terms summed in each bin. All of a worm must be in one batch; a plate need not."""

    plates: Integers  # (plates,), rising
    by_plate: Floats  # (plates, bins, terms)
    products: Floats  # (bins, terms, terms): each worm's sums times each other, added up
    worms: Integers  # (bins,) that gave anything

    @classmethod
    def of(
        cls,
        plate: Integers,
        worm: Integers,
        terms: Sequence[NDArray[Any]],
        place: Integers | int = 0,
        bins: int = 1,
    ) -> "Tally":
        """`plate` has an entry a worm. `worm`, the terms and the bin `place` have one a sample."""
        cell = worm * bins + place
        # Neighbours mostly share a cell, and adding them first is several times faster.
        first = np.flatnonzero(np.append(len(cell) > 0, cell[1:] != cell[:-1]))
        sums = [
            np.bincount(cell[first], np.add.reduceat(term, first, dtype=float), len(plate) * bins)
            for term in terms
        ]
        by_worm = np.stack(sums, axis=-1, dtype=float).reshape(len(plate), bins, len(terms))
        plates, row = np.unique(plate, return_inverse=True)
        by_plate = np.zeros((len(plates), bins, len(terms)))
        np.add.at(by_plate, row, by_worm)
        return cls(plates, by_plate, _products(by_worm), by_worm.any(axis=2).sum(axis=0))

    def __add__(self, other: "Tally") -> "Tally":
        """Bins of time start at 0, so the shorter recording lacks only the last ones."""
        plates = np.union1d(self.plates, other.plates)
        bins, terms = max(len(self.worms), len(other.worms)), self.by_plate.shape[2]
        by_plate = np.zeros((len(plates), bins, terms))
        products, worms = np.zeros((bins, terms, terms)), np.zeros(bins, np.int64)
        for part in (self, other):
            held = slice(len(part.worms))
            by_plate[np.searchsorted(plates, part.plates), held] += part.by_plate
            products[held] += part.products
            worms[held] += part.worms
        return Tally(plates, by_plate, products, worms)

    @property
    def totals(self) -> Floats:
        """Shape (terms, bins)."""
        return self.by_plate.sum(axis=0).T

    def estimate(self, statistic: Statistic, over_plates: bool) -> tuple[Floats, Floats, Integers]:
        """The value, its standard error and n for each bin; NaN where there is too little.

        The value comes from the totals, because a mean of each worm's own ratio is biased where
        worms give few events. Its error is the delta method's, with whole plates or worms as units.
        """
        totals, nudge = self.totals, 1e-30
        products = _products(self.by_plate) if over_plates else self.products
        n = self.by_plate.any(axis=2).sum(axis=0) if over_plates else self.worms
        with np.errstate(all="ignore"):
            value = statistic(totals)
            nudged = (totals + 1j * nudge * one[:, None] for one in np.eye(len(totals)))
            slopes = np.array([statistic(each).imag / nudge for each in nudged])
            variance = np.einsum("ib,bij,jb->b", slopes, products, slopes) * n / (n - 1)
            known = np.isfinite(value)
            error = np.where(known & (n > 1), np.sqrt(np.maximum(variance, 0)), np.nan)
        return np.where(known, value, np.nan), error, n


def _products(sums: Floats) -> Floats:
    """From (worms or plates, bins, terms) to (bins, terms, terms)."""
    return np.einsum("ubi,ubj->bij", sums, sums)

"""An assay as small pieces: the unit of work for threads, clusters and the web cache."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wormdash.engine.constants import LANES
from wormdash.engine.worms import crawl
from wormdash.experiments.assay import SALT_UNIT, Assay, AssayResult, setup_of
from wormdash.plates.dish import areas

_LARGEST = 320  # worms: enough to keep the processor busy, few enough for its first-level cache

Tally = NDArray[np.int64]  # a row for each plate that the piece touches, as in AssayResult


class Piece(NamedTuple):
    assay: Assay
    worms: range  # numbered across plates, so that a plate of 100 leaves no vector lane idle


def pieces_of(assay: Assay) -> Iterable[Piece]:
    """Pieces of about equal size, each a whole number of vectors but for the last."""
    total = assay.worms * assay.plates
    size = LANES * math.ceil(total / math.ceil(total / _LARGEST) / LANES)
    return (Piece(assay, range(n, min(n + size, total))) for n in range(0, total, size))


def tally(piece: Piece) -> Tally:
    assay, worms = piece
    end = crawl(setup_of(assay), worms)
    inside = areas(end.x[:, 0], end.y[:, 0], assay.spot_radius, assay.start_radius)
    salt = (end.salt[:, 0] / SALT_UNIT).round()
    each = np.vstack([inside, np.ones(len(worms)), salt]).T.astype(np.int64)
    plate = np.arange(worms.start, worms.stop) // assay.worms
    return np.add.reduceat(each, np.flatnonzero(np.diff(plate, prepend=-1)))


def assemble(assay: Assay, tallies: Iterable[Tally]) -> AssayResult:
    """Add up an assay's pieces. It takes from `tallies` only as many as the assay has."""
    total = np.zeros((assay.plates, 5), np.int64)
    for piece, part in zip(pieces_of(assay), tallies, strict=False):
        first = piece.worms.start // assay.worms
        total[first : first + len(part)] += part
    return AssayResult(assay, total)

"""An assay as small pieces: the unit of work for threads, clusters and the web cache."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from wormdash.engine.constants import LANES
from wormdash.engine.worms import Places, places
from wormdash.experiments.assay import SALT_UNIT, TALLY, Assay, AssayResult, Tallies, setup_of

_LARGEST = 320  # worms: enough to keep the processor busy, few enough for its first-level cache


class Piece(NamedTuple):
    assay: Assay
    worms: range  # numbered across plates, so that a plate of 100 leaves no vector lane idle


def pieces_of(assay: Assay) -> Iterable[Piece]:
    """Pieces of about equal size, each a whole number of vectors but for the last."""
    total = assay.worms * assay.plates
    size = LANES * math.ceil(total / math.ceil(total / _LARGEST) / LANES)
    return (Piece(assay, range(n, min(n + size, total))) for n in range(0, total, size))


def tally(piece: Piece) -> Tallies:
    """A tally for each plate that the piece touches."""
    return tally_at_end(piece, places(setup_of(piece.assay), piece.worms))


def tally_at_end(piece: Piece, path: Places) -> Tallies:
    assay, worms = piece
    x, y, salt = path.x[:, -1], path.y[:, -1], path.salt[:, -1]  # (worm,)
    each = {f"n_{name}": inside for name, inside in assay.scoring.inside(x, y).items()}
    each |= {"n_total": np.ones_like(x, bool), "salt_sum": (salt / SALT_UNIT).round()}
    plate = np.arange(worms.start, worms.stop) // assay.worms
    firsts = np.flatnonzero(np.diff(plate, prepend=-1))
    tallies = np.empty(len(firsts), TALLY)
    for name, values in each.items():
        tallies[name] = np.add.reduceat(values.astype(np.int64), firsts)
    return tallies


def assemble(assay: Assay, tallies: Iterable[Tallies]) -> AssayResult:
    """Add up an assay's pieces. It takes from `tallies` only as many as the assay has."""
    total = np.zeros(assay.plates, TALLY)
    for piece, part in zip(pieces_of(assay), tallies, strict=False):
        first = piece.worms.start // assay.worms
        total[first : first + len(part)].view("<i8")[:] += part.view("<i8")  # all fields at once
    return AssayResult(assay, total)

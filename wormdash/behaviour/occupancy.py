"""Where all the worms of an assay are as it goes on, for the plate on the Assay page."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Floats
from wormdash.behaviour.density import density_map
from wormdash.behaviour.trajectories import Trajectories
from wormdash.engine.worms import places
from wormdash.experiments.assay import TRACK_SAMPLES, Tallies, setup_of
from wormdash.experiments.pieces import Piece, tally_at_end
from wormdash.plates.scoring import AREAS

_SAMPLES = 61  # every ten seconds of the paper's ten minutes; more would slow every visit
_COUNT = np.dtype([("t", "<f8"), *((name, "<i4") for name in AREAS)])

Counts = NDArray[np.void]  # for each sample: its time in s, and the worms in each area


def count(piece: Piece) -> tuple[Tallies, Counts]:
    """What `tally` gives for a piece and, from the same run, the counts on the way there."""
    assay, worms = piece
    path = places(setup_of(assay), worms, _SAMPLES)
    inside = assay.scoring.inside(path.x, path.y)  # each (worms, samples)
    counts = np.empty(len(path.t), _COUNT)
    counts["t"] = path.t
    for name, held in inside.items():
        counts[name] = held.sum(axis=0)
    return tally_at_end(piece, path), counts


def added(parts: Iterable[bytes]) -> Counts:
    first, *others = (np.frombuffer(data, _COUNT) for data in parts)
    total = first.copy()
    for name in AREAS:
        total[name] += sum(other[name] for other in others)
    return total


def density_of(piece: Piece) -> Floats:
    path = places(setup_of(piece.assay), piece.worms, TRACK_SAMPLES)
    return density_map(Trajectories.from_grid(path.t, path.x, path.y), piece.assay.dish_radius)

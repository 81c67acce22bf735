"""Simulated worms as a camera would see them, a few at a time, so that memory stays level."""

import functools
import itertools
import math
import operator
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wormdash.arrays import Floats
from wormdash.behaviour.density import CELLS, density_map
from wormdash.behaviour.description import Behaviour, arena_of
from wormdash.behaviour.sums import Sums, Window, measure
from wormdash.behaviour.trajectories import Trajectories
from wormdash.engine.constants import LANES
from wormdash.engine.threads import map_on_threads, usable_cores
from wormdash.engine.worms import longest_step, places
from wormdash.experiments.assay import Assay, setup_of
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.runner import THREADS
from wormdash.model.parameters import WILD_TYPE
from wormdash.model.strains import parse_strain

_BATCH_EFFORT = 150_000  # about 0.15 s of one core
_MOST_WORMS = 320  # in a batch
_POINTS_AT_ONCE = 500_000
_FRAMES_PER_EFFORT = 6  # this many frames cost as much as a second of the usual worm's path


class Batch(NamedTuple):
    """Some worms of one assay: the unit of work for threads and for the web cache."""

    assay: Assay
    worms: range  # numbered across plates
    frame_rate: float
    window: Window | None


@dataclass(frozen=True, eq=False)
class Observed:
    """All that is kept of some tracks. Add those of several batches with `+`."""

    sums: Sums
    density: Floats  # worm-seconds

    @classmethod
    def of(cls, tracks: Trajectories, plate: Protocol, window: Window | None) -> "Observed":
        sums = measure(tracks, arena_of(plate), window)
        return cls(sums, density_map(tracks, plate.dish_radius, window))

    def __add__(self, other: "Observed") -> "Observed":
        return Observed(self.sums + other.sums, self.density + other.density)

    def to_bytes(self) -> bytes:
        return zlib.compress(self.density.astype("<f8").tobytes() + self.sums.to_bytes(), 1)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Observed":
        data = zlib.decompress(data)
        density = np.frombuffer(data, "<f8", CELLS * CELLS).reshape(CELLS, CELLS)
        return cls(Sums.from_bytes(data[density.nbytes :]), density)


def effort_of(strain: str, duration: float, frame_rate: float) -> float:
    """Of following one worm, in seconds of the usual worm's path. The detector's work grows with
    the length of a path, and with its frames."""
    pace = max(parse_strain(strain).parameters["speed"] / WILD_TYPE["speed"], 1)
    return duration * (pace + frame_rate / _FRAMES_PER_EFFORT)


def batches_of(assay: Assay, behaviour: Behaviour) -> Iterator[Batch]:
    rate, total = behaviour.frame_rate, assay.worms * assay.plates
    size = _in_lanes(
        min(_BATCH_EFFORT / effort_of(assay.strain, assay.duration, rate), _MOST_WORMS)
    )
    for first in range(0, total, size):
        yield Batch(assay, range(first, min(first + size, total)), rate, behaviour.analysed)


def tracks_of(batch: Batch) -> Iterator[Trajectories]:
    """A frame between two of the engine's steps lies on the straight line that joins them."""
    assay, setup = batch.assay, setup_of(batch.assay)
    steps = math.ceil(assay.duration / longest_step(setup))
    intervals = round(assay.duration * batch.frame_rate, 6)
    t = np.arange(math.floor(intervals) + 1) / batch.frame_rate
    on_steps = intervals >= 1 and intervals.is_integer() and steps % intervals == 0
    samples = len(t) if on_steps else steps + 1
    size = _in_lanes(_POINTS_AT_ONCE / max(samples, len(t)))
    for first in range(0, len(batch.worms), size):
        worms = batch.worms[first : first + size]
        path = places(setup, worms, samples)
        x, y = (
            values if on_steps else np.array([np.interp(t, path.t, row) for row in values])
            for values in (path.x, path.y)
        )
        yield Trajectories.from_grid(t, x, y, np.array(worms) // assay.worms)


def observe(batch: Batch) -> Observed:
    return added(Observed.of(tracks, batch.assay, batch.window) for tracks in tracks_of(batch))


def added(parts: Iterable[Observed]) -> Observed:
    return functools.reduce(operator.add, parts)


def observe_all(
    behaviour: Behaviour,
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> Iterator[tuple[Assay, Observed]]:
    """Each assay in order. Batches are added in order too, so threads cannot change a bit."""
    count = usable_cores() if threads is None else int(THREADS.check(threads))
    batches = (batch for assay in behaviour.assays() for batch in batches_of(assay, behaviour))

    def reported(batch: Batch, observed: Observed) -> Observed:
        if progress:
            progress(len(batch.worms))
        return observed

    done = map_on_threads(lambda batch: (batch, observe(batch)), batches, count)
    for assay, own in itertools.groupby(done, lambda each: each[0].assay):
        yield assay, added(itertools.starmap(reported, own))


def _in_lanes(worms: float) -> int:
    """Whole vectors of worms, where there is room for one."""
    return int(worms // LANES * LANES) or max(int(worms), 1)

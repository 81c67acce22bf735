"""From tracks to the small sums that every curve is made of."""

import functools
import io
import math
import operator
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Flags, Floats, Integers
from wormdash.behaviour.arena import Arena
from wormdash.behaviour.detector import detect
from wormdash.behaviour.tally import Tally
from wormdash.behaviour.trajectories import TOO_SHORT, Trajectories
from wormdash.errors import InputError
from wormdash.plates.dish import MM_PER_CM

Window = tuple[float, float]  # s, first and last

MEASURES_VERSION = 1  # for cache keys: raise it when the same tracks would give other sums
WALL_MARGIN = 0.3  # cm; a stretch that starts farther in cannot reach the wall
INDEX_STEP = 10.0  # s
SPEED_STEP = 30.0  # s
LAST_TIME = 6 * 3600.0  # s; curves over time end here
STATES = ("running", "pirouette", "still", "halted", "jumping")


class Bins(NamedTuple):
    """Centred on multiples of `width`, with `either_side` of them on each side of 0."""

    width: float
    either_side: int

    @property
    def centres(self) -> Floats:
        return np.round(np.arange(-self.either_side, self.either_side + 1) * self.width, 9)

    def tally(self, plate: Integers, worm: Integers, along: Floats, *terms: Floats) -> Tally:
        """Samples beyond the outer bins are left out: folded in, they would distort those."""
        place = np.rint(along / self.width)
        inside = np.abs(place) <= self.either_side
        place = np.where(inside, place + self.either_side, 0).astype(np.int64)
        kept = [np.where(inside, term, 0) for term in terms]
        return Tally.of(plate, worm, kept, place, len(self.centres))


TURNING_BINS = Bins(0.05, 9)  # mM/s; 0.22 mm/s up a slope of 2 mM/mm is 0.44
CURVING_BINS = Bins(0.5, 4)  # mM/mm


@dataclass(frozen=True, eq=False)
class Sums:
    """Add those of batches with `+`. Their size depends on plates and duration, not on worms."""

    turning: Tally  # by dC/dt: pirouettes begun, s
    stopping: Tally  # by dC/dt: stops begun, s
    turning_bias: Tally  # pirouettes and s while salt falls, then the same while it rises
    stopping_bias: Tally
    curving: Tally  # by sideways gradient: °, mm
    steering: Tally  # see `_curving`
    speed: Tally  # mm, s
    speed_by_time: Tally
    states: Tally  # s in each of STATES
    index: Tally  # by time: high - low, worms outside the start, worms

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(*map(operator.add, vars(self).values(), vars(other).values()))

    def to_bytes(self) -> bytes:
        """Plain arrays, one after another: nothing is pickled."""
        stream = io.BytesIO()
        for tally in vars(self).values():
            for array in vars(tally).values():
                np.save(stream, array, allow_pickle=False)
        return stream.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Sums":
        stream = io.BytesIO(data)
        return cls(*(Tally(*(np.load(stream) for _ in fields(Tally))) for _ in fields(cls)))


def measure(trajectories: Trajectories, arena: Arena, window: Window | None = None) -> Sums:
    """`window` limits everything but the index, which follows the whole recording."""
    window = checked_window(window)
    batches = trajectories.batches() if trajectories.ids else [trajectories]
    return functools.reduce(operator.add, (_batch_sums(each, arena, window) for each in batches))


def checked_window(window: Window | None) -> Window:
    if window is not None and not window[0] < window[1]:
        raise InputError("The time window must end after it starts, as in 40 to 540 s.")
    return (-math.inf, math.inf) if window is None else window


def _batch_sums(batch: Trajectories, arena: Arena, window: Window) -> Sums:
    detection = detect(batch)
    samples = detection.samples()
    # The wall turns a worm whatever the salt does.
    inland = samples["x"] ** 2 + samples["y"] ** 2 <= max(arena.radius - WALL_MARGIN, 0) ** 2
    usable = inland & (batch.durations() >= TOO_SHORT)[samples["track"]]
    timely = usable & _within(samples["t"], window)
    worm = batch.worm[samples["track"]]

    # One sample may hold a stop of many minutes, so its seconds are cut to the window.
    seconds = [samples[state] for state in STATES[:-1]]
    share = np.where(usable, _share_within(samples["t"], samples["t"] + sum(seconds), window), 0)
    by_worm = [np.bincount(worm, each * share, len(batch.ids)) for each in seconds]
    by_worm.append(_jumping(batch, detection.jumps, window))
    states = Tally.of(batch.plate, np.arange(len(batch.ids)), by_worm)
    return Sums(
        **_turning(batch.plate, worm, samples, timely, arena),
        **_curving(batch.plate, worm, samples, timely, arena),
        **_speed(batch.plate, worm, samples, timely),
        states=states,
        index=_index(batch, arena),
    )


def _within(t: Floats, window: Window) -> Flags:
    return (t >= window[0]) & (t < window[1])


def _share_within(start: Floats, end: Floats, window: Window) -> Floats:
    overlap = np.clip(end, *window) - np.clip(start, *window)
    return np.divide(overlap, end - start, out=np.zeros(len(start)), where=end > start)


def _jumping(batch: Trajectories, jumps: Integers, window: Window) -> NDArray[Any]:
    """Each worm's seconds between frames too far apart to follow."""
    worm = batch.worm[np.searchsorted(batch.offsets, jumps, "right") - 1]
    seconds = np.clip(batch.t[jumps + 1], *window) - np.clip(batch.t[jumps], *window)
    return np.bincount(worm, seconds, len(batch.ids))


def _turning(
    plate: Integers, worm: Integers, samples: NDArray[Any], timely: Flags, arena: Arena
) -> dict[str, Tally]:
    """dC/dt is taken over the arm behind the worm, so the turn itself cannot affect it."""
    kept = np.flatnonzero(timely & (samples["ready"] > 0))
    worm, s = worm[kept], samples.take(kept)
    change = arena.salt(s["x"], s["y"]) - arena.salt(s["past_x"], s["past_y"])
    # Interpolating an even field leaves rounding errors, whose sign means nothing.
    falling, rising = change < -1e-9, change > 1e-9
    dc_dt, seconds = change / (s["t"] - s["past_t"]), s["ready"]
    tallies = {}
    for name, events in (("turning", s["onsets"]), ("stopping", s["stops"])):
        tallies[name] = TURNING_BINS.tally(plate, worm, dc_dt, events, seconds)
        halves = [
            np.where(half, term, 0) for half in (falling, rising) for term in (events, seconds)
        ]
        tallies[name + "_bias"] = Tally.of(plate, worm, halves)
    return tallies


def _curving(
    plate: Integers, worm: Integers, samples: NDArray[Any], timely: Flags, arena: Arena
) -> dict[str, Tally]:
    """Left is judged from the heading on the way to a stretch, not from the stretch itself.

    Otherwise a chance bend would move both axes at once, and worms that mostly head one way would
    seem to steer.
    """
    kept = np.flatnonzero(timely & (samples["length"] > 0))
    worm, s = worm[kept], samples.take(kept)
    along_x, along_y = (np.asarray(each) / MM_PER_CM for each in arena.slope(s["x"], s["y"]))
    left = along_y * np.cos(s["approach"]) - along_x * np.sin(s["approach"])  # mM/mm
    met = (along_y * s["dx"] - along_x * s["dy"]) * MM_PER_CM  # its integral over the stretch, mM
    bend, length = np.degrees(s["bend"]), s["length"] * MM_PER_CM
    terms = [length, left * length, bend, left * bend, met, left * met, left * left * length]
    return {
        "curving": CURVING_BINS.tally(plate, worm, left, bend, length),
        "steering": Tally.of(plate, worm, terms),
    }


def _speed(
    plate: Integers, worm: Integers, samples: NDArray[Any], timely: Flags
) -> dict[str, Tally]:
    t, worm = samples["t"][timely], worm[timely]
    terms = [samples["distance"][timely] * MM_PER_CM, samples["running"][timely]]
    shown = _within(t, (0, LAST_TIME))
    place = (t[shown] / SPEED_STEP).astype(np.int64)
    by_time = Tally.of(
        plate, worm[shown], [term[shown] for term in terms], place, place.max(initial=0) + 1
    )
    return {"speed": Tally.of(plate, worm, terms), "speed_by_time": by_time}


def _index(batch: Trajectories, arena: Arena) -> Tally:
    """Scores the worms in view at each multiple of INDEX_STEP."""
    track = np.repeat(np.arange(len(batch)), np.diff(batch.offsets))
    # A frame stands for the time up to the next one; a track's last frame, for itself alone.
    ticks = np.clip(np.round(batch.t / INDEX_STEP, 6), -1, LAST_TIME / INDEX_STEP + 0.5)
    first = np.maximum(np.ceil(ticks), 0).astype(np.int64)
    last = batch.offsets[1:] - 1
    stop = np.roll(first, -1)
    stop[last] = np.floor(ticks[last]) + 1
    counts = stop - first
    frame = np.repeat(np.arange(len(first)), counts)
    place = first[frame] + np.arange(len(frame)) - np.searchsorted(frame, frame)

    inside = arena.areas(batch.x[frame], batch.y[frame])
    score = np.select([inside["high"], inside["low"]], [1.0, -1.0])
    terms = [score, ~inside["start"], np.ones(len(frame))]
    return Tally.of(batch.plate, batch.worm[track[frame]], terms, place, place.max(initial=0) + 1)

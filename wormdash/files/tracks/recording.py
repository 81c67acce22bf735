"""A file's positions, in its own frame and unit, sorted by worm and time."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wormdash.behaviour.trajectories import Flags, Floats, Integers
from wormdash.errors import InputError, quoted
from wormdash.files.tracks.sightings import Condition, Sightings, Worm

_GAP = 1.5  # usual intervals; rounded time stamps stay under this, and one lost frame is over it
_ENOUGH_INTERVALS = 5
_LARGEST = 1e15  # beyond this a number stands for "no value", and sums of it would overflow


class Extent(NamedTuple):
    """In the file's unit."""

    x_min: float
    x_max: float
    y_min: float
    y_max: float


@dataclass(frozen=True, eq=False)
class Recording:
    worms: tuple[Worm, ...]
    worm: Integers  # (points,), places in `worms`, never falling
    t: Floats  # s
    x: Floats  # in the file's unit
    y: Floats
    after_gap: Flags  # frames are missing between this point and the same worm's one before
    unit: float | None  # mm in one of the file's units, if the file says
    simulated: bool  # by wormdash, so centred, with high salt along +x
    conditions: tuple[Condition, ...]  # at least one, which may be empty
    frame_rate: float | None  # a second; None if no worm is seen twice
    missing_frames: int
    notes: tuple[str, ...]

    @property
    def extent(self) -> Extent:
        return Extent(*(float(f(each)) for each in (self.x, self.y) for f in (np.min, np.max)))

    def of_condition(self, place: int) -> "Recording":
        """The worms of `conditions[place]`. Notes and counts still describe the whole file."""
        chosen = np.array([worm.condition == place for worm in self.worms])
        if not chosen.any():
            raise InputError(f"The file has {len(self.conditions)} conditions. Choose one of them.")
        kept = chosen[self.worm]
        return replace(
            self,
            worms=tuple(w._replace(condition=0) for w in self.worms if w.condition == place),
            worm=(np.cumsum(chosen) - 1)[self.worm[kept]],
            t=self.t[kept],
            x=self.x[kept],
            y=self.y[kept],
            after_gap=self.after_gap[kept],
            conditions=(self.conditions[place],),
        )


def assemble(sightings: Sightings, notes: list[str]) -> Recording:
    worm, t, x, y = _in_order(sightings, notes)
    seen = (np.abs(x) < _LARGEST) & (np.abs(y) < _LARGEST)
    if not seen.any():
        raise InputError("The file holds no track: none of its frames has both time and position.")
    skipped, frame_rate = _skipped_frames(sightings, worm, t, notes)
    lost = np.cumsum(skipped + ~seen)[seen]
    missing = int(skipped.sum() + (~seen).sum())
    frames = len(t) + int(skipped.sum())

    present = np.bincount(worm[seen], minlength=len(sightings.worms)) > 0
    worm = (np.cumsum(present) - 1)[worm[seen]]
    after_gap = np.append(False, (np.diff(lost) > 0) & (np.diff(worm) == 0))
    if missing:
        notes.append(f"Missing frames: {missing:,} of {frames:,} ({missing / frames:.0%}).")
    if not present.all():
        notes.append(f"Worms without any position, which were left out: {(~present).sum():,}.")
    worms = [each for each, kept in zip(sightings.worms, present, strict=True) if kept]
    used = {old: new for new, old in enumerate(sorted({each.condition for each in worms}))}
    return Recording(
        worms=tuple(each._replace(condition=used[each.condition]) for each in worms),
        worm=worm,
        t=t[seen],
        x=x[seen],
        y=y[seen],
        after_gap=after_gap,
        unit=sightings.unit,
        simulated=sightings.simulated,
        conditions=tuple(sightings.conditions[old] for old in used),
        frame_rate=frame_rate,
        missing_frames=missing,
        notes=tuple(dict.fromkeys(notes)),
    )


def _in_order(sightings: Sightings, notes: list[str]) -> tuple[Integers, Floats, Floats, Floats]:
    """One entry for each worm and time."""
    worm, t, x, y = sightings.worm, sightings.t, sightings.x, sightings.y
    timed = np.abs(t) < _LARGEST
    if not timed.all():
        notes.append(f"Points without a time, which were left out: {(~timed).sum():,}.")
        worm, t, x, y = worm[timed], t[timed], x[timed], y[timed]
    if not ((np.diff(worm) > 0) | ((np.diff(worm) == 0) & (np.diff(t) >= 0))).all():
        order = np.lexsort((t, worm))
        worm, t, x, y = worm[order], t[order], x[order], y[order]
    again = (np.diff(worm) == 0) & (np.diff(t) == 0)
    if not again.any():
        return worm, t, x, y

    first = np.flatnonzero(np.append(True, ~again))
    worm, t = worm[first], t[first]
    x, x_max, y, y_max = (f.reduceat(each, first) for each in (x, y) for f in (np.fmin, np.fmax))
    torn = (x < x_max) | (y < y_max)
    if torn.mean() > 0.2:
        name, time = sightings.worms[worm[torn.argmax()]].name, t[torn.argmax()]
        raise InputError(
            f"Track {quoted(name)} is in two places at {time:g} s, and so are many others. Give "
            "each worm its own id or name the plate column, and write times with enough digits."
        )
    x[torn] = np.nan
    notes.append(f"Points that repeat a worm and a time, and were merged: {again.sum():,}.")
    if torn.any():
        notes.append(f"Frames with a worm in two places, taken as missing: {torn.sum():,}.")
    return worm, t, x, y


def _skipped_frames(
    sightings: Sightings, worm: Integers, t: Floats, notes: list[str]
) -> tuple[Floats, float | None]:
    """How many frames the file leaves out before each point, and the frame rate."""
    skipped = np.zeros(len(t))
    later = np.flatnonzero(np.diff(worm) == 0) + 1
    if not len(later):
        return skipped, None
    intervals = np.maximum(t[later] - t[later - 1], 1e-9)
    # A worm that is seen often enough, and never at the plate's rate, was filmed at its own.
    own = np.full(len(sightings.worms), np.inf)
    np.minimum.at(own, worm[later], intervals)
    own[np.bincount(worm[later], minlength=len(own)) < _ENOUGH_INTERVALS] = 0
    # Each plate is a film of its own.
    names = [f"{each.condition} {each.plate}" for each in sightings.worms]
    plate = np.unique(np.array(names, object), return_inverse=True)[1][worm[later]]
    order = np.argsort(plate, kind="stable")
    rates, weights = [], []
    for chosen in np.split(order, np.flatnonzero(np.diff(plate[order])) + 1):
        each = intervals[chosen]
        usual = np.quantile(each, 0.5, method="lower")
        # wormdash's own samples fall on its time steps, so they may be uneven, but none is lost.
        slowest = own[worm[later[chosen]]]
        gap = (each > _GAP * np.maximum(usual, slowest)) & (not sightings.simulated)
        interval = each[(each <= _GAP * usual) | sightings.simulated].mean()
        frames = each[gap] / np.maximum(interval, slowest[gap])
        skipped[later[chosen[gap]]] = np.clip(np.rint(frames) - 1, 1, 1e9)
        rates.append(1 / interval)
        weights.append(len(each))
    if max(rates) > 1.1 * min(rates):
        notes.append(f"Plates differ in frame rate, from {min(rates):.3g} to {max(rates):.3g}.")
    return skipped, float(rates[np.argmax(weights)])

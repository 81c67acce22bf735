"""A file's positions, in its own frame and unit, sorted by worm and time."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wormdash.arrays import Flags, Floats, Integers
from wormdash.errors import InputError, quoted
from wormdash.files.tracks.positions import Condition, Positions, Worm

_GAP = 1.5  # usual intervals; rounded time stamps stay under this, and one lost frame is over it
_ENOUGH_INTERVALS = 5
_LEAP = 3  # times the pace of a fast step; 0,0 is no position if it is farther away than that
_DAY = 86_400.0  # s
_LONGEST_WAIT = 3600.0  # s; a clock that starts later shows the time of day, not the film's
_LARGEST = 1e15  # beyond this a number stands for "no value", and sums of it would overflow


class Extent(NamedTuple):
    """In the file's unit."""

    x_min: float
    x_max: float
    y_min: float
    y_max: float


@dataclass(frozen=True, eq=False)
class Recording:
    tracker: str  # empty if it was not recognised
    worms: tuple[Worm, ...]
    worm: Integers  # (points,), places in `worms`, never falling
    t: Floats  # s
    in_frames: bool  # `t` counts frames instead, as no frame rate is known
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

    @property
    def summary(self) -> str:
        """What was read, and what the file itself states."""
        kind = f"Recognised as {self.tracker}. " if self.tracker else ""
        rate = f", at {self.frame_rate:.3g} a second" if self.frame_rate else ""
        scale = f" The file gives the scale: its unit is {self.unit:g} mm." if self.unit else ""
        return f"{kind}Worms: {len(self.worms):,}. Positions: {len(self.t):,}{rate}.{scale}"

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


def assemble(positions: Positions, notes: list[str]) -> Recording:
    if positions.clock == "time of day":
        positions = replace(positions, t=_from_first_frame(positions, notes))
    worm, t, x, y = _in_order(positions, notes)
    seen = (np.abs(x) < _LARGEST) & (np.abs(y) < _LARGEST)
    if not positions.simulated and (seen & (x == 0) & (y == 0)).any():
        lost = _lost_at_origin(worm[seen], t[seen], x[seen], y[seen])
        seen[seen] = ~lost
        if lost.any():
            notes.append(f"Jumps to exactly 0,0, taken as missing frames: {lost.sum():,}.")
    if not seen.any():
        raise InputError("The file holds no track: none of its frames has both time and position.")
    skipped, frame_rate = _skipped_frames(positions, worm, t, notes)
    # For each point that was seen: whether a frame was skipped or unseen just before it.
    after_gap = ((skipped > 0) | np.append(False, ~seen[:-1]))[seen]
    missing = int(skipped.sum() + (~seen).sum())
    frames = len(t) + int(skipped.sum())

    if not seen.all():
        worm, t, x, y = worm[seen], t[seen], x[seen], y[seen]
    present = np.bincount(worm, minlength=len(positions.worms)) > 0
    worm = (np.cumsum(present) - 1)[worm]
    after_gap &= np.append(False, worm[1:] == worm[:-1])
    if missing:
        notes.append(f"Missing frames: {missing:,} of {frames:,} ({missing / frames:.0%}).")
    if not present.all():
        notes.append(f"Worms without any position, which were left out: {(~present).sum():,}.")
    worms = [each for each, kept in zip(positions.worms, present, strict=True) if kept]
    used = {old: new for new, old in enumerate(sorted({each.condition for each in worms}))}
    return Recording(
        tracker=positions.tracker,
        in_frames=positions.clock == "frames",
        worms=tuple(each._replace(condition=used[each.condition]) for each in worms),
        worm=worm,
        t=t,
        x=x,
        y=y,
        after_gap=after_gap,
        unit=positions.unit,
        simulated=positions.simulated,
        conditions=tuple(positions.conditions[old] for old in used),
        frame_rate=None if positions.clock == "frames" else frame_rate,
        missing_frames=missing,
        notes=tuple(dict.fromkeys(notes)),
    )


def _plate_of_each_worm(positions: Positions) -> Integers:
    names = [f"{each.condition} {each.plate}" for each in positions.worms]
    return np.unique(np.array(names, object), return_inverse=True)[1]


def _from_first_frame(positions: Positions, notes: list[str]) -> Floats:
    """Clock times as seconds since each plate's film began, which may be before midnight."""
    t, plate = positions.t.copy(), _plate_of_each_worm(positions)[positions.worm]
    for own in (plate == each for each in np.unique(plate)):
        times = np.unique(t[own & np.isfinite(t)])
        if not len(times):
            continue
        is_one_day = times[-1] < _DAY  # then the film began after the longest time without frames
        start = times[np.diff(times, prepend=times[-1] - _DAY).argmax() if is_one_day else 0]
        if start >= _LONGEST_WAIT:
            t[own] += np.where(t[own] < start, _DAY, 0) - start
            notes.append("Clock times are counted from the first frame.")
    return t


def _lost_at_origin(worm: Integers, t: Floats, x: Floats, y: Floats) -> Flags:
    """Some trackers write 0,0 for a worm that is lost. One that crawls there or away is not."""
    at_origin, same_worm = (x == 0) & (y == 0), np.diff(worm) == 0
    pace = np.hypot(np.diff(x), np.diff(y)) / np.diff(t)  # of each step
    elsewhere = pace[same_worm & ~at_origin[1:] & ~at_origin[:-1] & (pace > 0)]
    if not len(elsewhere):
        return np.zeros(len(t), bool)
    crosses = same_worm & (at_origin[1:] != at_origin[:-1])
    spell = np.append(0, np.cumsum(crosses | ~same_worm))  # at the origin, or away from it
    crawls = crosses & (pace <= _LEAP * np.quantile(elsewhere, 0.9))
    return at_origin & ~np.isin(spell, [spell[:-1][crawls], spell[1:][crawls]])


def _in_order(positions: Positions, notes: list[str]) -> tuple[Integers, Floats, Floats, Floats]:
    """One entry for each worm and time."""
    worm, t, x, y = positions.worm, positions.t, positions.x, positions.y
    timed = np.abs(t) < _LARGEST
    if not timed.all():
        notes.append(f"Points without a time, which were left out: {(~timed).sum():,}.")
        worm, t, x, y = worm[timed], t[timed], x[timed], y[timed]
    if (worm[1:] < worm[:-1]).any():
        order = np.argsort(worm, kind="stable")  # quick, and enough where rows are in order of time
        worm, t, x, y = worm[order], t[order], x[order], y[order]
    same_worm = worm[1:] == worm[:-1]
    if (same_worm & (t[1:] < t[:-1])).any():
        order = np.lexsort((t, worm))
        t, x, y = t[order], x[order], y[order]
    again = same_worm & (t[1:] == t[:-1])
    if not again.any():
        return worm, t, x, y

    first = np.flatnonzero(np.append(True, ~again))
    worm, t = worm[first], t[first]
    x, x_max, y, y_max = (f.reduceat(each, first) for each in (x, y) for f in (np.fmin, np.fmax))
    torn = (x < x_max) | (y < y_max)
    if torn.mean() > 0.2:
        name, time = positions.worms[worm[torn.argmax()]].name, t[torn.argmax()]
        raise InputError(
            f"Track {quoted(name)} is in two places at {time:g} s, and so are many others. Give "
            "each worm its own id or name the plates with --column plate=NAME, and write times "
            "with enough digits."
        )
    x[torn] = np.nan
    notes.append(f"Points that repeat a worm and a time, and were merged: {again.sum():,}.")
    if torn.any():
        notes.append(f"Frames with a worm in two places, taken as missing: {torn.sum():,}.")
    return worm, t, x, y


def _skipped_frames(
    positions: Positions, worm: Integers, t: Floats, notes: list[str]
) -> tuple[Floats, float | None]:
    """How many frames the file leaves out before each point, and the frame rate."""
    skipped = np.zeros(len(t))
    starts = np.flatnonzero(np.append(True, worm[1:] != worm[:-1]))  # of each worm that is seen
    counts = np.diff(starts, append=len(t))
    intervals = np.diff(t, prepend=np.nan).clip(1e-9)  # before each point
    intervals[starts] = np.nan
    # Each plate is a film of its own.
    plates: dict[int, list[int]] = {}
    for n, plate in enumerate(_plate_of_each_worm(positions)[worm[starts]].tolist()):
        if counts[n] > 1:
            plates.setdefault(plate, []).append(n)
    if not plates:
        return skipped, None
    usual, mean, rates = np.zeros(len(starts)), np.zeros(len(starts)), []  # the first two by worm
    for own in plates.values():
        each = np.concatenate([intervals[starts[n] + 1 : starts[n] + counts[n]] for n in own])
        usual[own] = np.quantile(each, 0.5, method="lower", overwrite_input=True)
        if positions.simulated:  # its samples fall on time steps, so are uneven, but none is lost
            usual[own] = np.inf
        mean[own] = each.mean(where=each <= _GAP * usual[own[0]])
        rates.append((len(each), float(1 / mean[own[0]])))
    # A worm that is seen often enough, and never at the plate's rate, was filmed at its own.
    shortest = np.where(counts > _ENOUGH_INTERVALS, np.fmin.reduceat(intervals, starts), 0)
    gaps = np.flatnonzero(intervals > np.repeat(_GAP * np.maximum(usual, shortest), counts))
    frame = np.maximum(mean, shortest)[np.searchsorted(starts, gaps, "right") - 1]
    skipped[gaps] = np.clip(np.rint(intervals[gaps] / frame) - 1, 1, 1e9)
    slowest, fastest = (end(rate for _, rate in rates) for end in (min, max))
    if fastest > 1.1 * slowest:
        notes.append(f"Plates differ in frame rate, from {slowest:.3g} to {fastest:.3g}.")
    return skipped, max(rates, key=lambda weighed: weighed[0])[1]

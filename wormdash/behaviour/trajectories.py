"""Many tracks in flat arrays, in the plate's frame."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wormdash.arrays import Flags, Floats, Integers
from wormdash.errors import InputError

TOO_SHORT = 5.0  # s; a briefer track cannot show a run and the turn that ends it


@dataclass(frozen=True, eq=False)
class Trajectories:
    """The origin is the plate's centre, and high salt lies along +x.

    A track is an unbroken series of frames: track `n` is `offsets[n]:offsets[n + 1]` of `t`, `x`
    and `y`. A worm that was lost and found again has several tracks, one after another.
    """

    ids: tuple[str, ...]  # (worms,)
    plate: Integers  # (worms,); any numbers, and all equal where plates are unknown
    worm: Integers  # (tracks,), places in `ids`, never falling
    offsets: Integers  # (tracks + 1,)
    t: Floats  # (points,), s, rising within a track
    x: Floats  # cm
    y: Floats  # cm

    def __post_init__(self) -> None:
        # Compiled code checks no bounds, so this is what keeps it inside its arrays.
        sound = (
            len(self.plate) == len(self.ids)
            and len(self.offsets) == len(self.worm) + 1
            and self.offsets[0] == 0
            and self.t.shape == self.x.shape == self.y.shape == (self.offsets[-1],)
            and (np.diff(self.offsets) > 0).all()
            and (np.diff(self.worm, prepend=0, append=max(len(self.ids) - 1, 0)) >= 0).all()
        )
        if not sound:
            raise InputError("Give each track a worm and some points, and each point t, x and y.")
        if not all(np.isfinite(values).all() for values in (self.t, self.x, self.y)):
            raise InputError("Times and positions must be finite. End a track where it has a gap.")
        if not ((self.t[1:] > self.t[:-1]) | self.starts()[1:]).all():
            raise InputError("Times must rise within a track. Sort its points by time.")

    @classmethod
    def from_grid(
        cls,
        t: ArrayLike,
        x: ArrayLike,
        y: ArrayLike,
        plate: ArrayLike = 0,
        ids: Sequence[str] | None = None,
    ) -> "Trajectories":
        """Worms filmed together: `t` has shape (frames,), and `x` and `y` (worms, frames)."""
        t, x, y = np.asarray(t, float), np.atleast_2d(np.asarray(x, float)), np.asarray(y, float)
        worms, frames = x.shape
        return cls(
            ids=tuple(map(str, range(1, worms + 1)) if ids is None else ids),
            plate=np.broadcast_to(np.asarray(plate, np.int64), worms),
            worm=np.arange(worms),
            offsets=np.arange(worms + 1) * frames,
            t=np.tile(t, worms),
            x=x.ravel(),
            y=y.ravel(),
        )

    def __len__(self) -> int:
        return len(self.worm)

    def track(self, number: int) -> tuple[Floats, Floats, Floats]:
        """The t, x and y of one track."""
        points = slice(*self.offsets[number : number + 2])
        return self.t[points], self.x[points], self.y[points]

    def frames_of(self, worm: int) -> slice:
        """Where all the tracks of one worm lie in `t`, `x` and `y`."""
        return slice(*self.offsets[np.searchsorted(self.worm, [worm, worm + 1])])

    def starts(self) -> Flags:
        """Whether each point is the first of its track."""
        first = np.zeros(len(self.t), bool)
        first[self.offsets[:-1]] = True
        return first

    def durations(self) -> Floats:
        """Of each track, in s."""
        return self.t[self.offsets[1:] - 1] - self.t[self.offsets[:-1]]

    def batches(self, points: int = 50_000, worms: int = 250) -> Iterator["Trajectories"]:
        """Whole worms, few enough at a time that work on them stays in the processor's cache."""
        first_track = np.searchsorted(self.worm, np.arange(len(self.ids) + 1))
        first_point = self.offsets[first_track]
        start = 0
        while start < len(self.ids):
            fitting = int(np.searchsorted(first_point, first_point[start] + points, "right")) - 1
            stop = min(max(fitting, start + 1), start + worms)
            held = slice(first_point[start], first_point[stop])
            yield Trajectories(
                self.ids[start:stop],
                self.plate[start:stop],
                self.worm[first_track[start] : first_track[stop]] - start,
                self.offsets[first_track[start] : first_track[stop] + 1] - held.start,
                self.t[held],
                self.x[held],
                self.y[held],
            )
            start = stop

"""Headings, sharp turns, pirouettes, stops, runs and curving along tracks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Flags, Floats, Integers
from wormdash.behaviour.trajectories import Trajectories
from wormdash.errors import InputError
from wormdash.plates.dish import MM_PER_CM

JUMP = 0.15  # cm; between frames farther apart than this, the path is unknown
_MOST_WAYPOINTS = 4_000_000  # 200 m of path


@dataclass(frozen=True, eq=False)
class Detection:
    """Waypoints 0.05 mm apart along each path. A path is a track, or its part between jumps."""

    waypoints: NDArray[Any]  # of kernel.WAYPOINT
    offsets: Integers  # (paths + 1,)
    path_track: Integers  # (paths,), the track that each is part of
    jumps: Integers  # the points of the trajectories after which the worm jumped

    @property
    def track(self) -> Integers:
        return np.repeat(self.path_track, np.diff(self.offsets))

    @property
    def t(self) -> Floats:
        return self.waypoints["t"]

    @property
    def x(self) -> Floats:
        return self.waypoints["x"]

    @property
    def y(self) -> Floats:
        return self.waypoints["y"]

    @property
    def heading(self) -> Floats:
        """Degrees from +x towards +y, from -180 to 180. NaN near the ends of a path."""
        return (np.degrees(self.waypoints["heading"]) + 180) % 360 - 180

    @property
    def curving(self) -> Floats:
        """°/mm, leftward. NaN unless the worm ran steadily from 1 mm behind to 1 mm ahead."""
        return np.degrees(self.waypoints["curving"]) / MM_PER_CM

    @property
    def sharp_turn(self) -> Flags:
        """One waypoint a turn."""
        return self.waypoints["turn"]

    @property
    def onset(self) -> Flags:
        """The first sharp turn of each pirouette."""
        return self.waypoints["onset"]

    @property
    def pirouette(self) -> Flags:
        return self.waypoints["pirouette"]

    @property
    def still(self) -> Flags:
        return self.waypoints["still"]

    @property
    def running(self) -> Flags:
        return ~(self.pirouette | self.still)

    def samples(self) -> NDArray[Any]:
        """A `kernel.SAMPLE` for every 0.2 mm of path: what the curves are summed from."""
        from wormdash.behaviour import kernel

        steps = np.diff(self.offsets) - 1
        samples = np.zeros(int(np.ceil(steps / kernel.STRIDE).sum()), kernel.SAMPLE)
        kernel.summarise(self.waypoints, self.offsets, samples)
        samples["track"] = self.path_track[samples["track"]]
        return samples


def detect(trajectories: Trajectories) -> Detection:
    """Takes about 1.3 kB for each mm of path, so give it many worms a batch at a time."""
    from wormdash.behaviour import kernel  # numba is slow to import

    # The kernel is compiled for one kind of array.
    t, x, y = (
        np.require(values, np.float64, ["C", "W", "A"])
        for values in (trajectories.t, trajectories.x, trajectories.y)
    )
    starts = trajectories.starts()
    steps = np.sqrt(np.diff(x) ** 2 + np.diff(y) ** 2)
    jumps = np.flatnonzero((steps > JUMP) & ~starts[1:])
    starts[jumps + 1] = True
    frames = np.append(np.flatnonzero(starts), len(t)).astype(np.int64)

    room = min(steps[~starts[1:]].sum() / kernel.SPACING, _MOST_WAYPOINTS) + 4 * len(frames)
    waypoints = np.empty(int(room), kernel.WAYPOINT)
    offsets = np.zeros(len(frames), np.int64)
    kernel.trace(t, x, y, frames, waypoints, offsets)
    if offsets[-1] < 0:
        raise InputError(
            "These tracks cover over 200 m, too much to follow at once. "
            "Check the unit, and that each worm has an id of its own."
        )
    track = np.searchsorted(trajectories.offsets, frames[:-1], "right") - 1
    return Detection(waypoints[: offsets[-1]], offsets, track, jumps)

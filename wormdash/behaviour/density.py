"""Where the worms spent their time."""

import numpy as np

from wormdash.arrays import Floats
from wormdash.behaviour.sums import Window, checked_window
from wormdash.behaviour.trajectories import Trajectories

CELLS = 85  # across the dish: 1 mm each on a dish of 8.5 cm


def density_map(
    trajectories: Trajectories, radius: float, window: Window | None = None, cells: int = CELLS
) -> Floats:
    """Worm-seconds in each cell of the square around the dish; shape (y, x). Maps add with `+`.

    Seconds, not frames, so that recordings at different frame rates weigh the same.
    """
    window = checked_window(window)
    seconds = np.zeros(cells * cells)
    for batch in trajectories.batches():
        halves = np.where(batch.starts()[1:], 0, np.diff(np.clip(batch.t, *window)) / 2)
        weight = (np.append(halves, 0) + np.append(0, halves))[: len(batch.t)]
        # A point on the wall may round to just past it.
        weight[np.maximum(np.abs(batch.x), np.abs(batch.y)) > radius * (1 + 1e-5)] = 0
        column, row = (
            np.clip((values / radius + 1) * (cells / 2), 0, cells - 1).astype(np.int64)
            for values in (batch.x, batch.y)
        )
        seconds += np.bincount(row * cells + column, weight, cells * cells)
    return seconds.reshape(cells, cells)


def cell_centres(radius: float, cells: int = CELLS) -> Floats:
    """In cm, along either axis of a density map."""
    return ((np.arange(cells) + 0.5) * 2 / cells - 1) * radius

"""Placed tracks as CSV."""

from collections.abc import Iterator

import numpy as np

from wormdash.behaviour.trajectories import Trajectories
from wormdash.files.tables import to_csv

COLUMNS = ("track", "time_s", "x_cm", "y_cm")
_ROWS_AT_ONCE = 50_000


def points_csv(trajectories: Trajectories) -> Iterator[str]:
    """The header, then the rows in pieces. A worm keeps its id across gaps, which show in time."""
    yield ",".join(COLUMNS) + "\n"
    for number, worm in enumerate(trajectories.worm.tolist()):
        name = to_csv([{"track": trajectories.ids[worm]}], header=False).removesuffix("\n")
        # One format for many rows is several times faster than a call a row.
        row = name.replace("%", "%%") + ",%.15g,%.9g,%.9g\n"
        t, x, y = trajectories.track(number)
        # Rounded, so that turning the plate by a right angle leaves 0 and not 6e-17.
        points = np.column_stack((t, x.round(12), y.round(12))) + 0.0
        for start in range(0, len(points), _ROWS_AT_ONCE):
            piece = points[start : start + _ROWS_AT_ONCE]
            yield row * len(piece) % tuple(piece.ravel().tolist())

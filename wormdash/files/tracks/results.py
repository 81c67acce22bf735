"""Curves, placed tracks and the DAG along them, as CSV and JSON."""

import json
from collections.abc import Iterator

import numpy as np

from wormdash.arrays import Floats
from wormdash.behaviour.groups import COLUMNS, BehaviourResult
from wormdash.behaviour.trajectories import Trajectories
from wormdash.experiments.assay import Assay
from wormdash.files.exports import to_json
from wormdash.files.tables import to_csv

DAG_HEADER = "track,time_s,salt_mM,model_dag_uM\n"
_ROWS_AT_ONCE = 50_000


def curves_csv(result: BehaviourResult) -> str:
    return to_csv(result.rows(), COLUMNS)


def curves_json(result: BehaviourResult) -> str:
    """The usual document of results, with the notes, and each group's sentence and density map."""
    document = json.loads(to_json([(result.behaviour, result)]))
    groups = [
        group.model_dump(exclude={"measures", "strategy"}) | {"strategy": group.strategy._asdict()}
        for group in result.groups
    ]
    document["experiments"][0] |= {"notes": list(result.notes), "groups": groups}
    return json.dumps(document, allow_nan=False) + "\n"


def points_csv(tracks: Trajectories) -> Iterator[str]:
    """The header, then the rows in pieces. A worm keeps its id across gaps, which show in time."""
    yield "track,time_s,x_cm,y_cm\n"
    for worm, name in enumerate(tracks.ids):
        t, x, y = (values[tracks.frames_of(worm)] for values in (tracks.t, tracks.x, tracks.y))
        # Rounded, so that turning the plate by a right angle leaves 0 and not 6e-17.
        points = np.column_stack((t, x.round(12), y.round(12))) + 0.0
        yield from _rows(name, ",%.15g,%.9g,%.9g\n", points)


def dag_csv(tracks: Trajectories, assay: Assay, lead: str = "") -> Iterator[str]:
    """Rows under DAG_HEADER, in pieces. `lead` goes before each id."""
    from wormdash.behaviour.dag_along_tracks import dag_along  # numba is slow to import

    for worm, name in enumerate(tracks.ids):
        values = np.column_stack(
            [tracks.t[tracks.frames_of(worm)], *dag_along(tracks, worm, assay)]
        )
        yield from _rows(lead + name, ",%.15g,%.7g,%.6g\n", values)


def _rows(name: str, formats: str, values: Floats) -> Iterator[str]:
    """One format for many rows is several times faster than a call a row."""
    row = to_csv([{"track": name}], header=False).removesuffix("\n").replace("%", "%%") + formats
    for start in range(0, len(values), _ROWS_AT_ONCE):
        piece = values[start : start + _ROWS_AT_ONCE]
        yield row * len(piece) % tuple(piece.ravel().tolist())

"""Behaviour as CSV and JSON, and the Python that gives it."""

import json
from collections.abc import Iterator

import numpy as np

from wormdash.behaviour.groups import COLUMNS, BehaviourResult
from wormdash.experiments.assay import Assay
from wormdash.files.exports import to_json
from wormdash.files.tables import to_csv
from wormdash.files.tracks.measuring import OnPlate

MEMORY_HEADER = "track,time_s,salt_mM,model_dag_uM\n"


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


def memory_csv(own: OnPlate, assay: Assay, lead: str = "") -> Iterator[str]:
    """Rows under MEMORY_HEADER, a worm at a time. `lead` goes before each id."""
    from wormdash.behaviour.dag_along_tracks import memory_along  # numba is slow to import

    for worm, name in enumerate(own.tracks.ids):
        t = own.tracks.t[own.tracks.frames_of(worm)]
        values = np.column_stack([t, *memory_along(own.tracks, worm, assay)])
        cell = to_csv([{"track": lead + name}], header=False).removesuffix("\n")
        row = cell.replace("%", "%%") + ",%.15g,%.7g,%.6g\n"
        yield row * len(values) % tuple(values.ravel().tolist())

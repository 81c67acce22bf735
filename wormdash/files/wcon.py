"""Tracks in Worm tracker Commons Object Notation (github.com/openworm/tracker-commons)."""

import json
from collections.abc import Sequence

from wormdash.engine.worms import Tracks
from wormdash.experiments.assay import Assay
from wormdash.files.exports import FORMAT_VERSION, provenance, short
from wormdash.plates.dish import MM_PER_CM
from wormdash.version import __version__

# WCON knows no molar and no volt. Its readers parse every unit, but leave one with an @ alone.
_SERIES = {
    "salt": "@mM",
    "cgmp": "@uM",
    "pkg": "@uM",
    "ca": "@uM",
    "dag": "@uM",
    "glu": "@mM",
    "v_aib": "@mV",
}


def to_wcon(recordings: Sequence[tuple[Assay, Tracks]]) -> str:
    """Ids are condition.plate.worm; the conditions are listed in the software's settings."""
    data = []
    for condition, (assay, tracks) in enumerate(recordings, start=1):
        x, y = short(tracks.x * MM_PER_CM), short(tracks.y * MM_PER_CM)
        series = {name: short(getattr(tracks, name)) for name in _SERIES}
        data += [
            {
                "id": f"{condition}.{n // assay.worms + 1}.{n % assay.worms + 1}",
                "t": tracks.t.tolist(),
                "x": x[n],
                "y": y[n],
                "@wormdash": {name: values[n] for name, values in series.items()},
            }
            for n in range(len(x))
        ]
    settings = {
        "format_version": FORMAT_VERSION,
        "engine_version": max(assay.engine_version for assay, _ in recordings),
        "conditions": [provenance(assay) for assay, _ in recordings],
    }
    program = {"name": "wormdash", "version": __version__}
    document = {
        "units": {"t": "s", "x": "mm", "y": "mm", "size": "mm", **_SERIES},
        "metadata": {
            "strain": ",".join(dict.fromkeys(assay.strain for assay, _ in recordings)),
            "protocol": "Simulated salt chemotaxis. No animal was tracked.",
            "arena": {"style": "petri", "size": 2 * recordings[0][0].dish_radius * MM_PER_CM},
            "software": {
                **program,  # where the specification's text has them
                "tracker": program,  # and where its schema does
                "featureID": "@wormdash",
                "settings": settings,
            },
        },
        "data": data,
    }
    return json.dumps(document, allow_nan=False, separators=(",", ":")) + "\n"

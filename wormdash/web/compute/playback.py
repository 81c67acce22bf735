"""Tracks packed for the browser, which plays them with no more help from the server."""

import base64
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wormdash.engine.worms import Tracks
from wormdash.experiments.assay import Assay, record
from wormdash.figures.style import TIME_COLOURS, numbers
from wormdash.model.rest import synapse
from wormdash.model.strains import parse_strain
from wormdash.web.compute.keys import key_of
from wormdash.web.compute.work import Work

_MOST_AT_FULL_RATE = 50  # tracks; more get every second sample, which keeps 100 under 1 MB


def packed_tracks(work: Work, assay: Assay, count: int, circuit: bool = True) -> dict[str, Any]:
    """The first `count` worms of an assay: their paths and, if asked, their circuits."""
    key = key_of("tracks", assay, count, circuit)
    packed: dict[str, Any] = json.loads(
        work.remembered(
            key, lambda: json.dumps(_pack(assay, record(assay, count), circuit)).encode()
        )
    )
    who = "Wild type" if assay.strain == "wt" else assay.strain
    return packed | {"title": f"{who} raised at {assay.cultivation:g} mM"}


def playback(tracks: dict[str, Any], counts: dict[str, Any] | None = None) -> dict[str, Any]:
    """Tracks, and any counts, by the name of the plate that shows them. They share a clock."""
    return {"tracks": tracks, "counts": counts or {}, "colours": TIME_COLOURS}


def counts_of(work: Work, assay: Assay) -> dict[str, Any] | None:
    """All the worms in each scoring area through a finished assay, for a `live` plate's labels."""
    if (over_time := work.counts_over_time(assay)) is None:
        return None
    areas = [over_time[name].tolist() for name in assay.scoring.areas]
    return {"t": numbers(over_time["t"], 3), "areas": areas}


def _pack(assay: Assay, tracks: Tracks, circuit: bool) -> dict[str, Any]:
    p = parse_strain(assay.strain).parameters
    every = 1 if len(tracks.x) <= _MOST_AT_FULL_RATE else 2
    kept = np.unique([*range(0, len(tracks.t), every), len(tracks.t) - 1])
    # Each signal is stored as its distance from the level that matters, where floats are finest.
    signals = {"x": (tracks.x, 0.0), "y": (tracks.y, 0.0)}
    if circuit:
        signals |= {
            "salt": (tracks.salt, float(tracks.salt[0, 0])),
            "gap": (tracks.cgmp - tracks.pkg, 0.0),
            "ca": (tracks.ca, 0.0),
            "dag": (tracks.dag, p["theta"]),
            "glu": (tracks.glu, p["beta_glu"]),
            "v_aib": (tracks.v_aib, p["v_low"]),
        }
    return {
        "worms": len(tracks.x),
        "t": tracks.t[kept].round(3).tolist(),
        "signals": {name: half(v[:, kept], origin) for name, (v, origin) in signals.items()},
        "synapse": {"low": synapse(p, high=False), "high": synapse(p, high=True)},
        "trap": assay.trap_radius,
        "spot": assay.dish.spot_x,
    }


def half(values: NDArray[np.float64], origin: float) -> dict[str, Any]:
    """value = origin + scale × a half-precision float; worm after worm. NaN marks a gap."""
    scale = float(np.nanmax(np.abs(values - origin))) / 2**15 or 1.0
    data = ((values - origin) / scale).astype("<f2").tobytes()
    extent = {"min": float(np.nanmin(values)), "max": float(np.nanmax(values))}
    return {"origin": origin, "scale": scale, "data": base64.b64encode(data).decode(), **extent}

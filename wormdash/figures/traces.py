"""A circuit signal above the sensed salt. On the page, a script draws the lines on these axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wormdash.engine.worms import Tracks
from wormdash.experiments.assay import Assay
from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.model.strains import parse_strain

SIGNALS = {"dag": "DAG", "ca": "Calcium", "glu": "Glutamate", "v_aib": "AIB"}
_TITLES = {"dag": "DAG (µM)", "ca": "Calcium (µM)", "glu": "Glutamate (mM)", "v_aib": "AIB (mV)"}
_THRESHOLDS = {"dag": ("theta", "threshold"), "v_aib": ("v_low", "turning<br>threshold")}


def trace_axes(assay: Assay, signal: str, extents: Mapping[str, Mapping[str, float]]) -> Figure:
    """`extents` has the `min` and `max` of the signal and of salt."""
    shapes, include = [style.level(assay.cultivation, "y2")], []
    labels = [style.level_label(assay.cultivation, "raised at", "y2")]
    if signal in _THRESHOLDS:
        name, label = _THRESHOLDS[signal]
        include = [parse_strain(assay.strain).parameters[name]]
        shapes.append(style.level(include[0]))
        labels.append(style.level_label(include[0], label))
    upper, lower = _span(extents[signal], *include), _span(extents["salt"], assay.cultivation)
    return style.figure(
        [{"type": "scatter", "x": [], "y": [], "yaxis": name} for name in ("y", "y2")],
        xaxis=style.axis("Time (s)", range=[0, assay.duration], anchor="y2"),
        yaxis=style.axis(_TITLES[signal], range=upper, domain=[0.46, 1]),
        yaxis2=style.axis("Salt (mM)", range=lower, domain=[0, 0.38]),
        shapes=shapes,
        annotations=labels,
        margin=style.fixed_margin(62, 60, 6, 42),
        hovermode=False,
        meta={"signal": signal, "colour": style.cultivation_colour(assay.cultivation)},
    )


def traces(assay: Assay, signal: str, tracks: Tracks) -> Figure:
    """The same figure with every worm's line in it, for a file."""
    series = {name: getattr(tracks, name) for name in (signal, "salt")}
    drawn = trace_axes(
        assay, signal, {k: {"min": v.min(), "max": v.max()} for k, v in series.items()}
    )
    time = style.end_to_end(np.broadcast_to(tracks.t, tracks.x.shape))
    line = {"color": drawn["layout"].pop("meta")["colour"], "width": 1}
    for trace, values in zip(drawn["data"], series.values(), strict=True):
        trace.update(x=time, y=style.end_to_end(values, 5), mode="lines", line=line)
    return drawn


def _span(extent: Mapping[str, Any], *include: float) -> list[float]:
    low, high = float(min([extent["min"], *include])), float(max([extent["max"], *include]))
    room = (high - low) or 1.0
    return [low - 0.06 * room, high + 0.06 * room]

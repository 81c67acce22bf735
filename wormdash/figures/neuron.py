"""The step response as stacked traces, and AIB's U-shaped curve."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wormdash.experiments.step import COLUMNS, StepResult, Trace
from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.model.rest import aib_voltage, held, steady_state
from wormdash.model.strains import parse_strain

_PANELS = {
    "salt_mM": "Salt<br>(mM)",
    "cgmp_uM": "cGMP, PKG<br>(µM)",
    "ca_uM": "Calcium<br>(µM)",
    "dag_uM": "DAG<br>(µM)",
    "glu_mM": "Glutamate<br>(mM)",
    "v_aib_mV": "AIB<br>(mV)",
}
_MOST_POINTS = 1500  # a line
_LEAD_IN = 0.06  # of the duration: the rest before the step


def responses(result: StepResult) -> Figure:
    duration = result.step.duration
    data = []
    for n, (strain, trace) in enumerate(result.traces.items()):
        columns = dict(zip(COLUMNS, _thinned(trace, -_LEAD_IN * duration).T, strict=True))
        common: dict[str, Any] = {
            "type": "scatter",
            "mode": "lines",
            "x": style.numbers(columns["time_s"]),
        }
        common |= {"name": style.strain_label(strain), "legendgroup": strain, "showlegend": False}
        line = style.strain_line(n)
        for row, column in enumerate(_PANELS, start=1):
            if column != "salt_mM" or n == 0:
                values = {"y": style.numbers(columns[column], 5), "yaxis": _name("y", row)}
                data.append(common | values | {"line": line, "showlegend": column == "ca_uM"})
        pkg = {"y": style.numbers(columns["pkg_uM"], 5), "yaxis": "y2", "opacity": 0.4}
        data.append(common | pkg | {"line": line | {"width": 4}, "name": "PKG"})

    rows = len(_PANELS)
    axes = {
        _name("yaxis", row): style.axis(
            title, domain=[(rows - row) / rows, (rows - row + 0.86) / rows]
        )
        for row, title in enumerate(_PANELS.values(), start=1)
    }
    parameters = [parse_strain(strain).parameters for strain in result.traces]
    levels = [
        (value, yref)
        for name, yref in (("theta", "y4"), ("v_low", "y6"))
        for value in sorted({p[name] for p in parameters})
    ]
    corner = {
        "xref": "paper",
        "yref": "y2 domain",
        "xanchor": "left",
        "align": "left",
        "font": {"size": 11},
    }
    return style.figure(
        data,
        xaxis=style.axis("Time (s)", anchor="y6", range=[-_LEAD_IN * duration, duration]),
        shapes=[style.level(*level) for level in levels],
        annotations=[style.level_label(value, "threshold", yref) for value, yref in levels]
        + [style.note("PKG is<br>the broad,<br>pale line", 1, 0.5, **corner)],
        showlegend=True,
        margin={"l": 72, "r": 64, "t": 8, "b": 42},
        meta={"width": 900, "height": 960},
        **axes,
    )


def _name(stem: str, row: int) -> str:
    return stem if row == 1 else f"{stem}{row}"


def _thinned(trace: Trace, start: float) -> Trace:
    """Few enough samples to send, keeping both sides of each change of salt."""
    changes = np.flatnonzero(np.diff(trace[:, 1]))
    every = np.arange(0, len(trace), -(-len(trace) // _MOST_POINTS))
    kept = trace[np.unique([0, *every, *changes, *(changes + 1), len(trace) - 1])]
    return np.vstack([[start, *kept[0, 1:]], kept])


def u_curve(strains: Sequence[str], salt: float) -> Figure:
    """Where AIB settles for each level of glutamate, with its two resting points at `salt`."""
    parameters = [parse_strain(strain).parameters for strain in strains]
    rests = [[steady_state(held(p, high), salt) for high in (False, True)] for p in parameters]
    levels = [rest.glu for pair in rests for rest in pair]
    glu = np.linspace(min(0, *levels) - 0.1, max(1.5, *levels) + 0.3, 500)
    data: list[dict[str, Any]] = []
    for n, (strain, p, pair) in enumerate(zip(strains, parameters, rests, strict=True)):
        line, name = style.strain_line(n), style.strain_label(strain)
        curve = {"x": style.numbers(glu), "y": style.numbers([aib_voltage(p, g) for g in glu])}
        points = {"x": [rest.glu for rest in pair], "y": [rest.v_aib for rest in pair]}
        marker = {"size": 10, "color": line["color"], "symbol": ["circle", "square"]}
        hover = "rest: %{x:.4f} mM, %{y:.4f} mV"
        data += [
            {"type": "scatter", "mode": "lines", "name": name, "line": line, **curve},
            {"type": "scatter", "mode": "markers", "name": name, "marker": marker, **points}
            | {"hovertemplate": hover, "showlegend": False},
        ]
    thresholds = sorted({p["v_low"] for p in parameters})
    return style.figure(
        data,
        xaxis=style.axis("Glutamate (mM)"),
        yaxis=style.axis("AIB voltage (mV)"),
        shapes=list(map(style.level, thresholds)),
        annotations=[style.level_label(v, "turning<br>threshold") for v in thresholds],
        margin={"l": 52, "r": 62, "t": 12, "b": 42},
        showlegend=len(strains) > 1,
    )

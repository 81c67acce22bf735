"""A sweep as curves or heat maps, and sensitivity as ranked bars."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wormdash.experiments.assay import AssayResult
from wormdash.experiments.result import Row
from wormdash.experiments.sensitivity import Sensitivity, ranked, shift_in
from wormdash.experiments.statistics import sem
from wormdash.experiments.sweep import Axis, Sweep
from wormdash.experiments.tables import MEASURE_TITLES
from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.files.links import href_to

Results = Sequence[AssayResult | None]  # in the order of the sweep's points

_INDEX_COLOURS = [
    [0, style.cultivation_colour(25)],
    [0.5, "#f4f1ec"],
    [1, style.cultivation_colour(100)],
]


def sweep_figure(sweep: Sweep, results: Results, measure: str = "ci") -> Figure:
    return (_curves if len(sweep.vary) == 1 else _heat_maps)(sweep, results, measure)


def _undefined(x: list[float], y: list[float], **more: Any) -> dict[str, Any]:
    """Crosses where an index is 0/0."""
    cross = {"symbol": "x-thin", "size": 7, "line": {"color": "#d1342b", "width": 1.6}}
    words = {"name": "0/0: no worm left the start", "legendgroup": "0/0", "hoverinfo": "skip"}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": cross, **words, **more}


def _curves(sweep: Sweep, results: Results, measure: str) -> Figure:
    (axis,) = sweep.axes
    data: list[dict[str, Any]] = []
    for n, strain in enumerate(sweep.strain):
        own = results[n * axis.points : (n + 1) * axis.points]
        done = [(x, result) for x, result in zip(axis.values, own, strict=True) if result]
        x, plates = [x for x, _ in done], [getattr(result, measure) for _, result in done]
        mean = np.array([values.mean() for values in plates])
        error = np.array([sem(values) or 0.0 for values in plates])
        line = style.strain_line(n)
        band: dict[str, Any] = {
            "x": x + x[::-1],
            "y": style.numbers([*(mean + error), *(mean - error)[::-1]]),
        }
        band |= {"fill": "toself", "fillcolor": line["color"], "opacity": 0.2, "mode": "none"}
        data += [
            {"type": "scatter", "hoverinfo": "skip", "showlegend": False, **band},
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": style.strain_label(strain),
                "x": x,
                "y": style.numbers(mean),
                "line": line,
                "text": [result.caveat for _, result in done],
                "customdata": [href_to(result.assay) for _, result in done],
                "hovertemplate": "%{x}: %{y:.3f} %{text}",
            },
        ]
    stuck = [
        (axis.values[n % axis.points], r.ci.mean()) for n, r in enumerate(results) if r and r.caveat
    ]
    if stuck and measure == "ci":
        data.append(_undefined([x for x, _ in stuck], [float(y) for _, y in stuck]))
    extent = {"range": [-1.05, 1.05]} if measure == "ci" else {}
    y = style.axis(MEASURE_TITLES[measure], zeroline=True, **extent)
    return style.figure(data, xaxis=_axis(axis, span=True), yaxis=y, showlegend=True)


def _heat_maps(sweep: Sweep, results: Results, measure: str) -> Figure:
    across, up = sweep.axes
    shape = (len(sweep.strain), across.points, up.points)
    means = np.reshape([getattr(r, measure).mean() if r else np.nan for r in results], shape)
    caveats = np.reshape([r.caveat if r else "still computing" for r in results], shape)
    places = np.arange(means.size).reshape(shape)  # in the list of points, which a click opens
    data, titles = [], []
    crosses: list[dict[str, Any]] = []
    layout: dict[str, Any] = {}
    columns = int(np.ceil(np.sqrt(len(sweep.strain))))
    rows = -(-len(sweep.strain) // columns)
    for n, strain in enumerate(sweep.strain):
        k = "" if n == 0 else str(n + 1)
        grid = {"x": _edges(across), "y": _edges(up), "z": style.numbers(_filled(means[n]).T, 3)}
        hover = "%{x:.5g}, %{y:.5g}: %{z} %{text}<extra></extra>"
        data.append(
            {
                "type": "heatmap",
                "xaxis": f"x{k}",
                "yaxis": f"y{k}",
                "coloraxis": "coloraxis",
                **grid,
            }
            | {"text": caveats[n].T.tolist(), "hovertemplate": hover}
            | {"customdata": places[n].T.tolist()}
        )
        own = results[n * across.points * up.points :][: across.points * up.points]
        cells = itertools.product(across.values, up.values)
        stuck = [cell for cell, r in zip(cells, own, strict=True) if r and r.caveat]
        if stuck and measure == "ci":
            x, y = (list(values) for values in zip(*stuck, strict=True))
            crosses.append(_undefined(x, y, xaxis=f"x{k}", yaxis=f"y{k}", showlegend=not crosses))
        layout |= {f"xaxis{k}": _axis(across), f"yaxis{k}": _axis(up)}
        if len(sweep.strain) > 1:  # room only for short titles, on the outer maps
            lowest, leftmost = n + columns >= len(sweep.strain), n % columns == 0
            for name, axis, outer in ((f"xaxis{k}", across, lowest), (f"yaxis{k}", up, leftmost)):
                layout[name]["title"]["text"] = _symbol(axis) if outer else ""
                layout[name]["showticklabels"] = outer
        above = {"xref": f"x{k} domain", "yref": f"y{k} domain", "yanchor": "bottom"}
        titles.append(style.note(style.strain_label(strain), 0.5, 1, **above))
    index = {"cmin": -1, "cmax": 1, "colorscale": _INDEX_COLOURS}
    bar = {"title": {"text": MEASURE_TITLES[measure], "side": "right"}, "thickness": 12}
    return style.figure(
        [*data, *crosses],
        showlegend=bool(crosses),
        grid={"rows": rows, "columns": columns, "pattern": "independent", "ygap": 0.35},
        coloraxis=(index if measure == "ci" else {"colorscale": "Viridis"}) | {"colorbar": bar},
        annotations=titles,
        margin={"l": 60, "r": 12, "t": 28, "b": 42},
        **layout,
    )


def _filled(grid: NDArray[np.float64]) -> NDArray[np.float64]:
    """Until its own value is in, a cell shows that of the coarser point whose block it is in."""
    filled = grid.copy()
    for level in range(1, max(grid.shape).bit_length() + 1):
        coarse = grid[np.ix_(*(np.arange(size) >> level << level for size in grid.shape))]
        filled = np.where(np.isnan(filled), coarse, filled)
    return filled


def _edges(axis: Axis) -> list[float]:
    """Cell edges midway between the points, on the axis's own scale."""
    ends = np.log([axis.first, axis.last]) if axis.log else np.array([axis.first, axis.last])
    half = (ends[1] - ends[0]) / (axis.points - 1) / 2
    edges = np.linspace(ends[0] - half, ends[1] + half, axis.points + 1)
    return list(map(float, np.exp(edges) if axis.log else edges))


def _axis(axis: Axis, span: bool = False) -> dict[str, Any]:
    """`span` fixes the range, so that a curve does not jump about as it fills in."""
    edges = sorted(_edges(axis))
    ends = np.log10([edges[0], edges[-1]]).tolist() if axis.log else [edges[0], edges[-1]]
    title = f"{axis.quantity.meaning}<br>{_symbol(axis)}"
    scale: Any = {"type": "log", "minorloglabels": "complete"} if axis.log else {"type": "linear"}
    return style.axis(title, range=ends, showgrid=span, **scale)


def _symbol(axis: Axis) -> str:
    return f"{axis.quantity.name} ({axis.quantity.unit})"


def tornado(sensitivity: Sensitivity, rows: Sequence[Row], measure: str = "ci") -> Figure:
    """The change from the unedited strain, largest effect on top."""
    rows = ranked(rows, measure)
    names = list(dict.fromkeys(row["parameter"] for row in rows))
    stuck: list[float] = []
    height = 0.8 / len(sensitivity.cultivation)
    data: list[dict[str, Any]] = []
    for k, salt in enumerate(sensitivity.cultivation):
        own = [row for row in rows if row["cultivation_mM"] == salt]
        y = [names.index(row["parameter"]) - 0.4 + (k + 0.5) * height for row in own]
        colour = style.cultivation_colour(salt)
        for way, sign, symbol in (
            ("lowered", "−", "triangle-down"),
            ("raised", "+", "triangle-up"),
        ):
            shifts = [shift_in(row, way, measure) for row in own]
            x = style.numbers([np.nan if each.undefined else each.change for each in shifts])
            stuck += [at for at, each in zip(y, shifts, strict=True) if each.undefined]
            whiskers = {"array": [each.margin for each in shifts], "thickness": 1, "width": 0}
            assays = [sensitivity.assay_at(row["parameter"], way, salt) for row in own]
            stems = {"type": "bar", "orientation": "h", "width": height * 0.8, "opacity": 0.35}
            data += [
                {**stems, "x": x, "y": y, "marker": {"color": colour}}
                | {"hoverinfo": "skip", "showlegend": False},
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": f"{salt:g} mM, {sign}{sensitivity.percent:g}%",
                    "x": x,
                    "y": y,
                }
                | {"marker": {"color": colour, "symbol": symbol, "size": 10}}
                | {"error_x": whiskers | {"color": colour}}
                | {"customdata": [href_to(assay) for assay in assays]}
                | {"text": [a.strain for a in assays], "hovertemplate": "%{text}: %{x:+.3f}"},
            ]
    data.append(_undefined([0.0] * len(stuck), stuck))
    ticks: dict[str, Any] = {
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "showgrid": False,
    }
    title = MEASURE_TITLES[measure]
    return style.figure(
        data,
        xaxis=style.axis(
            f"Change in {title[0].lower()}{title[1:]} of {style.strain_label(sensitivity.strain)}",
            zeroline=True,
        ),
        yaxis=style.axis(range=[max(len(names), 1) - 0.5, -0.5], **ticks),
        barmode="overlay",
        showlegend=True,
        meta={"height": 860},
    )

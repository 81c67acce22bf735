"""The plate: salt, wall and scoring circles. On the page, a script draws the tracks over it."""

from typing import Any

import numpy as np
from plotly.colors import sample_colorscale

from wormdash.engine.worms import Tracks
from wormdash.experiments.assay import Assay, AssayResult
from wormdash.figures import style
from wormdash.figures.style import TIME_COLOURS, Figure
from wormdash.plates.dish import Dish
from wormdash.plates.fields import SaltField
from wormdash.plates.scoring import Area

_SALT_COLOURS = [[0, "#ffffff"], [0.35, "#dcebf0"], [1, "#5fa8bd"]]  # pale, so that tracks show
_SALT_LINE = "#3b8ea5"
_ON_AGAR = "#20303a"  # the agar is pale in both themes
_CELLS = 85
_WALL = 0.06  # cm from the agar's edge to the middle of the line that is drawn round it


def plate(assay: Assay, result: AssayResult | None) -> Figure:
    counts, dish = result.totals if result else {}, assay.dish
    areas = assay.scoring.areas
    shapes = [_outline(area, dish, _ON_AGAR, "dash") for area in areas.values()]
    if trap := assay.trap_radius:
        traps = (Area(x, trap, trap) for x in (dish.spot_x, -dish.spot_x))
        shapes += [_outline(area, dish, "#b3261e", "dot") for area in traps]
    labels = [
        style.note(
            f"{name} <b>{counts.get(f'n_{name}', '…')}</b>",
            area.x * (1 if area.across < 1.3 else 0.8),
            -area.across,
            yanchor="top",
            yshift=-2,
            font={"color": _ON_AGAR},
            bgcolor="rgba(255,255,255,0.85)",
        )
        for name, area in areas.items()
    ]
    edge, reach = dish.radius + _WALL, dish.radius + 0.15
    wall = {"type": "circle", "x0": -edge, "x1": edge, "y0": -edge, "y1": edge}
    ruler = {"type": "line", "x0": -edge, "x1": 1 - edge, "y0": -dish.radius, "y1": -dish.radius}
    across = style.axis(range=[-reach, reach], visible=False, constrain="domain")
    return style.figure(
        [_salt(assay.field), _time_scale(assay)],
        xaxis=across,
        yaxis=across | {"scaleanchor": "x"},
        shapes=[
            *shapes,
            wall | {"line": {"color": style.GREY, "width": 6}},
            ruler | {"line": {"color": style.GREY, "width": 2}},
        ],
        annotations=[*labels, style.note("1 cm", 0.5 - edge, 0.05 - dish.radius, yanchor="bottom")],
        margin=style.fixed_margin(2, 2, 2, 60),
        hovermode=False,
        meta={"width": 720, "height": 760},
    )


def along_axis(field: SaltField) -> Figure:
    """Salt from wall to wall, labelled at the two spots and the start."""
    radius, spot_x = field.dish
    x, marked = np.linspace(-radius, radius, _CELLS), np.array([-spot_x, 0, spot_x])
    salt, at_marks = field.salt(x, 0.0), field.salt(marked, 0.0)
    line = {"x": style.numbers(x), "y": style.numbers(salt, 2), "line": {"color": _SALT_LINE}}
    marks: dict[str, Any] = {
        "x": style.numbers(marked),
        "y": style.numbers(at_marks, 2),
        "cliponaxis": False,
    }
    marks |= {"text": [f"{value:.0f}" for value in at_marks], "textposition": "top center"}
    return style.figure(
        [
            {
                "type": "scatter",
                "mode": "lines",
                "hovertemplate": "%{x:.1f} cm: %{y:.1f} mM<extra></extra>",
                **line,
            },
            {
                "type": "scatter",
                "mode": "markers+text",
                "marker": {"color": style.INK},
                "hoverinfo": "skip",
                **marks,
            },
        ],
        xaxis=style.axis("Along the axis (cm)", range=[-radius, radius]),
        yaxis=style.axis("Salt (mM)", range=[0, 1.25 * float(salt.max()) or 1]),
        margin=style.fixed_margin(48, 4, 4, 40),
    )


def title(assay: Assay) -> str:
    return f"{style.strain_label(assay.strain, 60)} raised at {assay.cultivation:g} mM"


def with_tracks(drawn: Figure, tracks: Tracks) -> Figure:
    """The plate with whole tracks in it, for a file. A line has one colour, so time is banded."""
    edges = np.unique(np.linspace(0, len(tracks.t) - 1, 31).round().astype(int))
    colours = sample_colorscale(_even(TIME_COLOURS), len(edges))
    bands = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": style.end_to_end(tracks.x[:, first : last + 1], 3),
            "y": style.end_to_end(tracks.y[:, first : last + 1], 3),
            "line": {"color": colour, "width": 1.2},
        }
        for first, last, colour in zip(edges, edges[1:], colours, strict=False)
    ]
    ends = {"x": style.numbers(tracks.x[:, -1]), "y": style.numbers(tracks.y[:, -1])}
    heads = {"type": "scatter", "mode": "markers", "marker": {"color": _ON_AGAR, "size": 6}, **ends}
    return drawn | {"data": [*drawn["data"], *bands, heads]}


def _salt(field: SaltField) -> dict[str, Any]:
    radius = field.dish.radius
    grid = np.linspace(-radius, radius, _CELLS)
    x, y = np.meshgrid(grid, grid)
    salt = field.salt(x, y)
    salt[np.hypot(x, y) > radius + _WALL] = np.nan  # the wall hides the ragged edge
    low, high = float(np.nanmin(salt)), float(np.nanmax(salt))
    pad = 5 if high - low < 1e-6 else 0
    return {
        "type": "heatmap",
        **dict.fromkeys(("x0", "y0"), -radius),
        **dict.fromkeys(("dx", "dy"), float(grid[1] - grid[0])),
        "z": style.numbers(salt, 1 if high - low > 10 else 3),
        "zmin": max(0, low - pad),
        "zmax": high + pad,
        "zsmooth": "fast",
        "colorscale": _SALT_COLOURS,
        "colorbar": _scale_bar("Salt (mM)", 0.25),
    }


def _time_scale(assay: Assay) -> dict[str, Any]:
    marker = {"color": [0], "cmin": 0, "cmax": assay.duration, "colorscale": _even(TIME_COLOURS)}
    marker |= {"showscale": True, "colorbar": _scale_bar("Track time (s)", 0.75)}
    return {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": marker}


def _scale_bar(title: str, x: float) -> dict[str, Any]:
    place = {"orientation": "h", "x": x, "y": 0.008, "yref": "container", "yanchor": "bottom"}
    size = {"len": 0.46, "thickness": 9, "ypad": 0, "outlinewidth": 0.5, "outlinecolor": style.GREY}
    words = {"title": {"text": title, "side": "top", "font": {"size": 12}}, "tickangle": 0}
    return place | size | words


def _even(colours: list[str]) -> list[list[Any]]:
    return [[n / (len(colours) - 1), colour] for n, colour in enumerate(colours)]


def _outline(area: Area, dish: Dish, colour: str, dash: str) -> dict[str, Any]:
    path = "M" + "L".join(f"{x:.3f},{y:.3f}" for x, y in zip(*area.outline(dish), strict=True))
    return {"type": "path", "path": path, "line": {"color": colour, "width": 1.2, "dash": dash}}

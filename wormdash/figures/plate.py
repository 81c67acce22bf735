"""The plate: salt, wall and scoring circles. On the page, a script draws the tracks over it."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from plotly.colors import sample_colorscale

from wormdash.behaviour.density import cell_centres
from wormdash.engine.worms import Tracks
from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.protocol import Protocol
from wormdash.figures import style
from wormdash.figures.style import TIME_COLOURS, Figure
from wormdash.plates.dish import Dish
from wormdash.plates.fields import Floats, SaltField
from wormdash.plates.scoring import Area

_SALT_COLOURS = [[0, "#ffffff"], [0.35, "#dcebf0"], [1, "#5fa8bd"]]  # pale, so that tracks show
_SALT_LINE = "#3b8ea5"
_ON_AGAR = "#20303a"  # the agar is pale in both themes
_DENSITY_COLOURS = ["#ffffff", "#e3def0", "#b3a6d6", "#7f66b5", "#4a2483"]
_DENSITY_TICKS = (0.25, 1, 4, 16)
_LABEL = {
    "yanchor": "top",
    "yshift": -2,
    "font": {"color": _ON_AGAR},
    "bgcolor": "rgba(255,255,255,0.85)",
}
_SMALL = {"size": 11}
_CELLS = 85
_WALL = 0.06  # cm from the agar's edge to the middle of the line that is drawn round it


def plate(
    assay: Assay,
    result: AssayResult | None,
    density: Floats | None = None,
    live: bool = False,
) -> Figure:
    """A `density` map takes the place of the salt and the tracks. On a `live` plate the page's
    script writes the counts as it plays, so new worms need no new figure."""
    counts, worms = result.totals if result else {}, assay.worms * assay.plates
    labels = [
        style.note(
            f"{name} <b>{counts.get(f'n_{name}', '…')}</b>",
            area.x * (1 if area.across < 1.3 else 0.8),
            -area.across,
            width=7 * len(f"{name} {worms}"),  # room for any count that playback writes here
            **_LABEL,
        )
        for name, area in assay.scoring.areas.items()
    ]
    whose = f"n = {worms:,}" if live else f"Final counts<br>for all {worms:,}"
    corner = assay.dish_radius + _WALL
    labels.append(
        style.note(whose, -corner, corner, xanchor="left", yanchor="top", align="left", font=_SMALL)
    )
    layers = (
        [_salt(assay.field), _time_scale(0, assay.duration)]
        if density is None
        else [_density(density, assay.dish_radius)]
    )
    drawn = _dish(assay, layers, labels)
    drawn["layout"]["meta"] |= {"trails": density is None, "live": live}
    return drawn


def bare_plate(protocol: Protocol, first: float, last: float) -> Figure:
    """For tracks from a file, whose clock runs from `first` to `last`."""
    return _dish(protocol, [_salt(protocol.field), _time_scale(first, last)], _names(protocol))


def density_plate(protocol: Protocol, density: ArrayLike) -> Figure:
    return _dish(protocol, [_density(density, protocol.dish_radius)], _names(protocol))


def _names(protocol: Protocol) -> list[dict[str, Any]]:
    return [
        style.note(name, area.x * 0.8, -area.across, **_LABEL)
        for name, area in protocol.scoring.areas.items()
    ]


def _dish(protocol: Protocol, layers: list[dict[str, Any]], labels: list[dict[str, Any]]) -> Figure:
    dish = protocol.dish
    shapes = [_outline(area, dish, _ON_AGAR, "dash") for area in protocol.scoring.areas.values()]
    if trap := protocol.trap_radius:
        traps = (Area(x, trap, trap) for x in (dish.spot_x, -dish.spot_x))
        shapes += [_outline(area, dish, "#b3261e", "dot") for area in traps]
    edge, reach = dish.radius + _WALL, dish.radius + 0.2
    wall = {"type": "circle", "x0": -edge, "x1": edge, "y0": -edge, "y1": edge}
    ruler = {"type": "line", "x0": -edge, "x1": 1 - edge, "y0": -dish.radius, "y1": -dish.radius}
    across = style.axis(range=[-reach, reach], visible=False, constrain="domain")
    return style.figure(
        layers,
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


@lru_cache(maxsize=8)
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


def _density(worm_seconds: ArrayLike, radius: float) -> dict[str, Any]:
    """Against an even spread, so that maps of different numbers of worms can be compared."""
    seconds = np.asarray(worm_seconds, float)
    centres = cell_centres(radius, len(seconds))
    distance = np.hypot(*np.meshgrid(centres, centres))
    times = seconds / (seconds.sum() / (distance <= radius).sum() or 1)
    # The scale is logarithmic, since worms heap up at the start and in traps.
    shade = np.log2(np.clip(times, _DENSITY_TICKS[0], _DENSITY_TICKS[-1]))
    shade[distance > radius + _WALL] = np.nan
    ticks = np.log2(_DENSITY_TICKS).tolist()
    words = [f"{tick:g}" for tick in _DENSITY_TICKS]
    words[0], words[-1] = f"≤{words[0]}", f"≥{words[-1]}"
    bar = _scale_bar("Time spent here (× an even spread)", 0.5)
    return {
        "type": "heatmap",
        **dict.fromkeys(("x0", "y0"), float(centres[0])),
        **dict.fromkeys(("dx", "dy"), float(centres[1] - centres[0])),
        "z": style.numbers(shade, 1),
        "zmin": ticks[0],
        "zmax": ticks[-1],
        "colorscale": _even(_DENSITY_COLOURS),
        "colorbar": bar | {"len": 0.8, "tickvals": ticks, "ticktext": words},
    }


def _time_scale(first: float, last: float) -> dict[str, Any]:
    marker = {"color": [first], "cmin": first, "cmax": last, "colorscale": _even(TIME_COLOURS)}
    marker |= {"showscale": True, "colorbar": _scale_bar("Track time (s)", 0.75)}
    return {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": marker}


def _scale_bar(title: str, x: float) -> dict[str, Any]:
    place = {"orientation": "h", "x": x, "y": 0.008, "yref": "container", "yanchor": "bottom"}
    size = {"len": 0.46, "thickness": 9, "ypad": 0, "outlinewidth": 0.5, "outlinecolor": style.GREY}
    words = {"title": {"text": title, "side": "top", "font": {"size": 12}}, "tickangle": 0}
    words |= {"nticks": 4}
    return place | size | words


def _even(colours: list[str]) -> list[list[Any]]:
    return [[n / (len(colours) - 1), colour] for n, colour in enumerate(colours)]


def _outline(area: Area, dish: Dish, colour: str, dash: str) -> dict[str, Any]:
    path = "M" + "L".join(f"{x:.3f},{y:.3f}" for x, y in zip(*area.outline(dish), strict=True))
    return {"type": "path", "path": path, "line": {"color": colour, "width": 1.2, "dash": dash}}

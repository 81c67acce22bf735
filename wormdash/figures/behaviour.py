"""Curves of behaviour. Simulation is always a bare line, and only measurement has marks."""

import html
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.groups import BehaviourResult, Group, Point
from wormdash.behaviour.measured_curving import CREDIT, measured_curving
from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.files.tracks.placing import Placement, Transform
from wormdash.plates.dish import Dish

Trace = dict[str, Any]


class Axes(NamedTuple):
    title: str
    across: str
    up: str


AXES = {
    "curving": Axes("Steering", "Salt gradient to the left (mM/mm)", "Curving to the left (°/mm)"),
    "turning": Axes("Turning", "Change of salt, dC/dt (mM/s)", "Pirouettes begun (1/s)"),
    "index": Axes("Chemotaxis index", "Time (s)", "Chemotaxis index"),
    "speed": Axes("Speed", "Time (s)", "Speed in runs (mm/s)"),
}
_SYMBOLS = ("circle", "square", "triangle-up", "cross", "star", "triangle-down")
_DIAMOND = {"symbol": "diamond", "size": 9, "line": {"color": style.INK, "width": 1}}


def curves(measure: str, behaviour: Behaviour, groups: Sequence[Group]) -> Figure:
    """Colour is cultivation and dash is strain. Bands and bars are standard errors."""
    model = [group for group in groups if group.source == "model"]
    strains = dict.fromkeys(group.strain for group in model)
    dashes = {strain: style.strain_line(n)["dash"] for n, strain in enumerate(strains)}
    data = [_band(group.drawn(measure), _colour(group)) for group in model]
    data += [_simulated(group, group.drawn(measure), dashes[group.strain]) for group in model]
    data += _keys(behaviour, dashes)
    if measure == "curving":
        data += _measured(behaviour)
    own = [group for group in groups if group.source == "file"]
    for n, group in enumerate(own):
        name = html.escape(group.name, quote=False) if len(own) > 1 else ""
        data += _own(group, group.drawn(measure), name, n)
    ranges: dict[str, dict[str, Any]] = {
        "curving": {"zeroline": True},
        "index": {"zeroline": True, "range": [-1.05, 1.05]},
    }
    axes = AXES[measure]
    return style.figure(
        data,
        xaxis=style.axis(axes.across, zeroline=measure in ("curving", "turning")),
        yaxis=style.axis(axes.up, **ranges.get(measure, {"rangemode": "tozero"})),
        showlegend=True,
    )


def overview(result: BehaviourResult) -> Figure:
    """All four curves, in a row for each of the model's strains. A file's are in every row."""
    strains = list(dict.fromkeys(g.strain for g in result.groups if g.source == "model")) or [""]
    axes: dict[str, Any] = {}
    data, titles, in_legend = [], [], set()
    for n, (strain, measure) in enumerate(product(strains, AXES), 1):
        groups = [g for g in result.groups if g.source == "file" or g.strain == strain]
        panel, number = curves(measure, result.behaviour, groups), n if n > 1 else ""
        for trace in panel["data"]:
            name = trace.get("name", "")
            if name.startswith("Model") and trace["showlegend"]:
                continue  # the panel's title names the strain
            is_new = trace["showlegend"] and name not in in_legend
            in_legend |= {name} if is_new else set()
            data.append(
                trace | {"xaxis": f"x{number}", "yaxis": f"y{number}", "showlegend": is_new}
            )
        axes |= {f"{axis}{number}": panel["layout"][axis] for axis in ("xaxis", "yaxis")}
        whose = f" (lines: {style.strain_label(strain, 60)}, simulated)" if strain else ""
        place = {"xref": f"x{number} domain", "yref": f"y{number} domain", "yanchor": "bottom"}
        titles.append(style.note(f"<b>{AXES[measure].title}</b>{whose}", 0.5, 1, **place))
    grid = {"rows": len(strains), "columns": len(AXES), "pattern": "independent", "xgap": 0.25}
    drawn = style.figure(
        data,
        **axes,
        grid=grid,
        annotations=titles,
        showlegend=True,
        margin={"l": 60, "r": 30, "t": 70, "b": 50},
        meta={"width": 1500, "height": 80 + 340 * len(strains)},
    )
    return style.titled(drawn, f"Behaviour, ± s.e.m.</b> Diamonds: {CREDIT}<b>")


def sketch(
    x: Sequence[float],
    y: Sequence[float],
    placement: Placement,
    plate: Transform | None,
    dish: Dish,
) -> Figure:
    """A file's positions in its own frame, and as much of the plate as has been placed on them."""
    marker = {"color": style.INK, "size": 2.5, "opacity": 0.6}
    data = [_scatter("markers", x=list(x), y=list(y), marker=marker)]
    spots = {"High salt": placement.high_spot, "Low salt": placement.low_spot}
    # Room round the tracks, since worms need not have reached either spot.
    centre = ((min(x) + max(x)) / 2, (min(y) + max(y)) / 2)
    reach = 0.9 * max(max(x) - min(x), max(y) - min(y)) or 1
    if plate:
        turn = np.linspace(0, 2 * np.pi, 91)
        wall = plate.to_file(dish.radius * np.cos(turn), dish.radius * np.sin(turn))
        line = {"color": style.GREY, "width": 2}
        data.append(_scatter("lines", x=wall[0].tolist(), y=wall[1].tolist(), line=line))
        ends = plate.to_file(np.array([dish.spot_x, -dish.spot_x]), np.zeros(2))
        spots = dict(zip(spots, zip(*(each.tolist() for each in ends), strict=True), strict=True))
        reach = max(reach / 1.5, 1.05 * float(np.abs(np.array(wall).T - centre).max()))
    for (name, spot), salt in zip(spots.items(), (100, 25), strict=True):
        if spot:
            mark = {"color": style.cultivation_colour(salt), "size": 14}
            label = {"text": [name], "textposition": "top center", "cliponaxis": False}
            data.append(_scatter("markers+text", x=[spot[0]], y=[spot[1]], marker=mark, **label))
    across, down = [centre[0] - reach, centre[0] + reach], [centre[1] + reach, centre[1] - reach]
    return style.figure(
        data,
        xaxis=style.axis("x, in the file's unit", range=across),
        yaxis=style.axis("y, downwards as in a video", range=down, scaleanchor="x"),
    )


def _scatter(mode: str, **more: Any) -> Trace:
    return {"type": "scatter", "mode": mode, "showlegend": False} | more


def _colour(group: Group) -> str:
    return style.cultivation_colour(group.cultivation or 0)


def _xy(points: Sequence[Point], name: str) -> Trace:
    x, y = [point.bin for point in points], style.numbers([point.value for point in points], 5)
    return {
        "x": x,
        "y": y,
        "name": name,
        "hovertemplate": name + "<br>%{x}: %{y:.3g}<extra></extra>",
    }


def _simulated(group: Group, points: Sequence[Point], dash: str) -> Trace:
    name = f"Model: {style.strain_label(group.strain, 60)} at {group.cultivation:g} mM"
    line = {"color": _colour(group), "dash": dash, "width": 2}
    return _scatter("lines", line=line, **_xy(points, name))


def _band(points: Sequence[Point], colour: str) -> Trace:
    edges = [(p.bin, p.value + (p.sem or 0)) for p in points]
    edges += [(p.bin, p.value - (p.sem or 0)) for p in reversed(points)]
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return _scatter(
        "none",
        x=[x for x, _ in edges],
        y=style.numbers([y for _, y in edges], 5),
        fill="toself",
        fillcolor=f"rgba({red},{green},{blue},0.16)",
        hoverinfo="skip",
    )


def _key(mode: str, name: str, **look: Any) -> Trace:
    """An entry of the legend that stands for several traces."""
    return _scatter(mode, x=[None], y=[None], name=name, showlegend=True, **look)


def _keys(behaviour: Behaviour, dashes: dict[str, str]) -> list[Trace]:
    salts = [
        _key("lines", f"{salt:g} mM", line={"color": style.cultivation_colour(salt), "width": 7})
        for salt in behaviour.cultivation
    ]
    return salts + [
        _key(
            "lines", f"Model: {style.strain_label(strain)}", line={"color": style.INK, "dash": dash}
        )
        for strain, dash in dashes.items()
    ]


def _measured(behaviour: Behaviour) -> list[Trace]:
    marks = [
        _scatter(
            "markers",
            marker=_DIAMOND | {"color": style.cultivation_colour(salt)},
            **_xy([Point(*pair, None, 0) for pair in curve.items()], f"Measured at {salt:g} mM"),
        )
        for salt, curve in measured_curving().items()
        if salt in behaviour.cultivation
    ]
    key = _key("markers", "Measured: wild type", marker=_DIAMOND | {"color": style.GREY})
    return [*marks, key] if marks else []


def _own(group: Group, points: Sequence[Point], name: str, n: int) -> list[Trace]:
    """The nth of a file's conditions. It needs a `name` only where there are several."""
    if group.simulated:
        line = {"color": style.GREY, "width": 4, "dash": style.strain_line(n)["dash"]}
        drawn = _xy(points, f"Simulated: {name or 'your file'}")
        return [_band(points, style.GREY), _scatter("lines", line=line, showlegend=True, **drawn)]
    colour = style.strain_line(n)["color"]
    marker = {"color": colour, "size": 7 if len(points) < 40 else 3}
    errors = [None if p.sem is None else round(p.sem, 5) for p in points]
    return [
        _scatter(
            "lines+markers",
            line={"color": colour, "width": 1.5},
            marker=marker | {"symbol": _SYMBOLS[n % len(_SYMBOLS)]},
            error_y={"array": errors, "color": colour, "thickness": 1, "width": 0},
            showlegend=True,
            **_xy(points, f"Measured: {name or 'your tracks'}"),
        )
    ]

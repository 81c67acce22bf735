"""Curves of behaviour. Simulation is always a bare line, and only measurement has marks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.groups import Group, Point
from wormdash.behaviour.measured_curving import measured_curving
from wormdash.figures import style
from wormdash.figures.style import Figure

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
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
_DIAMOND = {"symbol": "diamond", "size": 9, "line": {"color": style.INK, "width": 1}}


def curves(measure: str, behaviour: Behaviour, groups: Sequence[Group]) -> Figure:
    """Colour is cultivation and dash is strain. Bands and bars are standard errors."""
    model = [group for group in groups if group.source == "model"]
    dashes = {strain: _DASHES[n % len(_DASHES)] for n, strain in enumerate(behaviour.strain)}
    data = [_band(group.drawn(measure), _colour(group)) for group in model]
    data += [_simulated(group, group.drawn(measure), dashes[group.strain]) for group in model]
    data += _keys(behaviour, dashes)
    if measure == "curving":
        data += _measured(behaviour)
    for group in (group for group in groups if group.source == "file"):
        data += _own(group, group.drawn(measure))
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


def sketch(x: Sequence[float], y: Sequence[float]) -> Figure:
    """A file's positions in its own frame, from which to read off the centre and the side."""
    marker = {"color": style.INK, "size": 2.5, "opacity": 0.6}
    hover = "x %{x}, y %{y}<extra></extra>"
    return style.figure(
        [_scatter("markers", x=list(x), y=list(y), marker=marker, hovertemplate=hover)],
        xaxis=style.axis("x, in the file's unit"),
        yaxis=style.axis("y, in the file's unit", scaleanchor="x"),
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


def _own(group: Group, points: Sequence[Point]) -> list[Trace]:
    if group.simulated:
        line = {"color": style.GREY, "width": 4}
        drawn = _scatter("lines", line=line, showlegend=True, **_xy(points, "Simulated: your file"))
        return [_band(points, style.GREY), drawn]
    errors = [None if p.sem is None else round(p.sem, 5) for p in points]
    return [
        _scatter(
            "lines+markers",
            line={"color": style.INK, "width": 1.5},
            marker={"color": style.INK, "size": 7 if len(points) < 40 else 3},
            error_y={"array": errors, "color": style.INK, "thickness": 1, "width": 0},
            showlegend=True,
            **_xy(points, "Measured: your tracks"),
        )
    ]

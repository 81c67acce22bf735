"""Groups of bars, one bar a cultivation. They lie on their side where there is no room to stand."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wormdash.experiments.tables import MEASURE_TITLES
from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.model.quantity import number_text

NOT_GIVEN = -1.0  # in place of a cultivation, for a lab's plates that give none
STARS_AT = 1.14  # in index


class Bar(NamedTuple):
    mean: float
    error: float | None
    dots: Sequence[float] = ()  # a value for each plate
    hover: str = ""
    link: str | None = None  # what a click opens
    caveat: str = ""  # why an index of 0 is not a real 0
    mark: float | None = None  # another value, to compare with
    stars: str = ""  # its significance


class Group(NamedTuple):
    label: str  # Plotly's markup
    heading: str  # shared by neighbours of one kind
    bars: Mapping[float, Bar]  # by cultivation; those that are not ready are missing
    hatched: bool = False  # so that a simulation beside measurements is not taken for one


class Placed(NamedTuple):
    at: float  # along the groups, which stand at 0, 1, 2...
    group: Group
    bar: Bar


def placed(groups: Sequence[Group], cultivations: Sequence[float]) -> dict[float, list[Placed]]:
    """The bars of each cultivation. Each is 0.8 / len(cultivations) wide."""
    return {
        salt: [
            Placed(n - 0.4 + (k + 0.5) * 0.8 / len(cultivations), group, group.bars[salt])
            for n, group in enumerate(groups)
            if salt in group.bars
        ]
        for k, salt in enumerate(cultivations)
    }


def sections(groups: Sequence[Group]) -> Iterator[tuple[str, int, int]]:
    """Each heading, with its first group and the one after its last."""
    start = 0
    for heading, members in itertools.groupby(group.heading for group in groups):
        yield heading, start, (start := start + len(list(members)))


def grouped_bars(
    groups: Sequence[Group],
    cultivations: Sequence[float],
    value_axis: dict[str, Any],
    mark: Mapping[str, Any] | None = None,
) -> Figure:
    """`mark` has the name and symbol of the bars' marks. The page draws `narrow` in the place of
    the figure where its box is narrower than `below`; see `style.for_width`."""
    width, places = 0.8 / len(cultivations), placed(groups, cultivations)
    everything = [each for own in places.values() for each in own]
    data = [trace for salt, own in places.items() for trace in series(salt, own, width)]
    data.append(caveats(_stuck(groups, everything, width)))
    if marked := [each for each in everything if mark and each.bar.mark is not None]:
        data.append(_marks(marked, mark or {}))
    if starred := [each for each in everything if each.bar.stars]:
        data.append(_stars(starred))
        value_axis = value_axis | {"range": [value_axis["range"][0], STARS_AT + 0.1]}

    line = {"color": style.GREY, "dash": "dot", "width": 1.5}
    parts = list(sections(groups))
    edges = [start - 0.5 for _, start, _ in parts[1:]]
    legend: dict[str, Any] = {
        "orientation": "h",
        "x": 0,
        "y": 0,
        "yref": "container",
        "yanchor": "bottom",
    }
    raised = "" if list(cultivations) == [NOT_GIVEN] else "Raised at"
    legend["title"] = {"text": raised}
    slots = slot_axis("", [group.label for group in groups])
    above = {"yref": "paper", "yanchor": "bottom"}
    upright = style.figure(
        data,
        xaxis=slots,
        yaxis=value_axis,
        barmode="overlay",
        shapes=[
            {"type": "line", "line": line, "x0": e, "x1": e, "yref": "paper", "y0": 0, "y1": 1}
            for e in edges
        ],
        annotations=[
            style.note(f"<b>{text}</b>", (a + b - 1) / 2, 1, **above)
            for text, a, b in parts
            if text
        ],
        showlegend=True,
        legend=legend,
        margin={"l": 52, "r": 12, "t": 24, "b": 30},
    )

    # Lying down, each section is moved along to make room for its heading.
    row = 14 + 15 * len(cultivations)  # px
    gap = 22 / row

    def down(at: float) -> float:
        return at + gap * sum(bool(text) and at > start - 0.5 for text, start, _ in parts)

    left = {"xref": "paper", "xanchor": "left", "font": {"size": 11}}
    lying = style.figure(
        [_on_its_side(trace, down) for trace in data],
        xaxis=value_axis | {"side": "top"},
        yaxis=slots
        | {
            "range": [down(len(groups) - 0.5), -0.5],
            "tickvals": list(map(down, range(len(groups)))),
        },
        barmode="overlay",
        annotations=[
            style.note(f"<b>{text}</b>", 0, down(a) - 0.5 - gap / 2, **left)
            for text, a, _ in parts
            if text
        ],
        showlegend=True,
        legend=legend | {"title": {"text": raised, "side": "top"}},
        margin={"l": 8, "r": 10, "t": 44, "b": 8},
    )
    height = round(row * (down(len(groups) - 0.5) + 0.5)) + 120
    below = max(480, 60 + len(groups) * max(64, 11 * len(cultivations)))
    return upright | {"narrow": lying | {"below": below, "height": height}}


def series(salt: float, own: Sequence[Placed], width: float) -> list[dict[str, Any]]:
    """The bars of one cultivation, and the dots of their plates."""
    marker: dict[str, Any] = {"color": colour_of(salt)}
    if any(each.group.hatched for each in own):
        shapes = ["/" if each.group.hatched else "" for each in own]
        marker["pattern"] = {"shape": shapes, "fgcolor": "white", "fillmode": "overlay", "size": 7}
    whisker = {"color": style.INK, "thickness": 1.3, "width": 9 if width > 0.5 else 4}
    bars = {
        "type": "bar",
        "name": f"{number_text(salt)} mM",
        "showlegend": salt != NOT_GIVEN,
        "x": [each.at for each in own],
        "y": [each.bar.mean for each in own],
        "width": width * 0.92,
        "error_y": {"array": [each.bar.error for each in own], **whisker},
        "marker": marker,
        "customdata": [each.bar.link for each in own],
        "hovertext": [each.bar.hover for each in own],
        "hoverinfo": "text",
    }
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": style.numbers([at for each in own for at in each.at + dot_offsets(each.bar) * width]),
        "y": style.numbers([value for each in own for value in each.bar.dots]),
        "marker": {"size": 4.5, "color": "white", "line": {"color": "#333", "width": 0.8}},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return [bars, dots]


def colour_of(salt: float) -> str:
    return style.GREY if salt == NOT_GIVEN else style.cultivation_colour(salt)


def dot_offsets(bar: Bar) -> Any:
    """In widths of the bar."""
    return np.linspace(-0.45, 0.45, len(bar.dots) + 2)[1:-1]


def _stuck(
    groups: Sequence[Group], bars: Sequence[Placed], width: float
) -> list[tuple[float, float, Bar]]:
    spots = []
    for n, group in enumerate(groups):
        own = [each for each in bars if each.group is group]
        if len({each.bar.caveat for each in own}) == 1:  # one label has room even on a phone
            spots.append((float(n), 0.8, own[0].bar))
        else:
            spots += [(each.at, width, each.bar) for each in own]
    return spots


def caveats(spots: Sequence[tuple[float, float, Bar]]) -> dict[str, Any]:
    """Clear bars that say where an index is 0/0, and give a bar of no height something to click.
    A spot is a place, a width and a bar."""
    stuck = [spot for spot in spots if spot[2].caveat]
    return {
        "type": "bar",
        "x": [at for at, _, _ in stuck],
        "y": [0.95] * len(stuck),
        "base": 0.05,
        "width": [width for _, width, _ in stuck],
        "text": [bar.caveat for _, _, bar in stuck],
        "textposition": "inside",
        "insidetextanchor": "start",
        "textfont": {"color": style.INK, "size": 11},
        "marker": {"color": style.CLEAR},
        "customdata": [bar.link for _, _, bar in stuck],
        "hoverinfo": "none",
        "showlegend": False,
    }


def _marks(marked: Sequence[Placed], mark: Mapping[str, Any]) -> dict[str, Any]:
    look = {"symbol": mark["symbol"], "size": 11, "color": style.INK, "line": {"width": 1.5}}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": mark["name"],
        "x": [each.at for each in marked],
        "y": [each.bar.mark for each in marked],
        "marker": look,
        "hovertext": [f"{mark['name']}: {each.bar.mark:.3f}" for each in marked],
        "hoverinfo": "text",
    }


def _stars(starred: Sequence[Placed]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "text",
        "showlegend": False,
        "x": [each.at for each in starred],
        "y": [STARS_AT] * len(starred),
        "text": [each.bar.stars for each in starred],
        "textfont": {"color": style.INK, "size": 11},
        "hoverinfo": "skip",
    }


def _on_its_side(trace: Mapping[str, Any], down: Any) -> dict[str, Any]:
    turned = {"error_x" if key == "error_y" else key: value for key, value in trace.items()}
    turned |= {"x": trace["y"], "y": style.numbers(list(map(down, trace["x"])))}
    return turned | ({"orientation": "h"} if trace["type"] == "bar" else {})


def slot_axis(title: str, labels: list[str]) -> dict[str, Any]:
    count = len(labels)
    ticks = {"tickvals": list(range(count)), "ticktext": labels}
    return style.axis(
        title, range=[-0.5, count - 0.5], showgrid=False, ticklabeloverflow="allow", **ticks
    )


def measure_axis(measure: str, error: str = "") -> dict[str, Any]:
    extent = {"range": [-1.08, 1.08], "dtick": 0.5} if measure == "ci" else {"rangemode": "tozero"}
    return style.axis(MEASURE_TITLES[measure] + error, zeroline=True, **extent)

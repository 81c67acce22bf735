"""The look that all figures share.

Backgrounds are clear and the stylesheet recolours text and grid, so one figure serves both themes.
"""

import html
import textwrap
from typing import Any

import numpy as np

Figure = dict[str, Any]

INK = "#1f2430"  # the stylesheet turns exactly this colour pale in the dark theme
GREY = "#8a8f9c"
CLEAR = "rgba(0,0,0,0)"
TIME_COLOURS = ["#2b0a68", "#7201a8", "#b12a90", "#e1504f", "#f57f17"]

# Okabe and Ito's colour-blind-safe palette, pinned to the usual cultivations (mM).
_CULTIVATION_COLOURS = {
    0: (86, 180, 233),
    25: (0, 114, 178),
    50: (0, 158, 115),
    75: (230, 159, 0),
    100: (213, 94, 0),
    150: (204, 121, 167),
    1000: (110, 60, 130),
}
# Paul Tol's muted hues, so that a strain is not taken for a cultivation.
_STRAIN_COLOURS = (INK, "#aa4499", "#44aa99", "#999933", "#cc6677")
_DASHES = ("solid", "dash", "dot", "dashdot")


def cultivation_colour(salt: float) -> str:
    channels = np.array(list(_CULTIVATION_COLOURS.values())).T
    red, green, blue = (round(np.interp(salt, list(_CULTIVATION_COLOURS), c)) for c in channels)
    return f"#{red:02x}{green:02x}{blue:02x}"


def strain_line(n: int) -> dict[str, Any]:
    return {"color": _STRAIN_COLOURS[n % 5], "dash": _DASHES[n % 4], "width": 2}


def strain_label(strain: str, width: int = 21) -> str:
    """In italics and folded short. Validation lets no markup into a strain."""
    if strain == "wt":
        return "wild type"
    parts = [p if len(p) <= 20 else p[:19] + "…" for p in strain.split("+")]
    lines = textwrap.wrap(
        " +".join(parts), width, max_lines=3, placeholder="…", break_on_hyphens=False
    )
    return "<i>" + "<br>".join(lines) + "</i>"


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 6},
        "gridcolor": "#e6e8ee",
        "zerolinecolor": GREY,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,  # so that a finger on a plot scrolls the page
    } | more


def figure(data: list[dict[str, Any]], **layout: Any) -> Figure:
    base = {
        "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": INK},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 52, "r": 12, "t": 12, "b": 42},
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"},
        "hovermode": "closest",
        "dragmode": False,
    }
    if not layout.get("margin", {}).get("autoexpand", True):
        for name in (name for name in layout if "axis" in name):
            layout[name] = layout[name] | {"automargin": False}
    return {"data": data, "layout": base | layout}


def from_plotly(drawn: Any) -> Figure:
    """A `go.Figure` in the shared look, wherever it has not chosen its own."""
    styled = type(drawn)(drawn.data, figure([], xaxis=axis(), yaxis=axis())["layout"])
    styled.update_layout(drawn.layout)
    styled.layout.template = None
    return dict(styled.to_plotly_json())


def for_width(drawn: Figure, width: float | None) -> Figure:
    """A figure may bring a `narrow` one, of its own height, for a box under `below` px wide."""
    narrow = drawn.get("narrow")
    if narrow and width and width < narrow["below"]:
        height = {"meta": {"box_height": narrow["height"]}}
        return {"data": narrow["data"], "layout": narrow["layout"] | height}
    return {"data": drawn["data"], "layout": drawn["layout"]}


def fixed_margin(left: int, right: int, top: int, bottom: int) -> dict[str, Any]:
    """Margins that grow make Plotly draw twice, which the Assay page has no time for."""
    return {"l": left, "r": right, "t": top, "b": bottom, "autoexpand": False}


def level(value: float, yref: str = "y") -> dict[str, Any]:
    """A dashed line across a plot, for a threshold."""
    return {
        "type": "line",
        "xref": "x domain",
        "x0": 0,
        "x1": 1,
        "yref": yref,
        "y0": value,
        "y1": value,
        "line": {"color": GREY, "dash": "dash", "width": 1.5},
    }


def level_label(value: float, text: str, yref: str = "y") -> dict[str, Any]:
    """In the right margin, where no trace can overprint it. Leave 60 px for it."""
    beside = {"xref": "paper", "xanchor": "left", "xshift": 2, "align": "left"}
    return note(text, 1, value, yref=yref, font={"size": 11}, **beside)


def note(text: str, x: Any, y: Any, **more: Any) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "showarrow": False} | more


def numbers(values: Any, digits: int = 4) -> list[Any]:
    """An array as a short list, with None for NaN."""
    array = np.asarray(values, float).round(digits)
    listed: list[Any] = np.where(np.isnan(array), None, array).tolist()  # type: ignore[call-overload]
    return listed


def on_paper(drawn: Figure, caption: str) -> Figure:
    """A figure as a file has it: on white, at a fixed size, and under its title and `caption`,
    since a file has no page around it to say what it shows."""
    layout = drawn["layout"] | {"paper_bgcolor": "white", "plot_bgcolor": "white"}
    size = {"width": 960, "height": 600} | layout.pop("meta", {})
    caption = size.get("caption", caption)  # a figure that is no simulation brings its own
    title = layout.get("title", {}).get("text")
    lines = [f"<b>{title}</b>"] if title else []
    lines += [html.escape(line, False) for line in textwrap.wrap(caption, size["width"] // 7)]
    head = 22 + 17 * "<br>".join(["", *lines]).count("<br>")
    height = size["height"] + head
    place = {"x": 12 / size["width"], "y": 1 - 22 / height, "yref": "container", "yanchor": "top"}
    layout["title"] = {"text": "<br>".join(lines), "font": {"size": 13}, **place}
    layout["margin"] = layout["margin"] | {"t": layout["margin"]["t"] + head}
    if layout["legend"]["yanchor"] == "top":
        layout["legend"] = layout["legend"] | {"y": 1 - head / height}
    return {"data": drawn["data"], "layout": layout | {"width": size["width"], "height": height}}


def titled(drawn: Figure, title: str) -> Figure:
    """For `on_paper`."""
    return drawn | {"layout": drawn["layout"] | {"title": {"text": title}}}


def end_to_end(rows: Any, digits: int = 4) -> list[Any]:
    """Many lines as one trace, with a gap after each."""
    return numbers(np.column_stack([rows, np.full(len(rows), np.nan)]).ravel(), digits)

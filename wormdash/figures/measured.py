"""A lab's plates beside the bars of the model's nearest strains."""

import html
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.inference.fit import Fit
from wormdash.inference.preferences import Measured, Preference


def measured_bars(measured: Measured, fits: Sequence[Fit]) -> Figure:
    """The measured group comes first. A tick repeats its mean over each of the model's bars."""
    preferences: list[Preference] = [measured, *(fit.preference for fit in fits)]
    width = 0.8 / len(measured.cultivations)
    data: list[dict[str, Any]] = []
    tick_x: list[float | None] = []
    tick_y: list[float | None] = []
    for k, salt in enumerate(measured.cultivations):
        x = [n - 0.4 + (k + 0.5) * width for n in range(len(preferences))]
        data += [_bars(salt, k, x, width, preferences), _dots(measured.plates[k], x[0], width)]
        for centre in x[1:]:
            tick_x += [centre - width / 2, centre + width / 2, None]
            tick_y += [float(measured.ci[k])] * 2 + [None]
    line = {"color": style.INK, "width": 2, "dash": "3px,2px"}
    ticks = {"x": tick_x, "y": tick_y, "line": line, "name": "Your mean", "hoverinfo": "skip"}
    data.append({"type": "scatter", "mode": "lines", **ticks})

    labels = [_as_text(measured.strain)]
    labels += [style.strain_label(fit.strain).replace("=", "<br>= ") for fit in fits]
    above = {"yref": "paper", "yanchor": "bottom"}
    headings = [style.note("<b>Your plates</b>", 0, 1, **above)]
    if fits:
        headings.append(style.note("<b>Model</b>", (1 + len(fits)) / 2, 1, **above))
    divider = {"type": "line", "x0": 0.5, "x1": 0.5, "yref": "paper", "y0": 0, "y1": 1}
    slots: dict[str, Any] = {"tickvals": list(range(len(labels))), "ticktext": labels}
    slots |= {"showgrid": False, "ticklabeloverflow": "allow"}
    drawn = style.figure(
        data,
        xaxis=style.axis(range=[-0.5, max(len(labels), 4) - 0.5], **slots),
        yaxis=style.axis(style.MEASURE_TITLES["ci"], zeroline=True, range=[-1.08, 1.08], dtick=0.5),
        barmode="overlay",
        shapes=[divider | {"line": {"color": style.GREY, "dash": "dot", "width": 1.5}}],
        annotations=headings,
        showlegend=True,
        margin={"l": 52, "r": 12, "t": 24, "b": 30},
    )
    drawn["layout"]["legend"] |= {"y": 0, "yanchor": "bottom", "title": {"text": "Raised at"}}
    return drawn


def _as_text(name: str) -> str:
    """A lab's name for a strain, folded short. Plotly would otherwise read tags in it."""
    lines = textwrap.wrap(name, 13, max_lines=3, placeholder="…", break_on_hyphens=False)
    return "<br>".join(html.escape(line, quote=False) for line in lines)


def _bars(
    salt: float, k: int, x: list[float], width: float, preferences: Sequence[Preference]
) -> dict[str, Any]:
    errors = style.numbers([np.sqrt(preference.variance[k]) for preference in preferences])
    return {
        "type": "bar",
        "name": f"{salt:g} mM",
        "x": x,
        "y": style.numbers([preference.ci[k] for preference in preferences]),
        "width": width * 0.92,
        "error_y": {"array": errors, "color": style.INK, "thickness": 1.3},
        "marker": {"color": style.cultivation_colour(salt)},
        "hovertemplate": f"Raised at {salt:g} mM: %{{y:.2f}}<extra></extra>",
    }


def _dots(plates: Sequence[float], centre: float, width: float) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": style.numbers(centre + np.linspace(-0.4, 0.4, len(plates) + 2)[1:-1] * width),
        "y": style.numbers(plates),
        "marker": {"size": 6, "color": "white", "line": {"color": "#333", "width": 1}},
        "hovertemplate": "One plate: %{y:.2f}<extra></extra>",
        "showlegend": False,
    }

"""Bars with a dot per plate: one strain across cultivations, or strains side by side."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wormdash.experiments import statistics
from wormdash.experiments.assay import AssayResult
from wormdash.experiments.published import Published
from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.files.links import href_to
from wormdash.model.quantity import number_text
from wormdash.model.strains import parse_strain

Done = Mapping[tuple[str, float], AssayResult]
_Spot = tuple[float, float, AssayResult | None]  # a bar's place, width and result
ERRORS = {"sem": "s.e.m.", "sd": "SD"}
_GROUPS = {
    "tested": "Simulated; the paper compares these with real worms",
    "prediction": "Simulated predictions",
    "addition": "wormdash's addition",
    "demonstration": "Demonstration",
}


def cultivation_bars(
    strain: str, cultivations: Sequence[float], chosen: float | None, done: Done
) -> Figure:
    data = []
    for x, salt in enumerate(cultivations):
        placed = [(float(x), done[strain, salt])] if (strain, salt) in done else []
        data += _series(salt, placed, 0.56, "ci", "sem")
    spots = [(x, 0.9, done.get((strain, salt))) for x, salt in enumerate(cultivations)]
    data.append(_caveats(spots, "<br>"))
    ticks = [f"<b>{salt:g}</b>" if salt == chosen else f"{salt:g}" for salt in cultivations]
    return style.figure(
        data,
        xaxis=_slots("Raised at (mM salt)", ticks),
        yaxis=_measure_axis("ci"),
        barmode="overlay",
        margin=style.fixed_margin(62, 16, 6, 42),
    )


def strain_bars(
    strains: Sequence[str],
    cultivations: Sequence[float],
    done: Done,
    measure: str = "ci",
    error: str = "sem",
    published: Mapping[tuple[str, float], Published] | None = None,
) -> Figure:
    """Tested strains come first, set apart from predictions."""
    evidence = {strain: parse_strain(strain).evidence for strain in strains}
    strains = sorted(strains, key=lambda strain: list(_GROUPS).index(evidence[strain]))
    width = 0.8 / len(cultivations)
    data = []
    places: dict[tuple[str, float], float] = {}
    for k, salt in enumerate(cultivations):
        row = {(strain, salt): n - 0.4 + (k + 0.5) * width for n, strain in enumerate(strains)}
        placed = [(x, done[condition]) for condition, x in row.items() if condition in done]
        data += _series(salt, placed, width, measure, error)
        places |= row
    spots: list[_Spot] = []
    for n, strain in enumerate(strains if measure == "ci" else ()):
        own = [(places[strain, salt], width, done.get((strain, salt))) for salt in cultivations]
        alike = len({result and result.caveat for *_, result in own}) == 1
        spots += [(n, 0.8, own[0][2])] if alike else own  # one label has room even on a phone
    data.append(_caveats(spots))
    if published:
        data.append(_published({x: published[c] for c, x in places.items() if c in published}))

    shapes, headings, start = [], [], 0
    for group, members in itertools.groupby(strains, evidence.get):
        end = start + len(list(members))
        above = {"yref": "paper", "yanchor": "bottom"}
        headings.append(
            style.note(f"<b>{_GROUPS[str(group)]}</b>", (start + end - 1) / 2, 1, **above)
        )
        if start:
            line = {"color": style.GREY, "dash": "dot", "width": 1.5}
            edge = {"x0": start - 0.5, "x1": start - 0.5, "yref": "paper", "y0": 0, "y1": 1}
            shapes.append({"type": "line", "line": line, **edge})
        start = end
    drawn = style.figure(
        data,
        xaxis=_slots("", list(map(style.strain_label, strains))),
        yaxis=_measure_axis(measure, f" ± {ERRORS[error]}"),
        barmode="overlay",
        shapes=shapes,
        annotations=headings,
        showlegend=True,
        margin={"l": 52, "r": 12, "t": 24, "b": 30},
    )
    drawn["layout"]["legend"] |= {"y": 0, "yanchor": "bottom", "title": {"text": "Raised at"}}
    return drawn


def _series(
    salt: float, placed: list[tuple[float, AssayResult]], width: float, measure: str, error: str
) -> list[dict[str, Any]]:
    """The bars of one cultivation, and the dots of their plates."""
    values = [getattr(result, measure) for _, result in placed]
    links = [href_to(result.assay) for _, result in placed]
    spread = getattr(statistics, error)
    bars = {
        "type": "bar",
        "name": f"{number_text(salt)} mM",
        "x": [x for x, _ in placed],
        "y": [float(plates.mean()) for plates in values],
        "width": width * 0.92,
        "error_y": {
            "array": list(map(spread, values)),
            "color": style.INK,
            "thickness": 1.3,
            "width": 9 if width > 0.5 else 4,
        },
        "marker": {"color": style.cultivation_colour(salt)},
        "customdata": links,
        "hovertext": [
            f"{style.strain_label(result.assay.strain)} raised at {salt:g} mM<br>"
            f"{statistics.mean_text(plates, '.3f')} (s.e.m.) {result.caveat}"
            for (_, result), plates in zip(placed, values, strict=True)
        ],
        "hoverinfo": "text",
    }
    offsets = np.linspace(-0.45, 0.45, max(map(len, values), default=0) + 2)[1:-1] * width
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": style.numbers([x + offset for x, _ in placed for offset in offsets]),
        "y": style.numbers([value for plates in values for value in plates]),
        "marker": {"size": 4.5, "color": "white", "line": {"color": "#333", "width": 0.8}},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return [bars, dots]


def _caveats(spots: Sequence[_Spot], gap: str = " ") -> dict[str, Any]:
    """Clear bars that say where an index is 0/0, and give a bar of no height something to click."""
    stuck = [(x, result) for x, _, result in spots if result and result.caveat]
    everyone = [result.totals["n_start"] == result.totals["n_total"] for _, result in stuck]
    return {
        "type": "bar",
        "x": [x for x, _ in stuck],
        "y": [0.95] * len(stuck),
        "base": 0.05,
        "width": [width for _, width, result in spots if result and result.caveat],
        "text": [
            f"no worm left{gap}the start" if all_stayed else f"a plate{gap}was 0/0"
            for all_stayed in everyone
        ],
        "textposition": "inside",
        "insidetextanchor": "start",
        "textfont": {"color": style.INK, "size": 11},
        "marker": {"color": style.CLEAR},
        "customdata": [href_to(result.assay) for _, result in stuck],
        "hoverinfo": "none",
        "showlegend": False,
    }


def _published(placed: Mapping[float, Published]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Published (Vidal-Saez et al. 2024)",
        "x": list(placed),
        "y": [value.mean for value in placed.values()],
        "marker": {
            "symbol": "diamond-open",
            "size": 11,
            "color": style.INK,
            "line": {"width": 1.5},
        },
        "hovertext": [f"Published: {v.mean:.3f} ± {v.sd:.3f} (SD)" for v in placed.values()],
        "hoverinfo": "text",
    }


def _slots(title: str, labels: list[str]) -> dict[str, Any]:
    count = len(labels)
    ticks = {"tickvals": list(range(count)), "ticktext": labels}
    return style.axis(
        title, range=[-0.5, count - 0.5], showgrid=False, ticklabeloverflow="allow", **ticks
    )


def _measure_axis(measure: str, error: str = "") -> dict[str, Any]:
    extent = {"range": [-1.08, 1.08], "dtick": 0.5} if measure == "ci" else {"rangemode": "tozero"}
    return style.axis(style.MEASURE_TITLES[measure] + error, zeroline=True, **extent)

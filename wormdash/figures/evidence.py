"""Measured distances from the salt peak, beside the model's."""

from collections.abc import Sequence
from typing import Any

from wormdash.experiments.evidence import EvidenceResult
from wormdash.experiments.evidence_text import base_name
from wormdash.figures import style
from wormdash.figures.style import Figure

_SYMBOLS = ("square-open", "diamond-open", "triangle-up-open", "circle-open")


def distances(result: EvidenceResult) -> Figure:
    """A row for each finding, with the mean ± SD over worms. Only measurements are filled."""
    rows = {f: scores for f, scores in result.by_finding().items() if f.is_distance}
    bases = result.evidence.bases
    spacing = 0.7 / (len(bases) + 1)

    def dots(n: int, name: str, values: Sequence[Any], sds: Sequence[Any], symbol: str) -> Figure:
        colour = style.strain_line(n)["color"]
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": list(values),
            "y": [row + spacing * (n - len(bases) / 2) for row in range(len(rows))],
            "error_x": {"array": list(sds), "color": colour, "thickness": 1.5, "width": 3},
            "marker": {"symbol": symbol, "size": 9, "color": colour, "line": {"color": colour}},
            "hovertemplate": f"{name}: %{{x:.1f}} mm<extra></extra>",
        }

    measured = [float(finding.expected) for finding in rows]
    authors = "; ".join(dict.fromkeys(finding.source.partition(",")[0] for finding in rows))
    data = [dots(0, f"Real worms ({authors})", measured, [f.sd for f in rows], "circle")]
    for n, base in enumerate(bases):
        values, sds = zip(*((own[n].value, own[n].sd) for own in rows.values()), strict=True)
        name = f"Simulated: {base_name(base)}"
        data.append(dots(n + 1, name, values, sds, _SYMBOLS[n % len(_SYMBOLS)]))
    stuck = [
        style.note("never left the start", score.value, y, xanchor="left", xshift=14)
        for row, scores in enumerate(rows.values())
        for score, y in zip(scores, (trace["y"][row] for trace in data[1:]), strict=True)
        if score.verdict == "no-verdict"
    ]
    return style.figure(
        data,
        annotations=stuck,
        xaxis=style.axis(
            "Distance from the salt peak (mm),<br>mean ± SD over worms", rangemode="tozero"
        ),
        yaxis=style.axis(
            tickvals=list(range(len(rows))),
            ticktext=[finding.id.removeprefix("peak-") for finding in rows],
            range=[len(rows) - 0.5, -0.5],
            showgrid=False,
        ),
        showlegend=True,
    )

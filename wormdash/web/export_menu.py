"""The Export menu, and the card with the code that reruns a view."""

from collections.abc import Mapping
from typing import Any

from dash import html

from wormdash.experiments.description import Description
from wormdash.files.exports import python_lines, shell_line
from wormdash.web.parts import region


def export_menu(table: str, figures: Mapping[str, str], tracks: bool = False) -> html.Details:
    """`table` says what the rows are; `figures` gives a label for each figure's name."""
    data = {"results.csv": f"{table} (CSV)", "results.json": "Results and settings (JSON)"}
    if tracks:
        data |= {"tracks.csv": "Traces of the shown worms (CSV)", "tracks.wcon": "Tracks (WCON)"}
    images = {
        f"{name}.{suffix}": f"{label} ({suffix.upper()})"
        for name, label in figures.items()
        for suffix in ("svg", "png")
    }

    def items(labels: Mapping[str, str]) -> list[html.Button]:
        return [html.Button(label, id={"export": name}) for name, label in labels.items()]

    action: Any = {"data-action": "code"}
    code = html.Button("Python and shell lines", **action)
    entries = html.Div([*items(data), html.Hr(), *items(images), html.Hr(), code])
    # Plain HTML: Mantine's menu breaks two of ARIA's rules.
    return html.Details([html.Summary("Export", className="button"), entries], className="menu")


def code_card(experiment: Description) -> html.Details:
    def block(title: str, code: str) -> html.Div:
        action: Any = {"data-action": "copy-code"}
        copy = html.Button(f"Copy {title}", className="button", **action)
        return html.Div([html.Pre(code), copy], className="code")

    blocks = [
        block("Python", python_lines(experiment)),
        block("shell line", shell_line(experiment)),
    ]
    summary = html.Summary("Reproduce this in Python or a shell")
    return html.Details([summary, region("code", blocks)], className="card", id="code")

"""The Export menu, and the card with the code that reruns a view."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from wormdash.experiments.description import Description
from wormdash.files.exports import python_lines, shell_line
from wormdash.web.parts import region


def export_menu(table: str, figures: Mapping[str, str], tracks: bool = False) -> dmc.Menu:
    """`table` says what the rows are; `figures` gives a label for each figure's name."""
    data = {"results.csv": f"{table} (CSV)", "results.json": "Results and settings (JSON)"}
    if tracks:
        data |= {"tracks.csv": "Traces of the shown worms (CSV)", "tracks.wcon": "Tracks (WCON)"}
    images = {
        f"{name}.{suffix}": f"{label} ({suffix.upper()})"
        for name, label in figures.items()
        for suffix in ("svg", "png")
    }

    def items(labels: Mapping[str, str]) -> list[dmc.MenuItem]:
        return [dmc.MenuItem(label, id={"export": name}) for name, label in labels.items()]

    code = dmc.MenuItem("Python and shell lines", **{"data-action": "code"})
    entries = [*items(data), dmc.MenuDivider(), *items(images), dmc.MenuDivider(), code]
    button = dmc.MenuTarget(dmc.Button("Export", variant="default"))
    return dmc.Menu([button, dmc.MenuDropdown(entries)], position="bottom-end")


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

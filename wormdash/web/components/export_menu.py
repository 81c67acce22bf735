"""The Export menu, and the card with the code that reruns a view."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from wormdash.experiments.description import Description
from wormdash.files.exports import python_lines, shell_line
from wormdash.web.components.blocks import action, region


def export_button(label: str, name: str, kind: str = "") -> html.Button:
    """`name` is one of the page's `files`, or a figure's with .svg or .png."""
    facts: Any = {"data-action": "export", "data-name": name}
    return html.Button(label, className=kind, **facts)


def movie_button(label: str, with_traces: bool = False) -> html.Button:
    """assets/modules/movie.mjs films what the page is playing."""
    facts: Any = {"data-action": "movie"} | ({"data-traces": ""} if with_traces else {})
    return html.Button(label, **facts)


def export_menu(
    table: str,
    figures: Mapping[str, str],
    more: Mapping[str, str] | None = None,
    movies: Sequence[html.Button] = (),
) -> html.Details:
    """`table` says what the rows are; `figures` and `more` give labels, by figure and by file."""
    data = {"results.csv": f"{table} (CSV)", "results.json": "Results and settings (JSON)"}
    data |= more or {}
    files = [export_button(label, name) for name, label in data.items()]
    return menu_of(files, figures, *movies, html.Hr(), action("Python and shell lines", "code"))


def menu_of(
    files: list[Any], figures: Mapping[str, str], *more: Any, kind: str = ""
) -> html.Details:
    """It is plain HTML, since Mantine's menu breaks two of ARIA's rules."""
    images = [
        export_button(f"{label} ({suffix.upper()})", f"{name}.{suffix}")
        for name, label in figures.items()
        for suffix in ("svg", "png")
    ]
    entries = html.Div([*files, html.Hr(), *images, *more])
    return html.Details(
        [html.Summary("Export", className="button"), entries], className=f"menu {kind}"
    )


def code_card(experiment: Description, what: str = "this") -> html.Details:
    def block(title: str, code: str) -> html.Div:
        return html.Div([html.Pre(code), action(f"Copy {title}", "copy-code")], className="code")

    blocks = [
        block("Python", python_lines(experiment)),
        block("shell line", shell_line(experiment)),
    ]
    summary = html.Summary(f"Reproduce {what} in Python or a shell")
    return html.Details([summary, region("code", blocks)], className="card", id="code")

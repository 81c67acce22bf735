"""The pieces that layouts are built from. The `update` callback finds them by their ids."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from dash import ALL, dcc, html
from dash.development.base_component import Component

from wormdash.experiments.tables import Cell, Table
from wormdash.figures import style
from wormdash.files.links import href_to

FIELDS = {"field": ALL, "kind": ALL}
_KINDS = {"field", "region", "slot", "figure"}
_CONFIG = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}
_BLANK = style.figure([], xaxis={"visible": False}, yaxis={"visible": False})


def components_in(node: Any) -> Iterator[tuple[str, str, Any]]:
    """The kind, name and component of each field, region, slot and figure of a layout."""
    if isinstance(node, list | tuple):
        for child in node:
            yield from components_in(child)
    elif isinstance(node, Component):
        id_ = getattr(node, "id", None)
        kinds = id_.keys() & _KINDS if isinstance(id_, dict) else set()
        yield from ((kind, node.id[kind], node) for kind in kinds)  # type: ignore[attr-defined]
        if "slot" not in kinds:
            yield from components_in(getattr(node, "children", None))


def field(name: str, kind: str = "plain") -> dict[str, str]:
    """The id of an input that edits the link's `name`. A "choice" also has changing `data`."""
    return {"field": name, "kind": kind}


def region(name: str, children: Any, shape: str | None = None, **props: Any) -> html.Div:
    """A part of the layout that follows the view. If it holds inputs or figures, give it a
    `shape`: it is then rebuilt only when that changes, and so keeps the keyboard focus."""
    return html.Div(children, id={"region": name}, **props, **{"data-shape": shape})  # type: ignore[arg-type]


def slot(name: str, **props: Any) -> html.Div:
    """A place for what the page's `draw` gives under `name`."""
    return html.Div(id={"slot": name}, **props)


def figure(name: str, label: str, static: bool = False) -> html.Div:
    """A graph for the figure that the page's `draw` gives under `name`. A `static` one has no
    hover labels, and is drawn sooner."""
    config: Any = _CONFIG | {"staticPlot": static}
    graph = dcc.Graph(id={"figure": name}, figure=_BLANK, config=config)
    attributes: Any = {"aria-label": label, "data-figure": name}
    return html.Div(graph, className="figure", role="img", **attributes)


def card(title: Any, *children: Any, tools: Any = None, kind: str = "") -> html.Section:
    head = html.Div([html.H2(title), tools], className="card-head") if title else None
    return html.Section([head, *children], className=f"card {kind}")


def workbench(controls: Sequence[Any], *results: Any) -> html.Div:
    """Controls on the left, results on the right."""
    labelled: Any = {"aria-label": "Controls"}
    return html.Div(
        [
            html.Section(
                [*controls, action("Back to the results", "to-results", "jump")],
                className="controls",
                **labelled,
            ),
            html.Div(list(results), className="results"),
        ],
        className="workbench",
    )


def headline(*tools: Any, protocol: str = "") -> html.Div:
    """The sentence that says what happened, from the slot `headline`, with buttons beside it and
    the protocol under it. `View.drawn` fills the warning."""
    sentence = slot("headline", className="headline", role="status")
    line = region("protocol", protocol, className="protocol")
    warning = slot("wash", className="wash", role="status")
    return html.Div([html.Div([sentence, *tools], className="lead"), line, warning])


def says(sentence: Any, detail: Any = "") -> list[Any]:
    return [html.H1(sentence), html.P(detail)]


def action(label: str, name: str, kind: str = "") -> html.Button:
    """A button that assets/main.mjs handles in the browser, by this name."""
    attributes: Any = {"data-action": name}
    return html.Button(label, className=f"button {kind}", **attributes)


def hint(text: Any) -> html.P:
    return html.P(text, className="hint")


def table(
    label: str, header: Sequence[Any], rows: Iterable[Sequence[Any]], stacks: bool = False
) -> html.Div:
    """A table that scrolls inside its own box, by keyboard too. One that `stacks` has each row as
    a block on a phone, with the headings beside the cells."""
    head = html.Thead(html.Tr([html.Th(name, scope="col") for name in header]))
    names: list[Any] = [{"data-label": name} if stacks else {} for name in header]
    body = html.Tbody(
        [
            html.Tr(
                [
                    html.Td(html.Div(c) if stacks else c, **n)
                    for c, n in zip(row, names, strict=False)
                ]
            )
            for row in rows
        ]
    )
    labelled: Any = {"aria-label": label}
    return html.Div(
        html.Table([head, body]),
        className="table stacks" if stacks else "table",
        role="region",
        tabIndex=0,
        **labelled,
    )


def result_table(label: str, built: Table, stacks: bool = False) -> list[Any]:
    """A table that the command line shows too, under its caption. Values link to their assays."""

    def content(cell: Cell) -> list[Any]:
        text = strain_name(cell.text) if cell.is_strain else cell.text
        value: Any = html.A(text, href=href_to(cell.opens)) if cell.opens else text
        if cell.share is not None:
            value = html.Div(value, className="chance", style={"--share": f"{cell.share:.0%}"})
        return [value, *(html.Small(italics(note)) for note in cell.notes)]

    caption = [hint(built.caption)] if built.caption else []
    rows = [list(map(content, row)) for row in built.rows]
    return [*caption, table(label, built.header, rows, stacks)] if rows else caption


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def italics(text: str) -> list[Any]:
    """Text with its *starred* gene names in italics."""
    return [html.I(part) if n % 2 else part for n, part in enumerate(text.split("*"))]


def strain_name(strain: str, wild_type: str = "wild type") -> Any:
    return wild_type if strain == "wt" else html.I(strain, className="strain")

"""The pathway as a diagram. On the Assay page, a script makes it follow the selected worm."""

from typing import Any, NamedTuple

from dash import html

from wormdash.model.parameters import PATHWAYS, steers
from wormdash.model.strains import parse_strain


class _Node(NamedTuple):
    signal: str
    name: str
    role: str
    pathway: str | None  # whose parameters act here
    link: str = ""  # what it does to the next node


_NODES = (
    _Node("salt", "Salt", "at the nose", None, "lowers"),
    _Node("gap", "cGMP − PKG", "detects change", "Salt sensing", "raises"),
    _Node("ca", "Calcium", "10-s pulse", "Calcium", "builds"),
    _Node("dag", "DAG", "10-min memory", "DAG memory", "switches"),
    _Node("glu", "Glutamate", "low or high", "Glutamate release", "excites or inhibits"),
    _Node("v_aib", "AIB", "turning neuron", "AIB interneuron", "triggers"),
    _Node("move", "Run or turn", "behaviour", "Movement"),
)


def circuit(strain: str = "wt", live: bool = False) -> html.Div:
    """Steering is drawn for a worm that steers, and in the still diagram that explains them all."""
    parsed = parse_strain(strain)
    sound = parse_strain("lifelike" if "lifelike" in parsed.mutants else "wt").parameters
    changes = {name: value for name, value in parsed.parameters.items() if value != sound[name]}
    parts: list[Any] = [html.Div("Sensory neuron ASER", className="aser")]
    for node in _NODES:
        lesions = [q.name for q in PATHWAYS.get(node.pathway or "", ()) if q.name in changes]
        parts.append(
            _node(node, {name: _direction(changes[name], sound[name]) for name in lesions}, live)
        )
        if node.link:
            parts.append(html.Div(html.Span(node.link), className=f"link from-{node.signal}"))
    parts.append(html.Div(html.Span("adds a pulse to"), className="bypass"))
    if steers(parsed.parameters) or not live:
        words = "steers (wormdash's addition)"
        parts.append(html.Div(html.Span(words), className="steering"))
    return html.Div(parts, className="circuit live" if live else "circuit")


def _node(node: _Node, lesions: dict[str, str], live: bool) -> html.Div:
    body = [html.B(node.name), html.Span(node.role, className="role")]
    if live:
        body += [html.Div(html.Div(), className="level"), html.Span(className="reading")]
    if lesions:
        words = [f"{name} {way}" for name, way in lesions.items()]
        text = words[0] if len(words) == 1 else f"{len(words)} edits"
        body.append(html.Span(text, className="lesion", title=", ".join(words)))
    kind = f"node at-{node.signal}" + (" lesioned" if lesions else "")
    return html.Div(body, className=kind)


def _direction(value: float, sound: float) -> str:
    return "off" if value == 0 else "up" if value > sound else "down"

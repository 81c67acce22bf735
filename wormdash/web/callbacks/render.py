"""From a view to the parts of its page that the browser lacks. What it has is never sent again."""

import json
import zlib
from typing import Any

from dash import html
from dash.development.base_component import Component

from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.figures.plate import along_axis
from wormdash.web.components.blocks import region
from wormdash.web.components.protocol_controls import shows_salt
from wormdash.web.components.questions import banner
from wormdash.web.compute.work import Work
from wormdash.web.page import AnyView, Drawn
from wormdash.web.stores import Answer, Progress


def _plain(value: Any) -> Any:
    return value.to_plotly_json() if isinstance(value, Component) else value.tolist()


class Renderer:
    """Fills in an Answer, by walking the layout for the ids that `blocks` gives."""

    def __init__(self, view: AnyView, sent: dict[str, int], answer: Answer) -> None:
        self._view, self._answer = view, answer
        self._drawn: Drawn = {}
        answer.sent = dict(sent)

    def new_page(self) -> None:
        layout = self._layout()
        self._walk(layout, rebuilt=True)
        self._answer.props.append(("page", {"children": layout}))

    def update(self, work: Work) -> None:
        """Compute a slice of the view, and add what has changed."""
        view, answer = self._view, self._answer
        try:
            self._drawn = view.page.draw(view, work)
            if isinstance(view.experiment, Protocol) and shows_salt(view.experiment):
                self._drawn["salt"] = along_axis(view.experiment.field)
            work.report(view.page.title.lower())
            answer.progress = Progress(done=work.done, total=work.total)
        except InputError as error:
            answer.progress = Progress(problem=str(error))
        self._walk(self._layout(), rebuilt=False)
        scene = self._drawn.get("scene", {})
        answer.scene = {k: part for k, part in scene.items() if self._is_news(f"scene:{k}", part)}

    def _layout(self) -> html.Div:
        view = self._view
        return html.Div([region("question", banner(view.question)), view.page.layout(view)])

    def _is_news(self, name: str, content: Any) -> bool:
        text = json.dumps(content, default=_plain)  # Plotly's encoder would parse it all again
        checksum, last = zlib.crc32(text.encode()), self._answer.sent.get(name)
        self._answer.sent[name] = checksum
        return checksum != last

    def _walk(self, node: Any, rebuilt: bool) -> None:
        """`rebuilt` says that the node is being sent whole, inside another."""
        if isinstance(node, list):
            for child in node:
                self._walk(child, rebuilt)
        elif isinstance(node, Component):
            id_ = getattr(node, "id", None)
            if isinstance(id_, dict):
                rebuilt = self._visit(node, id_, rebuilt)
            if not (isinstance(id_, dict) and "slot" in id_):
                self._walk(getattr(node, "children", None), rebuilt)

    def _visit(self, node: Any, id_: dict[str, str], rebuilt: bool) -> bool:
        answer, drawn = self._answer, self._drawn
        if name := id_.get("field"):
            answer.values.append((id_, node.value))
            answer.rebuilt += [name] * rebuilt
            if (
                id_["kind"] == "choice"
                and self._is_news(f"choices:{name}", node.data)
                and not rebuilt
            ):
                answer.props.append((id_, {"data": node.data}))
        elif name := id_.get("region"):
            # A region with a shape is left alone while that holds, so that focus and menus survive.
            if self._is_news(f"region:{name}", getattr(node, "data-shape", None) or node.children):
                answer.props += [] if rebuilt else [(id_, {"children": node.children})]
                return True
        elif (name := id_.get("slot", "")) in drawn:
            if self._is_news(f"slot:{name}", drawn[name]) and not rebuilt:
                answer.props.append((id_, {"children": drawn[name]}))
            node.children = drawn[name]
        elif (name := id_.get("figure", "")) in drawn and self._is_news(
            f"figure:{name}", drawn[name]
        ):
            answer.figures[name] = drawn[name]
        return rebuilt

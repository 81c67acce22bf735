"""The callback behind every view. A change of address or control comes in; the controls, figures
and text that differ go out. Until the results are all in, assets/modules/view.mjs calls it again.
"""

import json
import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, Patch, State, ctx, no_update

from wormdash.errors import InputError
from wormdash.web.callbacks.navigate import navigate
from wormdash.web.components.blocks import FIELDS, components_in
from wormdash.web.compute.work import SLICE, Work
from wormdash.web.page import Drawn
from wormdash.web.stores import Again, Progress, Shown

FIRST_SLICE = 0.2  # s. Shorter, so that something shows at once; enough for a default assay.

_PAGE = {
    "page": Output("page", "children"),
    "view": Output("view", "data"),
    "trail": Output("trail", "data"),
    "pathname": Output("url", "pathname"),
    "search": Output("url", "search"),
    "browser": Output("browser", "data"),
}
_PARTS = {
    "values": Output(FIELDS, "value"),
    "choices": Output(FIELDS | {"kind": "choice"}, "data"),
    "regions": Output({"region": ALL}, "children"),
    "slots": Output({"slot": ALL}, "children"),
    "figures": Output({"figure": ALL}, "figure"),
}


def register(app: Dash, new_work: Callable[[float], Work]) -> None:
    root = app.config.requests_pathname_prefix

    @app.callback(
        output=_PAGE | _PARTS,
        inputs=[
            Input("url", "pathname"),
            Input("url", "search"),
            Input(FIELDS, "value"),
            Input("again", "data"),
        ],
        state=[State("view", "data"), State("trail", "data"), State("digest", "data")],
        prevent_initial_call=True,
    )
    def update(*sent: Any) -> dict[str, Any]:
        pathname, search, _, again, stored, trail, digest = sent
        before = Shown.or_empty(stored)
        held = {each["id"]["field"]: each.get("value") for each in ctx.inputs_list[2]}
        if isinstance(ctx.triggered_id, dict) and (latest := ctx.triggered_id["field"]) in held:
            held[latest] = held.pop(latest)  # it is applied last, so that it wins
        address = f"./{str(pathname).removeprefix(root)}{search or ''}"
        view, shown, trail = navigate(before, address, held, trail)

        answer: dict[str, Any] = dict.fromkeys(_PAGE, no_update)
        has_moved = shown.at != before.at
        if has_moved:
            answer["trail"] = trail
        if has_moved and shown.history == "push":
            path, mark, query = view.link.removeprefix("./").partition("?")
            answer |= {"pathname": root + path, "search": mark + query}

        layout, drawn = view.layout(), {}
        is_new_page = not before.link or shown.page != before.page
        news = _News({} if is_new_page else before.checksums)
        if not is_new_page:  # else the browser builds the controls, and then asks for the results
            seconds = FIRST_SLICE if has_moved or not before.progress else SLICE
            if news.value("digest", digest) is not no_update and digest:
                seconds = 0  # what a new file shows by itself waits for no simulation
            work = new_work(seconds)
            try:
                drawn = replace(view, sent_digest=digest).drawn(work, Again.or_empty(again).widths)
                work.report(view.page.title.lower())
                shown.progress = Progress(done=work.done, total=work.total)
            except InputError as error:
                shown.progress = Progress(problem=str(error))

        _fill(layout, shown, drawn)
        parts = _changed_parts(layout, held, drawn, news)
        if is_new_page:
            answer |= {"page": layout, "browser": {}}
            parts = {}
        else:
            answer["browser"] = news.patch("browser", drawn.get("browser", {}))
        for output in _PARTS:
            names = (_name_of(each["id"]) for each in ctx.outputs_grouping[output])
            answer[output] = [parts.get((output, name), no_update) for name in names]
        shown.checksums = news.checksums
        return answer | {"view": shown.model_dump()}


def _fill(layout: Any, shown: Shown, drawn: Drawn) -> None:
    """Put results and refused text in their places, for where a whole region is sent. Note what
    each field is given, so that the next call can tell which were changed."""
    shown.fields = {}
    for kind, name, node in list(components_in(layout)):
        if kind == "field":
            shown.fields[name] = node.value
            node.value = shown.refused.get(name, node.value)
        elif kind == "figure" and name in drawn:
            node.figure = drawn[name]
        elif kind == "slot" and name in drawn:
            node.children = drawn[name]


def _changed_parts(
    layout: Any, held: dict[str, Any], drawn: Drawn, news: "_News"
) -> dict[tuple[str, str], Any]:
    """A value or `no_update` for each part of the layout, by its output and its name."""
    found = {}
    for kind, name, node in components_in(layout):
        if kind == "field":
            found["values", name] = no_update if node.value == held.get(name) else node.value
            if node.id["kind"] == "choice":
                found["choices", name] = news.value(f"choices {name}", node.data)
        elif kind == "region":
            shape = getattr(node, "data-shape", None)
            found["regions", name] = news.value(f"region {name}", node.children, shape)
        elif kind == "slot" and name in drawn:
            found["slots", name] = news.value(f"slot {name}", drawn[name])
        elif kind == "figure" and name in drawn:
            found["figures", name] = news.patch(f"figure {name}", drawn[name])
    return found


def _name_of(id_: dict[str, str]) -> str:
    return next(name for key, name in id_.items() if key != "kind")


class _News:
    """Tells from checksums what the browser already has, since redrawing that would take longer
    than the simulation."""

    def __init__(self, checksums: dict[str, int]) -> None:
        self.checksums = dict(checksums)

    def value(self, name: str, content: Any, shape: str | None = None) -> Any:
        text = json.dumps(shape or content, default=_as_json)
        last, self.checksums[name] = self.checksums.get(name), zlib.crc32(text.encode())
        return no_update if self.checksums[name] == last else content

    def patch(self, name: str, content: dict[str, Any]) -> Any:
        """Key by key: new labels on a plate do not send its salt again."""
        patch, is_news = Patch(), False
        for key, part in content.items():
            if self.value(f"{name} {key}", part) is not no_update:
                patch[key], is_news = part, True
        return patch if is_news else no_update


def _as_json(value: Any) -> Any:
    return value.to_plotly_json() if hasattr(value, "to_plotly_json") else value.tolist()

"""The callback that keeps address, controls and view in step. It never simulates.

The address changes (a visit, a link, Back) or a field does. Either gives a new view, or a message
while the last good view stays. The browser then writes the view's link to the address bar.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update
from dash.development.base_component import Component
from dash_mantine_components import Textarea, TextInput

from wormdash.errors import InputError
from wormdash.files.links import Values
from wormdash.model.strains import gene_notes
from wormdash.web.callbacks.addresses import locate, view_in
from wormdash.web.callbacks.changes import apply, spelled_out
from wormdash.web.callbacks.menu_links import menu
from wormdash.web.page import AnyView, Page
from wormdash.web.pages import PAGES
from wormdash.web.stores import Address, Change, Problem, Shown

_FIELDS = {"field": ALL, "kind": ALL}
_LISTS = ("values", "choices", "regions")  # the outputs that match many components


def register(app: Dash) -> None:
    app.callback(
        output={
            "page": Output("page", "children"),
            "view": Output("view", "data"),
            "problem": Output("problem", "data"),
            "values": Output(_FIELDS, "value"),
            "choices": Output({"field": ALL, "kind": "choice"}, "data"),
            "regions": Output({"region": ALL}, "children"),
        },
        inputs={
            "address": Input("address", "data"),
            "change": Input("change", "data"),
            "values": Input(_FIELDS, "value"),
        },
        state={"store": State("view", "data"), "problem": State("problem", "data")},
    )(_navigate)


def _navigate(
    address: object, change: object, values: list[Any], store: object, problem: object
) -> dict[str, Any]:
    ids = {name: [each["id"] for each in ctx.outputs_grouping[name]] for name in _LISTS}
    out: dict[str, Any] = dict.fromkeys(("page", "view", "problem"), no_update)
    out |= {name: [no_update] * len(ids[name]) for name in _LISTS}
    held = {id_["field"]: value for id_, value in zip(ids["values"], values, strict=False)}
    old = None
    with suppress(InputError):
        old = view_in(store)
    before = _parts(old.page.layout(old)) if old else {}

    triggers = list(ctx.triggered_prop_ids.values())
    if old is None or "address" in triggers:
        new, message = _visit(Address.or_empty(address).link, old)
        cause, out["problem"] = (
            "link" if message else "address",
            Problem(text=message, source="link").model_dump(),
        )
    else:
        changes = {k: v for k, v in held.items() if v != getattr(before.get(k), "value", v)}
        for name in (t["field"] for t in triggers if isinstance(t, dict)):
            if name in changes:
                changes[name] = changes.pop(name)  # the latest change has the last word
        if "change" in triggers:
            sent = Change.or_empty(change)
            changes[sent.name] = sent.value
        if not changes:  # fields have just appeared, or a bad one was put back
            return out | ({"problem": {}} if Problem.or_empty(problem).source == "field" else {})
        try:
            new, cause, out["problem"] = _changed(old, changes), list(changes)[-1], {}
        except InputError as error:
            # Typed text stays, to be corrected. A refused choice goes back, or it would lie.
            for n, name in enumerate(id_["field"] for id_ in ids["values"]):
                if (
                    name in changes
                    and name in before
                    and not isinstance(before[name], TextInput | Textarea)
                ):
                    out["values"][n] = before[name].value
            refusal = Problem(text=str(error), source="field", fields=list(changes))
            return out | {"problem": refusal.model_dump()}

    layout = new.page.layout(new)
    if old is None or new.page is not old.page:
        out["page"], rebuilt = layout, True
    else:
        rebuilt = _patch(out, ids, held, before, _parts(layout))
    shown = _shown(new, Shown.or_empty(store), cause, rebuilt)
    if cause == "address" and hasattr(new.experiment, "strain"):
        shown.note = " ".join(
            gene_notes(locate(Address.or_empty(address).link)[1].get("strain", ""))
        )
    return out | {"view": shown.model_dump()}


def _visit(link: str, old: AnyView | None) -> tuple[AnyView, str]:
    page, values = PAGES[""], Values()
    try:
        page, values = locate(link)
        return page.view(values), ""
    except InputError as error:
        if old:
            return old, str(error)
        return _salvaged(page, values), f"Part of this link was left out: {error}"


def _salvaged(page: Page[Any, Any], values: Values) -> AnyView:
    """The view with as many of the link's values as are good together."""
    kept: Values = {}
    for name in list(values)[:40]:
        with suppress(InputError):
            page.view(kept | {name: values[name]})
            kept[name] = values[name]
    return page.view(kept)


def _changed(old: AnyView, changes: dict[str, Any]) -> AnyView:
    values = spelled_out(old)
    for name, value in changes.items():
        if value is not None:
            apply(values, type(old.experiment), name, value)
    return old.page.view(values)


def _parts(layout: Any) -> dict[str, Any]:
    """The fields of a layout by name, and its regions by `region:` and name."""

    def walk(node: Any) -> Iterator[tuple[str, Component]]:
        if isinstance(node, list):
            for child in node:
                yield from walk(child)
        elif isinstance(node, Component):
            id_ = getattr(node, "id", None)
            if isinstance(id_, dict) and ("field" in id_ or "region" in id_):
                yield id_.get("field") or f"region:{id_['region']}", node
            yield from walk(getattr(node, "children", None))

    return dict(walk(layout))


def _patch(out: Any, ids: Any, held: Any, before: dict[str, Any], after: dict[str, Any]) -> bool:
    """Send only what differs, so that focus and open menus survive. True if figures were lost."""
    for n, id_ in enumerate(ids["values"]):
        if id_["field"] in after and after[id_["field"]].value != held.get(id_["field"]):
            out["values"][n] = after[id_["field"]].value
    for n, id_ in enumerate(ids["choices"]):
        data = [getattr(parts.get(id_["field"]), "data", None) for parts in (before, after)]
        if data[1] is not None and data[0] != data[1]:
            out["choices"][n] = data[1]
    rebuilt = False
    for n, id_ in enumerate(ids["regions"]):
        old, new = (parts.get(f"region:{id_['region']}") for parts in (before, after))
        if new is not None and _shape(old) != _shape(new):
            out["regions"][n] = new.children
            rebuilt |= getattr(new, "data-shape", None) is not None
    return rebuilt


def _shape(region: Any) -> str:
    return getattr(region, "data-shape", None) or repr(region)


def _shown(view: AnyView, before: Shown, cause: str, rebuilt: bool) -> Shown:
    links, trail = menu(view, before.trail)
    return Shown(
        link=view.link,
        page=view.page.path,
        title=view.page.title,
        cause=cause,
        menu=links,
        trail=trail,
        build=before.build + rebuilt,
    )

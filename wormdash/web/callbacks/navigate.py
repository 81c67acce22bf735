"""From an address or some changed fields to the next view. It never simulates.

What is good is taken. What is not gets a message, and the last good view stays.
"""

from contextlib import suppress
from typing import Any

from dash.development.base_component import Component
from dash_mantine_components import Textarea, TextInput

from wormdash.errors import InputError
from wormdash.files.links import Values
from wormdash.model.strains import gene_notes
from wormdash.web.callbacks.addresses import locate
from wormdash.web.callbacks.changes import apply, spelled_out
from wormdash.web.callbacks.menu_links import Trail
from wormdash.web.page import AnyView, Page
from wormdash.web.pages import PAGES
from wormdash.web.stores import Problem, Request, Shown

_MOST_TRIED = 40  # keys of a bad link, or changed fields, that are tried one by one


def navigate(request: Request, old: AnyView | None) -> tuple[AnyView, Shown, Problem]:
    trail, note = Trail(request.shown.trail), ""
    if old is None or request.changes is None:
        view, problem = _visit(request.address or "./", old)
        cause = "link" if problem.text else "address"
        if not problem.text and hasattr(view.experiment, "strain"):
            note = " ".join(gene_notes(locate(request.address or "./")[1].get("strain", "")))
    else:
        changes = {k: v for k, v in list(request.changes.items())[-_MOST_TRIED:] if v is not None}
        (view, problem), cause = _change(old, changes, trail), next(reversed(changes), "")
    trail.add(view)
    place = {"link": view.link, "page": view.page.path, "title": view.page.title}
    return (
        view,
        Shown(**place, cause=cause, note=note, menu=trail.menu(), trail=trail.links),
        problem,
    )


def _visit(link: str, old: AnyView | None) -> tuple[AnyView, Problem]:
    page, values = PAGES[""], Values()
    try:
        page, values = locate(link)
        return page.view(values), Problem()
    except InputError as error:
        if old:
            return old, Problem(text=str(error))
        return _salvaged(page, values), Problem(text=f"Part of this link was left out: {error}")


def _salvaged(page: Page[Any, Any], values: Values) -> AnyView:
    """The view with as many of the link's values as are good together."""
    kept: Values = {}
    for name in list(values)[:_MOST_TRIED]:
        with suppress(InputError):
            page.view(kept | {name: values[name]})
            kept[name] = values[name]
    return page.view(kept)


def _change(old: AnyView, changes: dict[str, Any], trail: Trail) -> tuple[AnyView, Problem]:
    """All the changes together or, if that fails, each that is good after those before it."""
    with suppress(InputError):
        return _changed(old, changes, trail), Problem()
    view, refused = old, {}
    for name, value in changes.items():
        try:
            view = _changed(view, {name: value}, trail)
        except InputError as error:
            refused[name] = str(error)
    # Typed text stays, to be corrected. A refused choice goes back, or it would lie.
    typed = _typed_fields(view.page.layout(view))
    still = [name for name in refused if name in typed]
    said = [refused[name] for name in refused if name in typed or name == next(reversed(changes))]
    return view, Problem(text=" ".join(dict.fromkeys(said)), fields=still)


def _changed(old: AnyView, changes: dict[str, Any], trail: Trail) -> AnyView:
    values = spelled_out(old)
    for name, value in changes.items():
        if name != "mode":
            apply(values, type(old.experiment), name, value)
    view = old.page.view(values)
    return trail.in_mode(view, changes["mode"]) if "mode" in changes else view


def _typed_fields(node: Any) -> set[str]:
    if isinstance(node, list):
        return {name for child in node for name in _typed_fields(child)}
    if isinstance(node, TextInput | Textarea):
        return {node.id["field"]} if "field" in node.id else set()
    return _typed_fields(getattr(node, "children", None)) if isinstance(node, Component) else set()

"""From an address or some changed fields to the next view. It never simulates.

What is good is taken. What is not gets a message, and the last good view stays.
"""

import time
from contextlib import suppress
from typing import Any

from dash_mantine_components import Textarea, TextInput

from wormdash.errors import InputError
from wormdash.files.links import Values
from wormdash.model.strains import gene_notes
from wormdash.web.callbacks.addresses import locate, view_at
from wormdash.web.callbacks.changes import apply, spelled_out
from wormdash.web.callbacks.menu_links import Trail
from wormdash.web.components.blocks import components_in
from wormdash.web.page import AnyView, Page
from wormdash.web.pages import PAGES
from wormdash.web.stores import Shown

_MOST_TRIED = 40  # keys of a bad link, or changed fields, that are tried one by one
_SAME_GESTURE = 1.0  # s. Nudges of a slider this close together make one history entry.


def navigate(
    before: Shown, address: str, held: dict[str, Any], links: object
) -> tuple[AnyView, Shown, list[str]]:
    """`held` is what each field holds, and `links` is the trail. Changes are found by comparing
    with `before`, because the answer to the call that they triggered may have been dropped."""
    old = None
    with suppress(InputError):
        old = view_at(before.link)
    changes = {k: v for k, v in held.items() if v is not None and v != before.fields.get(k)}
    changes = dict(list(changes.items())[-_MOST_TRIED:])
    # A replaced address reaches `dcc.Location` a moment after its view.
    is_here = address == before.address or (before.history, before.link) == ("replace", address)
    if old and is_here and changes == before.refused:
        return old, before.model_copy(update={"address": address}), []

    trail = Trail(links)
    if old and is_here:
        view, shown = _change(old, changes, trail)
        shown.changed = next(reversed(changes), "")
        is_nudge = shown.changed.endswith(".slider") and shown.changed == before.changed
        is_merged = is_nudge and time.time() - before.at < _SAME_GESTURE
        shown.history = "replace" if is_merged else "push"
    else:
        view, shown = _visit(address, old)
    shown.address = view.link if shown.history == "push" else address
    trail.add(view)
    shown.link, shown.page, shown.title = view.link, view.page.path, view.page.title
    shown.menu, shown.at = trail.menu(), time.time()
    return view, shown, trail.links


def _visit(link: str, old: AnyView | None) -> tuple[AnyView, Shown]:
    """A bad link stays in the address bar, to be corrected."""
    page, values = PAGES[""], Values()
    try:
        page, values = locate(link)
        view = page.view(values)
    except InputError as error:
        if old:
            return old, Shown(problem=str(error))
        return _salvaged(page, values), Shown(problem=f"Part of this link was left out: {error}")
    notes = gene_notes(values.get("strain", "")) if hasattr(view.experiment, "strain") else []
    return view, Shown(history="replace", note=" ".join(notes))


def _salvaged(page: Page[Any, Any], values: Values) -> AnyView:
    """The view with as many of the link's values as are good together."""
    kept: Values = {}
    for name in list(values)[:_MOST_TRIED]:
        with suppress(InputError):
            page.view(kept | {name: values[name]})
            kept[name] = values[name]
    return page.view(kept)


def _change(old: AnyView, changes: dict[str, Any], trail: Trail) -> tuple[AnyView, Shown]:
    """All the changes together or, if that fails, each that is good after those before it."""
    with suppress(InputError):
        return _changed(old, changes, trail), Shown()
    view, refused = old, {}
    for name, value in changes.items():
        try:
            view = _changed(view, {name: value}, trail)
        except InputError as error:
            refused[name] = str(error)
    # Typed text stays, to be corrected. A refused choice goes back, or it would lie.
    boxes = (
        each for each in components_in(view.layout()) if isinstance(each[2], TextInput | Textarea)
    )
    typed = {name: changes[name] for _, name, _ in boxes if name in refused}
    said = [refused[name] for name in refused if name in typed or name == next(reversed(changes))]
    return view, Shown(problem=" ".join(dict.fromkeys(said)), refused=typed)


def _changed(old: AnyView, changes: dict[str, Any], trail: Trail) -> AnyView:
    values = spelled_out(old)
    for name, value in changes.items():
        if name != "mode":
            apply(values, type(old.experiment), name, value)
    view = old.page.view(values)
    return trail.in_mode(view, changes["mode"]) if "mode" in changes else view

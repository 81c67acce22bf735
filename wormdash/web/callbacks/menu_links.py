"""What carries over from one page to the next."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from wormdash.errors import InputError
from wormdash.experiments.description import USUAL_CULTIVATIONS, as_text
from wormdash.experiments.protocol import Protocol
from wormdash.web.callbacks.addresses import view_at
from wormdash.web.callbacks.changes import spelled_out
from wormdash.web.page import AnyView
from wormdash.web.pages import PAGES


def carried(sources: Iterable[AnyView], target: AnyView) -> AnyView:
    """`target` as it was last seen, brought up to date with the views since then, oldest first."""
    new = target.experiment
    fields = dict(new)
    for old in (source.experiment for source in sources):
        if isinstance(old, Protocol) and isinstance(new, Protocol):
            fields |= old.protocol
        for name, usual in (("strain", ("wt",)), ("cultivation", USUAL_CULTIVATIONS)):
            if hasattr(old, name) and name in fields:
                fields[name] = _merged(getattr(old, name), fields[name], usual)
    try:
        return target.page.view(spelled_out(target) | {k: as_text(v) for k, v in fields.items()})
    except InputError:  # too much work for that page, or a sweep of another gradient's setting
        return target


def menu(view: AnyView, earlier: list[str]) -> tuple[dict[str, str], list[str]]:
    """The link for each page of the menu, and the trail: how each page was left, oldest first."""
    trail: dict[str, AnyView] = {}
    for link in [*earlier[-len(PAGES) :], view.link]:
        with suppress(InputError):
            seen = view_at(link)
            trail.pop(seen.page.path, None)
            trail[seen.page.path] = seen
    views, links = list(trail.values()), {}
    for path, page in PAGES.items():
        since = views[list(trail).index(path) + 1 :] if path in trail else views
        links[path] = carried(since, trail.get(path) or page.view({})).link
    return links, [each.link for each in views]


def _merged(old: Any, new: Any, usual: tuple[Any, ...]) -> Any:
    if isinstance(new, tuple):
        if isinstance(old, tuple):
            return old
        return new if old in new else (*usual, old)
    if isinstance(old, tuple):
        return new if new in old else old[-1]
    return old

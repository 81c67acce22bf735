"""What carries over from one page to the next."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from wormdash.errors import InputError
from wormdash.experiments.description import USUAL_CULTIVATIONS, as_text
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.sensitivity import PERCENT
from wormdash.model import notation
from wormdash.web.callbacks.addresses import view_at
from wormdash.web.callbacks.changes import spelled_out
from wormdash.web.page import AnyView
from wormdash.web.pages import PAGES

_USUAL = {"strain": ("wt",), "cultivation": USUAL_CULTIVATIONS}
_MODES: dict[str, dict[str, str]] = {
    "sweep": {},
    "sensitivity": {"percent": as_text(PERCENT.default)},
}
_LONGEST = 2 * len(PAGES)


class Trail:
    """How each page was last left, oldest first. The Sweep page counts once for each mode."""

    def __init__(self, links: object) -> None:
        self._views: list[AnyView] = []
        for link in links[-_LONGEST:] if isinstance(links, list) else ():
            with suppress(InputError):
                self.add(view_at(link))

    def add(self, view: AnyView) -> None:
        others = [each for each in self._views if _kind(each) != _kind(view)]
        self._views = [*others, replace(view, question=0)]

    @property
    def links(self) -> list[str]:
        return [view.link for view in self._views]

    def menu(self) -> dict[str, str]:
        """The link to each page."""
        links = {}
        for path, page in PAGES.items():
            seen = [n for n, view in enumerate(self._views) if view.page is page]
            target = self._views[seen[-1]] if seen else page.view({})
            since = self._views[seen[-1] + 1 if seen else 0 :]
            # A user's file is never put under another protocol by what they did elsewhere.
            links[path] = _carried(since, target, protocol=not (seen and page.takes_file)).link
        return links

    def in_mode(self, view: AnyView, mode: object) -> AnyView:
        """The Sweep page's other mode as it was last seen, under this view's protocol."""
        fresh = view.page.view(_MODES[notation.known(mode, _MODES, "analysis")])
        if _kind(fresh) == _kind(view):
            return view
        target = next((each for each in self._views if _kind(each) == _kind(fresh)), fresh)
        return replace(_carried([view], target, ("strain",)), display=view.display)


def _kind(view: AnyView) -> tuple[str, type]:
    return view.page.path, type(view.experiment)


def _carried(
    sources: Iterable[AnyView],
    target: AnyView,
    names: Iterable[str] = tuple(_USUAL),
    protocol: bool = True,
) -> AnyView:
    """`target` as it was last seen, brought up to date with the views since then, oldest first."""
    new = target.experiment
    fields = dict(new)
    for source in sources:
        old, opening = source.experiment, _opening(source.page.path)
        if old == opening and _method(opening) != _method(_opening(target.page.path)):
            continue  # an untouched example under its own method is no choice of the user's
        if protocol and isinstance(old, Protocol) and isinstance(new, Protocol):
            fields |= old.protocol
        for name in names:
            if hasattr(old, name) and name in fields:
                fields[name] = _merged(getattr(old, name), fields[name], _USUAL[name])
    if fields == dict(new):
        return target
    try:
        return target.page.view(spelled_out(target) | {k: as_text(v) for k, v in fields.items()})
    except InputError:  # too much work for that page, or a sweep of another gradient's setting
        return target


@cache
def _opening(path: str) -> Any:
    return PAGES[path].view({}).experiment


def _method(experiment: object) -> str:
    return getattr(experiment, "method", "paper")


def _merged(old: Any, new: Any, usual: tuple[Any, ...]) -> Any:
    if isinstance(new, tuple):
        if isinstance(old, tuple):
            return old
        return new if old in new else (*usual, old)
    if isinstance(old, tuple):
        return new if new in old else old[-1]
    return old

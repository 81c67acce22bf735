"""From a link that the browser sends to the view that it stands for."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from wormdash.errors import InputError, quoted
from wormdash.files.links import Values, read_query
from wormdash.web.page import AnyView, Page
from wormdash.web.pages import PAGES
from wormdash.web.stores import Shown


def locate(link: object) -> tuple[Page[Any, Any], Values]:
    """The page and values of a link that is relative to the dashboard's root."""
    if not isinstance(link, str) or not link.startswith("./"):
        raise InputError("The page sent an address that cannot be read. Reload it.")
    parts = urlsplit(link)
    path = parts.path.removeprefix("./").rstrip("/")
    if path not in PAGES:
        raise InputError(f"There is no page at {quoted('/' + path)}. Choose one from the menu.")
    return PAGES[path], read_query(parts.query)


def view_at(link: object) -> AnyView:
    page, values = locate(link)
    return page.view(values)


def view_in(shown: object, digest: object = None) -> AnyView:
    """The view in the `view` store."""
    return replace(view_at(Shown.or_empty(shown).link), sent_digest=digest)

"""The `view` store: the last good view, which the browser keeps and sends back."""

from typing import Any
from urllib.parse import urlsplit

from wormdash.errors import InputError, quoted
from wormdash.files.links import Values, read_query
from wormdash.web.page import Page, View
from wormdash.web.pages import PAGES


def locate(link: Any) -> tuple[Page, Values]:
    """The page and values of a link that is relative to the dashboard's root."""
    if not isinstance(link, str) or not link.startswith("./"):
        raise InputError("The page sent an address that cannot be read. Reload it.")
    parts = urlsplit(link)
    path = parts.path.removeprefix("./").rstrip("/")
    if path not in PAGES:
        raise InputError(f"There is no page at {quoted('/' + path)}. Choose one from the menu.")
    return PAGES[path], read_query(parts.query)


def view_at(link: Any, local: Any = None) -> View:
    page, values = locate(link)
    return page.view(values, local)


def entry(store: Any, name: str, kind: type) -> Any:
    """An entry of a store, or an empty one if the browser sent something else."""
    value = store.get(name) if isinstance(store, dict) else None
    return value if isinstance(value, kind) else kind()


def view_in(store: Any, local: Any = None) -> View:
    return view_at(entry(store, "link", str), local)

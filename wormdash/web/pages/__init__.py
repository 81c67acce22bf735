"""The pages, in the order of the menu."""

from typing import Any

from wormdash.web.page import Page
from wormdash.web.pages import assay, behaviour, compare, data, model, neuron, sweep

_PAGES: list[Page[Any, Any]] = [
    assay.PAGE,
    compare.PAGE,
    behaviour.PAGE,
    neuron.PAGE,
    sweep.PAGE,
    data.PAGE,
    model.PAGE,
]
PAGES: dict[str, Page[Any, Any]] = {page.path: page for page in _PAGES}

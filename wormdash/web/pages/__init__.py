"""The pages, in the order of the menu."""

from typing import Any

from wormdash.web.page import Page
from wormdash.web.pages import assay, behaviour, compare, data, model, neuron, sweep

PAGES: dict[str, Page[Any, Any]] = {
    module.PAGE.path: module.PAGE
    for module in (assay, compare, behaviour, neuron, sweep, data, model)
}

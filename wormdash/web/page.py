"""What a page is, and the view of it that a link describes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from wormdash.experiments.description import Description, as_text
from wormdash.files import links
from wormdash.model import notation
from wormdash.model.quantity import Quantity
from wormdash.web.compute import limits

if TYPE_CHECKING:
    from wormdash.web.compute.work import Work


class Option(NamedTuple):
    """A display option. It is in the link, but changing it reruns no simulation."""

    default: Any
    read: Callable[[str], Any]


def one_of(name: str, choices: Mapping[str, Any]) -> Option:
    """An option whose default is the first choice."""
    return Option(next(iter(choices)), lambda text: notation.known(text, choices, name))


def number(quantity: Quantity) -> Option:
    return Option(quantity.default, quantity.check)


@dataclass(frozen=True)
class View:
    page: "Page"
    experiment: Any  # the page's kind of Description
    display: Mapping[str, Any]  # the value of each of the page's options
    local: Any = None  # what the browser holds for this page and keeps out of links

    @property
    def values(self) -> links.Values:
        options = self.page.options
        changed = {k: as_text(v) for k, v in self.display.items() if v != options[k].default}
        return links.values_of(self.experiment) | changed

    @property
    def link(self) -> str:
        """Relative to the dashboard's root."""
        return f"./{self.page.path}?{links.write_query(self.values)}".removesuffix("?")


@dataclass(frozen=True)
class Page:
    """Pure functions of a view. `navigate` and `render` call them; a page needs no callback."""

    path: str
    title: str
    describe: Callable[[links.Values], Description]
    # Controls and empty places for results. It is built on every change, so it must be quick.
    layout: Callable[[View], Any]
    # What goes in each figure and slot of the layout, by name, from the results so far.
    draw: Callable[[View, "Work"], dict[str, Any]] = lambda view, work: {}
    options: Mapping[str, Option] = field(default_factory=dict)
    # Finished figures to download, by name, where those on the page will not do.
    stills: Callable[[View, "Work"], dict[str, Any]] | None = None

    def view(self, values: links.Values, local: Any = None) -> View:
        """Every link and callback passes through here, and so through validation and limits."""
        experiment = self.describe(values)
        limits.check(experiment)
        if "tracks" in self.options and "tracks" in values:
            limits.check_tracks(experiment, values["tracks"])
        display = {
            name: option.read(values[name]) if name in values else option.default
            for name, option in self.options.items()
        }
        return View(self, experiment, display, local)


def describer(path: str) -> Callable[[links.Values], Description]:
    """`describe` for a page whose links the command line can also run."""
    return lambda values: links.describe(links.kind_of(path, values), values)

"""What a page is, and the view of it that a link describes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import plotly.graph_objects as go
from dash import html
from dash.development.base_component import Component

from wormdash.experiments.description import Description, as_text
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.washes import wash_warning
from wormdash.figures import plate, style
from wormdash.files import links
from wormdash.web.components.blocks import region
from wormdash.web.components.protocol_controls import shows_salt
from wormdash.web.components.questions import QUESTION, banner
from wormdash.web.compute import limits
from wormdash.web.compute.work import Work
from wormdash.web.stores import Digest, Download, Upload


class Display(Description):
    """A page's display options. They are in the link, but changing one reruns no simulation."""

    headline = ()


E = TypeVar("E", bound=Description)
D = TypeVar("D", bound=Display)
OwnDigest = TypeVar("OwnDigest", bound=Digest)

# Figures and the contents of slots, by name. Under "browser" goes what the scripts need.
Drawn = dict[str, Any]


@dataclass(frozen=True)
class View(Generic[E, D]):
    page: "Page[E, D]"
    experiment: E
    display: D
    question: int = 0  # the class question that this view answers, from 1
    sent_digest: object = None  # as the browser sent it; see `digest`
    upload: Upload | None = None  # only when a file is asked for

    @property
    def values(self) -> links.Values:
        changed = {name: as_text(value) for name, value in self.display.essentials().items()}
        asked = {"question": str(self.question)} if self.question else {}
        return links.values_of(self.experiment) | changed | asked

    @property
    def link(self) -> str:
        """Relative to the dashboard's root."""
        return f"./{self.page.path}?{links.write_query(self.values)}".removesuffix("?")

    def layout(self) -> html.Div:
        return html.Div([region("question", banner(self.question)), self.page.layout(self)])

    def drawn(self, work: Work, widths: Mapping[str, float]) -> Drawn:
        """The results so far, with each figure in the form that suits its width in px."""
        drawn = self.page.draw(self, work)
        drawn["wash"] = wash_warning(self.experiment)
        if isinstance(self.experiment, Protocol) and shows_salt(self.experiment):
            drawn["salt"] = plate.along_axis(self.experiment.field)
        return drawn | {k: style.for_width(f, widths.get(k)) for k, f in figures_in(drawn).items()}

    def digest(self, kind: type[OwnDigest]) -> OwnDigest | None:
        """What this page's `read` made of the user's file, if there is one."""
        sent = self.sent_digest
        if sent is None or Digest.checked(sent).page != self.page.path:
            return None
        return kind.checked(sent)


AnyView = View[Any, Any]


def figures_in(drawn: Drawn) -> dict[str, style.Figure]:
    """A page may give a `go.Figure`, which gets the shared look, or the dictionary of one."""
    figures = {k: style.from_plotly(v) for k, v in drawn.items() if isinstance(v, go.Figure)}
    return figures | {k: v for k, v in drawn.items() if isinstance(v, dict) and "layout" in v}


@dataclass(frozen=True)
class Page(Generic[E, D]):
    """Pure functions of a view. The callbacks call them; a page needs no callback of its own."""

    path: str
    title: str
    describe: Callable[[links.Values], E]
    display: type[D]
    # Controls and empty places for results. It is built on every change, so it must be quick.
    layout: Callable[[View[E, D]], Component]
    # What goes in each figure and slot of the layout, from the results so far.
    draw: Callable[[View[E, D], Work], Drawn] = lambda view, work: {}
    # Finished figures to download, where those on the page will not do.
    stills: Callable[[View[E, D], Work], Drawn] | None = None
    # The other downloads, by the name of the button that asks for each.
    files: Mapping[str, Callable[[View[E, D], Work], Download]] = field(default_factory=dict)
    takes_file: bool = False  # its protocol then belongs to the file, and not to the other pages
    # For a file that goes through the `upload` callback. It is called when a choice changes too.
    read: Callable[[Upload, E], Digest] | None = None

    def view(self, values: links.Values) -> View[E, D]:
        """Every link and callback passes through here, and so through validation and limits."""
        experiment = self.describe(values)
        limits.check(experiment)
        question = int(QUESTION.check(values.get("question", 0)))
        return View(self, experiment, links.describe(self.display, values), question)

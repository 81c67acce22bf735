"""The Data page: a lab's own plate counts, explained against its own control."""

from typing import Any

from dash import html

from wormdash.experiments.protocol import Protocol
from wormdash.figures import style
from wormdash.files import links
from wormdash.web.components import blocks, upload
from wormdash.web.compute.work import Work
from wormdash.web.page import Drawn, Page, View
from wormdash.web.pages.data.analysis import analysis_of
from wormdash.web.pages.data.digest import CountsDigest, digest_of
from wormdash.web.pages.data.files import FILES
from wormdash.web.pages.data.layout import FIGURES, SLOTS, DataDisplay, layout
from wormdash.web.pages.data.reading import reading
from wormdash.web.pages.data.results import results

_EXAMPLE = "A simulated example, not real worms. Load your own plates below."


def _draw(view: View[Protocol, DataDisplay], work: Work) -> Drawn:
    digest = view.digest(CountsDigest) or CountsDigest(example=True)
    drawn: Drawn = dict.fromkeys(SLOTS) | dict.fromkeys(
        FIGURES, style.figure([{"type": "scatter"}])
    )
    analysis = analysis_of(digest, view.experiment, work)
    drawn |= results(analysis, view.display.marks == "stars") if analysis else {}

    sentence, detail = "Running the model…", _tally(digest, view.experiment)
    problem = [html.Span(digest.problem, className="warning")] if digest.problem else []
    if digest.waiting:
        sentence, detail = f"Reading {digest.name}…", []
    elif analysis:
        sentence, detail = analysis.results.headline, detail + problem
    elif not digest.example:
        sentence = (
            f"{digest.name} {'cannot be compared yet' if digest.plates else 'cannot be read yet'}"
        )
        detail = problem
    sheets = "sheet" in digest.controls and digest.controls["sheet"].options
    stage = upload.stage(
        file=not digest.example,
        table=digest.names or sheets or digest.questions,
        sheets=sheets,
        hidden=digest.has_hidden,
        unplaced=digest.unplaced,
        plates=digest.plates,
        **{name: drawn[name] for name in SLOTS},
    )
    return drawn | {
        "headline": blocks.says(sentence, detail),
        "stage": stage,
        "reading": reading(digest),
    }


def _tally(digest: CountsDigest, protocol: Protocol) -> list[Any]:
    if digest.example:
        return [html.Strong(_EXAMPLE)]
    said: list[Any] = [f"{digest.name}: {blocks.counted(digest.plates, 'plate')} read. "]
    if digest.skipped:
        rows = blocks.counted(digest.skipped, "row")
        said.append(html.Strong(f"{rows} skipped. "))
    if digest.questions:
        said.append(html.Strong(f"{blocks.counted(len(digest.questions), 'question')} below. "))
    if digest.unplaced:
        said.append(f"{digest.unplaced:,} give no cultivation. ")
    if protocol.method == "paper" and not protocol.edits_method:
        said.append("If you ran them for 45 minutes on plug plates, set Method to Bench assay.")
    return said


def _describe(values: links.Values) -> Protocol:
    """The link holds the protocol alone: the plates never go in it."""
    return links.describe(Protocol, values)


PAGE = Page(
    "data",
    "Data",
    _describe,
    DataDisplay,
    layout,
    _draw,
    files=FILES,
    takes_file=True,
    read=lambda sent, _: digest_of(sent),
)

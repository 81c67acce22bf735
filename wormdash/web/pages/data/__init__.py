"""The Data page: a lab's own plate counts, beside the model."""

from typing import Any

from dash import html

from wormdash.experiments.protocol import Protocol
from wormdash.figures import style
from wormdash.figures.measured import measured_bars
from wormdash.files import links
from wormdash.files.counts.roles import ROLES
from wormdash.inference.explanation import Explanation
from wormdash.inference.fit import Fit
from wormdash.web.components import blocks
from wormdash.web.compute.work import Work
from wormdash.web.page import Display, Page, View
from wormdash.web.pages.data.digest import PREVIEW_COLUMNS, CountsDigest, digest_of
from wormdash.web.pages.data.files import FILES
from wormdash.web.pages.data.layout import layout
from wormdash.web.pages.data.results import Analysis, with_names

_BARS = 3  # of the nearest named strains


class _LabProtocol(Protocol):
    """The link holds the protocol alone: the plates never go in it."""

    headline = ()


def _draw(view: View[Protocol, Display], work: Work) -> dict[str, Any]:
    drawn: dict[str, Any] = dict.fromkeys(("overview", "ranking", "edits", "reading", "stage"))
    drawn["bars"] = style.figure([{"type": "scatter"}])
    digest = view.digest(CountsDigest)
    if digest is None:
        invitation = "Which change in the circuit behaves like your mutant?"
        return drawn | {
            "headline": blocks.says(invitation, "Load your plate counts for hypotheses to test.")
        }

    drawn |= {"stage": _stage(digest), "reading": _reading(digest)}
    if not digest.strains:
        stopped = "cannot be compared yet" if digest.plates else "cannot be read yet"
        detail = html.Span(digest.problem, className="warning")
        return drawn | {"headline": blocks.says(f"{digest.name} {stopped}", detail)}

    analysis = Analysis(digest, view.experiment, work)
    explanation, name = analysis.explanation, analysis.measured.strain
    sentence = explanation.about_strains[0] if explanation else "Running the model's strains…"
    if explanation and not explanation.ranking.best.fits and explanation.edits:
        sentence += (
            " A single edit does." if explanation.edits[0].fit.fits else " Nor does an edit."
        )
    drawn["headline"] = blocks.says(
        [html.Span(f"{name}: ", className="strain"), *with_names(sentence)], _tally(digest)
    )
    drawn["bars"] = measured_bars(analysis.measured, _shown(explanation))
    drawn["overview"] = analysis.overview()
    if explanation:
        drawn |= {
            "ranking": analysis.ranking_table(explanation),
            "edits": analysis.edit_table(explanation),
        }
    return drawn


def _stage(digest: CountsDigest) -> html.Span:
    """Classes from which the stylesheet shows only the parts that have something to say."""
    has = {
        "file": True,
        "table": digest.names or digest.sheets,
        "sheets": len(digest.sheets) > 1,
        "plates": digest.plates,
        "unplaced": digest.unplaced,
        "ranking": digest.strains,
        "strains": len(digest.strains) > 1,
    }
    return html.Span(className=" ".join(f"has-{name}" for name in has if has[name]))


def _tally(digest: CountsDigest) -> list[Any]:
    source = "Simulated example, not real worms" if digest.example else digest.name
    said: list[Any] = [f"{source}: {blocks.counted(digest.plates, 'plate')} read. "]
    if digest.skipped:
        rows = blocks.counted(digest.skipped, "row")
        said.append(html.Strong(f"{rows} skipped; see the end of the page. "))
    if digest.unplaced:
        said.append(f"{digest.unplaced:,} give no cultivation. ")
    return said


def _shown(explanation: Explanation | None) -> list[Fit]:
    if explanation is None:
        return []
    ranking = explanation.ranking
    edit = [edit.fit for edit in explanation.edits or () if edit.fit.fits][:1]
    named = dict.fromkeys([*ranking.fits[:_BARS], ranking.fit("wt")])
    return [*named] if ranking.best.fits else [*edit, *named]


def _reading(digest: CountsDigest) -> list[Any]:
    role_of = {name: role for role, names in digest.mapping.items() for name in names}
    header = [
        [name[:40], html.Small(ROLES.get(role_of.get(name, ""), "not used"))]
        for name in digest.names[:PREVIEW_COLUMNS]
    ]
    notes = html.Ul([html.Li(note) for note in digest.notes], className="notes")
    preview = blocks.table("First rows", ["Row", *header, "Index as read"], digest.preview)
    return [notes if digest.notes else None, preview if digest.preview else None]


PAGE: Page[Protocol, Display] = Page(
    "data",
    "Data",
    lambda values: links.describe(_LabProtocol, values),
    Display,
    layout,
    _draw,
    files=FILES,
    read=lambda upload, _: digest_of(upload),
)

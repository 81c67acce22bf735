"""The Data page's downloads."""

from wormdash.errors import InputError
from wormdash.files.counts import Counts
from wormdash.files.counts.template import template_csv
from wormdash.files.tables import to_csv
from wormdash.web.compute.work import Work
from wormdash.web.page import AnyView
from wormdash.web.pages.data.digest import CountsDigest, Reading
from wormdash.web.pages.data.results import Analysis
from wormdash.web.pages.downloads import spreadsheet
from wormdash.web.stores import Download


def _counts(view: AnyView) -> Counts:
    if view.upload is None:
        raise InputError("There are no plates to export yet. Load a file.")
    reading = Reading(view.upload)
    return reading.counts(reading.table())


def _notes(view: AnyView, work: Work) -> Download:
    notes = ({"row": n.row, "skipped": n.skipped, "note": n.text} for n in _counts(view).notes)
    return spreadsheet("notes", to_csv(notes, ("row", "skipped", "note")))


def _ranking(view: AnyView, work: Work) -> Download:
    """Every strain's ranking, and the edits for the one on screen."""
    digest = view.digest(CountsDigest)
    if digest is None or not digest.strains:
        raise InputError("There is no ranking to export yet.")
    analysis = Analysis(digest, view.experiment, work)
    work.must_be_done()
    return spreadsheet("ranking", to_csv(analysis.rows()))


FILES = {
    "template": lambda view, work: spreadsheet("template", template_csv()),
    "plates": lambda view, work: spreadsheet("plates", _counts(view).to_csv()),
    "notes": _notes,
    "ranking": _ranking,
}

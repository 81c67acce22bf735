"""The Data page's downloads."""

from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.figures.report import Source, to_report
from wormdash.files.counts import Counts
from wormdash.files.counts.template import template_csv
from wormdash.files.counts_command import report_command
from wormdash.files.tables import to_csv
from wormdash.inference import lesion_analysis, plate_statistics
from wormdash.inference.answers import Answers
from wormdash.web.compute.work import Work
from wormdash.web.page import View
from wormdash.web.pages.data.analysis import Analysis, analysis_of, example_counts
from wormdash.web.pages.data.digest import CountsDigest, Reading
from wormdash.web.pages.data.layout import DataDisplay
from wormdash.web.pages.downloads import spreadsheet
from wormdash.web.stores import Download, Upload

_View = View[Protocol, DataDisplay]


def _counts(view: _View, work: Work) -> Counts:
    if view.upload:
        reading = Reading(view.upload)
        return reading.counts(reading.table(reading.sheets()))
    counts = example_counts(view.experiment, work)
    work.must_be_done()
    assert counts
    return counts


def _analysis(view: _View, work: Work) -> Analysis:
    digest = view.digest(CountsDigest) or CountsDigest(example=True)
    analysis = analysis_of(digest, view.experiment, work)
    work.must_be_done()
    if analysis is None:
        raise InputError(digest.problem or "The file is still being read. Then export again.")
    return analysis


def _statistics(view: _View, work: Work) -> Download:
    rows = _analysis(view, work).results.statistics.rows()
    return spreadsheet("statistics", to_csv(rows, plate_statistics.COLUMNS))


def _report(view: _View, work: Work) -> Download:
    results, counts = _analysis(view, work).results, _counts(view, work)
    sent = view.upload or Upload(name="The simulated example", is_pasted=True)
    reading = Reading(sent)
    options: dict[str, str | bool | None] = {
        "control": reading.control,
        "cultivation": reading.assumed,
        "assay": reading.assay,
        "no-search": True,
    }
    if sent.is_pasted:  # the only file is the one in the report, which needs no choice of columns
        options["denominator"] = counts.denominator
        command = report_command("plates.csv", view.experiment, {}, options)
    else:
        options |= {name: sent.choice(name) for name in ("sheet", "denominator")}
        options["keep-hidden"] = reading.keeps_hidden
        options |= {"undo-drag": reading.undo_drag, "no-undo-drag": reading.undo_drag is False}
        command = report_command(sent.name, view.experiment, reading.columns, options)
    source = Source(sent.name, command, is_example=view.upload is None)
    text = to_report(source, counts, results)
    return Download(name="wormdash-report.html", text=text)


def _lesions(view: _View, work: Work) -> Download:
    results = _analysis(view, work).results
    if not (found := results.answers and results.answers.lesions):
        raise InputError("Probabilities need a control and a cultivation. Choose or give them.")
    return spreadsheet("lesions", to_csv(found.rows(), lesion_analysis.COLUMNS))


def _ranking(view: _View, work: Work) -> Download:
    """The rankings on the page, and the edits for the strain that was searched."""
    analysis = _analysis(view, work)
    nearest = dict(analysis.results.answers.strains) if analysis.results.answers else {}
    if analysis.chosen and analysis.searched:
        nearest[analysis.chosen.label] = analysis.searched
    if not (rows := Answers(nearest, None).rows()):
        raise InputError("There is no ranking yet. Press “Search for a single edit” first.")
    return spreadsheet("ranking", to_csv(rows))


def _notes(view: _View, work: Work) -> Download:
    notes = (
        {"row": n.row, "skipped": n.skipped, "note": n.text} for n in _counts(view, work).notes
    )
    return spreadsheet("notes", to_csv(notes, ("row", "skipped", "note")))


FILES = {
    "template": lambda view, work: spreadsheet("template", template_csv()),
    "plates": lambda view, work: spreadsheet("plates", _counts(view, work).to_csv()),
    "notes": _notes,
    "ranking": _ranking,
    "statistics": _statistics,
    "lesions": _lesions,
    "report": _report,
}

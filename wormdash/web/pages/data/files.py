"""The Data page's downloads."""

from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.figures.report import Source, to_report
from wormdash.files.counts import Counts
from wormdash.files.counts.template import template_csv
from wormdash.files.counts_command import report_command
from wormdash.files.tables import to_csv
from wormdash.inference import findings
from wormdash.inference.answers import Answers
from wormdash.inference.lab import lab_of
from wormdash.web.compute.work import Work
from wormdash.web.page import Display, View
from wormdash.web.pages.data.analysis import Analysis, example_counts, in_force
from wormdash.web.pages.data.digest import CountsDigest, Reading
from wormdash.web.pages.downloads import spreadsheet
from wormdash.web.stores import Download, Upload

_View = View[Protocol, Display]


def _counts(view: _View, work: Work) -> Counts:
    if view.upload:
        reading = Reading(view.upload)
        return reading.counts(reading.table())
    counts = example_counts(view.experiment, work)
    work.must_be_done()
    assert counts
    return counts


def _analysed(view: _View, work: Work) -> tuple[Counts, Analysis, Answers]:
    counts, reading = _counts(view, work), Reading(view.upload or Upload())
    lab = lab_of(counts.plates, counts.denominator, reading.assumed, (), reading.control)
    protocol = in_force(view.experiment, view.upload is None)
    analysis = Analysis(lab, view.digest(CountsDigest) or CountsDigest(), protocol, work)
    work.must_be_done()
    assert analysis.answers
    return counts, analysis, analysis.answers


def _report(view: _View, work: Work) -> Download:
    counts, analysis, answers = _analysed(view, work)
    sent = view.upload or Upload(name="The simulated example", is_pasted=True)
    reading = Reading(sent)
    options: dict[str, str | bool | None] = {
        "control": reading.control,
        "cultivation": reading.assumed,
        "no-search": True,
    }
    if sent.is_pasted:  # the only file is the one in the report, which needs no choice of columns
        options["denominator"] = counts.denominator
        command = report_command("plates.csv", analysis.protocol, {}, options)
    else:
        options |= {name: sent.choice(name) for name in ("sheet", "denominator")}
        options["keep-hidden"] = reading.keeps_hidden
        command = report_command(sent.name, view.experiment, reading.columns, options)
    source = Source(sent.name, command, is_example=view.upload is None)
    text = to_report(source, counts, analysis.lab, analysis.protocol, answers)
    return Download(name="wormdash-report.html", text=text)


def _lesions(view: _View, work: Work) -> Download:
    found = _analysed(view, work)[2].lesions
    if found is None:
        raise InputError("The paper's strains have a ranking, not probabilities. Choose a control.")
    return spreadsheet("lesions", to_csv(found.rows(), findings.COLUMNS))


def _ranking(view: _View, work: Work) -> Download:
    """The rankings on the page, and the edits for the strain that was searched."""
    _, analysis, answers = _analysed(view, work)
    searched = {analysis.measured.label: analysis.searched} if analysis.searched else {}
    if not (rows := Answers(answers.strains | searched, None).rows()):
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
    "lesions": _lesions,
    "report": _report,
}

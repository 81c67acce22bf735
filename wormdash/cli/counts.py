"""`wormdash counts`."""

import dataclasses
import json
from pathlib import Path
from typing import Any

import click

from wormdash.cli import options
from wormdash.cli.counts_summary import answers_summary, statistics_summary
from wormdash.cli.reading import Reading, reading_options
from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import carry_out
from wormdash.figures.lab_results import LabResults
from wormdash.files.counts import Counts
from wormdash.files.counts.template import plates_csv, template_csv
from wormdash.files.counts_command import report_command
from wormdash.files.exports import FORMAT_VERSION
from wormdash.files.tables import to_csv
from wormdash.inference import lesion_analysis, plate_statistics
from wormdash.inference.answers import Answers, answer
from wormdash.inference.assay_kind import ASSAY_KINDS
from wormdash.inference.controls import NO_CONTROL
from wormdash.inference.example_plates import example_plates
from wormdash.inference.lab import Lab, lab_of, strains_called
from wormdash.inference.lesion_grid import usual_assays
from wormdash.inference.verdicts import AMONG_LISTED
from wormdash.version import ENGINE_VERSION, __version__


@click.command()
@click.argument("file", required=False)
@reading_options
@click.option(
    "--control",
    metavar="STRAIN",
    help=f"The strain to test against and calibrate on, or {NO_CONTROL} for the paper's own. "
    "[default: recognised by its name]",
)
@click.option("--strain", "strains", multiple=True, help="Compare only this strain of the file.")
@click.option("--cultivation", metavar="MM", help="Salt for the plates that give none.")
@click.option(
    "--assay",
    type=click.Choice(list(ASSAY_KINDS)),
    help="Fed worms on salt, starved worms, or another stimulus. A step is named only for salt. "
    "[default: judged from the file's words]",
)
@click.option(
    "--search/--no-search",
    default=None,
    help="Look for a single edit. [default: only where there is no control]",
)
@options.field_options(Protocol)
@click.option(
    "--format",
    "format_",
    type=click.Choice(["summary", "csv", "statistics", "lesions", "ranking", "json", "report"]),
    default="summary",
    show_default=True,
    help="csv is the plates as read, and statistics their means and tests; neither needs a "
    "simulation. lesions is the probabilities and ranking the nearest strains, as CSV. report is "
    "one HTML file.",
)
@click.option("--template", is_flag=True, help="Print an empty table to fill in.")
@click.option("--example", is_flag=True, help="Print simulated plates to try this on.")
@options.threads_option
def counts(
    file: str | None,
    reading: Reading,
    control: str | None,
    strains: tuple[str, ...],
    cultivation: str | None,
    assay: str | None,
    search: bool | None,
    format_: str,
    template: bool,
    example: bool,
    threads: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Test a lab's strains against its control, and say what may have changed.

    FILE is a CSV, TSV, Excel or Prism table of counts or indices, or - for standard input.
    """
    if (file is not None) + template + example != 1:
        raise InputError("Give one of FILE, --template and --example.")
    protocol = Protocol(**options.given(flags))
    if file is None:
        _print(template_csv() if template else plates_csv(carry_out(example_plates(protocol))))
        return
    read = reading.read(file, control)
    if format_ == "csv":
        _print(read.to_csv())
        return

    statistics = plate_statistics.statistics_of(read.plates, read.denominator, control, cultivation)
    results = LabResults(statistics.only(strains_called(strains, read.plates)), protocol)
    if format_ == "statistics":
        _print(statistics.methods + "\n", err=True)
        _print(to_csv(results.statistics.rows(), plate_statistics.COLUMNS))
        return

    lab = None
    if _has_cultivations(read, cultivation) or format_ in ("lesions", "ranking"):
        lab = lab_of(
            read.plates, read.denominator, cultivation, strains, control, assay, read.context
        )
    if format_ == "summary":  # at once, since the model takes a while
        _print(statistics_summary(results) + "\n")
    if lab:
        options.announce([protocol], {}, None, format_="")
        results = _with_answers(results, lab, search, format_, threads)

    if format_ == "summary":
        _print(answers_summary(results))
        return
    said = [protocol.protocol_line] if lab else []
    said += results.warnings + ([AMONG_LISTED] if results.diagnoses else [])
    _print("\n".join(said) + "\n", err=True)
    answers = results.answers or Answers({}, None)
    if format_ == "report":
        choices = {
            "control": control,
            "cultivation": cultivation,
            "assay": assay,
            "strain": strains,
        }
        searches: dict[str, Any] = {"search": search is True, "no-search": search is False}
        _print(_report(file, reading, choices | searches, read, results))
    elif format_ == "json":
        _print(_json(read, results, answers))
    elif format_ == "lesions" and answers.lesions:
        _print(to_csv(answers.lesions.rows(), lesion_analysis.COLUMNS))
    else:
        _print(to_csv(answers.rows()))


def _has_cultivations(read: Counts, assumed: str | None) -> bool:
    """Whether any plate has one. Those that have none are mentioned on standard error."""
    unplaced = sum(plate.cultivation is None for plate in read.plates) if assumed is None else 0
    if unplaced:
        _print(
            f"Plates with no cultivation are not put to the model ({unplaced}). For a salt assay, "
            "give it with --cultivation; standard NGM has about 50 mM.\n",
            err=True,
        )
    return unplaced < len(read.plates)


def _with_answers(
    results: LabResults, lab: Lab, search: bool | None, format_: str, threads: str | None
) -> LabResults:
    if format_ == "lesions":  # with no control there are still rows, though not reliable ones
        lab, search = lab.model_copy(update={"calibrates": True}), False
    expected = usual_assays(results.protocol, len(lab.cultivations)) if lab.calibrates else []
    with options.machines(sum(assay.worms for assay in expected), threads) as machine:
        stages = answer(lab, results.protocol, search, ranks=format_ in ("ranking", "json"))
        return dataclasses.replace(results, lab=lab, answers=carry_out(stages, **machine))


def _report(
    file: str, reading: Reading, flags: dict[str, Any], read: Counts, results: LabResults
) -> str:
    from wormdash.figures.report import Source, to_report

    name = "plates.csv" if file == "-" else Path(file).name
    if file == "-":  # the report holds the plates as read, which need no choice of columns
        reading = Reading({}, None, read.denominator)
    command = report_command(name, results.protocol, reading.columns, reading.flags() | flags)
    return to_report(Source(name, command), read, results)


def _print(text: str, err: bool = False) -> None:
    """As UTF-8 whatever the locale, since a lab's names can be in any script."""
    click.echo(text.encode(errors="replace"), nl=False, err=err)


def _json(read: Counts, results: LabResults, answers: Answers) -> str:
    found = answers.lesions
    calibrations = found.calibrations.values() if found else ()
    document = {
        "format": "wormdash-counts",
        "format_version": FORMAT_VERSION,
        "wormdash_version": __version__,
        "engine_version": ENGINE_VERSION,
        "protocol": results.protocol.model_dump(mode="json"),
        "columns": read.mapping,
        "layout": read.layout,
        "denominator": read.denominator,
        "notes": [dataclasses.asdict(note) for note in read.notes],
        "plates": read.rows(),
        "statistics": results.statistics.rows(),
        "methods": results.statistics.methods,
        "verdicts": {label: each._asdict() for label, each in results.verdicts.items()},
        "warnings": results.warnings,
        "calibrations": [
            {"condition": c.control.condition, "control": c.control.strain}
            | {"model_strain": str(c.strain)}
            | {"cultivation_mM": c.control.cultivations, "ci": c.control.ci.tolist()}
            | {"fitted_ci": c.fit.ci.round(4).tolist(), "missed_mM": c.missed}
            for c in calibrations
            if c.control
        ],
        "lesions": found.rows() if found else [],
        "candidates": answers.rows(),
        "hypotheses": {
            name: e.about_strains + e.about_edits for name, e in answers.strains.items()
        },
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"

"""`wormdash counts`."""

import dataclasses
import json
from pathlib import Path
from typing import Any

import click

from wormdash.cli import options
from wormdash.cli.counts_summary import answers_summary, plates_summary
from wormdash.cli.reading import Reading, reading_options
from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import carry_out
from wormdash.files.counts import Counts
from wormdash.files.counts.template import plates_csv, template_csv
from wormdash.files.counts_command import report_command
from wormdash.files.exports import FORMAT_VERSION
from wormdash.files.tables import to_csv
from wormdash.inference import findings, wording
from wormdash.inference.answers import Answers, answer
from wormdash.inference.atlas import worms_needed
from wormdash.inference.example_plates import example_plates
from wormdash.inference.lab import NO_CONTROL, lab_of
from wormdash.version import ENGINE_VERSION, __version__


@click.command()
@click.argument("file", required=False)
@reading_options
@click.option(
    "--control",
    metavar="STRAIN",
    help=f"The wild type to calibrate on, or {NO_CONTROL} to compare with the paper's own strains. "
    "[default: recognised by its name]",
)
@click.option("--strain", "strains", multiple=True, help="Compare only this strain of the file.")
@click.option("--cultivation", metavar="MM", help="Salt for the plates that give none.")
@click.option(
    "--search/--no-search",
    default=None,
    help="Look for a single edit. [default: only where there is no control]",
)
@options.field_options(Protocol)
@click.option(
    "--format",
    "format_",
    type=click.Choice(["summary", "csv", "lesions", "ranking", "json", "report"]),
    default="summary",
    show_default=True,
    help="csv is the plates as read, with no simulation. lesions is the probabilities and ranking "
    "the nearest strains, as CSV. report is one HTML file.",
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
    search: bool | None,
    format_: str,
    template: bool,
    example: bool,
    threads: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Say what changed in a lab's mutants, against its own control.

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

    unplaced = sum(plate.cultivation is None for plate in read.plates) if cultivation is None else 0
    if unplaced:
        advice = "Give it with --cultivation; standard NGM has about 50 mM"
        _print(f"Plates with no cultivation are not compared ({unplaced}). {advice}.\n", err=True)
    if unplaced == len(read.plates) and format_ in ("summary", "json"):
        _print(
            _json(read, protocol, Answers({}, None))
            if format_ == "json"
            else plates_summary(read) + "\n"
        )
        return

    lab = lab_of(read.plates, read.denominator, cultivation, strains, control)
    if format_ == "lesions":  # with no control there are still probabilities, though flatter ones
        lab, search = lab.model_copy(update={"calibrates": True}), False
    worms = worms_needed(protocol, len(lab.cultivations)) if lab.calibrates else 0
    with options.machines(worms, threads) as machine:
        ranks = format_ in ("ranking", "json")
        answers = carry_out(answer(lab, protocol, search, ranks), **machine)

    if format_ == "summary":
        _print(answers_summary(answers, protocol) + "\n")
        return
    _print("\n".join([protocol.protocol_line, *_warnings(answers)]) + "\n", err=True)
    if format_ == "report":
        from wormdash.figures.report import Source, to_report

        name = "plates.csv" if file == "-" else Path(file).name
        choices = {"control": control, "cultivation": cultivation}
        others: dict[str, Any] = {
            "strain": strains,
            "search": search is True,
            "no-search": search is False,
        }
        if file == "-":  # the report holds the plates as read, which need no choice of columns
            reading = Reading({}, None, read.denominator)
        command = report_command(
            name, protocol, reading.columns, reading.flags() | choices | others
        )
        _print(to_report(Source(name, command), read, lab, protocol, answers))
    elif format_ == "json":
        _print(_json(read, protocol, answers))
    elif format_ == "lesions" and answers.lesions:
        _print(to_csv(answers.lesions.rows(), findings.COLUMNS))
    else:
        _print(to_csv(answers.rows()))


def _print(text: str, err: bool = False) -> None:
    """As UTF-8 whatever the locale, since a lab's names can be in any script."""
    click.echo(text.encode(errors="replace"), nl=False, err=err)


def _warnings(answers: Answers) -> list[str]:
    return wording.warnings(answers.lesions) if answers.lesions else [wording.UNCALIBRATED]


def _json(read: Counts, protocol: Protocol, answers: Answers) -> str:
    found = answers.lesions
    calibrations = found.calibrations.items() if found else ()
    document = {
        "format": "wormdash-counts",
        "format_version": FORMAT_VERSION,
        "wormdash_version": __version__,
        "engine_version": ENGINE_VERSION,
        "protocol": protocol.model_dump(mode="json"),
        "columns": read.mapping,
        "layout": read.layout,
        "denominator": read.denominator,
        "notes": [dataclasses.asdict(note) for note in read.notes],
        "plates": read.rows(),
        "warnings": _warnings(answers) if answers.strains else [],
        "calibrations": [
            {"condition": name, "control": c.control.strain, "model_strain": str(c.strain)}
            | {"cultivation_mM": c.control.cultivations, "ci": c.control.ci.tolist()}
            | {"fitted_ci": c.fit.ci.round(4).tolist(), "missed_mM": c.missed}
            for name, c in calibrations
            if c.control
        ],
        "lesions": found.rows() if found else [],
        "candidates": answers.rows(),
        "hypotheses": {
            name: e.about_strains + e.about_edits for name, e in answers.strains.items()
        },
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"

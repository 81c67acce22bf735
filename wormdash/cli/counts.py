"""`wormdash counts`."""

import dataclasses
import json
import sys
import textwrap

import click

from wormdash.cli import options
from wormdash.cli.counts_summary import plates_summary, strain_summary
from wormdash.errors import InputError, quoted
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.running.stages import carry_out
from wormdash.files.counts import Counts, read_counts
from wormdash.files.counts.notes import ColumnError, listed, note_lines
from wormdash.files.counts.roles import ROLES
from wormdash.files.counts.template import plates_csv, template_csv
from wormdash.files.exports import FORMAT_VERSION
from wormdash.files.tables import to_csv
from wormdash.inference import wording
from wormdash.inference.example_plates import simulated_plates
from wormdash.inference.explanation import Explanation, comparable, explain_all
from wormdash.inference.measured import DEFAULT_DENOMINATOR, DENOMINATORS
from wormdash.version import ENGINE_VERSION, __version__


@click.command()
@click.argument("file", required=False)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    help=f"Roles: {', '.join(ROLES)}. A+B adds columns up; no header means no column.",
)
@click.option("--sheet", help="A workbook's sheet, by name or number.")
@click.option("--encoding", help="The code page of a text file that is not Unicode, as in cp1250.")
@click.option(
    "--denominator",
    type=click.Choice(list(DENOMINATORS)),
    default=DEFAULT_DENOMINATOR,
    show_default=True,
    help="; ".join(f"{name}: {meaning}" for name, meaning in DENOMINATORS.items()) + ".",
)
@click.option("--strain", "strains", multiple=True, help="Compare only this strain of the file.")
@click.option("--cultivation", metavar="MM", help="Salt for the plates that give none.")
@click.option("--search/--no-search", default=True, help="Look for a single edit. [default: on]")
@options.field_options(Protocol)
@click.option(
    "--format",
    "format_",
    type=click.Choice(["summary", "csv", "ranking", "json"]),
    default="summary",
    show_default=True,
    help="csv is the plates as read, with no simulation; ranking is the candidates, as CSV.",
)
@click.option("--template", is_flag=True, help="Print an empty table to fill in.")
@click.option("--example", is_flag=True, help="Print simulated plates to try this on.")
@options.threads_option
def counts(
    file: str | None,
    columns: tuple[str, ...],
    sheet: str | None,
    encoding: str | None,
    denominator: str,
    strains: tuple[str, ...],
    cultivation: str | None,
    search: bool,
    format_: str,
    template: bool,
    example: bool,
    threads: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Compare a lab's plate counts with the model.

    FILE is a CSV, TSV or Excel table with one row per plate, or - for standard input.
    """
    if (file is not None) + template + example != 1:
        raise InputError("Give one of FILE, --template and --example.")
    if file is None:
        _print(template_csv() if template else plates_csv(carry_out(simulated_plates())))
        return
    protocol = Protocol(**options.given(flags))
    source = sys.stdin.buffer if file == "-" else file
    try:
        read = read_counts(source, _choices(columns), sheet, denominator, encoding)
    except ColumnError as error:
        raise InputError(f"{error}\nChoose columns with --column ROLE=HEADER.") from None
    _print("\n".join([_how_read(read), *note_lines(read.notes)]) + "\n", err=True)
    if format_ == "csv":
        _print(read.to_csv())
        return

    unplaced = sum(plate.cultivation is None for plate in read.plates) if cultivation is None else 0
    if unplaced:
        advice = "Give it with --cultivation; standard NGM has about 50 mM"
        _print(f"Plates with no cultivation are not compared ({unplaced}). {advice}.\n", err=True)
    found = {}
    if unplaced < len(read.plates) or format_ == "ranking":
        stages = explain_all(
            comparable(read.plates, cultivation, strains), protocol, read.denominator, search
        )
        with options.machines(0, threads) as machine:
            found = carry_out(stages, **machine).strains
    if format_ == "json":
        _print(_json(read, protocol, found))
    elif format_ == "ranking":
        _print(to_csv(row for explanation in found.values() for row in explanation.rows()))
    elif found:
        parts = [strain_summary(explanation, protocol) for explanation in found.values()]
        _print("\n\n".join([*parts, textwrap.fill(wording.CAUTION, 88)]) + "\n")
    else:
        _print(plates_summary(read) + "\n")


def _print(text: str, err: bool = False) -> None:
    """As UTF-8 whatever the locale, since a lab's names can be in any script."""
    click.echo(text.encode(errors="replace"), nl=False, err=err)


def _choices(columns: tuple[str, ...]) -> dict[str, list[str]]:
    choices: dict[str, list[str]] = {}
    for column in columns:
        role, equals, header = column.partition("=")
        if not equals:
            raise InputError(
                f"--column must be ROLE=HEADER, as in high=Cue_N, not {quoted(column)}."
            )
        choices.setdefault(role.strip().lower(), []).append(header)
    return choices


def _how_read(read: Counts) -> str:
    used = (f"{role}={'+'.join(map(quoted, names))}" for role, names in read.mapping.items())
    over = f" The index is over {DENOMINATORS[read.denominator]}." if "high" in read.mapping else ""
    unused = f" Not used: {listed(read.unused, 20)}." if read.unused else ""
    return f"Plates read: {len(read.plates):,}. Columns: {', '.join(used)}.{unused}{over}"


def _json(read: Counts, protocol: Protocol, found: dict[str, Explanation]) -> str:
    document = {
        "format": "wormdash-counts",
        "format_version": FORMAT_VERSION,
        "wormdash_version": __version__,
        "engine_version": ENGINE_VERSION,
        "protocol": protocol.model_dump(mode="json"),
        "columns": read.mapping,
        "denominator": read.denominator,
        "notes": [dataclasses.asdict(note) for note in read.notes],
        "plates": read.rows(),
        "candidates": [row for explanation in found.values() for row in explanation.rows()],
        "hypotheses": {name: each.about_strains + each.about_edits for name, each in found.items()},
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"

"""`wormdash evidence`."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

import click

from wormdash.cli import options, output
from wormdash.experiments import evidence_text as text
from wormdash.experiments.evidence import (
    Evidence,
    EvidenceResult,
    Score,
    disagreements,
    judged,
)
from wormdash.experiments.findings import RULE, Finding
from wormdash.experiments.runner import run_assays
from wormdash.experiments.stages import carry_out
from wormdash.files.links import link_to
from wormdash.files.tables import to_csv

_WIDTH = 100


@click.command(epilog=RULE)
@options.field_options(Evidence)
@click.option(
    "--format",
    "format_",
    type=click.Choice(["summary", "csv"]),
    default="summary",
    show_default=True,
    help="csv has a row for each finding and base worm.",
)
@options.figure_option
@options.threads_option
def evidence(
    format_: str, figure: Path | None, threads: str | None, **flags: tuple[str, ...]
) -> None:
    """Score the model against published findings on real worms."""
    experiment = Evidence(**options.given(flags))
    options.announce([experiment], flags, None, format_)
    save_figure = output.figure_saver(figure)
    assays = experiment.assays()
    with options.machines(sum(a.worms * a.plates for a in assays), threads) as machine:
        result = judged(experiment, run_assays(assays, **machine))
    if format_ == "csv":
        rows = (
            row | _links(score) for row, score in zip(result.rows(), result.scores, strict=True)
        )
        click.echo(to_csv(rows), nl=False)
        output.warn([text.counts_sentence(result), text.caveat()])
    else:
        click.echo("\n\n".join(_summary(result)) + "\n")
        with options.machines(None, threads) as machine:
            found = carry_out(disagreements(experiment), **machine)
        table = text.disagreement_table(experiment, found)
        click.echo(f"{_heading(text.DISAGREEMENTS)}\n\n{output.table_text(table)}")
    save_figure(result)


def _links(score: Score) -> dict[str, str]:
    link, versus, *_ = *("/" + link_to(assay) for assay in score.assays), "", ""
    return {"link": link, "versus_link": versus}


def _summary(result: EvidenceResult) -> Iterator[str]:
    for heading, findings in text.grouped(result).items():
        yield _heading(heading)
        yield from ("\n".join(_lines(finding, scores)) for finding, scores in findings.items())
    yield _heading("Counts")
    yield output.table_text(text.counts_table(result))
    yield _filled(text.counts_sentence(result))
    yield _filled(f"{text.caveat()} {RULE} {text.BORDERLINE} {result.evidence.protocol_line}")


def _lines(finding: Finding, scores: list[Score]) -> Iterator[str]:
    yield _filled(f"{finding.id}: {finding.statement}")
    yield _filled(f"Source: {text.source_text(finding)}", "  ")
    if not finding.assays:
        yield _filled(finding.assumptions, "  ")
        return
    yield _filled(f"Assumptions: {finding.assumptions or 'None.'}", "  ")
    rows = (
        [text.base_name(score.base), text.value_text(score), text.verdict_text(score)]
        for score in scores
    )
    table = output.aligned(["real worms", text.expected_text(finding), ""], rows)
    yield textwrap.indent(table, "    ")
    for score in scores:
        yield f"  Watch {score.base}: " + " against ".join(filter(None, _links(score).values()))


def _heading(title: str) -> str:
    return f"{title}\n{'=' * len(title)}"


def _filled(paragraph: str, indent: str = "") -> str:
    return textwrap.fill(
        paragraph, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )

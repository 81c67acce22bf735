"""`wormdash sensitivity`."""

import textwrap
from pathlib import Path

import click

from wormdash.cli import options, output
from wormdash.experiments.result import Row
from wormdash.experiments.run import run
from wormdash.experiments.sensitivity import RANKING_NOTE, SIZES_NOTE, Sensitivity, ranked
from wormdash.experiments.tables import sensitivity_table


@click.command(epilog=SIZES_NOTE)
@options.field_options(Sensitivity)
@options.output_options()
@options.machine_options
def sensitivity(
    link: str | None,
    format_: str,
    figure: Path | None,
    threads: str | None,
    scheduler: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Rank parameters by their effect on the chemotaxis index."""
    start: Sensitivity = options.starting_point((Sensitivity,), link)
    experiment = start.replace(**options.given(flags))
    options.announce([experiment], flags, link, format_)
    if output.print_code(format_, [experiment]):
        return
    save_figure = output.figure_saver(figure)
    worms = sum(assay.worms * assay.plates for assay in experiment.assays())
    with options.machines(worms, threads, scheduler) as machine:
        result = run(experiment, **machine)
    output.print_results(
        format_, [(experiment, result)], lambda: _summary(experiment, result.rows())
    )
    save_figure(result)


def _summary(experiment: Sensitivity, rows: list[Row]) -> str:
    table = output.table_text(sensitivity_table(experiment, ranked(rows)))
    return "\n\n".join(
        [experiment.protocol_line, table, textwrap.fill(f"{RANKING_NOTE} {SIZES_NOTE}", 88)]
    )

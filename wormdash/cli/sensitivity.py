"""`wormdash sensitivity`."""

import textwrap
from pathlib import Path

import click

from wormdash.cli import options, output
from wormdash.experiments.result import Row
from wormdash.experiments.run import run
from wormdash.experiments.sensitivity import METHOD, READING, WAYS, Sensitivity, ranked, shift_in


@click.command(epilog=METHOD)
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
        format_,
        [(experiment, result)],
        lambda: f"{experiment.protocol_line}\n\n{_summary(result.rows())}",
    )
    save_figure(experiment, result)


def _summary(rows: list[Row]) -> str:
    header = ["parameter", "lowered to", "raised to", "cultivation", "chemotaxis index"]
    lines = (
        [
            row["parameter"],
            f"{row['value_lowered']:.5g}",
            f"{row['value_raised']:.5g}",
            f"{row['cultivation_mM']:g} mM",
            "0/0" if row["caveat"] else f"{row['ci']:+z.2f}",
            *(shift_in(row, way).text("+z.2f") for way in WAYS),
        ]
        for row in ranked(rows)
    )
    table = output.aligned([*header, "change if lowered", "if raised"], lines)
    return f"{table}\n\n{textwrap.fill(f'{READING} {METHOD}', 88)}"

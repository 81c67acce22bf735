"""`wormdash step`."""

from pathlib import Path

import click

from wormdash.cli import options, output
from wormdash.experiments.peaks import PEAK_HEADER, peak_table
from wormdash.experiments.running.run import run
from wormdash.experiments.step import Step


@click.command()
@options.field_options(Step)
@options.preset_option(Step)
@options.output_options()
def step(
    link: str | None,
    preset: str | None,
    format_: str,
    figure: Path | None,
    **flags: tuple[str, ...],
) -> None:
    """Hold a worm still and change the salt."""
    experiment: Step = options.starting_point((Step,), link, preset).replace(**options.given(flags))
    options.announce([experiment], flags, link, format_)
    if output.print_code(format_, [experiment]):
        return
    save_figure = output.figure_saver(figure)
    result = run(experiment)
    output.print_results(
        format_,
        [(experiment, result)],
        lambda: f"{experiment.protocol_line}\n\n{output.aligned(PEAK_HEADER, peak_table(result))}",
    )
    save_figure(experiment, result)

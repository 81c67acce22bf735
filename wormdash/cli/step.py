"""`wormdash step`."""

from pathlib import Path

import click

from wormdash.cli import options, output
from wormdash.experiments import peaks
from wormdash.experiments.run import run
from wormdash.experiments.step import Step, StepResult
from wormdash.files.sbml import to_sbml


@click.command()
@options.field_options(Step)
@options.preset_option(Step)
@options.output_options("sbml")
def step(
    link: str | None,
    preset: str | None,
    format_: str,
    figure: Path | None,
    **flags: tuple[str, ...],
) -> None:
    """Hold a worm still and change the salt, in steps or along any time course."""
    experiment: Step = options.starting_point((Step,), link, preset).replace(**options.given(flags))
    options.announce([experiment], flags, link, format_)
    if output.print_code(format_, [experiment]):
        return
    save_figure = output.figure_saver(figure)
    if format_ == "sbml":
        click.echo(to_sbml(experiment), nl=False)
        if figure:
            save_figure(run(experiment))
        return
    if format_ == "json" and experiment.cut_short:  # the other formats show the protocol line
        click.echo(experiment.cut_short, err=True)
    result = run(experiment)
    output.print_results(format_, [(experiment, result)], lambda: _summary(result))
    save_figure(result)


def _summary(result: StepResult) -> str:
    table = output.aligned(peaks.PEAK_HEADER, peaks.peak_table(result))
    notes = [peaks.NEGATIVE_GLUTAMATE] if peaks.glutamate_goes_negative(result) else []
    return "\n\n".join([result.step.protocol_line, table, *notes])

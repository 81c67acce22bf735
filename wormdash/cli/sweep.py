"""`wormdash sweep`."""

import itertools
from pathlib import Path

import click

from wormdash.cli import options, output
from wormdash.errors import InputError
from wormdash.experiments.assay import AssayResult
from wormdash.experiments.run import run
from wormdash.experiments.runner import run_assays
from wormdash.experiments.sweep import Sweep
from wormdash.experiments.tables import sweep_table
from wormdash.files.sweep_file import SweepFile

MOST_IN_MEMORY = 100_000  # points; more must go to a file


@click.command()
@options.field_options(Sweep)
@options.preset_option(Sweep)
@options.output_options()
@click.option(
    "--output",
    "path",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write CSV to this file as points finish. The same command resumes it.",
)
@options.machine_options
def sweep(
    link: str | None,
    preset: str | None,
    format_: str,
    figure: Path | None,
    path: Path | None,
    threads: str | None,
    scheduler: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Vary one or two quantities over a grid.

    Vary cultivation, duration, any parameter or any setting of the gradient.
    """
    experiment: Sweep = options.starting_point((Sweep,), link, preset).replace(
        **options.given(flags)
    )
    options.announce([experiment], flags, link, format_)
    if output.print_code(format_, [experiment]):
        return
    if path:
        if format_ == "json" or figure:
            raise InputError("--output writes CSV alone. Leave out --format json and --figure.")
        _write(experiment, path, threads, scheduler)
        return
    if experiment.size > MOST_IN_MEMORY:
        raise InputError(f"A sweep of over {MOST_IN_MEMORY:,} points needs --output FILE.")
    save_figure = output.figure_saver(figure)
    worms = experiment.size * experiment.plates * experiment.worms
    with options.machines(worms, threads, scheduler) as machine:
        result = run(experiment, **machine)
    output.print_results(
        format_,
        [(experiment, result)],
        lambda: f"{experiment.protocol_line}\n{output.table_text(sweep_table(result))}",
    )
    save_figure(result)


def _write(experiment: Sweep, path: Path, threads: str | None, scheduler: str | None) -> None:
    file = SweepFile(path, experiment)
    stuck = 0

    def noted(result: AssayResult) -> AssayResult:
        nonlocal stuck
        if result.caveat:
            stuck += 1
        return result

    try:
        done = file.resume()
        if done:
            click.echo(f"{path} already holds {done:,} of {experiment.size:,} points.", err=True)
        points, again = itertools.tee(itertools.islice(experiment.points(), done, None))
        worms = (experiment.size - done) * experiment.plates * experiment.worms
        with options.machines(worms, threads, scheduler) as machine:
            results = run_assays(map(experiment.assay_at, again), **machine)
            file.append(zip(points, map(noted, results), strict=True))
    except OSError as error:
        raise InputError(
            f"The sweep stopped at {path}: {error.strerror or error}. "
            "Once that is mended, the same command resumes it."
        ) from None
    click.echo(f"{path} is complete: {experiment.size:,} points.", err=True)
    if stuck:
        output.warn(
            [f"At {stuck:,} new points no worm left the start of a plate; 0/0 is reported as 0."]
        )

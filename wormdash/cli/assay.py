"""`wormdash assay`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from wormdash.cli import options, output
from wormdash.errors import InputError
from wormdash.experiments.assay import TRACKS, Assay, AssayResult
from wormdash.experiments.compare import Comparison, by_condition
from wormdash.experiments.run import run
from wormdash.experiments.tables import assay_table, difference_table
from wormdash.files.exports import salt_rows, track_rows
from wormdash.files.tables import to_csv
from wormdash.files.wcon import to_wcon


@click.command()
@options.field_options(Assay)
@options.preset_option(Comparison)
@options.output_options("traces", "wcon", "salt")
@click.option(
    "--tracks", metavar="N", help="Worms in traces, wcon or a plate figure. [default: 20]"
)
@options.machine_options
def assay(
    link: str | None,
    preset: str | None,
    format_: str,
    figure: Path | None,
    tracks: str | None,
    threads: str | None,
    scheduler: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Run chemotaxis assays.

    Commas separate several strains, cultivations or gradients; every combination is run.
    """
    start = options.starting_point((Assay, Comparison), link, preset)
    fields = start.essentials() | options.given(flags)
    named = fields.pop("gradient", None)  # None leaves it to the method
    gradients = (
        [{}] if named is None else [{"gradient": g} for g in dict.fromkeys(named.split(","))]
    )
    comparisons = [Comparison(**fields, **gradient) for gradient in gradients]
    assays = [assay for comparison in comparisons for assay in comparison.assays()]
    experiments = assays if len(assays) == len(comparisons) else comparisons
    options.announce(experiments, flags, link, format_)
    if output.print_code(format_, experiments):
        return
    if (figure or format_ == "salt") and len(gradients) > 1:
        raise InputError("--figure and --format salt take one gradient. Give one at a time.")
    if format_ == "salt":
        click.echo(to_csv(salt_rows(assays[0].field)), nl=False)
        return
    save_figure = output.figure_saver(figure)
    wants_tracks = format_ in ("traces", "wcon") or (figure is not None and len(assays) == 1)
    count = 20 if wants_tracks else 0
    if tracks is not None:
        count = int(TRACKS.check(tracks))
    if wants_tracks and not count:
        raise InputError("Traces, WCON and the plate figure need --tracks of at least 1.")

    with options.machines(sum(a.worms * a.plates for a in assays), threads, scheduler) as machine:
        runs: list[Any] = [(e, run(e, tracks=count, **machine)) for e in experiments]
    results = [each for _, result in runs for each in getattr(result, "results", [result])]

    recordings = [(result.assay, result.tracks) for result in results]
    if format_ == "wcon":
        click.echo(to_wcon(recordings), nl=False)
    elif format_ == "traces":
        for n, recording in enumerate(recordings):
            click.echo(to_csv(track_rows(*recording), header=n == 0), nl=False)
    else:
        output.print_results(format_, runs, lambda: _summary(experiments, results))
    save_figure(runs[0][1])


def _summary(experiments: Sequence[Assay | Comparison], results: list[AssayResult]) -> str:
    first, *other_gradients = experiments
    tables = [assay_table(results)]
    if isinstance(first, Comparison) and len(first.strain) > 1 and not other_gradients:
        tables.append(difference_table(first, by_condition(results)))
    protocols = "".join(f"{experiment.protocol_line}\n" for experiment in experiments)
    return protocols + "\n\n".join(map(output.table_text, tables))

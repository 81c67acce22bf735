"""`wormdash behaviour`."""

import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from wormdash.behaviour import sentences
from wormdash.behaviour.description import FRAME_RATE, Behaviour, rate_words
from wormdash.behaviour.groups import BehaviourResult
from wormdash.cli import options, output
from wormdash.errors import InputError, quoted
from wormdash.experiments.assay import Assay
from wormdash.files.exports import python_lines, shell_line
from wormdash.files.tracks import (
    COMMAND_LINE,
    ROLES,
    Placement,
    Recording,
    named_columns,
    place,
    read_tracks,
)
from wormdash.files.tracks.measuring import labels_of, measure_behaviour, on_plate, plate_of
from wormdash.files.tracks.results import DAG_HEADER, curves_csv, curves_json, dag_csv, points_csv
from wormdash.model.quantity import read_number


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--high-spot", metavar="X,Y", help="The spot of high salt, in FILE's unit.")
@click.option("--low-spot", metavar="X,Y", help="The other. They give the unit, centre and angle.")
@click.option("--unit", help="Of FILE's x and y: mm, cm, µm, m, or the number of mm in a pixel.")
@click.option("--centre", "--center", metavar="X,Y", help="Of the plate, in FILE's unit.")
@click.option("--angle", metavar="DEGREES", help="The direction of high salt, from +x towards +y.")
@click.option("--longest-gap", metavar="SECONDS", help="Bridge gaps up to this long. [default: 1]")
@click.option(
    "--column", "columns", multiple=True, metavar="ROLE=HEADER", help=f"Roles: {', '.join(ROLES)}."
)
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark of a table.")
@click.option("--encoding", help="The code page of a text file that is not Unicode, as in cp1250.")
@click.option("--no-model", is_flag=True, help="Measure FILE alone.")
@options.field_options(Behaviour)
@click.option("--link", help="Rerun a dashboard link, offline. Other flags override it.")
@click.option(
    "--format",
    "format_",
    type=click.Choice(["summary", "csv", "json", "points", "dag", "python", "shell"]),
    default="summary",
    show_default=True,
    help="points is FILE's tracks as placed on the plate, and dag the DAG that the model would "
    "give them. python and shell print the lines that rerun the model, and run nothing.",
)
@click.option(
    "--figure",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also save the curves, as .svg or .png. Needs the figures extra and Chrome.",
)
@options.threads_option
def behaviour(
    files: tuple[str, ...],
    high_spot: str | None,
    low_spot: str | None,
    unit: str | None,
    centre: str | None,
    angle: str | None,
    longest_gap: str | None,
    columns: tuple[str, ...],
    decimal: str | None,
    encoding: str | None,
    no_model: bool,
    link: str | None,
    format_: str,
    figure: Path | None,
    threads: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Measure turning, steering and speed, of the model's worms and of tracked ones.

    FILE is a tracker's table, WCON or Tierpsy's HDF5, or - for standard input. Files of one animal
    each are worms of one plate. With FILE, --frame-rate is its rate, and the model is filmed at it.
    """
    given = options.given(flags)
    # A file may be filmed faster than the model can be.
    rate = _number("--frame-rate", given.pop(FRAME_RATE.name, None)) if files else None
    experiment = options.starting_point((Behaviour,), link).replace(**given)
    options.announce([experiment], flags, link, format_)
    if figure and format_ not in _WRITERS:
        raise InputError(f"--format {format_} measures no curves. Leave --figure out.")
    if format_ in ("python", "shell"):
        if files:
            raise InputError(f"--format {format_} reruns the model alone. Leave FILE out.")
        click.echo((python_lines if format_ == "python" else shell_line)(experiment).rstrip())
        return
    placement = Placement(
        unit,
        _point(centre),
        _number("--angle", angle),
        _number("--longest-gap", longest_gap),
        _point(high_spot),
        _point(low_spot),
    )
    about_files = placement != Placement() or decimal or encoding or columns or no_model
    if not files and (about_files or format_ not in _WRITERS):
        raise InputError("Those options are for a file of tracks. Give FILE too.")

    save_figure = output.figure_saver(figure)
    reading: dict[str, Any] = {"columns": named_columns(columns), "frame_rate": rate}
    reading |= {"decimal": decimal, "encoding": encoding}
    sources = [sys.stdin.buffer.read(COMMAND_LINE.bytes + 1) if f == "-" else f for f in files]
    if format_ == "points":
        return _print_points(read_tracks(sources, **reading), experiment, placement)
    if format_ == "dag":
        return _print_dag(read_tracks(sources, **reading), experiment, placement, given)

    worms = 0 if no_model else sum(assay.worms * assay.plates for assay in experiment.assays())
    choices: dict[str, Any] = placement._asdict() | reading | {"model": not no_model}
    with options.machines(worms, threads) as machine:
        result = measure_behaviour(experiment, sources or None, **choices, **machine)
    _say(result.notes)
    output.warn(result.caveats())
    click.echo(_WRITERS[format_](result), nl=False)
    save_figure(result)


def _say(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        click.echo(note, err=True)


def _number(flag: str, text: str | None) -> float | None:
    if text is not None and not abs(read_number(text)) < float("inf"):
        raise InputError(f"{flag} must be a number, not {quoted(text)}.")
    return None if text is None else read_number(text)


def _point(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    x, _, y = text.partition(",")
    return read_number(x), read_number(y)  # `place` refuses what is no number


def _print_points(recording: Recording, experiment: Behaviour, placement: Placement) -> None:
    plates = (
        plate_of(recording.of_condition(n), experiment)[0] for n in range(len(recording.conditions))
    )
    tracks, notes = place(recording, placement, max(plate.dish for plate in plates))
    _say([recording.summary, *recording.notes, *notes])
    for text in points_csv(tracks):
        click.echo(text, nl=False)


def _print_dag(
    recording: Recording, experiment: Behaviour, placement: Placement, given: dict[str, str]
) -> None:
    """Flags say whose circuit to use. Without them it is wild type's, raised as the file says."""
    if any(len(getattr(experiment, name)) > 1 for name in given.keys() & Behaviour.headline):
        raise InputError("--format dag takes one strain and one cultivation. Give one of each.")
    strain = experiment.strain[0] if len(experiment.strain) == 1 else "wt"
    runs, notes = [], [recording.summary, *recording.notes]
    for n, condition in enumerate(recording.conditions):
        own = on_plate(recording, n, experiment, placement)
        chosen = experiment.cultivation[0] if len(experiment.cultivation) == 1 else None
        salt = labels_of(condition, recording)[1] if chosen is None else chosen
        if salt is None:
            raise InputError(
                "DAG depends on the salt that worms were raised at. Give --cultivation."
            )
        lead = f"{n + 1}_" if len(recording.conditions) > 1 and not recording.simulated else ""
        assay = Assay(strain=strain, cultivation=salt, **own.plate.protocol)
        runs.append((own.tracks, assay, lead))
        notes += [*own.notes, f"DAG is simulated, for {strain} raised at {salt:g} mM."]
    _say(notes)
    click.echo(DAG_HEADER, nl=False)
    for text in (text for run in runs for text in dag_csv(*run)):
        click.echo(text, nl=False)


def _summary(result: BehaviourResult) -> str:
    groups, model = result.groups, result.behaviour
    protocols = [f"File: {group.protocol}." for group in groups if group.source == "file"]
    if len(protocols) < len(groups):
        protocols.append(f"{model.protocol_line} Filmed at {rate_words(model.frame_rate)}.")
    parts = [
        "\n".join(dict.fromkeys(protocols)),
        output.table_text(sentences.strategy_table(groups)),
        *(textwrap.fill(f"{group.name}: {group.strategy.sentence}", 100) for group in groups),
        output.table_text(sentences.miss_table(groups)),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


_WRITERS = {"csv": curves_csv, "json": curves_json, "summary": _summary}

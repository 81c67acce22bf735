"""`wormdash behaviour`."""

import sys
import textwrap
from typing import Any

import click

from wormdash.behaviour import sentences
from wormdash.behaviour.description import FRAME_RATE, Behaviour, rate_words
from wormdash.behaviour.groups import BehaviourResult
from wormdash.behaviour.measured_curving import CREDIT
from wormdash.cli import options, output
from wormdash.errors import InputError, quoted
from wormdash.experiments.assay import Assay
from wormdash.files.exports import python_lines, shell_line
from wormdash.files.tracks import COMMAND_LINE, ROLES, Recording, place, points_csv, read_tracks
from wormdash.files.tracks.header import named_columns
from wormdash.files.tracks.measuring import (
    Placement,
    labels_of,
    measure_behaviour,
    on_plate,
    plate_of,
)
from wormdash.files.tracks.results import (
    MEMORY_HEADER,
    curves_csv,
    curves_json,
    memory_csv,
)
from wormdash.model.quantity import read_number


@click.command()
@click.argument("file", required=False)
@click.option("--unit", help="Of FILE's x and y: mm, cm, µm, m, or the number of mm in a pixel.")
@click.option("--centre", "--center", metavar="X,Y", help="Of the plate, in FILE's unit.")
@click.option("--angle", metavar="DEGREES", help="The direction of high salt, from +x towards +y.")
@click.option("--longest-gap", metavar="SECONDS", help="Bridge gaps up to this long. [default: 0]")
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
@options.threads_option
def behaviour(
    file: str | None,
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
    threads: str | None,
    **flags: tuple[str, ...],
) -> None:
    """Measure turning, steering and speed, of the model's worms and of tracked ones.

    FILE is WCON or a table of tracks, or - for standard input. The model is then filmed at its
    frame rate. If FILE counts time in frames, give that rate with --frame-rate.
    """
    given = options.given(flags)
    # A file may be filmed faster than the model can be.
    rate = _number("--frame-rate", given.pop(FRAME_RATE.name, None)) if file else None
    experiment = options.starting_point((Behaviour,), link).replace(**given)
    options.announce([experiment], flags, link, format_)
    if format_ in ("python", "shell"):
        if file:
            raise InputError(f"--format {format_} reruns the model alone. Leave FILE out.")
        click.echo((python_lines if format_ == "python" else shell_line)(experiment).rstrip())
        return
    about_file = (unit, centre, angle, longest_gap, decimal, encoding, columns, no_model)
    if file is None and (any(about_file) or format_ in ("points", "dag")):
        raise InputError("Those options are for a file of tracks. Give FILE too.")

    gap = _number("--longest-gap", longest_gap) or 0.0
    placement = Placement(unit, _centre(centre), _number("--angle", angle), gap)
    reading: dict[str, Any] = {"columns": named_columns(columns), "frame_rate": rate}
    reading |= {"decimal": decimal, "encoding": encoding}
    source = sys.stdin.buffer.read(COMMAND_LINE.bytes + 1) if file == "-" else file
    if source is not None and format_ == "points":
        return _print_points(read_tracks(source, **reading), experiment, placement)
    if source is not None and format_ == "dag":
        return _print_memory(read_tracks(source, **reading), experiment, placement, given)

    worms = sum(assay.worms * assay.plates for assay in experiment.assays()) * (not no_model)
    with options.machines(worms, threads) as machine:
        result = measure_behaviour(
            experiment, source, **placement._asdict(), **reading, model=not no_model, **machine
        )
    for note in result.notes:
        click.echo(note, err=True)
    output.warn(result.caveats())
    write = {"csv": curves_csv, "json": curves_json, "summary": _summary}[format_]
    click.echo(write(result), nl=False)


def _number(flag: str, text: str | None) -> float | None:
    if text is not None and not abs(read_number(text)) < float("inf"):
        raise InputError(f"{flag} must be a number, not {quoted(text)}.")
    return None if text is None else read_number(text)


def _centre(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    x, _, y = text.partition(",")
    return read_number(x), read_number(y)  # `place` refuses what is no number


def _print_points(recording: Recording, experiment: Behaviour, placement: Placement) -> None:
    plates = (
        plate_of(recording.of_condition(n), experiment)[0] for n in range(len(recording.conditions))
    )
    radius = max(plate.dish_radius for plate in plates)
    tracks, notes = place(recording, radius=radius, **placement._asdict())
    for note in notes:
        click.echo(note, err=True)
    for text in points_csv(tracks):
        click.echo(text, nl=False)


def _print_memory(
    recording: Recording, experiment: Behaviour, placement: Placement, given: dict[str, str]
) -> None:
    """Flags say whose circuit to use. Without them it is wild type's, raised as the file says."""
    if any(len(getattr(experiment, name)) > 1 for name in given.keys() & Behaviour.headline):
        raise InputError("--format dag takes one strain and one cultivation. Give one of each.")
    strain = experiment.strain[0] if len(experiment.strain) == 1 else "wt"
    runs, notes = [], list(recording.notes)
    for n, condition in enumerate(recording.conditions):
        own = on_plate(recording, n, experiment, placement)
        chosen = experiment.cultivation[0] if len(experiment.cultivation) == 1 else None
        salt = labels_of(condition, recording)[1] if chosen is None else chosen
        if salt is None:
            raise InputError(
                "DAG depends on the salt that worms were raised at. Give --cultivation."
            )
        lead = f"{n + 1}_" * (len(recording.conditions) > 1 and not recording.simulated)
        runs.append((own, Assay(strain=strain, cultivation=salt, **own.plate.protocol), lead))
        notes += [*own.notes, f"DAG is simulated, for {strain} raised at {salt:g} mM."]
    for note in dict.fromkeys(notes):
        click.echo(note, err=True)
    click.echo(MEMORY_HEADER, nl=False)
    for text in (text for run in runs for text in memory_csv(*run)):
        click.echo(text, nl=False)


def _summary(result: BehaviourResult) -> str:
    model = [group for group in result.groups if group.source == "model"]
    filmed = (
        f"{result.behaviour.protocol_line} Filmed at {rate_words(result.behaviour.frame_rate)}."
    )
    own = (f"File: {group.protocol}." for group in result.groups if group.source == "file")
    rows = ([g.name, f"{g.worms:,}", *sentences.cells(g), g.over] for g in result.groups)
    parts = [
        "\n".join([*dict.fromkeys(own), *[filmed] * bool(model)]),
        output.aligned(["", "Worms", *sentences.HEADER, "± s.e.m. over"], rows),
        *(textwrap.fill(f"{g.name}: {g.strategy.sentence}", 100) for g in result.groups),
    ]
    missed = [[g.name, sentences.role(g), *row] for g in model if (row := sentences.misses(g))]
    if missed:
        parts.append(textwrap.fill(f"Curving against real worms. {CREDIT}", 100))
        parts.append(output.aligned(["", "", *sentences.MISS_HEADER], missed))
    return "\n\n".join(parts) + "\n"

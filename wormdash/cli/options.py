"""Flags that commands share. Those of an experiment come from its description's fields."""

import atexit
import gc
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import click

from wormdash.engine.cluster import connect
from wormdash.errors import InputError
from wormdash.experiments.description import Description, as_text
from wormdash.experiments.runner import THREADS
from wormdash.experiments.washes import wash_warning
from wormdash.files import links
from wormdash.model.strains import gene_notes

Flags = Mapping[str, tuple[str, ...]]  # what was given for each field; empty if nothing


def _all(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def field_options(kind: type[Description]) -> Callable[[Any], Any]:
    """A flag for each field of `kind`. `given` turns what they collect into its arguments."""
    fields = kind.model_fields
    return _all(
        *(
            click.option(
                "--" + name.replace("_", "-"),
                multiple=True,
                metavar="VALUE",
                help=f"{fields[name].description} "
                f"[default: {as_text(fields[name].default) or 'none'}]",
            )
            for name in sorted(fields, key=lambda name: name not in kind.headline)
        )
    )


def given(flags: Flags) -> dict[str, Any]:
    """The flags that were used. Repeating one is the same as listing its values with commas."""
    return {name: ",".join(values) for name, values in flags.items() if values}


def announce(
    experiments: Sequence[Description], flags: Flags, link: str | None, format_: str
) -> None:
    """Say how gene names were understood, whether a wash erases the memory and, where the output
    has no room for it, the protocol."""
    named = flags.get("strain") or [links.values_in(link or "").get("strain", "")]
    notes = gene_notes(",".join(named))
    if format_ in ("csv", "traces"):
        notes += dict.fromkeys(getattr(each, "protocol_line", "") for each in experiments)
    notes += dict.fromkeys(filter(None, map(wash_warning, experiments)))
    for note in notes:
        click.echo(note, err=True)


figure_option = click.option(
    "--figure",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also save the figure, as .svg or .png. Needs the figures extra and Chrome.",
)


def output_options(*formats: str) -> Callable[[Any], Any]:
    return _all(
        click.option("--link", help="Rerun a dashboard link, offline. Other flags override it."),
        click.option(
            "--format",
            "format_",
            type=click.Choice(["summary", "csv", "json", *formats, "python", "shell"]),
            default="summary",
            show_default=True,
            help="python and shell print the lines that rerun this, and run nothing.",
        ),
        figure_option,
    )


def preset_option(kind: type[Description]) -> Callable[[Any], Any]:
    return click.option("--preset", help=f"Start from: {', '.join(links.presets_of(kind))}.")


threads_option = click.option("--threads", metavar="N", help="[default: all usable cores]")
machine_options = _all(
    threads_option, click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.")
)


def starting_point(
    kinds: tuple[type[Description], ...], link: str | None, preset: str | None = None
) -> Any:
    """What flags then edit: a link, a preset of the last kind, or the defaults of the first."""
    if link is not None and preset is not None:
        raise InputError("Give --link or --preset, not both.")
    if preset is not None:
        return links.describe(kinds[-1], {"preset": preset})
    experiment = kinds[0]() if link is None else links.from_link(link)
    if not isinstance(experiment, kinds):
        command = links.command_of(experiment)
        raise InputError(f"That link is for another command. Use: wormdash {command} --link ...")
    return experiment


@contextmanager
def machines(worms: int | None, threads: str | None, scheduler: str | None = None) -> Iterator[Any]:
    """Keyword arguments for `run`, with a progress bar that shows only if the run is long."""
    from tqdm import tqdm

    # numba makes millions of lasting objects as it loads. Sweeping them for garbage, then and
    # again at exit, takes longer than a default assay.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)

    options: dict[str, Any] = {"threads": None if threads is None else THREADS.check(threads)}
    with ExitStack() as stack:
        if scheduler is not None:
            options["client"] = stack.enter_context(connect(scheduler))
        # Redirected to a log, a bar redrawn ten times a second would fill it.
        interval = 0.1 if sys.stderr.isatty() else 5
        bar = tqdm(total=worms, unit=" worms", unit_scale=True, delay=3, mininterval=interval)
        yield options | {"progress": stack.enter_context(bar).update}

"""The `wormdash` command. Each subcommand is the function of its name in the module of its name."""

import importlib
import io
import sys
from typing import Any

import click

from wormdash.errors import InputError
from wormdash.version import __version__

COMMANDS = ("serve", "assay", "step", "sweep", "sensitivity", "counts", "behaviour", "evidence")


class _Refusal(click.ClickException):
    exit_code = 2


def _settle_streams() -> None:
    """Files and pipes get UTF-8 and LF on every system, so that a command gives the same bytes.
    A terminal keeps its own encoding, and shows ? for what that lacks."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):  # closed, or a notebook's
            continue
        if stream.isatty():
            stream.reconfigure(errors="replace")
        else:  # a file's name may hold bytes that are not text
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


class _Commands(click.Group):
    """Imports only the command that is asked for, and turns bad input into a short message."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        _settle_streams()  # before the flags are read, since help and refusals have units too
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(
            importlib.import_module(f"{__name__}.{cmd_name}"), cmd_name
        )
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _Refusal(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="wormdash")
def main() -> None:
    """Simulate how C. elegans remembers the salt level it was raised at, and crawls back to it."""

"""The flags that say how a table of counts is read, and what the reader has to say about it."""

import functools
import shlex
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from wormdash.errors import InputError, quoted
from wormdash.files.counts import Counts, read_counts
from wormdash.files.counts.notes import ColumnError, Question, listed
from wormdash.files.counts.roles import ROLES
from wormdash.files.counts_command import choice_words
from wormdash.inference.measured import DENOMINATORS

_CHOOSE = "Choose columns with --column ROLE=HEADER."


class Reading(NamedTuple):
    """The arguments of `read_counts`, as the flags gave them."""

    columns: dict[str, list[str]]
    sheet: str | None = None
    denominator: str | None = None
    encoding: str | None = None
    keep_hidden: bool = False
    undo_drag: bool | None = None

    def flags(self) -> dict[str, Any]:
        """All but the columns, by flag, to read the file in the same way again."""
        flags = {name.replace("_", "-"): getattr(self, name) for name in self._fields[1:]}
        return flags | {"no-undo-drag": self.undo_drag is False}

    def read(self, file: str, control: str | None) -> Counts:
        """Read the file, or standard input for "-", and say on standard error how it was read."""
        try:
            counts = read_counts(sys.stdin.buffer if file == "-" else file, *self)
        except ColumnError as error:
            advice = _answers(error.question) if error.question else _CHOOSE
            raise InputError(
                f"{error} {error.question.text if error.question else ''}\n{advice}"
            ) from None
        review = counts.review(control)
        lines = [review.headline, _how_read(counts), *review.notes]
        lines += [
            f"Question: {each.text}\n{_answers(each, ' (in use)')}" for each in review.questions
        ]
        click.echo("\n".join(lines).encode(errors="replace"), err=True)  # UTF-8 in any locale
        return counts


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags to a command, which gets them as one argument, `reading`."""

    @click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADER",
        help=f"Roles: {', '.join(ROLES)}. A+B adds columns up; no header means no column.",
    )
    @click.option("--sheet", help="A workbook's sheet, by name or number; or all.")
    @click.option(
        "--keep-hidden", is_flag=True, help="Keep hidden, struck-out and excluded plates."
    )
    @click.option(
        "--encoding", help="The code page of a text file that is not Unicode, as in cp1250."
    )
    @click.option(
        "--denominator",
        type=click.Choice(list(DENOMINATORS)),
        help="; ".join(f"{name}: {meaning}" for name, meaning in DENOMINATORS.items())
        + ". [default: that of the file's own index, or else moved]",
    )
    @click.option(
        "--undo-drag/--no-undo-drag",
        default=None,
        help="Read names that count up (N2, N3, N4) as one strain. [default: only a control's]",
    )
    @functools.wraps(command)
    def with_reading(columns: tuple[str, ...], **given: Any) -> None:
        reading = Reading(_choices(columns), *map(given.pop, Reading._fields[1:]))
        command(reading=reading, **given)

    return with_reading


def _choices(columns: tuple[str, ...]) -> dict[str, list[str]]:
    choices: dict[str, list[str]] = {}
    for column in columns:
        role, equals, header = column.partition("=")
        if not equals:
            raise InputError(
                f"--column must be ROLE=HEADER, as in high=Cue_N, not {quoted(column)}."
            )
        choices.setdefault(role.strip().lower(), []).append(header)
    return choices


def _answers(question: Question, after_first: str = "") -> str:
    """A line for each, with the flag that gives it."""
    lines = [
        f"  {text}: {shlex.join(choice_words(choice, value))}"
        for text, choice, value in question.answers
    ]
    return "\n".join([lines[0] + after_first, *lines[1:]])


def _how_read(read: Counts) -> str:
    used = (f"{role}={'+'.join(map(quoted, names))}" for role, names in read.mapping.items())
    unused = f" Not used: {listed(read.unused, 20)}." if read.unused else ""
    return f"Layout: {read.layout}. Columns: {', '.join(used)}.{unused} {read.denominator_sentence}"

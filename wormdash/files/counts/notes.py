"""What the reader tells the user about their file, and what it asks."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from wormdash.errors import InputError, quoted

Value = str | bool | tuple[str, ...]

_DETAIL = re.compile(r"'.*'|\".*\"|\(.*\)|\d+")  # what differs between notes of one kind
_MOST_OF_A_KIND = 3  # that are spelled out


class Answer(NamedTuple):
    """A reading, and the choice that gives it: a role with its headers, or an option's value."""

    text: str
    choice: str
    value: Value


class Question(NamedTuple):
    text: str
    answers: tuple[Answer, ...]  # if the file was read, the first is the reading in use


def ask(
    text: str, choice: str, answers: Mapping[str, Value | list[str]], in_use: int = 0
) -> Question:
    """`in_use` is the place of the answer that is moved to the front."""
    values = (tuple(value) if isinstance(value, list) else value for value in answers.values())
    given = [Answer(said, choice, value) for said, value in zip(answers, values, strict=True)]
    return Question(text, (given.pop(in_use), *given))


@dataclass(frozen=True, slots=True)
class Note:
    """Something assumed, changed or left out. `row` is None when it is about the whole file.

    It has a `question` where another reading is plausible and the user has not chosen one.
    """

    row: int | None
    text: str
    skipped: bool = False
    question: Question | None = None


class ColumnError(InputError):
    """A problem that choosing columns solves. Each front end adds how to choose them there."""

    def __init__(self, message: str, question: Question | None = None) -> None:
        super().__init__(message)
        self.question = question


def listed(values: Iterable[object], most: int = 8) -> str:
    """A user's names, quoted, for a message that has to stay short."""
    names = list(values)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def note_lines(notes: Iterable[Note]) -> list[str]:
    """One line for each kind of note, with every row that it applies to. Skipped rows are first."""
    rows: dict[tuple[bool, str], list[int]] = {}
    for note in sorted(notes, key=lambda note: not note.skipped):
        rows.setdefault((note.skipped, note.text), []).extend([note.row] if note.row else [])
    kinds: dict[tuple[bool, str], list[str]] = {}
    for skipped, text in rows:
        kinds.setdefault((skipped, _DETAIL.sub("", text).strip()), []).append(text)
    lines = []
    for (skipped, _), texts in kinds.items():
        told = [(rows[skipped, text], text) for text in texts[:_MOST_OF_A_KIND]]
        if rest := texts[_MOST_OF_A_KIND:]:
            more = [number for text in rest for number in rows[skipped, text]]
            told.append((more, "More of the same kind"))
        lines.append(" ".join(f"{_rows(numbers, skipped)}{text}." for numbers, text in told))
    return lines


def _rows(numbers: list[int], skipped: bool) -> str:
    runs: list[list[int]] = []
    for row in sorted(set(numbers)):
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    if not runs:
        return ""
    ranges = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
    return f"{'Row' if ranges.isdigit() else 'Rows'} {ranges}{' skipped' if skipped else ''}: "

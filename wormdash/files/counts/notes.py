"""What the reader tells the user about their file."""

from collections.abc import Iterable
from dataclasses import dataclass

from wormdash.errors import InputError, quoted


class ColumnError(InputError):
    """A problem that choosing columns solves. Each front end adds how to choose them there."""


@dataclass(frozen=True, slots=True)
class Note:
    """Something assumed, changed or left out. `row` is None when it is about the whole file."""

    row: int | None
    text: str
    skipped: bool = False


def listed(values: Iterable[object], most: int = 8) -> str:
    """A user's names, quoted, for a message that has to stay short."""
    names = list(values)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + rest


def _ranges(rows: list[int]) -> str:
    runs: list[list[int]] = []
    for row in sorted(set(rows)):
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def note_lines(notes: Iterable[Note]) -> list[str]:
    """One line per reason, with every row it applies to. Skipped rows come first."""
    groups: dict[tuple[bool, str], list[int]] = {}
    for note in sorted(notes, key=lambda note: not note.skipped):
        rows = groups.setdefault((note.skipped, note.text), [])
        if note.row is not None and rows[-1:] != [note.row]:
            rows.append(note.row)
    lines = []
    for (skipped, text), rows in groups.items():
        label = f"Row{'s' if len(rows) > 1 else ''} {_ranges(rows)}{' skipped' if skipped else ''}"
        lines.append(f"{label}: {text}." if rows else f"{text}.")
    return lines

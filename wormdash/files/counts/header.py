"""Finding the header among title rows, and naming the columns under it."""

from collections import Counter
from collections.abc import Collection, Sequence

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.cells import Cells, is_missing, is_number, text_of
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import role_of
from wormdash.files.counts.workbook import Sheet

_HEADER_SEARCH = 60  # rows that are not blank


def sheet_fit(sheet: Sheet, wanted: Collection[str]) -> tuple[bool, bool, int, int]:
    """Raw counts beat a summary of indices, and both beat a sheet of remarks."""
    top = [row for row in (sheet.rows or [])[: 2 * _HEADER_SEARCH] if not _is_blank(row)]
    named = max((_named(row, wanted) for row in top), default=0)
    roles = [{role_of(cell) for cell in row} for row in top[:-1]]
    usable = max(
        (2 if {"high", "low"} <= found else "index" in found for found in roles), default=0
    )
    numbers = sheet.rows is None or any(is_number(cell) for row in top for cell in row)
    return numbers, not sheet.hidden, named, usable


def _is_blank(row: Cells) -> bool:
    return not any(isinstance(cell, float) or (cell != "" and text_of(cell)) for cell in row)


def _named(row: Cells, wanted: Collection[str]) -> int:
    return sum(text_of(cell).casefold() in wanted for cell in row)


def _find_header(top: Sequence[Cells], wanted: Collection[str]) -> int | None:
    """The first row with the most known headers, among those that are wide and mostly words."""
    widths = [sum(bool(text_of(cell)) for cell in row) for row in top]
    usual = sorted(widths)[len(widths) // 2]
    scores = {}
    for position, row in enumerate(top):
        words = [cell for cell in row if not (is_missing(cell) or is_number(cell))]
        roles = {role_of(cell) for cell in words} - {None}
        known = len(roles) + _named(row, wanted)
        wordy = len(words) > 0.75 * widths[position] and 2 * len(words) > usual
        if wordy or known > 1 or "index" in roles:
            # A second table further down must not hide the first one.
            enough = {"high", "low"} <= roles or ("index" in roles and wordy)
            evidence = (0, 0) if enough else (known, len(words))
            scores[position] = (_named(row, wanted), enough, *evidence)
    return max(scores, key=scores.__getitem__, default=None)


def lay_out(
    rows: list[Cells], wanted: Collection[str]
) -> tuple[tuple[str, ...], tuple[str, ...], list[tuple[int, Cells]], list[Note]]:
    numbered = [(number, row) for number, row in enumerate(rows, 1) if not _is_blank(row)]
    if not numbered:
        raise InputError("The table is empty. It needs a header row, then one row per plate.")
    width = max(len(row) for _, row in numbered)
    if width > limits.MAX_COLUMNS or width * len(numbered) > limits.MAX_CELLS:
        raise InputError(limits.TOO_MANY_CELLS)

    position = _find_header([row for _, row in numbered[:_HEADER_SEARCH]], wanted)
    header: tuple[str, ...]
    if position is None:
        header, body = ("",) * width, numbered
        notes = [Note(None, "No header row was found, so columns go by their letters")]
    else:
        header, body = tuple(map(text_of, numbered[position][1])), numbered[position + 1 :]
        notes = [
            Note(number, "above the header", skipped=True) for number, _ in numbered[:position]
        ]
    if not body:
        raise InputError("The table has a header but no plates. Add one row per plate under it.")
    if all(len(row) == len(header) + 1 and row[0] == str(n) for n, (_, row) in enumerate(body, 1)):
        header = ("", *header)  # R writes row numbers without a header cell for them

    padded = [*header, *[""] * (width - len(header))]
    body = [
        (n, row if len(row) == width else [*row, *[""] * (width - len(row))]) for n, row in body
    ]
    return _column_names(padded), header, body, notes


def column_letter(position: int) -> str:
    """A for 0, AA for 26."""
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def _column_names(header: list[str]) -> tuple[str, ...]:
    uses = Counter(name.casefold() for name in header)
    names = []
    for position, name in enumerate(header):
        place = f"column {column_letter(position)}"
        names.append(
            place if not name else name if uses[name.casefold()] == 1 else f"{name} ({place})"
        )
    return tuple(names)

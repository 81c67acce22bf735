"""Finding the header among title rows, and joining one that takes two rows."""

from collections.abc import Collection, Sequence

from wormdash.files.counts.cells import Cells, is_missing, is_number, text_of, value_of
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import is_blank, spread
from wormdash.files.counts.roles import COUNT_ROLES, role_of, statistic_of

HEADER_SEARCH = 60  # rows that are not blank


def sheet_fit(sheet: Sheet, wanted: Collection[str]) -> tuple[bool, bool, int, int]:
    """Raw counts beat a summary of indices, and both beat a sheet of remarks."""
    top = [row for row in (sheet.rows or [])[: 2 * HEADER_SEARCH] if not is_blank(row)]
    named = max((_named(row, wanted) for row in top), default=0)
    roles = [{role_of(cell) for cell in row} for row in top[:-1]]
    usable = max(
        (2 if {"high", "low"} <= found else "index" in found for found in roles), default=0
    )
    numbers = sheet.rows is None or any(is_number(cell) for row in top for cell in row)
    return numbers, not sheet.hidden, named, usable


def _named(row: Cells, wanted: Collection[str]) -> int:
    return sum(text_of(cell).casefold() in wanted for cell in row)


def find_header(top: Sequence[Cells], wanted: Collection[str]) -> int | None:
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


def continues_header(upper: list[str], lower: list[str], below: Sequence[Cells]) -> bool:
    """Whether `lower` is the header's second row, and not a title or a plate with no counts."""
    over_numbers = 0
    for at, text in enumerate(lower):
        if not text:
            continue
        if any(is_number(row[at]) for row in below):
            over_numbers += not is_missing(text)
        elif upper[at] and text != upper[at] and not (role_of(text) or text.startswith("(")):
            return False
    filled = [text for text in lower if text]
    if any(value_of(text) is not None for text in filled):
        return False
    return over_numbers > 1 or (
        over_numbers == 1 and any(text.startswith("(") or role_of(text) for text in filled)
    )


def completes_header(upper: list[str], lower: list[str], below: Sequence[Cells]) -> bool:
    """Whether `upper` names columns that `lower` leaves without a name, as merged cells do."""
    unnamed = [at for at, text in enumerate(upper) if text and not lower[at]]
    in_use = [at for at in unnamed if any(text_of(row[at]) for row in below)]
    return bool(in_use) and (sum(map(bool, upper)) > 1 or role_of(upper[in_use[0]]) is not None)


def joined(upper: list[str], lower: list[str]) -> list[str]:
    """One name a column. "Worms counted" over "High" is High; "High" over "%" is not."""
    over = spread(upper)
    names = []
    for at, (own, below) in enumerate(zip(upper, lower, strict=True)):
        both = f"{over[at]} {below}".strip()
        is_shared = sum(o == over[at] and bool(b) for o, b in zip(over, lower, strict=True)) > 1
        if not below or below == own:
            names.append(own)
        elif role_of(below) and lower.count(below) == 1 and not is_share(over[at]):
            names.append(both if role_of(over[at]) in ("high", "low") else below)
        elif (
            statistic_of(below) and lower.count(below) == 1 and role_of(over[at]) not in COUNT_ROLES
        ):
            names.append(below)
        elif role_of(both) or lower.count(below) > 1 or is_share(below):
            names.append(both)
        elif role_of(over[at]) in (*COUNT_ROLES, "index", "cultivation") and (own or is_shared):
            names.append(both if is_shared or role_of(own) == "cultivation" else own)
        else:
            names.append(both if below.startswith("(") else below)
    return names


def is_share(text: str) -> bool:
    return any(word in text.casefold() for word in ("%", "percent", "fraction", "proportion"))

"""Finding the column that names the zones."""

import re
from collections.abc import Collection
from functools import cache

from wormdash.files.counts.cells import (
    Cell,
    Cells,
    is_number,
    text_of,
    value_of,
)
from wormdash.files.counts.layouts.blocks import (
    Row,
)
from wormdash.files.counts.layouts.row_labels import is_label
from wormdash.files.counts.roles import COUNT_ROLES, role_of

_NUMBERED_ZONE = re.compile(
    r"(q|quad|quadrant|z|zone|band|area|sector|region) ?(\d+|\b[a-h])", re.I
)
ZONE_HEADER = re.compile(r"zones?|quadrants?|bands?|areas?|sectors?|regions?|location|variable")


def find_zone_column(rows: list[Row], wanted: Collection[str]) -> tuple[int, set[str]] | None:
    """The column that names the zones, and the names in it that are known to be zones."""
    role = cache(role_of)
    counted = []
    for _, row in rows:
        if any(map(is_number, row)):
            counted.append(row)
        elif len(counted) < 2:
            roles = set(map(role, row))
            if {"high", "low"} <= roles or ("index" in roles and len(roles) > 2):
                return None
    heads = [row for _, row in rows[:10] if not any(map(is_number, row))]
    for at in range(min(len(rows[0][1]), 30)):
        known = _known_zones(rows, counted, heads, at, wanted)
        zones = [row for row in counted if text_of(row[at]) in known] if known else []
        sides = [row for row in zones[:20] if role(row[at]) in ("high", "low")]
        if sides and not any(_is_count(cell) for row in sides for cell in row[at + 1 :]):
            continue  # indices of worms grown at high and at low salt
        if known and 4 * len(zones) >= len(counted):
            return at, known
    return None


def _is_count(cell: Cell) -> bool:
    value = value_of(cell)
    return value is not None and (value.is_integer() or value > 1)


def _known_zones(
    rows: list[Row], counted: list[Cells], heads: list[Cells], at: int, wanted: Collection[str]
) -> set[str]:
    """The names in a column that are zones, if it is a column of zones."""
    every = {text_of(row[at]) for row in counted} - {""}
    names = {name for name in every if not is_number(name)}
    if len(every) < 2 or (len(heads) == 1 and role_of(heads[0][at]) == "cultivation"):
        return set()
    named = set(wanted) - {text_of(cell).casefold() for row in heads for cell in row}
    sides = {name for name in names if role_of(name) in (*COUNT_ROLES, "index")}
    others = {
        name
        for name in names
        if _NUMBERED_ZONE.fullmatch(name) or (name.casefold() in named and not names_plates(name))
    }
    if {"high", "low"} <= set(map(role_of, sides)) or len(others) > 1:
        return sides | others
    if len(every) <= 12 and any(ZONE_HEADER.fullmatch(text_of(r[at]).casefold()) for r in heads):
        # An "Area" may be where a plate stood, if its counts are across.
        beside = [text_of(cell).casefold() for row in heads for cell in row[at + 1 :]]
        if not any(
            name in wanted or name == "total" or role_of(name) == "index" for name in beside
        ):
            return {name for name in every if not names_plates(name)}
    if "index" in map(role_of, sides) and _is_transposed(rows, at):
        return sides if {"strain", "cultivation"} & {role_of(r[at]) for _, r in rows} else set()
    return set()


def _is_transposed(rows: list[Row], at: int) -> bool:
    return at == 0 and len(rows) <= 20 and not any(role_of(cell) for _, r in rows for cell in r[1:])


def names_plates(name: str) -> bool:
    """The label of a row that says something about each plate, and counts no worms."""
    is_zone_header = ZONE_HEADER.fullmatch(name.casefold()) is not None
    return is_zone_header or (is_label(name) and not _NUMBERED_ZONE.fullmatch(name))

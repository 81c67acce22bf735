"""A row of units under a header, which would otherwise pass for titles or for a plate."""

import re

from wormdash.files.counts.cells import is_number
from wormdash.files.counts.layouts.blocks import Row, texts_of
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import role_of, unit_scale

_UNIT = re.compile(r"[(\[]?([mµμun]?M|[mµμu]?g|[mc]?m|[mµμu]?[lL]|kg|s|min|h|°C|a\.?u\.?|-)[)\]]?")
_SEARCH = 20  # rows


def without_unit_row(rows: list[Row]) -> tuple[list[Row], list[Note]]:
    """A cultivation's unit moves into its header."""
    for position, (number, row) in enumerate(rows[1:_SEARCH], 1):
        units, header = texts_of(row), texts_of(rows[position - 1][1])
        if any(map(is_number, header)) or len(units) > len(header):
            continue
        if all(
            unit in ("", "-") or (name and _UNIT.fullmatch(unit))
            for name, unit in zip(header, units, strict=False)
        ):
            for at, unit in enumerate(units):
                named = f"{header[at]} ({unit.strip('()[]')})"
                if role_of(named) == "cultivation" and unit_scale(named) != unit_scale(header[at]):
                    header[at] = named
            kept = [*rows[: position - 1], (rows[position - 1][0], header), *rows[position + 1 :]]
            return kept, [Note(number, "units, not a plate", skipped=True)]
    return rows, []

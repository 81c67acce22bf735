"""A sheet in any layout to one row a plate.

Each layout cuts the sheet into blocks: plates under one header, with the headings that stood
over them. `stack` joins the blocks and turns their headings into columns.
"""

from collections.abc import Collection

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import Arrangement, is_blank
from wormdash.files.counts.layouts.index_columns import read_index_columns
from wormdash.files.counts.layouts.plate_rows import read_plate_rows
from wormdash.files.counts.layouts.units import without_unit_row
from wormdash.files.counts.layouts.zone_rows import read_zone_rows


def arrange(sheet: Sheet, wanted: Collection[str]) -> Arrangement:
    """`wanted` holds the headers that the user named, in lower case."""
    if sheet.rows is None:
        raise InputError(limits.TOO_MANY_CELLS)
    rows = [(number, row) for number, row in enumerate(sheet.rows, 1) if not is_blank(row)]
    if not rows:
        raise InputError("The table is empty. It needs a header row, then one row per plate.")
    width = max(len(row) for _, row in rows)
    if width > limits.MAX_COLUMNS or width * len(rows) > limits.MAX_CELLS:
        raise InputError(limits.TOO_MANY_CELLS)
    rows, notes = without_unit_row(rows)
    arranged = (
        read_zone_rows(rows, width, sheet, wanted)
        or read_index_columns(rows, width, sheet, wanted)
        or read_plate_rows(rows, width, sheet, wanted)
    )
    arranged.notes += notes
    return arranged

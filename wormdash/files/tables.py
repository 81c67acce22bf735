"""Rows as CSV that is safe to open in a spreadsheet."""

import csv
import io
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _cell(value: object) -> object:
    """Spreadsheets run text that starts like a formula; a leading apostrophe keeps it text."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return "'" + value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value


def from_frame(source: Any) -> Any:
    """A DataFrame as the bytes of a CSV file, for a reader. Anything else is left as it is."""
    pandas = sys.modules.get("pandas")  # it is slow to import, and a DataFrame implies it
    if pandas is None or not isinstance(source, pandas.DataFrame):
        return source
    # Plain row numbers say nothing, unless they are the frames under a tracker's stacked header.
    is_numbering = source.index.name is None and source.index.inferred_type == "integer"
    return source.to_csv(index=source.columns.nlevels > 1 or not is_numbering).encode()


def to_csv(
    rows: Iterable[Mapping[str, object]], columns: Sequence[str] | None = None, header: bool = True
) -> str:
    """CSV text with `columns`, by default those of the first row. None is an empty cell."""
    rows = list(rows)
    columns = list(rows[0]) if columns is None else columns
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
    return text.getvalue()

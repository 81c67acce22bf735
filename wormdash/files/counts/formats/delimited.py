"""CSV, TSV and pasted cells to rows."""

import csv
import io
import re
from collections import Counter
from itertools import chain, islice

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.cells import Cells, is_missing, value_of
from wormdash.files.counts.roles import role_of

_DELIMITERS = ("\t", ";", ",", "|")  # on a tie the first wins: a comma may be a decimal mark
_DECLARED = re.compile(r'"?sep=([,;\t|:])"?[,;\t]*\n', re.IGNORECASE)  # Excel's own hint
_MARKUP = re.compile(r"\s*(<[!?a-z]|[\[{]\s*[\"{\[]|%PDF)", re.IGNORECASE)
_END = "\x00"  # never in decoded text; an open quotation mark swallows this added line


def split_rows(text: str) -> tuple[list[Cells], str]:
    """Every row, blank ones included so that row numbers hold, and the delimiter."""
    text = re.sub(r"\r{1,2}\n|\r", "\n", text)
    if _MARKUP.match(text[:200]):
        raise InputError("The file is HTML, XML, JSON or PDF. Save the counts as CSV or .xlsx.")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = text.lstrip("\n")[:50_000]
        delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(sample, delimiter))
    # Excel saves every row that was ever formatted, sometimes a million empty ones.
    text = text.rstrip(f"\n {delimiter}")
    if text.count(delimiter) > limits.MAX_CELLS:
        raise InputError(limits.TOO_MANY_CELLS)

    lines = chain(io.StringIO(text), [_END])
    rows: list[Cells] = []
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            rows.append(row)
            if len(rows) > limits.MAX_ROWS + 1:
                raise InputError(limits.TOO_MANY_CELLS)
    except csv.Error:
        raise _stray_quote(len(rows) + 1) from None
    if rows.pop() != [_END]:
        raise _stray_quote(len(rows) + 1)
    if '"' in text:
        _check_quotes(rows, delimiter)
    return rows, delimiter


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How well a delimiter explains the first lines: known headers, then rows of equal width."""
    rows = list(islice(csv.reader(io.StringIO(sample), delimiter=delimiter), 100))
    known = max((sum(role_of(cell) is not None for cell in row) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths and known:  # a lone column of indices, perhaps with decimal commas
        cells = [row[0] for row in rows if row]
        numbers = sum(value_of(cell) is not None or is_missing(cell) for cell in cells)
        return (known, len(rows)) if 2 * numbers >= len(cells) or len(cells) == 1 else (0, 0)
    return known, max(widths.values(), default=0)


def _check_quotes(rows: list[Cells], delimiter: str) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    width = max(map(len, rows), default=0)
    for number, row in enumerate(rows, 1):
        for cell in map(str, row):
            if "\n" in cell and cell.count(delimiter) >= max(width - 1, 2):
                raise _stray_quote(number)


def _stray_quote(row: int) -> InputError:
    return InputError(
        f'Row {row} has a quotation mark (") that is not closed, or an enormous cell. '
        "Remove it, or save the file again from a spreadsheet."
    )

"""CSV, TSV and pasted cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import chain, islice

from wormdash.errors import InputError
from wormdash.files.sheets.sheet import Cells, Limits, Sheet
from wormdash.files.text import about_guess, as_utf8, is_missing, value_of

_DELIMITERS = ("\t", ";", ",", "|")  # on a tie the first wins: a comma may be a decimal mark
_DECLARED = re.compile(r'"?sep=([,;\t|:])"?[,;\t]*\n', re.IGNORECASE)  # Excel's own hint
_MARKUP = re.compile(r"\s*(<[!?a-z]|[\[{]\s*[\"{\[]|%PDF)", re.IGNORECASE)
_END = "\x00"  # never in decoded text; an open quotation mark swallows this added line


def read_delimited(
    data: bytes, limits: Limits, encoding: str | None, is_header: Callable[[str], object]
) -> Sheet:
    data, guess = as_utf8(data, encoding)
    text = data.decode()
    if _MARKUP.match(text[:200]):
        raise InputError("The file is HTML, XML, JSON or PDF. Save the table as CSV or .xlsx.")
    delimiter = delimiter_of(text, is_header)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    notes = (about_guess(guess),) if guess else ()
    return Sheet("", split_rows(text, delimiter, limits), delimiter=delimiter, notes=notes)


def delimiter_of(text: str, is_header: Callable[[str], object]) -> str:
    """The one that best explains the first lines: known headers, then rows of equal width."""
    if declared := _DECLARED.match(text):
        return declared[1]
    sample = text.lstrip("\n")[:50_000]

    def fit(delimiter: str) -> tuple[int, int]:
        rows = list(islice(csv.reader(io.StringIO(sample), delimiter=delimiter), 100))
        known = max((sum(bool(is_header(cell)) for cell in row) for row in rows), default=0)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths and known:  # a lone column of numbers, perhaps with decimal commas
            cells = [row[0] for row in rows if row]
            numbers = sum(value_of(cell) is not None or is_missing(cell) for cell in cells)
            return (known, len(rows)) if 2 * numbers >= len(cells) or len(cells) == 1 else (0, 0)
        return known, max(widths.values(), default=0)

    return max(_DELIMITERS, key=fit)


def split_rows(text: str, delimiter: str, limits: Limits) -> list[Cells]:
    """Every row, blank ones included so that row numbers hold."""
    # Excel saves every row that was ever formatted, sometimes a million empty ones.
    text = text.rstrip(f"\n {delimiter}")
    if text.count(delimiter) > limits.cells:
        raise limits.too_large()
    lines = chain(io.StringIO(text), [_END])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Cells] = []
    seen: dict[str, str] = {}  # a long table repeats few values, and each is held once
    try:
        for cells in islice(reader, limits.rows + 2):
            rows.append(tuple(map(seen.setdefault, cells, cells)))
    except csv.Error:
        raise _stray_quote(len(rows) + 1) from None
    if len(rows) > limits.rows + 1:
        raise limits.too_large()
    if rows.pop() != (_END,):
        raise _stray_quote(len(rows) + 1)
    if reader.line_num > len(rows) + 1:
        # Two stray quotation marks make one cell of all the rows between them.
        most = max(max(map(len, rows)) - 1, 2)
        for number, row in enumerate(rows, 1):
            if any("\n" in cell and cell.count(delimiter) >= most for cell in map(str, row)):
                raise _stray_quote(number)
    return rows


def _stray_quote(row: int) -> InputError:
    return InputError(
        f'Row {row} has a quotation mark (") that is not closed, or an enormous cell. '
        "Remove it, or save the file again from a spreadsheet."
    )

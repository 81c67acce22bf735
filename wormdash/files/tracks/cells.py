"""The rows of a table as numbers, many at a time. pandas reads the plain ones."""

import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from wormdash.arrays import Flags, Floats
from wormdash.errors import InputError, quoted
from wormdash.files import text, units
from wormdash.files.tracks.header import WHITESPACE, Header, cells_of

if TYPE_CHECKING:
    import pandas as pd

FRAMES = ("frame", "frames")
SUMMARIES = ("total", "grand total", "mean", "average")  # rows that a spreadsheet adds
_CELLS_AT_ONCE = 5_000_000
_SAMPLED = 500  # rows
_MISSING = [*text.MISSING, *map(str.upper, text.MISSING), "NaN", "None"]  # for speed alone
_INFINITE = re.compile(r"[+-]?(∞|inf(inity)?|1\.#(inf|ind|qnan)0*|nan(\(ind\))?)", re.IGNORECASE)
_CLOCK = re.compile(r"(?:\+? ?|\S+ )(?:(\d{1,3}):)?(\d\d?):(\d\d(?:[.,]\d+)?) ?([ap]m)?", re.I)


class Measure:
    """Time, x or y. Its unit is the header's, or else the first that one of its cells has."""

    def __init__(self, unit: str, size_of: Callable[[str], float | None], mark: str | None) -> None:
        self.unit, self._size_of, self._mark = unit, size_of, mark
        self.has_clock_times = False

    @property
    def size(self) -> float | None:
        """Headers are careless with capitals, and nobody tracks worms in megametres."""
        return self._size_of(self.unit.lower())

    def read(self, cell: str) -> float | text.Unreadable:
        """NaN for a missing value. For text that is no value of this measure, what is wrong."""
        cell = unicodedata.normalize("NFKC", cell).strip()
        if self._size_of is units.seconds and (seconds := _clock_seconds(cell)) is not None:
            value, unit, self.has_clock_times = seconds, "s", True
        elif text.is_missing(cell) or _INFINITE.fullmatch(cell) or cell.lower() in SUMMARIES:
            return math.nan
        else:
            try:
                value, unit = text.number(cell, self._mark)
            except text.Unreadable as fault:
                return fault.with_traceback(None)
        size = self._size_of(unit.lower()) if unit else None
        if not self.unit and (size or unit.lower() in (*FRAMES, "px", "pixels")):
            self.unit = unit
        if unit.lower() in ("", self.unit.lower()):
            return value
        if size and self.size:
            return value * size / self.size
        return text.Unreadable(f"is not in the column's unit ({quoted(cell)})")


def _clock_seconds(cell: str) -> float | None:
    try:
        if re.match(r"\d{4}-\d\d-\d\d", cell):
            moment = datetime.fromisoformat(cell)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None
    if not (parts := _CLOCK.fullmatch(cell)):
        return None
    hours = int(parts[1] or 0)
    if parts[4]:
        hours = hours % 12 + (12 if parts[4].lower() == "pm" else 0)
    return hours * 3600 + int(parts[2]) * 60 + float(parts[3].replace(",", "."))


def mark_of(data: bytes, start: int, header: Header, places: list[int]) -> str | None:
    """The decimal mark, if the first rows settle it or the first with a comma, however late."""
    comma = rb',(?<=\d,)\d[^",\n]{0,20}"' if header.delimiter == "," else rb",(?<=\d,)\d"
    has_none = header.delimiter == "," and data.find(b'"', start) < 0
    late = None if has_none else re.compile(comma).search(data, start)
    if not late:
        return "."
    starts = {start, data.rfind(b"\n", 0, late.start()) + 1}
    rows = [
        cells_of(line, header.delimiter)
        for at in starts
        for line in data[at : at + 2**17].decode(errors="ignore").split("\n")[:_SAMPLED]
    ]
    if not any("," in row[n] for row in rows for n in places if n < len(row)):
        return "."
    plain = [cell for row in rows for cell in row if text.is_number(cell)]
    shown = {m for m in ".," if text.decimal_mark(cell for cell in plain if m in cell) == m}
    if not shown and header.delimiter == ";":
        return ","
    return shown.pop() if len(shown) == 1 else None


class _Rows(io.RawIOBase):
    """The rows under another header, without a copy of them."""

    def __init__(self, header: bytes, data: bytes, start: int) -> None:
        self._header, self._rows = io.BytesIO(header), io.BytesIO(data)
        self._rows.seek(start)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._header.readinto(buffer) or self._rows.readinto(buffer)


def chunks(
    data: bytes,
    start: int,
    header: Header,
    measured: list[int],
    labels: list[int],
    mark: str | None,
) -> Iterator["pd.DataFrame"]:
    """The rows from byte `start` on. Columns go by their places, and rows by their lines."""
    import pandas as pd  # slow to import

    # One column more than the header has catches rows that a stray delimiter has shifted.
    spare = len(header.names)
    separator = " " if header.delimiter == WHITESPACE else header.delimiter
    names = separator.join(map(str, range(spare + 1))).encode() + b"\n"
    # pandas cannot take a decimal mark that is also the delimiter.
    as_text = [*labels, *(measured if mark == header.delimiter else [])]
    first_line = data.count(b"\n", 0, start) + 1
    try:
        for chunk in pd.read_csv(
            io.BufferedReader(_Rows(names, data, start)),
            sep=header.delimiter,
            decimal="," if mark == "," != header.delimiter else ".",
            usecols=[*measured, *labels, spare],
            # Settings for each column are slow in a wide table, which seldom needs them.
            dtype=dict.fromkeys(map(str, as_text), "object") or None,
            na_values={str(n): _MISSING for n in (*measured, spare)} if labels else _MISSING,
            keep_default_na=False,
            index_col=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
            chunksize=_CELLS_AT_ONCE // max(spare, 25),
        ):
            chunk.index += first_line
            chunk.columns = chunk.columns.astype(int)
            extra = chunk[spare].dropna().astype(str).str.strip()
            for line in extra.index[extra != ""][:1]:
                raise InputError(
                    f"Line {line:,} has more cells than the header. Name every column, "
                    "and put quotes round cells that hold the delimiter."
                )
            yield chunk
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(
            "The table cannot be split into cells. Look for a quote that is never closed."
        ) from None


def numbers(
    chunk: "pd.DataFrame", header: Header, measures: dict[int, Measure]
) -> tuple[Floats, Flags]:
    """Values of shape (measures, rows), and the rows of text, such as a repeated header."""
    places, types = list(measures), chunk.dtypes.to_dict()
    values = np.empty((len(places), len(chunk)))
    unread = np.zeros(values.shape, bool)
    is_plain = np.array([types[place].kind in "fiu" for place in places])
    values[is_plain] = chunk[np.array(places)[is_plain]].to_numpy(float).T
    for n in np.flatnonzero(~is_plain):
        codes, cells = chunk[places[n]].factorize()  # -1, and so the last entry, if it is missing
        read = [measures[places[n]].read(str(cell)) for cell in cells.tolist()] + [math.nan]
        values[n] = np.array([each if isinstance(each, float) else math.nan for each in read])[
            codes
        ]
        unread[n] = np.array([not isinstance(each, float) for each in read])[codes]
    is_text = np.asarray(unread.any(axis=0) & np.isnan(values).all(axis=0))
    for row in np.flatnonzero(unread.any(axis=0) & ~is_text)[:1]:
        place = places[unread[:, row].argmax()]
        fault = str(measures[place].read(str(chunk[place].iloc[row])))
        fix = (
            ", or give --decimal" if "decimal mark" in fault else ". Correct it, or leave it empty"
        )
        raise InputError(f"Line {chunk.index[row]:,}: {quoted(header.names[place])} {fault}{fix}.")
    return values, is_text

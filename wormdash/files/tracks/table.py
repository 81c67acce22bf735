"""Positions from delimited text with a row for each worm and frame."""

import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from wormdash.behaviour.trajectories import Flags, Floats, Integers
from wormdash.errors import InputError, quoted
from wormdash.files import units
from wormdash.files.tracks.header import WHITESPACE, Header, cells_of, find_header
from wormdash.files.tracks.limits import Limits
from wormdash.files.tracks.numerals import MISSING, decimal_mark, number
from wormdash.files.tracks.sightings import FRAME_RATE_NEEDED, Condition, Sightings, Worm

if TYPE_CHECKING:
    import pandas as pd

_HEAD = 2**17  # bytes in which the header and the decimal mark are looked for
_ROWS_AT_ONCE = 200_000
_CONDITION = ("strain", "cultivation", "gradient", "condition")
_LABELS = (*_CONDITION, "plate", "track")
_SUMMARIES = ("total", "grand total", "mean", "average")  # rows that a spreadsheet adds
_FRAMES = ("frame", "frames")


def read_table(
    data: bytes,
    named: Mapping[str, str],
    frame_rate: float | None,
    decimal: str | None,
    limits: Limits,
    notes: list[str],
) -> Sightings:
    limits.check("points", data.count(b"\n") - 1)
    lines = data[:_HEAD].decode(errors="ignore").split("\n")
    header = find_header(lines, named)
    _check_width(data, header, limits)
    clock = "time" if "time" in header.columns else "frame"
    measured = [header.columns[role] for role in (clock, "x", "y")]
    whole_lines = lines[header.line + 1 : -1 if len(data) > _HEAD else None]
    rows = [cells_of(line, header.delimiter) for line in whole_lines[:500]]
    widest = max(map(len, rows), default=0)
    if header.delimiter == WHITESPACE and 0 < widest < len(header.names):
        raise InputError(
            "The header has more words than the rows have cells. Take the spaces out of the "
            "column names, or separate the columns with commas."
        )
    sample = [[row[n] for n in measured] for row in rows if len(row) > max(measured)]
    mark = decimal or decimal_mark((cell for row in sample for cell in row), header.delimiter)
    t_unit, x_unit, y_unit = (
        header.unit(role) or _unit_below(sample, n) for n, role in enumerate((clock, "x", "y"))
    )
    seconds = _seconds("frames" if clock == "frame" else t_unit, frame_rate, notes)
    unit, y_in_x_units = _lengths(x_unit, y_unit)

    labels, pieces, text_rows = _Labels(header, limits), [], 0
    for chunk in _chunks(data, header, measured, mark):
        values, is_text = _numbers(chunk, header, measured, mark)
        text_rows += int(is_text.sum())
        if text_rows > limits.worms:  # more than a header for each
            raise InputError("Many rows hold text for time, x and y. Check which column is which.")
        filled = np.flatnonzero(~np.isnan(values).all(axis=0))
        pieces.append((labels.worms_in(chunk.take(filled)), *values[:, filled]))
    if not any(len(piece[0]) for piece in pieces):
        raise InputError("The table has a header but no positions. Add a row for each frame.")
    worm, t, x, y = map(np.concatenate, zip(*pieces, strict=True))
    if text_rows:
        notes.append(f"Rows of text, without a position, that were skipped: {text_rows:,}.")
    kept = worm >= 0
    if kept.mean() < 0.5:
        raise InputError("Most rows name no track. Fill in the track on every row.")
    if not kept.all():
        notes.append(f"Rows that name no track and were left out: {(~kept).sum():,}.")
    return Sightings(
        list(labels.worms),
        worm[kept],
        t[kept] * seconds,
        x[kept],
        y[kept] * y_in_x_units,
        unit,
        labels.conditions(mark),
        header.simulated,
    )


def _check_width(data: bytes, header: Header, limits: Limits) -> None:
    """pandas holds every cell of a chunk, wanted or not, and pads short rows."""
    blocks = range(0, len(data) - _HEAD, _HEAD)
    if any(data.find(b"\n", start, start + _HEAD) < 0 for start in blocks):
        raise InputError("A line of the table is too long. Give each frame a row of its own.")
    padded = data.count(b"\n") * len(header.names)
    limits.check("cells", max(padded, data.count(header.delimiter.encode())))


def _unit_below(sample: list[list[str]], column: int) -> str:
    """Some trackers put units in a row of their own, under the names."""
    for row in sample[:3]:
        cell = row[column].strip("()[]")
        is_unit = cell in _FRAMES or _known(units.millimetres, cell) or _known(units.seconds, cell)
        if is_unit and all(number(each, ".") is None for each in row[1:]):
            return cell
    return ""


def _known(size_of: Callable[[str], float | None], unit: str) -> float | None:
    """Headers are careless with capitals, and nobody tracks worms in megametres."""
    return size_of(re.sub("(sec|min)s$", r"\1", unit.lower()))


def _seconds(unit: str, frame_rate: float | None, notes: list[str]) -> float:
    if unit.lower() in _FRAMES:
        if frame_rate is None:
            raise InputError(FRAME_RATE_NEEDED)
        return 1 / frame_rate
    if not unit:
        notes.append("The time column names no unit, and was read as seconds.")
        return 1.0
    if size := _known(units.seconds, unit):
        return size
    raise InputError(f"The time column is in {quoted(unit)}. Give it in s, ms, min or frames.")


def _lengths(x_unit: str, y_unit: str) -> tuple[float | None, float]:
    """The mm in a unit of x, and the units of x in one of y."""
    x_size, y_size = _known(units.millimetres, x_unit), _known(units.millimetres, y_unit)
    if x_size and y_size:
        return x_size, y_size / x_size
    if x_unit and y_unit and (x_size or y_size):
        raise InputError(f"x is in {quoted(x_unit)} and y in {quoted(y_unit)}. Use one unit.")
    return None, 1.0


def _chunks(
    data: bytes, header: Header, measured: list[int], mark: str
) -> Iterator["pd.DataFrame"]:
    """Columns are named by place, and rows by line number."""
    import pandas as pd  # slow to import

    start = 0
    for _ in range(header.line + 1):
        start = data.find(b"\n", start) + 1 or len(data)
    # One column more than the header has catches rows that a stray delimiter has shifted.
    spare = len(header.names)
    separator = " " if header.delimiter == WHITESPACE else header.delimiter
    names = separator.join(map(str, range(spare + 1))).encode() + b"\n"
    labels = [str(n) for role, n in header.columns.items() if role in _LABELS] + [str(spare)]
    # pandas cannot take a decimal mark that is also the delimiter.
    as_text = labels + [str(n) for n in measured if mark == header.delimiter]
    try:
        for chunk in pd.read_csv(
            io.BytesIO(b"".join([names, memoryview(data)[start:]])),
            sep=header.delimiter,
            decimal="." if header.delimiter == "," else mark,
            usecols=[*map(str, measured), *labels],
            dtype=dict.fromkeys(as_text, "object"),
            na_values={str(n): MISSING for n in measured},
            keep_default_na=False,
            index_col=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
            chunksize=max(_ROWS_AT_ONCE * 10 // max(spare, 10), 1),
        ):
            chunk.index += header.line + 2
            extra = chunk[str(spare)]
            filled = extra.isin([cell for cell in extra.unique() if _label(cell)])
            if filled.any():
                raise InputError(
                    f"Line {filled.idxmax():,} has more cells than the header. Name every column, "
                    "and put quotes round cells that hold the delimiter."
                )
            yield chunk
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(
            "The table cannot be split into cells. Look for a quote that is never closed."
        ) from None


def _numbers(
    chunk: "pd.DataFrame", header: Header, measured: list[int], mark: str
) -> tuple[Floats, Flags]:
    """Time, x and y, of shape (3, rows), and the rows of text, such as a repeated header."""
    values = np.empty((3, len(chunk)))
    unread = np.zeros(values.shape, bool)
    for n, column in enumerate(chunk[str(place)] for place in measured):
        if column.dtype.kind in "fiu":
            values[n] = column
            continue
        codes, cells = column.factorize()  # -1, and so the last entry, for a missing cell
        read = [number(str(cell), mark) for cell in cells.tolist()] + [np.nan]
        values[n] = np.array(read, float)[codes]
        unread[n] = np.array([each is None for each in read])[codes]
    is_text = np.asarray(unread.any(axis=0) & np.isnan(values).all(axis=0))
    for row in np.flatnonzero(unread.any(axis=0) & ~is_text)[:1]:
        place = measured[unread[:, row].argmax()]
        raise InputError(
            f"Line {chunk.index[row]:,}: {quoted(chunk[str(place)].iloc[row])} under "
            f"{quoted(header.names[place])} is not a number like 12{mark}5. Correct it, or leave "
            "the cell empty."
        )
    return values, is_text


class _Labels:
    """Numbers the worms and conditions in the order in which they appear."""

    def __init__(self, header: Header, limits: Limits) -> None:
        self._header, self._limits = header, limits
        self._roles = [role for role in _LABELS if role in header.columns]
        self._conditions: dict[tuple[tuple[str, str], ...], int] = {}
        self.worms: dict[Worm, int] = {}

    def worms_in(self, chunk: "pd.DataFrame") -> Integers:
        """-1 for a row that names no track."""
        import pandas as pd

        columns = [chunk[str(self._header.columns[role])] for role in self._roles]
        group = np.zeros(len(chunk), np.int64)
        for column in columns:
            codes, different = column.factorize(use_na_sentinel=False)
            group = pd.factorize(group * len(different) + codes)[0]
        # Groups are numbered as they appear, so each begins where the running maximum rises.
        first = np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))
        cells = [column.iloc[first].tolist() for column in columns]
        worms = [
            self._worm(
                {role: _label(each[n]) for role, each in zip(self._roles, cells, strict=True)}
            )
            for n in range(len(first))
        ]
        return np.array(worms, np.int64)[group]

    def _worm(self, labels: dict[str, str]) -> int:
        name, plate = labels.get("track", "1"), labels.get("plate", "")
        is_summary = any(label.lower() in _SUMMARIES for label in labels.values())
        if is_summary or name in ("", "NA", "NaN", "nan", "None"):
            return -1
        described = tuple((role, labels[role]) for role in _CONDITION if role in labels)
        condition = self._conditions.setdefault(described, len(self._conditions))
        if self._header.simulated:
            name = f"{condition + 1}.{plate}.{name}"  # as in wormdash's WCON
        place = self.worms.setdefault(Worm(name, plate, condition), len(self.worms))
        self._limits.check("worms", len(self.worms))
        return place

    def conditions(self, mark: str) -> list[Condition]:
        conditions: list[Condition] = [dict(each) for each in self._conditions]
        for condition in conditions:
            salt = number(condition.get("cultivation", ""), mark)
            if salt is not None and np.isfinite(salt):
                condition["cultivation"] = salt
        return conditions


def _label(cell: object) -> str:
    """Without what saving adds: 7.0 for 7, or the apostrophe that keeps a formula from running."""
    text = unicodedata.normalize("NFC", cell.strip()) if isinstance(cell, str) else ""
    return re.sub(r"^'(?= *[=+@-])", "", re.sub(r"^([0-9]+)[.,]0$", r"\1", text))

"""Positions from a table: a row for each worm and frame, columns for each worm, or one worm."""

import re
import unicodedata
from array import array
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from wormdash.arrays import Flags, Floats, Integers
from wormdash.errors import InputError, quoted
from wormdash.files import text, units
from wormdash.files.tracks import cells
from wormdash.files.tracks.cells import FRAMES, Measure
from wormdash.files.tracks.columns import MIDDLE, Part, listed
from wormdash.files.tracks.header import WHITESPACE, Header, cells_of, find_header
from wormdash.files.tracks.limits import Limits
from wormdash.files.tracks.positions import Clock, Condition, Positions, Worm
from wormdash.files.tracks.trackers import MANUAL_TRACKING, OWN_TRACES

if TYPE_CHECKING:
    import pandas as pd

LEAST_LIKELIHOOD = 0.6  # DeepLabCut's own default
_HEAD = 2**20  # bytes in which the header is looked for
_CONDITION = ("strain", "cultivation", "gradient", "condition")
_LABELS = (*_CONDITION, "plate", "arena", "track")
_NAMELESS = ("", "NA", "NaN", "nan", "None")


def read_table(
    data: bytes,
    named: Mapping[str, str],
    frame_rate: float | None,
    decimal: str | None,
    limits: Limits,
    notes: list[str],
) -> Positions:
    limits.check("points", data.count(b"\n") - 1)
    lines = data[:_HEAD].decode(errors="ignore").split("\n", 400)[:400]
    header = find_header(lines, named, frame_rate is not None)
    _check_width(data, header, lines, limits)
    table = _Table(data, header, lines, decimal, limits)
    worm, t, x, y = table.points(notes)
    worms = list(table.worms)
    if header.tracker is MANUAL_TRACKING and len(worms) == 1:
        worms = [Worm("")]  # its sheet's name says more than its number does
    if not any(each.name for each in worms):
        t = _of_one_worm(t, worm, header, notes)
    t, clock = _timed(t, table.time, header, frame_rate, notes)
    unit, y_in_x_units = _lengths(table.x, table.y)
    notes += filter(None, [header.tracker.caveat])
    return Positions(
        header.tracker.name,
        worms,
        worm,
        t,
        x,
        y * y_in_x_units,
        clock,
        unit,
        table.conditions(),
        simulated=header.tracker is OWN_TRACES,
    )


def _check_width(data: bytes, header: Header, lines: list[str], limits: Limits) -> None:
    """pandas holds every cell of a chunk, wanted or not, and pads short rows."""
    blocks = range(0, len(data) - _HEAD, _HEAD)
    if any(data.find(b"\n", start, start + _HEAD) < 0 for start in blocks):
        raise InputError("A line of the table is too long. Give each frame a row of its own.")
    padded = data.count(b"\n") * len(header.names)
    limits.check("cells", max(padded, data.count(header.delimiter.encode())))
    if header.delimiter == WHITESPACE:
        widths = [len(cells_of(line, WHITESPACE)) for line in lines[header.first_row :]]
        if 0 < max(widths, default=0) < len(header.names):
            raise InputError(
                "The header has more words than the rows have cells. Take the spaces out of the "
                "column names, or separate the columns with commas."
            )


class _Table:
    """Reads the rows a chunk at a time, and numbers worms and conditions as they appear."""

    def __init__(
        self, data: bytes, header: Header, lines: list[str], decimal: str | None, limits: Limits
    ) -> None:
        self._header, self._limits = header, limits
        self._animals = dict(header.animals)
        self._labels = {role: header.roles[role] for role in _LABELS if role in header.roles}
        self._clock = header.roles.get("time", header.roles.get("frame"))
        self._conditions: dict[tuple[tuple[str, str], ...], int] = {}
        self._earlier_worms = 0
        self.worms: dict[Worm, int] = {}

        parts = [part for each in header.animals.values() for part in each]
        below = _rows_of_units(lines[header.first_row :], header, parts[0])
        self._start = sum(len(line.encode()) + 1 for line in lines[: header.first_row + len(below)])
        # Where each row is a frame, an empty line is none.
        self._data = data if self._clock is not None else _without_empty_lines(data, self._start)

        def unit(place: int) -> str:
            stated = (row[place].strip("()[]") for row in below)
            known = (u for u in stated if u in FRAMES or units.millimetres(u) or units.seconds(u))
            return next(known, header.unit(place))

        clock = [] if self._clock is None else [self._clock]
        places = [*clock, *(place for part in parts for place in part[1:])]
        self._mark = mark = decimal or cells.mark_of(data, self._start, header, places)
        time_unit = unit(header.roles["time"]) if "time" in header.roles else FRAMES[0]
        self.time = Measure(time_unit, units.seconds, mark)
        self.x = Measure(unit(parts[0].x) or header.title_unit, units.millimetres, mark)
        self.y = Measure(unit(parts[0].y) or header.title_unit, units.millimetres, mark)
        self._measures = dict.fromkeys(clock, self.time)
        for part in parts:
            self._measures |= {part.x: self.x, part.y: self.y}
            if (place := header.likelihood(part)) is not None:
                self._measures[place] = Measure("", units.millimetres, mark)

    def points(self, notes: list[str]) -> tuple[Integers, Floats, Floats, Floats]:
        """The worm, time, x and y of each."""
        found = [array(kind) for kind in "qddd"]  # they grow in place, so none is held twice
        text_rows = rows = 0
        places = list(self._measures), list(self._labels.values())
        for chunk in cells.chunks(self._data, self._start, self._header, *places, self._mark):
            values, is_text = cells.numbers(chunk, self._header, self._measures)
            t = rows + np.arange(len(chunk), dtype=float) if self._clock is None else values[0]
            earlier = self._in_earlier_blocks(chunk, is_text)
            rows, text_rows = rows + len(chunk), text_rows + int(is_text.sum())
            if text_rows > self._limits.worms:  # more than a header for each
                raise InputError("Many rows hold text for time, x and y. Check which is which.")
            column = dict(zip(self._measures, values, strict=True))
            middles = [self._middle(animal, column) for animal in self._animals]
            x, y = np.array(middles).transpose(1, 0, 2)  # each (animals, rows)
            # A wide table has cells for a worm before it appears; those are no missing frames.
            kept = (
                np.isfinite(x + y) if len(x) > 1 else np.atleast_2d(~np.isnan(values).all(axis=0))
            )
            animal, row = np.nonzero(kept)
            piece = self._worms_of(chunk, earlier, animal, row), t[row], x[kept], y[kept]
            for whole, part in zip(found, piece, strict=True):
                whole.frombytes(part.tobytes())
            self._limits.check("points", len(found[0]))
        if not found[0]:
            raise InputError("The table has a header but no positions. Add a row for each frame.")
        if text_rows and not self._header.tracker.blocks:
            notes.append(f"Rows of text, without a position, that were skipped: {text_rows:,}.")
        notes += self._notes_on_parts()
        worm, t, x, y = map(np.asarray, found)
        return self._named(worm, t, x, y, notes)

    def _in_earlier_blocks(self, chunk: "pd.DataFrame", is_text: Flags) -> Integers:
        """For each row, how many worms came before those that its columns hold."""
        earlier = np.full(len(chunk), self._earlier_worms)
        for row in np.flatnonzero(is_text) if self._header.tracker.blocks else ():
            if title := re.match(
                self._header.tracker.blocks, str(chunk.iloc[:, 0].iloc[row]).lower()
            ):
                earlier[row:] = self._earlier_worms = int(title[1]) - 1
        return earlier

    def _middle(self, animal: str, column: dict[int, Floats]) -> Floats:
        """x and y of the middle part if there is one, and else the mean of all the parts."""

        def position(part: Part) -> Floats:
            place = self._header.likelihood(part)
            unlikely = False if place is None else column[place] < LEAST_LIKELIHOOD
            return np.where(unlikely, np.nan, [column[part.x], column[part.y]])

        parts = self._animals[animal]
        if len(parts) == 1:
            return position(parts[0])
        places = np.array([position(part) for part in parts])  # (parts, 2, rows)
        middle = _middle_part(parts, places)
        if middle is not None:
            self._animals[animal] = [parts[middle]]
            return places[middle]
        # With a part lost the mean would jump, so then it is missing too.
        return np.where(places.any(axis=1).all(axis=0), places.mean(axis=0), np.nan)

    def _notes_on_parts(self) -> list[str]:
        notes = []
        for animal, parts in self._animals.items():
            names = listed([part.name for part in parts])
            if len(parts) > 1:
                notes.append(f"A worm's position is the mean of {names}.")
            elif len(self._header.animals[animal]) > 1:
                notes.append(f"A worm's position is that of its middle part, {names}.")
        if any(self._header.likelihood(parts[0]) for parts in self._animals.values()):
            notes.append(f"A position with a likelihood under {LEAST_LIKELIHOOD} is missing.")
        return list(dict.fromkeys(notes))[:4]

    def _worms_of(
        self, chunk: "pd.DataFrame", earlier: Integers, animal: Integers, row: Integers
    ) -> Integers:
        """For each point, by its columns and its row's labels; -1 in a row of totals."""
        import pandas as pd

        group = pd.factorize(earlier)[0]
        for place in self._labels.values():
            codes, different = chunk[place].factorize(use_na_sentinel=False)
            group = pd.factorize(group * len(different) + codes)[0]
        group = pd.factorize(animal * len(chunk) + group[row])[0]
        # Groups are numbered as they appear, so each begins where the running maximum rises.
        first = np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))
        texts = {role: chunk[n].iloc[row[first]].tolist() for role, n in self._labels.items()}
        animals, worms = list(self._animals), []
        for n, point in enumerate(first):
            name = animals[animal[point]]
            if earlier[row[point]] and name.isdecimal():
                name = str(int(name) + earlier[row[point]])
            worms.append(self._worm(name, {role: _label(texts[role][n]) for role in texts}))
        return np.array(worms, np.int64)[group]

    def _worm(self, animal: str, labels: dict[str, str]) -> int:
        if any(label.lower() in cells.SUMMARIES for label in labels.values()):
            return -1
        track, plate = labels.get("track", ""), labels.get("plate", "")
        name = "_".join(each for each in (track, animal) if each not in _NAMELESS)
        if name and "arena" in labels:
            name = f"Arena{labels['arena']}_Ind{name}"  # as in AnimalTA's wide tables
        described = tuple((role, labels[role]) for role in _CONDITION if role in labels)
        condition = self._conditions.setdefault(described, len(self._conditions))
        if self._header.tracker is OWN_TRACES:
            name = f"{condition + 1}.{plate}.{name}"  # as in wormdash's WCON
        place = self.worms.setdefault(Worm(name, plate, condition), len(self.worms))
        self._limits.check("worms", len(self.worms))
        return place

    def _named(
        self, worm: Integers, t: Floats, x: Floats, y: Floats, notes: list[str]
    ) -> tuple[Integers, Floats, Floats, Floats]:
        """Without the rows that name no track, unless no row does."""
        has_name = np.array([bool(each.name) for each in self.worms] + [False])
        kept = has_name[worm] if has_name.any() else worm >= 0
        if kept.all():
            return worm, t, x, y
        if kept.mean() < 0.5:
            raise InputError("Most rows name no track. Fill in the track on every row.")
        notes.append(f"Rows that name no track and were left out: {(~kept).sum():,}.")
        if has_name.any():
            self.worms = {each: n for n, each in enumerate(w for w in self.worms if w.name)}
            worm = (np.cumsum(has_name) - 1)[worm]
        return worm[kept], t[kept], x[kept], y[kept]

    def conditions(self) -> list[Condition]:
        conditions: list[Condition] = [dict(each) for each in self._conditions]
        for condition in conditions:
            with suppress(KeyError, text.Unreadable):
                salt, unit = text.number(condition["cultivation"], self._mark)
                if unit.lower() in ("", "mm"):
                    condition["cultivation"] = salt
        return conditions


def _rows_of_units(lines: list[str], header: Header, part: Part) -> list[list[str]]:
    """Some trackers put longer names and units in rows of their own, under the header."""
    rows = []
    for line in lines[:4]:
        row = cells_of(line, header.delimiter)
        is_worded = len(row) > max(part.x, part.y) and re.search(r"[^\W\d]", "".join(row))
        if not is_worded or re.search(r"\d", row[part.x] + row[part.y]):
            break
        if any(cell and (text.is_missing(cell) or text.value_of(cell) is not None) for cell in row):
            break
        rows.append([cell.lower() for cell in row] + [""] * len(header.names))
    return rows


def _without_empty_lines(data: bytes, start: int) -> bytes:
    return data[:start] + re.sub(rb"\n\n+", b"\n", data[start:]) if b"\n\n" in data else data


def _middle_part(parts: list[Part], places: Floats) -> int | None:
    """By its name, or else by lying much nearer to the mean than the body's ends do."""
    named = [n for n, part in enumerate(parts) if MIDDLE.search(part.name)]
    if len(named) == 1:
        return named[0]
    whole = places[:, :, np.isfinite(places).all(axis=(0, 1))]
    if not whole.size or len(parts) % 2 == 0:
        return None
    away = np.median(np.linalg.norm(whole - whole.mean(axis=0), axis=1), axis=1)  # (parts,)
    return int(away.argmin()) if away.min() < away.max() / 3 else None


def _of_one_worm(t: Floats, worm: Integers, header: Header, notes: list[str]) -> Floats:
    """Times in a table that names no worm."""
    if header.tracker.frames_restart and (falls := np.diff(t) < 0).any():
        notes.append(f"Times that the frames began again, and were counted on: {falls.sum():,}.")
        return t + np.append(0, np.cumsum(np.where(falls, t[:-1] - t[1:] + 1, 0)))
    others = len(header.names) > len(header.roles) + 2
    if others and not worm.any() and len(np.unique(t)) < 0.8 * np.isfinite(t).sum():
        raise InputError(
            f"Times repeat, but no column was recognised as track among {listed(header.names)}. "
            "Say which names the worm, as in --column track=NAME."
        )
    return t


def _timed(
    t: Floats, time: Measure, header: Header, frame_rate: float | None, notes: list[str]
) -> tuple[Floats, Clock]:
    """A frame rate that is given makes frames of a column without a unit, if it can hold them."""
    if time.unit.lower() in FRAMES:
        if not header.roles.keys() & {"time", "frame"}:
            notes.append("The table has no column of time, so each row was taken as a frame.")
        return t, "frames"
    if time.size:
        return t * time.size, "time of day" if time.has_clock_times else "seconds"
    if time.unit:
        raise InputError(
            f"The time column is in {quoted(time.unit)}. Give it in s, ms, min or frames."
        )
    if frame_rate and not (t % 1 > 0).any():
        step = np.nanmin(np.diff(np.unique(t)), initial=np.inf) * frame_rate
        if not (np.isclose(step, 1, rtol=0.02) or np.isclose(step, 1000, rtol=0.05)):
            notes.append("The time column holds whole numbers, and was read as frames.")
            return t, "frames"
    notes.append("The time column names no unit, and was read as seconds.")
    return t, "seconds"


def _lengths(x: Measure, y: Measure) -> tuple[float | None, float]:
    """The mm in a unit of x, and the units of x in one of y."""
    if x.size and y.size:
        return x.size, y.size / x.size
    if x.unit and y.unit and (x.size or y.size):
        raise InputError(f"x is in {quoted(x.unit)} and y in {quoted(y.unit)}. Use one unit.")
    return None, 1.0


def _label(cell: object) -> str:
    """Saving may make 7.0 of 7, and a Japanese keyboard a full-width 7."""
    if not isinstance(cell, str) or text.is_error(cell):
        return ""
    if whole := re.fullmatch(r"(\d+)([.,]0)?", text.text_of(cell)):
        return unicodedata.normalize("NFKC", whole[1])
    return text.text_of(cell)

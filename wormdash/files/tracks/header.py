"""Where a table's header is, which tracker wrote it, and so what its columns hold."""

import csv
import re
from collections.abc import Mapping
from itertools import pairwise
from string import ascii_uppercase
from typing import NamedTuple

from wormdash.errors import InputError, quoted
from wormdash.files.tracks import columns, trackers
from wormdash.files.tracks.positions import NoTracks
from wormdash.files.tracks.trackers import Tracker

WHITESPACE = r"\s+"
_DELIMITERS = (",", ";", "\t", "|", WHITESPACE)
_LINES_SEARCHED = 200
_MOST_COLUMNS = 20_000
_NUMBERS = re.compile(r'[\s.,;|"+-]*\d[\d\s.,;|"+-]*')


class Header(NamedTuple):
    first_row: int  # the line after the header, from 0
    delimiter: str
    names: list[str]
    roles: dict[str, int]  # the places of the clock and the labels
    animals: columns.Animals
    tracker: Tracker
    title_unit: str  # of x and y

    def unit(self, place: int) -> str:
        """As the column's name gives it or the tracker always has it, or empty."""
        name, unit = columns.name_and_unit(self.names[place])
        return unit or self.tracker.units.get(columns.plain(name), "")

    def likelihood(self, part: columns.Part) -> int | None:
        """The place of the column that says how sure the tracker was of a part."""
        after = "".join(self.names[part.y + 1 : part.y + 2])
        return part.y + 1 if after.lower().endswith("likelihood") else None


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == WHITESPACE:
        # A unit in brackets belongs to the name before it.
        line, delimiter = re.sub(r"(?<=\w) (?=[(\[])", "", line.replace("\t", " ").strip()), " "
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def find_header(lines: list[str], named: Mapping[str, str], has_frame_rate: bool) -> Header:
    """`named` holds the columns that the user chose, by role."""
    for role in named.keys() - set(columns.ROLES):
        raise InputError(f"{quoted(role)} is not a kind of column. Use {', '.join(columns.ROLES)}.")
    lines = lines[:_LINES_SEARCHED]
    opening = trackers.opening(lines)
    tracker = trackers.recognise(opening)
    filled = [line for line in lines if line.strip(" ,;\t")]
    starts = (" ".join(re.split("[,;\t|]", line, maxsplit=5)[:5]) for line in filled[:2])
    if filled and all(map(_NUMBERS.fullmatch, starts)):
        first_row, (delimiter, names, tracker) = 0, _without_header(filled)
    else:
        line, delimiter, names = _likeliest_line(lines, named, tracker)
        above = [cells_of(each, delimiter) for each in lines[:line] if each.strip()][-2:]
        first_row, names = line + 1, _with_titles(names, above, tracker)
    roles, animals = columns.assign(names, named, tracker, has_frame_rate)
    unit = re.search(tracker.length_unit, opening) if tracker.length_unit else None
    return Header(first_row, delimiter, names, roles, animals, tracker, unit[1] if unit else "")


def _likeliest_line(
    lines: list[str], named: Mapping[str, str], tracker: Tracker
) -> tuple[int, str, list[str]]:
    """The line and delimiter that give the most roles, and then the most cells."""
    best, most = (-1, "", [""]), (-1, 0)
    for number, line in enumerate(lines):
        if most[0] >= 3 and (number > best[0] + 1 or _NUMBERS.fullmatch(line)):
            break  # the rows have begun
        for delimiter in _DELIMITERS[: -1 if re.search("[,;|]", line) else None]:
            if 0 < len(names := cells_of(line, delimiter)) <= _MOST_COLUMNS:
                roles = set(columns.candidates(names, named, tracker))
                roles |= {"x", "y"} if columns.pairs_in(names) else set()
                cells = 0 if delimiter == WHITESPACE else sum(map(bool, names))
                if (fit := (len(roles), cells)) > most:
                    best, most = (number, delimiter, names), fit
    if best[0] < 0:
        raise NoTracks("The file holds no table. Give WCON, or columns track, time, x and y.")
    return best


def _with_titles(names: list[str], above: list[list[str]], tracker: Tracker) -> list[str]:
    """x and y under a row of worms or body parts are named as in worm1/head/x."""
    rows = [row for row in above if tracker.title_row and row[:1] != [tracker.title_row]]
    xs = [n for n, name in enumerate(names) if columns.name_and_unit(name)[0].lower() == "x"]
    if not rows and len(xs) > 1 and len({names[n] for n in xs}) == 1:
        titles = [*(above[-1] if above else []), *[""] * len(names)]
        if len({titles[n] for n in xs} - {""}) < len(xs):
            titles = [str(xs.index(n) + 1) if n in xs else "" for n in range(len(names))]
        rows = [titles]
    for row in reversed(rows):
        titles = [*row, *[""] * len(names)]
        for n in range(1, len(names)):
            titles[n] = titles[n] or titles[n - 1]
        names = [
            f"{titles[n]}/{name}" if re.search(r"(?i)(^|/)([xy]\b|likelihood)", name) else name
            for n, name in enumerate(names)
        ]
    return names


def _without_header(lines: list[str]) -> tuple[str, list[str], Tracker]:
    """Columns go by their letters, as in a spreadsheet."""
    delimiter = next((each for each in "\t;|," if each in lines[0]), WHITESPACE)
    rows = [cells_of(line, delimiter) for line in lines]
    names = list(ascii_uppercase[: max(map(len, rows))])
    # Manual Tracking has the track in B, and counts frames in C.
    pairs = [(row[1], int(row[2])) for row in rows[:6] if row[4:] and re.match(r"\d{1,9}$", row[2])]
    steps = [after == (track, frame + 1) for (track, frame), after in pairwise(pairs)]
    is_manual = rows[0][5:7] == ["-1", "-1"] or sum(steps) > len(rows[:6]) / 3
    return delimiter, names, trackers.MANUAL_TRACKING if is_manual else trackers.UNKNOWN

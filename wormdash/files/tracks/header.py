"""Which line of a table is its header, and which column is which."""

import csv
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from wormdash.errors import InputError, quoted

# Without spaces and punctuation. Where several columns fit, the earlier name wins.
_NAMES = {
    "track": "track trackno trackid tracknumber tracknr trackn trackindex worm wormid wormno "
    "wormnumber wormindexjoined wormindex animal animalid particle trajectory id",
    "time": "time t positiont elapsedtime elapsed timestamp seconds",
    "frame": "frame frameno framenumber frameindex frameid frames slice slicen",
    "x": "x cx centroidx xcentroid positionx xposition posx xpos coordx xcoord centerx centrex",
    "y": "y cy centroidy ycentroid positiony yposition posy ypos coordy ycoord centery centrey",
    "plate": "plate plateno plateid platenumber",
    "strain": "strain genotype",
    "cultivation": "cultivationmm cultivation",
    "condition": "condition treatment",
}
ROLES = tuple(_NAMES)
_OWN_TRACES = {
    "strain": "strain",
    "cultivation": "cultivationmm",
    "gradient": "gradient",
    "plate": "plate",
    "track": "worm",
    "time": "times",
    "x": "xcm",
    "y": "ycm",
}
_MODEL_ONLY = ("dagum", "vaibmv")  # no tracker measures these
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")
_CLOCKS = f"{_NAMES['time']} {_NAMES['frame']}".split()
_OF_TIME = re.compile("m?s|m?secs?|seconds|mins?|minutes|h|hours|frames?", re.IGNORECASE)
_SUFFIXED = re.compile(
    rf"(.+?)(?:[ _./-]in)?[ _./-]+([cmuµμn]?m|microns?|px|pixels?|{_OF_TIME.pattern})\.?",
    re.IGNORECASE,
)
WHITESPACE = r"\s+"
_DELIMITERS = (",", ";", "\t", "|", WHITESPACE)
_LINES_SEARCHED = 50
_MOST_COLUMNS = 2000


class Header(NamedTuple):
    line: int  # from 0
    delimiter: str
    names: list[str]
    columns: dict[str, int]  # by role; "gradient" too in wormdash's own traces
    simulated: bool

    def unit(self, role: str) -> str:
        """As the column's name gives it, or empty."""
        return _name_and_unit(self.names[self.columns[role]])[1]


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == WHITESPACE:
        # A unit in brackets belongs to the name before it.
        line, delimiter = re.sub(r"(?<=\w) (?=[(\[])", "", line.replace("\t", " ").strip()), " "
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def named_columns(choices: Iterable[str]) -> dict[str, str]:
    """From `x=Left` and the like."""
    named = {}
    for choice in filter(str.strip, choices):
        role, is_pair, name = choice.partition("=")
        if not is_pair:
            raise InputError(f"{quoted(choice)} names no column. Write it as in x=Left.")
        named[role.strip().lower()] = name
    return named


def find_header(lines: list[str], named: Mapping[str, str]) -> Header:
    """`named` holds the columns that the user chose, by role."""
    for role in named.keys() - set(ROLES):
        raise InputError(f"{quoted(role)} is not a kind of column. Use {', '.join(ROLES)}.")
    candidates = [
        (number, delimiter, names, _matches(names, named))
        for number, line in enumerate(lines[:_LINES_SEARCHED])
        for delimiter in _DELIMITERS
        if 0 < len(names := cells_of(line, delimiter)) <= _MOST_COLUMNS
        and (delimiter != WHITESPACE or not re.search("[,;|]", line))
    ]
    if not candidates:
        raise InputError("The file holds no table. Give WCON, or columns track, time, x and y.")
    # On a tie, the first line, cut by the first delimiter that cuts it at all.
    line, delimiter, names, matches = max(
        candidates, key=lambda each: (len(each[3]), len(each[2]) > 1)
    )
    plain = [_plain(name) for name in names]
    if not named and {*_OWN_TRACES.values(), *_MODEL_ONLY} <= set(plain):
        columns = {role: plain.index(name) for role, name in _OWN_TRACES.items()}
        return Header(line, delimiter, names, columns, True)
    return Header(line, delimiter, names, _columns(names, matches, named), False)


def _name_and_unit(name: str) -> tuple[str, str]:
    name = name[:200]
    parts = _BRACKETED.fullmatch(name) or _SUFFIXED.fullmatch(name)
    return (parts[1], parts[2]) if parts else (name, "")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _matches(names: list[str], named: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that best fit each role that any fits."""
    matches = {}
    for role, name in named.items():
        exact = [n for n, each in enumerate(names) if each == name.strip()]
        loose = [n for n, each in enumerate(names) if each.casefold() == name.strip().casefold()]
        if loose:
            matches[role] = exact or loose
    taken = {n for places in matches.values() for n in places}
    free: dict[str, list[int]] = {}
    for n, name in enumerate(names):
        if n not in taken:
            stem, unit = _name_and_unit(name)
            # x_min is the edge of a box, not x in minutes.
            foreign = _OF_TIME.fullmatch(unit) and _plain(stem) not in _CLOCKS
            free.setdefault(_plain(name if foreign else stem), []).append(n)
    for role, known in _NAMES.items():
        if role not in named and (best := next((k for k in known.split() if k in free), None)):
            matches[role] = free[best]
    return matches


def _columns(
    names: list[str], matches: dict[str, list[int]], named: Mapping[str, str]
) -> dict[str, int]:
    shown = ", ".join(quoted(name, 20) for name in names[:8]) + (", …" if len(names) > 8 else "")
    for role, name in named.items():
        if role not in matches:
            raise InputError(f"There is no column {quoted(name)}. The columns are {shown}.")
    if "frame" in matches and "time" in matches:
        del matches["time" if "frame" in named and "time" not in named else "frame"]
    lone_worm = len(names) == 3  # only time, x and y: nothing else could tell worms apart
    found = matches.keys() | ({"time"} if "frame" in matches else set())
    needed = ("time", "x", "y") if lone_worm else ("track", "time", "x", "y")
    if missing := [role for role in needed if role not in found]:
        raise InputError(
            f"No column was recognised as {' or '.join(missing)} among {shown}. "
            f"Name the columns in a header row, or say which is which, as in {missing[0]}=NAME."
        )
    for role, places in matches.items():
        if len(places) > 1:
            first, second = (quoted(names[n]) for n in places[:2])
            raise InputError(
                f"Both {first} and {second} could be {role}. "
                f"Rename one, or choose with {role}=NAME."
            )
    columns = {role: places[0] for role, places in matches.items()}
    if len(set(columns.values())) < len(columns):
        raise InputError("One column was named for two things. Give each its own.")
    return columns

"""Which column of a table is which, from the names in its header."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from wormdash.errors import InputError, quoted
from wormdash.files.tracks.positions import NoTracks
from wormdash.files.tracks.trackers import Tracker

# Without spaces and punctuation. Where several columns fit, the earlier name wins.
_NAMES = {
    "track": "track trackno trackid tracknumber tracknr trackn trackindex worm wormid wormno "
    "wormnumber wormindexjoined wormindex animal animalid particle trajectory id individual "
    "identity subject objectid",
    "time": "time t positiont elapsedtime elapsed timestamp seconds clock timeofday datetime",
    "frame": "frame frameno framenumber frameindex frameidx frameid frames slice slicen sliceno",
    "x": "x cx centroidx xcentroid positionx xposition posx xpos coordx xcoord centerx centrex "
    "xcenter xcentre",
    "y": "y cy centroidy ycentroid positiony yposition posy ypos coordy ycoord centery centrey "
    "ycenter ycentre",
    "plate": "plate plateno plateid platenumber",
    "strain": "strain genotype",
    "cultivation": "cultivationmm cultivation",
    "condition": "condition treatment",
}
ROLES = tuple(_NAMES)
MIDDLE = re.compile(r"mid(?!line)|cent(re|er)|^body$|vulva", re.IGNORECASE)
_PART = re.compile(
    r"(?<![a-z])(head|nose|neck|tail|mid(dle|point|.?body)?|body|cent(re|er|roid))(?![a-z])",
    re.IGNORECASE,
)
# The x of X1, 1 x, head.x, X_Arena0, Worm1X, centroidX and xpos2.
_AXIS = re.compile(
    r"(?<![a-zA-Z])(?i:(?:pos|c)?([xy])(?:pos)?)(?![a-zA-Z])|(?<=[a-z])([XY])(?![a-z])"
)
_NUMBERING = re.compile(r"\d+|(?<![a-zA-Z])[a-zA-Z]$|(?<=[a-z])[A-Z]$")
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")
_CLOCK = re.compile(f".*time {_NAMES['time']} {_NAMES['frame']}".replace(" ", "|"))
_OF_TIME = re.compile("[muµμ]?s|m?secs?|seconds|mins?|minutes|h|hrs?|hours|frames?", re.IGNORECASE)
_SUFFIXED = re.compile(
    rf"(.+?)(?:[ _./-]in)?[ _./-]+([cmuµμn]?m|microns?|px|pixels?|{_OF_TIME.pattern})\.?",
    re.IGNORECASE,
)


class Part(NamedTuple):
    """The places of the x and y of one point on a body."""

    name: str
    x: int
    y: int


Animals = dict[str, list[Part]]  # by name. Where rows tell worms apart there is one, with no name


def named_columns(choices: Iterable[str]) -> dict[str, str]:
    """From `x=Left` and the like."""
    named = {}
    for choice in filter(str.strip, choices):
        role, is_pair, name = choice.partition("=")
        if not is_pair:
            raise InputError(f"{quoted(choice)} names no column. Write it as in x=Left.")
        named[role.strip().lower()] = name
    return named


def name_and_unit(name: str) -> tuple[str, str]:
    name = unicodedata.normalize("NFKC", name[:200])
    parts = _BRACKETED.fullmatch(name) or _SUFFIXED.fullmatch(name)
    return (parts[1], parts[2]) if parts else (name, "")


def plain(name: str) -> str:
    return re.sub(r"[\W_â]", "", name.casefold())  # UTF-8 read as cp1252 makes Â° of °


def listed(names: list[str]) -> str:
    return ", ".join(quoted(name, 24) for name in names[:12]) + (", …" if len(names) > 12 else "")


def candidates(
    names: list[str], named: Mapping[str, str], tracker: Tracker
) -> dict[str, list[int]]:
    """The columns that best fit each role that any fits."""
    found = {}
    for role, name in named.items():
        pattern = ".*".join(map(re.escape, name.strip().split("*", 1)))
        exact = [n for n, each in enumerate(names) if each == name.strip()]
        if loose := [n for n, each in enumerate(names) if re.fullmatch(pattern, each, re.I)]:
            found[role] = exact or loose
    taken = {n for places in found.values() for n in places}
    free: dict[str, list[int]] = {}
    for n, name in enumerate(names):
        if n not in taken:
            stem, unit = name_and_unit(name)
            # x_min is the edge of a box, not x in minutes.
            foreign = _OF_TIME.fullmatch(unit) and not _CLOCK.fullmatch(plain(stem))
            free.setdefault(plain(name if foreign else stem), []).append(n)
    for role in [role for role in _NAMES | dict(tracker.columns) if role not in named]:
        known = f"{tracker.columns.get(role, '')} {_NAMES.get(role, '')}".split()
        if best := next((name for name in known if name in free), None):
            found[role] = free[best]
    return found


def pairs_in(names: list[str]) -> list[Part]:
    """Each x with the y that has the same name otherwise."""
    axes: dict[tuple[str, str], dict[str, int]] = {}
    for n, name in enumerate(names):
        stem, unit = name_and_unit(name)
        if re.search(r"\d", unit):  # x (worm 2)
            stem, unit = name[:200], ""
        for axis in list(_AXIS.finditer(stem))[-1:]:
            rest = _trimmed(stem[: axis.start()] + stem[axis.end() :])
            axes.setdefault((rest, unit), {})[axis[axis.lastindex or 0].lower()] = n
    first = "0" if "x.1" in names or "X.1" in names else ""  # pandas numbers an x that repeats
    return [Part(name or first, **xy) for (name, _), xy in axes.items() if len(xy) == 2]


def assign(
    names: list[str], named: Mapping[str, str], tracker: Tracker, has_frame_rate: bool
) -> tuple[dict[str, int], Animals]:
    """The columns of the clock and the labels by role, and those of the positions."""
    found = candidates(names, named, tracker)
    for role in named.keys() - found.keys():
        raise NoTracks(f"There is no column {quoted(named[role])} among {listed(names)}.")
    if "frame" in found and "time" in found:
        by_frame = "time" not in named and ("frame" in named or has_frame_rate)
        del found["time" if by_frame else "frame"]
    animals = _animals(names, named, tracker, found)
    places = [n for parts in animals.values() for part in parts for n in part[1:]]
    # In a table of nothing but positions, each row is a frame.
    has_clock = found.keys() & {"time", "frame"} or len(places) == sum(map(bool, names))
    needed = {"time": has_clock, "x": animals, "y": animals}
    if missing := [role for role, is_there in needed.items() if not is_there]:
        raise NoTracks(
            f"No column was recognised as {' or '.join(missing)} among {listed(names)}. Export the "
            f"positions, or say which column is which, as in --column {missing[0]}=NAME."
        )
    roles = {role: _only(role, found[role], names) for role in found if role not in ("x", "y")}
    if len({*places, *roles.values()}) < len(places) + len(roles):
        raise InputError("One column was named for two things. Give each its own.")
    return roles, animals


def _only(role: str, places: list[int], names: list[str]) -> int:
    is_written_twice = role == "frame" and len({names[n] for n in places}) == 1
    if len(places) > 1 and not is_written_twice:
        first, second = (quoted(names[n]) for n in places[:2])
        raise InputError(
            f"Both {first} and {second} could be {role}. "
            f"Rename one, or choose with --column {role}=NAME."
        )
    return places[0]


def _animals(
    names: list[str], named: Mapping[str, str], tracker: Tracker, found: dict[str, list[int]]
) -> Animals:
    """The shape of the table: one pair of x and y, or a pair for each worm or part of one."""
    if "*" in named.get("x", ""):
        return _by_wildcard(names, named["x"].strip(), found)
    pairs = pairs_in(names)
    animals = _grouped(pairs, tracker)
    if "x" not in named and "y" not in named:
        if tracker.pairs or ("track" not in found and _are_worms(animals, names)):
            return animals
        if "x" not in found and len(animals) == 1:
            (parts,) = animals.values()
            return animals if re.search(r"\d", "".join(animals)) else {"": parts}
    if "x" in found and "y" in found:
        return {"": [Part("", _only("x", found["x"], names), _only("y", found["y"], names))]}
    if len(pairs) > 1:
        raise InputError(
            f"Several columns could be x: {listed([names[pair.x] for pair in pairs])}. Choose one "
            "with --column x=NAME, and y likewise. If each is a worm, put * for the worm's name."
        )
    return {}


def _by_wildcard(names: list[str], pattern: str, found: dict[str, list[int]]) -> Animals:
    if len(found.get("y", ())) != len(found["x"]):
        raise InputError("With * for a worm's name, x and y must fit as many columns each.")
    before, _, after = pattern.partition("*")
    return {
        names[x][len(before) : len(names[x]) - len(after)]: [Part("", x, y)]
        for x, y in zip(found["x"], found["y"], strict=True)
    }


def _grouped(pairs: list[Part], tracker: Tracker) -> Animals:
    animals: Animals = {}
    for pair in pairs:
        if tracker.pairs and (split := re.fullmatch(tracker.pairs, pair.name, re.DOTALL)):
            worm, part = split["worm"] or "", split["part"]
        elif word := _PART.search(pair.name):
            worm, part = _trimmed(pair.name.replace(word[0], "", 1)), word[0]
        else:
            worm, part = pair.name, ""
        if not worm or worm != tracker.not_a_worm:
            parts = animals.setdefault(worm, [])
            if all(each.name != part for each in parts):  # the same again, in another unit
                parts.append(pair._replace(name=part))
    return animals


def _are_worms(animals: Animals, names: list[str]) -> bool:
    """Names that differ only in a number or a letter are worms'. raw_x and smooth_x are not."""
    kinds = {plain(_NUMBERING.sub("", worm)) for worm in animals}
    are_titled = all("/x" in names[parts[0].x].lower() for parts in animals.values())
    return len(animals) > 1 and "" not in animals and (len(kinds) == 1 or are_titled)


def _trimmed(name: str) -> str:
    return name.strip(" _.:/#-()[]")

"""Positions from WCON (github.com/openworm/tracker-commons). Unknown keys are ignored."""

import math
import re
from array import array
from typing import Any

import numpy as np

from wormdash.arrays import Flags, Floats
from wormdash.errors import InputError, quoted
from wormdash.files import units
from wormdash.files.tracks.json_stream import JsonStream, check_shape
from wormdash.files.tracks.limits import Limits
from wormdash.files.tracks.positions import Condition, NoTracks, Positions, Worm

_TIMES = re.compile(rb'"t"\s*:\s*\[([^\[\]"]*)')
_FRAMES = ("frame", "frames", "1", "")


def read_wcon(data: bytes, name: str, limits: Limits) -> Positions:
    """`name` is the file's own among several, by which its siblings are found."""
    check_shape(data, limits)
    points = 0
    for times in _TIMES.finditer(data):
        points += data.count(b",", *times.span(1)) + 1
        limits.check("points", points)

    stream, records = JsonStream(data.decode()), _Records(limits)
    document: dict[str, Any] = {}
    for key in stream.keys():  # noqa: SIM118
        if key == "data":
            document[key] = True
            for _ in stream.entries() if stream.peek() == "[" else [None]:
                records.add(stream.value())
        else:
            value = stream.value()
            if key in ("units", "metadata", "files"):
                document[key] = value
    stream.finish()
    if "data" not in document or not isinstance(document.get("units"), dict):
        raise NoTracks('This JSON is not WCON, which has "units" and "data". Export it as WCON.')
    if not records.t:
        raise InputError('The WCON file holds no track: its "data" is empty.')

    stated = document["units"]
    own = _own_conditions(document.get("metadata"))
    strain = _dig(document, "metadata", "strain")
    in_frames = _unit_of("t", stated) in _FRAMES
    return Positions(
        tracker="wormdash" if own else "WCON",
        clock="frames" if in_frames else "seconds",
        worms=[_own_worm(id_, len(own)) if own else Worm(id_) for id_ in records.ids],
        worm=np.repeat(records.worm, records.frames),
        t=np.asarray(records.t) * (1 if in_frames else _seconds(_unit_of("t", stated))),
        x=records.positions("x", stated),
        y=records.positions("y", stated),
        unit=units.millimetres(_unit_of("x", stated)),
        conditions=own or [{"strain": strain} if isinstance(strain, str) else {}],
        simulated=bool(own),
        siblings=_siblings(document.get("files"), name),
    )


class _Records:
    """The records' numbers, end to end. They are scaled later, as "units" may follow "data"."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self.ids: dict[str, int] = {}
        self.worm: list[int] = []  # this and the next three: one entry a record
        self.frames: list[int] = []
        self._has_centroid: list[bool] = []
        self._has_origin: list[bool] = []
        self.t = array("d")
        self._numbers = {key: array("d") for key in ("x", "y", "ox", "oy")}

    def add(self, record: Any) -> None:
        try:
            self._add(record)
        except InputError as error:
            raise InputError(f'Record {len(self.worm) + 1:,} of "data": {error}') from None
        self._limits.check("points", len(self.t))
        self._limits.check("worms", len(self.ids))

    def _add(self, record: Any) -> None:
        if not isinstance(record, dict):
            raise InputError('it must be an object with "id", "t", "x" and "y".')
        centroid, origin = _has_pair(record, "cx", "cy"), _has_pair(record, "ox", "oy")
        keys = ("cx", "cy") if centroid else ("x", "y")
        for key in ("id", "t", *keys):
            if key not in record:
                raise InputError(f'"{key}" is missing. Each needs "id", "t", "x" and "y".')
        if type(record["id"]) not in (str, int, float):
            raise InputError('"id" must be text or a number.')
        single = not isinstance(record["t"], list)
        times = [record["t"]] if single else record["t"]
        self.t.extend(_numbers(times, "t"))
        for axis, key in zip("xy", keys, strict=True):
            values = [record[key]] if single else record[key]
            self._numbers[axis].extend(_numbers(_one_a_time(values, key, len(times)), key))
            if origin:
                values = record["o" + axis]
                values = values if isinstance(values, list) else [values] * len(times)
                values = _one_a_time(values, "o" + axis, len(times))
                self._numbers["o" + axis].extend(_numbers(values, "o" + axis))
        self.worm.append(self.ids.setdefault(str(record["id"]), len(self.ids)))
        self.frames.append(len(times))
        self._has_centroid.append(centroid)
        self._has_origin.append(origin)

    def positions(self, axis: str, stated: dict[str, Any]) -> Floats:
        """In the unit of x, whichever units the other keys have."""
        values = np.array(self._numbers[axis])
        centroid: Flags = np.repeat(self._has_centroid, self.frames)
        for key, chosen in ((axis, ~centroid), ("c" + axis, centroid)):
            if chosen.any():
                values[chosen] *= _in_x_units(key, stated)
        if origins := self._numbers["o" + axis]:
            shifted: Flags = np.repeat(self._has_origin, self.frames)
            values[shifted] += np.asarray(origins) * _in_x_units("o" + axis, stated)
        return values


def _has_pair(record: dict[str, Any], first: str, second: str) -> bool:
    has_first, has_second = record.get(first) is not None, record.get(second) is not None
    if has_first != has_second:
        raise InputError(f'"{first}" and "{second}" must be given together.')
    return has_first


def _one_a_time(values: Any, key: str, times: int) -> list[Any]:
    values = values if isinstance(values, list) else [values]
    if len(values) != times:
        raise InputError(
            f'"{key}" has {len(values):,} entries and "t" has {times:,}. '
            "Give one for each time, with null for a missing one."
        )
    return values


def _numbers(values: list[Any], key: str) -> "array[float]":
    try:
        try:
            return array("d", values)
        except TypeError:
            return array("d", map(_middle, values))
    except (TypeError, OverflowError):
        raise InputError(f'"{key}" must hold numbers, with null for a missing one.') from None


def _middle(value: Any) -> float:
    """The mean of a skeleton. With a part missing it would jump, so then it is missing too."""
    if not isinstance(value, list):
        return math.nan if value is None else value
    try:
        return sum(value) / len(value) if value else math.nan
    except TypeError:
        if None in value:
            return math.nan
        raise


def _unit_of(key: str, stated: dict[str, Any]) -> str:
    if not isinstance(stated.get(key), str):
        raise InputError(f'The WCON file gives no unit for "{key}". Add one to its "units".')
    return stated[key].strip()


def _in_x_units(key: str, stated: dict[str, Any]) -> float:
    unit, x_unit = _unit_of(key, stated), _unit_of("x", stated)
    if unit == x_unit:
        return 1.0
    size, x_size = units.millimetres(unit), units.millimetres(x_unit)
    if size is None or x_size is None:
        raise InputError(
            f'"{key}" is in {quoted(unit)} and "x" in {quoted(x_unit)}, which cannot be compared. '
            'Give both as lengths, such as "mm".'
        )
    return size / x_size


def _seconds(unit: str) -> float:
    if size := units.seconds(unit):
        return size
    raise InputError(f'The unit of "t", {quoted(unit)}, is not a time. Use "s", "ms" or "min".')


def _dig(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _own_conditions(metadata: Any) -> list[Condition]:
    """The descriptions of the assays, if wormdash wrote the file."""
    conditions = _dig(metadata, "software", "settings", "conditions")
    if _dig(metadata, "software", "tracker", "name") != "wormdash":
        return []
    if not isinstance(conditions, list):
        return []
    descriptions = [_dig(condition, "description") for condition in conditions]
    return [each if isinstance(each, dict) else {} for each in descriptions]


def _own_worm(id_: str, conditions: int) -> Worm:
    parts = re.fullmatch(r"([0-9]{1,9})\.([0-9]+)\.[0-9]+", id_)
    if not parts or not 1 <= int(parts[1]) <= conditions:
        raise InputError(
            f"wormdash wrote this file, but {quoted(id_)} is not one of its ids. Export it again."
        )
    return Worm(id_, parts[2], int(parts[1]) - 1)


def _siblings(files: Any, name: str) -> tuple[str, ...]:
    """Older files list only the part of each name that varies, under "this" for their own."""
    own = _dig(files, "current") or _dig(files, "this")
    others = []
    for listed in (_dig(files, "prev"), _dig(files, "next")):
        others += listed if isinstance(listed, list) else [listed]
    if isinstance(own, str) and own and own in name:
        before, _, after = name.rpartition(own)
    else:
        before, after = name[: name.rfind("/") + 1], ""
    return tuple(before + other + after for other in others if other and isinstance(other, str))

"""From a file's own frame to the plate's. Nothing here is guessed."""

import math
import re
from typing import NamedTuple

import numpy as np

from wormdash.behaviour.trajectories import TOO_SHORT, Flags, Trajectories
from wormdash.errors import InputError, quoted
from wormdash.files import units
from wormdash.files.tracks.recording import Recording
from wormdash.plates.dish import MM_PER_CM, RADIUS

_ROUNDING = 1e-5  # of the radius; a worm on the wall may be written as just past it


class Placed(NamedTuple):
    trajectories: Trajectories
    notes: tuple[str, ...]  # the recording's, then those of placing it


def place(
    recording: Recording,
    unit: str | float | None = None,
    centre: tuple[float, float] | None = None,
    angle: float | None = None,
    *,
    radius: float = RADIUS,
    longest_gap: float = 0.0,
) -> Placed:
    """Put a recording on a dish of `radius` cm.

    `unit` is a length such as "mm", or the number of mm in one of the file's units. `centre` is in
    the file's unit. `angle` is the direction of high salt, in degrees from the file's +x towards
    its +y. A gap ends a track, unless the frames either side are within `longest_gap` seconds.
    """
    notes = list(recording.notes)
    if recording.simulated:
        centre, angle = (0, 0) if centre is None else centre, angle or 0
    scale = recording.unit if unit is None else _millimetres(unit)
    if scale is None or centre is None or angle is None:
        raise _unplaced(recording, scale, centre, angle)
    if len(centre) != 2 or not all(map(math.isfinite, (*centre, angle))):
        raise InputError("The centre must be two numbers, as in 50,50, and the angle one.")
    if not longest_gap >= 0:
        raise InputError("The longest gap to bridge must be 0 s or more.")
    if recording.unit and not math.isclose(scale, recording.unit):
        notes.append(f"The file's unit is {recording.unit:g} mm; {scale:g} mm was used, as asked.")
    if len(recording.conditions) > 1:
        notes.append(f"The file's {len(recording.conditions):,} conditions are pooled.")

    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    with np.errstate(all="ignore"):  # what overflows is off the plate
        right, up = recording.x - centre[0], recording.y - centre[1]
        x = (right * cos + up * sin) * scale / MM_PER_CM
        y = (up * cos - right * sin) * scale / MM_PER_CM
        on_plate = x * x + y * y <= (radius * (1 + _ROUNDING)) ** 2
    if not on_plate.any():
        raise InputError(
            f"No point lies on the plate, which is {2 * radius:g} cm wide. Check the unit and the "
            f"centre. {_span(recording)}"
        )
    starts = _starts(recording, on_plate, longest_gap, notes)[on_plate]
    present, worm = np.unique(recording.worm[on_plate][starts], return_inverse=True)
    if not on_plate.all():
        notes.append(
            f"Points off the plate, which were left out: {(~on_plate).sum():,} of {len(x):,}. "
            f"Worms wholly off it: {len(recording.worms) - len(present):,}."
        )

    worms = [recording.worms[n] for n in present]
    plates = {key: n for n, key in enumerate(dict.fromkeys((w.condition, w.plate) for w in worms))}
    trajectories = Trajectories(
        ids=_ids(recording, present.tolist()),
        plate=np.array([plates[each.condition, each.plate] for each in worms]),
        worm=worm,
        offsets=np.append(np.flatnonzero(starts), len(starts)),
        t=recording.t[on_plate],
        x=x[on_plate],
        y=y[on_plate],
    )
    if short := (trajectories.durations() < TOO_SHORT).sum():
        notes.append(
            f"Tracks under {TOO_SHORT:g} s, too short for turning, curving and speed: "
            f"{short:,} of {len(trajectories):,}."
        )
    return Placed(trajectories, tuple(notes))


def _millimetres(unit: str | float) -> float:
    try:
        size: float | None = float(unit)
    except ValueError:
        # A pixel's size may be given with a unit, as in "20 µm/px".
        text = re.sub(r" ?(/|per|a) ?(px|pixel)$", "", str(unit).strip().lower())
        size = units.millimetres(re.sub(r"(?<=\d) ?(?=[^\W\d_]+$)", "*", text))
    if size is None or not 0 < size < math.inf:
        raise InputError(
            f"The unit {quoted(unit)} is not a length. Give mm, cm, µm or m; or, for pixels, the "
            "number of mm in one."
        )
    return size


def _unplaced(recording: Recording, scale: object, centre: object, angle: object) -> InputError:
    wanted = (
        (scale, "the unit (mm, cm, µm, m, or the number of mm in a pixel)"),
        (centre, "the plate's centre (x,y in the file's unit)"),
        (angle, "the angle of high salt (degrees from +x)"),
    )
    missing = " and ".join(what for value, what in wanted if value is None)
    return InputError(f"Give {missing}, which the file does not state. {_span(recording)}")


def _span(recording: Recording) -> str:
    return "Its x runs from {:g} to {:g}, and its y from {:g} to {:g}.".format(*recording.extent)


def _starts(recording: Recording, on_plate: Flags, longest_gap: float, notes: list[str]) -> Flags:
    """Whether each point begins a track. Time spent off the plate is never bridged."""
    brief = np.diff(recording.t, prepend=np.nan) <= longest_gap * (1 + 1e-9)
    splits, bridges = recording.after_gap & ~brief, recording.after_gap & brief
    if splits.any():
        notes.append(f"Gaps at which tracks were split: {splits.sum():,}.")
    if bridges.any():
        notes.append(
            f"Gaps of up to {longest_gap:g} s bridged by straight lines: {bridges.sum():,}."
        )
    return splits | np.append(True, (np.diff(recording.worm) > 0) | ~on_plate[:-1])


def _ids(recording: Recording, present: list[int]) -> tuple[str, ...]:
    """The file's own names, led by the plate and then the condition where names repeat."""
    worms = recording.worms
    names = [each.name for each in worms]
    if len(set(names)) < len(names):
        names = [f"{each.plate}_{each.name}" if each.plate else each.name for each in worms]
    if len(set(names)) < len(names):
        names = [f"{each.condition + 1}_{name}" for each, name in zip(worms, names, strict=True)]
    # JSON can spell half a character, which no output could encode.
    return tuple(names[n].encode(errors="replace").decode() for n in present)

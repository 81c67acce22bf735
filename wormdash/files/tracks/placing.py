"""From a file's own frame to the plate's. Nothing here is guessed."""

import math
import re
from typing import NamedTuple

import numpy as np

from wormdash.arrays import Flags, Floats
from wormdash.behaviour.trajectories import TOO_SHORT, Trajectories
from wormdash.errors import InputError, quoted
from wormdash.files import units
from wormdash.files.tracks.recording import Recording
from wormdash.plates.dish import MM_PER_CM, Dish

# s. A worm crawls about 0.2 mm in this time, which is under the 0.3 mm that a turn is judged over.
LONGEST_GAP = 1.0
_ROUNDING = 1e-5  # of the radius; a worm on the wall may be written as just past it
_SAME_SCALE = 0.02

Point = tuple[float, float]  # in the file's unit


class Placement(NamedTuple):
    """Where the plate lies in a file: by its two spots, or by its centre and an angle."""

    unit: str | float | None = None  # a length such as "mm", or the mm in one of the file's units
    centre: Point | None = None
    angle: float | None = None  # of high salt, in degrees from the file's +x towards its +y
    longest_gap: float | None = None  # s between the frames either side of a gap that is bridged
    high_spot: Point | None = None
    low_spot: Point | None = None


class Transform(NamedTuple):
    scale: float  # mm in one of the file's units
    centre: Point
    angle: float

    def to_plate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """In cm from the centre, with high salt along +x."""
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        right, up, scale = x - self.centre[0], y - self.centre[1], self.scale / MM_PER_CM
        return (right * cos + up * sin) * scale, (up * cos - right * sin) * scale

    def to_file(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        right, up = Transform(MM_PER_CM**2 / self.scale, (0, 0), -self.angle).to_plate(x, y)
        return right + self.centre[0], up + self.centre[1]


class Unplaced(InputError):
    """Something is still to be given."""


class Placed(NamedTuple):
    trajectories: Trajectories
    notes: tuple[str, ...]


def transform_of(
    placement: Placement, file_unit: float | None, dish: Dish, notes: list[str]
) -> Transform:
    """A unit that is given goes before the scale of the spots, and that before the file's."""
    unit, centre, angle, _, high, low = placement
    by_spots = None
    if high is not None or low is not None:
        if centre is not None or angle is not None:
            raise InputError("Give the two spots, or --centre and --angle, but not both.")
        if high is None or low is None:
            raise Unplaced(f"Give the other spot too (--{'high' if high is None else 'low'}-spot).")
        if not (_is_point(high) and _is_point(low) and 0 < math.dist(high, low) < math.inf):
            raise InputError("The spots must be two different points, each as in 410,520.")
        centre = ((high[0] + low[0]) / 2, (high[1] + low[1]) / 2)
        angle = math.degrees(math.atan2(high[1] - low[1], high[0] - low[0]))
        by_spots = 2 * dish.spot_x * MM_PER_CM / math.dist(high, low)
        notes.append(
            f"The spots, {2 * dish.spot_x:g} cm apart, give a centre of ({centre[0]:g}, "
            f"{centre[1]:g}), high salt at {angle:z.1f}°, and a unit of {by_spots:.4g} mm."
        )
    given = None if unit is None else _millimetres(unit)
    scale = given or by_spots or file_unit
    if scale is None or centre is None or angle is None:
        raise _unplaced(scale, centre, angle)
    if not (_is_point(centre) and math.isfinite(angle)):
        raise InputError("The centre must be two numbers, as in 50,50, and the angle one.")
    for said, other in (("The file's unit is", file_unit), ("The spots' unit is", by_spots)):
        if other and abs(other / scale - 1) > (1e-9 if given else _SAME_SCALE):
            why = "as asked" if given else "from the spots. To keep the file's, give --unit"
            notes.append(f"{said} {other:.4g} mm; {scale:.4g} mm was used, {why}.")
    return Transform(scale, centre, angle)


def place(recording: Recording, placement: Placement, dish: Dish = Dish()) -> Placed:  # noqa: B008
    """Put a recording on a dish, and cut each worm's path into tracks at long gaps and the wall."""
    if recording.in_frames:
        raise Unplaced("Time is counted in frames. Give the frame rate (--frame-rate).")
    notes: list[str] = []
    if recording.simulated and placement.high_spot is None and placement.low_spot is None:
        centre = (0, 0) if placement.centre is None else placement.centre
        placement = placement._replace(centre=centre, angle=placement.angle or 0)
    try:
        transform = transform_of(placement, recording.unit, dish, notes)
    except Unplaced as error:
        raise Unplaced(f"{error} {_span(recording)}") from None
    longest_gap = LONGEST_GAP if placement.longest_gap is None else placement.longest_gap
    if not longest_gap >= 0:
        raise InputError("The longest gap to bridge must be 0 s or more.")
    if len(recording.conditions) > 1:
        notes.append(f"The file's {len(recording.conditions):,} conditions are pooled.")

    with np.errstate(all="ignore"):  # what overflows is off the plate
        x, y = transform.to_plate(recording.x, recording.y)
        on_plate = x * x + y * y <= (dish.radius * (1 + _ROUNDING)) ** 2
    if not on_plate.any():
        raise InputError(
            f"No point lies on the plate, which is {2 * dish.radius:g} cm wide. Check the unit and "
            f"the centre, or the spots. {_span(recording)}"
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


def _is_point(point: Point) -> bool:
    return len(point) == 2 and all(map(math.isfinite, point))


def _unplaced(scale: object, centre: object, angle: object) -> Unplaced:
    wanted = (
        (scale, "the unit (--unit)"),
        (centre, "the plate's centre (--centre)"),
        (angle, "the angle of high salt (--angle)"),
    )
    missing = " and ".join(what for value, what in wanted if value is None)
    return Unplaced(
        f"Give {missing}, which the file does not state; or give the plate's two spots "
        "(--high-spot and --low-spot)."
    )


def _span(recording: Recording) -> str:
    return "Its x runs from {:g} to {:g}, and its y from {:g} to {:g}.".format(*recording.extent)


def _starts(recording: Recording, on_plate: Flags, longest_gap: float, notes: list[str]) -> Flags:
    """Whether each point begins a track. Time spent off the plate is never bridged."""
    brief = np.diff(recording.t, prepend=np.nan) <= longest_gap * (1 + 1e-6)
    splits, bridges = recording.after_gap & ~brief, recording.after_gap & brief
    if bridges.any():
        notes.append(
            f"Gaps of up to {longest_gap:g} s bridged by straight lines: {bridges.sum():,}. "
            "To bridge none, set --longest-gap to 0."
        )
    if splits.any():
        notes.append(
            f"Gaps of over {longest_gap:g} s, at which tracks were split: {splits.sum():,}. "
            "To bridge them, raise --longest-gap."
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

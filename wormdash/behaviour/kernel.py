"""The detector's loops. Lengths are in cm, and angles in radians.

A track is first redrawn as waypoints, evenly spaced along its path. What follows then costs the
same at any frame rate, and a worm that stands still costs next to nothing. A step leads from one
waypoint to the next, and is stored with the first of the two.

numba's disk cache watches this file alone, so every helper and constant of the loops stays here.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wormdash.engine.compiler import inline, kernel

# The field's definitions (Pierce-Shimomura et al. 1999; Iino and Yoshida 2009).
ARM = 0.03
SHARP_COSINE = math.cos(math.radians(80))
PIROUETTE_GAP = 3.18  # s
REACH = 0.1  # curving is measured from this far behind a point to this far ahead

# wormdash's own.
SMOOTHING = 0.26  # s either side of a frame; under 4 frames a second nothing is averaged
SPACING = 0.005
STILL_RADIUS = 0.015
STILL_TIME = 4.0  # s
FALTERING = 1.5  # an arm that takes this many times as long as usual is no steady run
SEARCH = 200  # waypoints; bounds the work where a worm jitters on the spot
STRIDE = 4  # waypoints from one sample to the next; nearer samples would repeat each other

WAYPOINT = np.dtype(
    [
        ("t", "f8"),
        ("x", "f8"),
        ("y", "f8"),
        ("heading", "f8"),  # without jumps of 2π; NaN without both arms
        ("travelled", "f8"),  # since the track began
        ("curving", "f8"),  # rad/cm, leftward; NaN unless all of its 2 mm is one run
        ("behind", "i4"),  # the waypoint at the end of each arm, within the track, or -1
        ("ahead", "i4"),
        ("run_end", "i4"),  # the last of the steady waypoints from here on, or -1
        ("tip", "?"),  # of a sharp turn, which may have several close together
        ("turn", "?"),  # the first tip of a sharp turn
        ("onset", "?"),  # the first tip of a pirouette
        ("pirouette", "?"),
        ("still", "?"),
        ("halted", "?"),  # still from here to the end of the track
        ("ready", "?"),  # running, and a turn at the end of this step would begin a pirouette
    ],
    align=True,
)

SAMPLE = np.dtype(
    [
        ("track", "i8"),
        ("t", "f8"),
        ("x", "f8"),
        ("y", "f8"),
        # Up to the next sample: the seconds in each state, and what happened.
        ("running", "f8"),
        ("pirouette", "f8"),
        ("still", "f8"),
        ("halted", "f8"),
        ("ready", "f8"),
        ("distance", "f8"),  # while running
        ("onsets", "f8"),
        ("stops", "f8"),
        # Where the worm was an arm earlier.
        ("past_t", "f8"),
        ("past_x", "f8"),
        ("past_y", "f8"),
        # The stretch of run that starts here; its length is 0 where there is none.
        ("length", "f8"),
        ("bend", "f8"),  # change of heading, leftward
        ("dx", "f8"),  # from its start to its end
        ("dy", "f8"),
        ("approach", "f8"),  # the heading on the way to it
    ]
)

Array = NDArray[Any]


@inline
def _lay_waypoints(t: Array, x: Array, y: Array, path: Array) -> int:
    """Walk the smoothed track with dividers. Gives the count, or -1 if `path` is too small."""
    count = low = high = 0
    sum_t = sum_x = sum_y = 0.0
    from_t, from_x, from_y = t[0], x[0], y[0]
    for frame in range(len(t)):
        while high < len(t) and t[high] - t[frame] <= SMOOTHING:
            sum_t, sum_x, sum_y = sum_t + (t[high] - t[0]), sum_x + x[high], sum_y + y[high]
            high += 1
        while t[frame] - t[low] > SMOOTHING:
            sum_t, sum_x, sum_y = sum_t - (t[low] - t[0]), sum_x - x[low], sum_y - y[low]
            low += 1
        # Time is averaged too, so that a lopsided window still gives a point on the path.
        share = 1 / (high - low)
        to_t, to_x, to_y = t[0] + sum_t * share, sum_x * share, sum_y * share
        while True:
            if count + 2 > len(path):
                return -1
            along = 1.0
            if count:
                last = path[count - 1]
                if (to_x - last.x) ** 2 + (to_y - last.y) ** 2 < SPACING**2:
                    break
                along = _crossing(from_x - last.x, from_y - last.y, to_x - from_x, to_y - from_y)
            from_t += along * (to_t - from_t)
            from_x += along * (to_x - from_x)
            from_y += along * (to_y - from_y)
            _begin(path[count], from_t, from_x, from_y)
            count += 1
        from_t, from_x, from_y = to_t, to_x, to_y
    _begin(path[count], from_t, from_x, from_y)
    return count + 1


@inline
def _crossing(x: float, y: float, dx: float, dy: float) -> float:
    """The share of the move (dx, dy) from (x, y) at which it is SPACING from the origin."""
    a, b, c = dx * dx + dy * dy, x * dx + y * dy, x * x + y * y - SPACING**2
    return (math.sqrt(max(b * b - a * c, 0.0)) - b) / a if a > 0 else 1.0


@inline
def _begin(point: Any, t: float, x: float, y: float) -> None:
    point.t, point.x, point.y = t, x, y
    point.heading = point.curving = math.nan
    point.tip = point.turn = point.onset = False
    point.pirouette = point.still = point.halted = point.ready = False


@inline
def _leaving(path: Array, k: int, direction: int, radius: float) -> int:
    """The first waypoint that is `radius` from waypoint k, to half a spacing, or -1."""
    here, nearest = path[k], (radius - SPACING / 2) ** 2
    j = k + direction * round(radius / SPACING)  # none before it can be far enough
    while 0 <= j < len(path) and abs(j - k) <= SEARCH:
        if (path[j].x - here.x) ** 2 + (path[j].y - here.y) ** 2 >= nearest:
            return j
        j += direction
    return -1


@inline
def _find_stops(path: Array) -> None:
    marked = 0
    for k in range(len(path)):
        out = _leaving(path, k, 1, STILL_RADIUS)
        end = out if out >= 0 else min(k + SEARCH, len(path) - 1)
        if path[end].t - path[k].t >= STILL_TIME:
            if out < 0:  # it never left, so the last waypoint is still too
                end += 1
            for j in range(max(k, marked), end):
                path[j].still = True
            marked = max(marked, end)
    k = len(path) - 1
    while k >= 0 and path[k].still:
        path[k].halted = True
        k -= 1


@inline
def _find_headings(path: Array) -> None:
    """Also the distance travelled, and the tips of sharp turns."""
    travelled = previous = 0.0
    for k in range(len(path)):
        here, after = path[k], path[min(k + 1, len(path) - 1)]
        here.behind, here.ahead = _leaving(path, k, -1, ARM), _leaving(path, k, 1, ARM)
        here.travelled = travelled
        back = path[here.behind] if here.behind >= 0 else here
        front = path[here.ahead] if here.ahead >= 0 else after
        dx, dy = front.x - back.x, front.y - back.y
        chord = math.sqrt(dx * dx + dy * dy)
        if chord > 0:  # only the part of a step along the heading counts: jitter cancels out
            travelled += ((after.x - here.x) * dx + (after.y - here.y) * dy) / chord
        if here.behind < 0 or here.ahead < 0:
            continue
        heading = math.atan2(dy, dx)
        previous = heading + math.tau * math.floor((previous - heading) / math.tau + 0.5)
        here.heading = previous
        ax, ay, bx, by = back.x - here.x, back.y - here.y, front.x - here.x, front.y - here.y
        inner = ax * bx + ay * by
        if inner > 0 and inner**2 > SHARP_COSINE**2 * (ax * ax + ay * ay) * (bx * bx + by * by):
            path[_farthest(path, here.behind, here.ahead, -ax - bx, -ay - by)].tip = True


@inline
def _farthest(path: Array, first: int, last: int, dx: float, dy: float) -> int:
    """Every point near a reversal has sharp arms. The turn itself is the one farthest out."""
    best = first
    for j in range(first + 1, last + 1):
        if (path[j].x - path[best].x) * dx + (path[j].y - path[best].y) * dy > 0:
            best = j
    return best


@inline
def _find_pirouettes(path: Array) -> None:
    last_tip = last_turn = -1
    for k in range(len(path)):
        here = path[k]
        if not here.tip:
            continue
        # Dividers stop short of a reversal, so its time is better told by the points either side.
        if 0 < k < len(path) - 1:
            here.t = (path[k - 1].t + path[k + 1].t) / 2
        here.turn = last_turn < 0 or k >= path[last_turn].ahead
        here.onset = last_turn < 0 or (here.turn and here.t - path[last_tip].t >= PIROUETTE_GAP)
        for j in range(k if here.onset else last_tip, k + 1):
            path[j].pirouette = True
        last_tip = k
        if here.turn:
            last_turn = k


@inline
def _find_runs(path: Array) -> None:
    """Mark where a pirouette could begin, and how far ahead the run stays steady."""
    # A turn just before the track began would not have been seen.
    turned, broken = path[0].t, -1
    for k in range(len(path) - 1):
        here = path[k]
        if here.pirouette:
            turned = here.t
        if here.pirouette or here.still:
            broken = k
        rested = path[k + 1].t - turned >= PIROUETTE_GAP
        here.ready = rested and here.behind > broken and here.ahead >= 0
        here.run_end = k if here.behind > broken else -1
    path[-1].run_end = -1
    broken = len(path)
    for k in range(len(path) - 2, -1, -1):
        here = path[k]
        if here.pirouette or here.still:
            broken = k
        if here.run_end < 0 or not k < here.ahead < broken or _falters(path, k):
            here.run_end = -1
        elif path[k + 1].run_end >= 0:
            here.run_end = path[k + 1].run_end


@inline
def _falters(path: Array, k: int) -> bool:
    """A brief tumble is too short to be a stop, but the heading after it is not curving."""
    here = path[k]
    before, after = here.t - path[here.behind].t, path[here.ahead].t - here.t
    return after > FALTERING * before or before > FALTERING * after


@inline
def _along(path: Array, k: int, distance: float) -> int:
    """The waypoint `distance` after k, or else the last steady one of its run."""
    j = min(k + round(distance / SPACING), path[k].run_end)  # no step is longer than SPACING
    while j < path[k].run_end and path[j].travelled - path[k].travelled < distance - SPACING / 2:
        j += 1
    return j


@inline
def _find_curving(path: Array) -> None:
    for k in range(len(path)):
        if path[k].run_end >= 0:
            start, end = path[k], path[_along(path, k, 2 * REACH)]
            length = end.travelled - start.travelled
            if length >= 2 * REACH - SPACING / 2:
                path[_along(path, k, REACH)].curving = (end.heading - start.heading) / length


@kernel
def trace(t: Array, x: Array, y: Array, frames: Array, waypoints: Array, offsets: Array) -> None:
    """Fill `waypoints` and `offsets` for tracks that start at `frames`; -1 last if out of room."""
    offsets[0] = 0
    for track in range(len(frames) - 1):
        a, b, first = frames[track], frames[track + 1], offsets[track]
        count = _lay_waypoints(t[a:b], x[a:b], y[a:b], waypoints[first:])
        if count < 0:
            offsets[-1] = -1
            return
        offsets[track + 1] = first + count
        path = waypoints[first : first + count]
        _find_stops(path)
        _find_headings(path)
        _find_pirouettes(path)
        _find_runs(path)
        _find_curving(path)


@inline
def _add_step(path: Array, k: int, sample: Any) -> None:
    here, after = path[k], path[k + 1]
    seconds = after.t - here.t
    if here.halted:
        sample.halted += seconds
    elif here.still:
        sample.still += seconds
    elif here.pirouette:
        sample.pirouette += seconds
    else:
        sample.running += seconds
        sample.distance += after.travelled - here.travelled
    if here.ready and sample.past_t < sample.t:
        sample.ready += seconds
        if after.still and not after.halted:
            sample.stops += 1
        j = k + 1  # a pirouette during a stop belongs to the run that the stop ended
        while j < len(path) - 1 and path[j].still and not path[j].onset:
            j += 1
        if path[j].onset:
            sample.onsets += 1


@inline
def _add_stretch(path: Array, k: int, sample: Any) -> None:
    """A stretch that a turn cuts short counts for as far as it went.

    To drop it would favour stretches that bent towards headings at which worms seldom turn, and
    so make biased pirouettes look like steering.
    """
    here = path[k]
    if here.run_end > k and path[here.behind].run_end >= 0:
        end = path[_along(path, k, 2 * REACH)]
        sample.length = max(end.travelled - here.travelled, 0.0)
        sample.bend = end.heading - here.heading
        sample.dx, sample.dy = end.x - here.x, end.y - here.y
        sample.approach = path[here.behind].heading


@kernel
def summarise(waypoints: Array, offsets: Array, samples: Array) -> None:
    """Fill zeroed `samples`, one for every STRIDE steps of each track."""
    count = 0
    for track in range(len(offsets) - 1):
        path = waypoints[offsets[track] : offsets[track + 1]]
        for k in range(0, len(path) - 1, STRIDE):
            here, sample = path[k], samples[count]
            past = path[here.behind] if here.ready else here
            sample.track, sample.t, sample.x, sample.y = track, here.t, here.x, here.y
            sample.past_t, sample.past_x, sample.past_y = past.t, past.x, past.y
            for step in range(k, min(k + STRIDE, len(path) - 1)):
                _add_step(path, step, sample)
            _add_stretch(path, k, sample)
            count += 1

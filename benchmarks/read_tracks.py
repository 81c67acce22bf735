"""Reading trackers' files: lost frames, and the cost of each shape.

Run: python -m benchmarks.read_tracks. Times are processor time, the best of three.
"""

import numpy as np
import pandas as pd

from benchmarks.report import finish, report
from benchmarks.tracks import JITTER, cost
from tests.support.planted_tracks import crawled, ramp
from wormdash.behaviour import Arena, curves_of, measure
from wormdash.files.tracks import Placement, place, read_tracks
from wormdash.files.tracks.positions import Positions, Worm
from wormdash.files.tracks.recording import assemble
from wormdash.plates.dish import Dish


def lost_frames() -> None:
    def measured(t: np.ndarray, x: np.ndarray, y: np.ndarray, lost: float) -> np.ndarray:
        worm, frame = np.nonzero(np.random.default_rng(0).random(x.shape) >= lost)
        worms = [Worm(str(n)) for n in range(len(x))]
        points = t.round(3)[frame], x[worm, frame], y[worm, frame]
        recording = assemble(Positions("", worms, worm, *points, "seconds", 10, [{}]), [])
        tracks, _ = place(recording, Placement(centre=(0, 0), angle=0), Dish(radius=100))
        curves = curves_of(measure(tracks, Arena(*ramp())))
        return np.array([np.mean(curves.turning_bias[:2]), curves.steering.value])

    for fps in (3, 5, 10, 15, 30):
        film = crawled(60, 400, fps, steering=8, falling=0.1, rising=0.05, jitter=JITTER)
        whole = measured(*film, 0)
        for lost in (0.01, 0.05):
            changes = 100 * np.abs(measured(*film, lost) / whole - 1)
            for what, change in zip(("pirouette rate", "steering slope"), changes, strict=True):
                report(f"{fps} fps, {lost:.0%} lost: change in {what}", change, "%", most=10)


def film(worms: int, frames: int) -> tuple[np.ndarray, np.ndarray]:
    """Times, and pixels of shape (frames, worms, 2)."""
    steps = np.random.default_rng(0).normal(size=(frames, worms, 2))
    return (np.arange(frames) / 30).round(3), (1000 + steps.cumsum(axis=0)).round(3)


def long_table(t: np.ndarray, places: np.ndarray) -> bytes:
    frame, worm = np.nonzero(~np.isnan(places[:, :, 0]))
    x, y = places[frame, worm].T
    table = pd.DataFrame({"track": worm, "time_s": t[frame], "x": x, "y": y})
    return table.to_csv(index=False).encode()


def wide_table(t: np.ndarray, places: np.ndarray) -> bytes:
    names = [f"{n + 1} {axis}" for n in range(places.shape[1]) for axis in "xy"]
    table = pd.DataFrame(places.reshape(len(t), -1), pd.Index(t, name="time_s"), names)
    return table.to_csv().encode()


def shapes() -> None:
    for worms, share in ((40, 1), (1000, 1), (400, 0.1)):
        t, places = film(worms, round(1e6 / worms / share))
        # Each worm is in view for a share of the film, as where a tracker often loses them.
        since = np.arange(len(t))[:, None] - np.linspace(0, len(t) * (1 - share), worms).round()
        places[(since < 0) | (since >= len(t) * share)] = np.nan
        long, wide = (cost(read_tracks, write(t, places)) for write in (long_table, wide_table))
        what = f"A million points of {worms} worms, in view for {share:.0%}"
        report(f"{what}: long table", long, "s")
        report(f"{what}: wide against long", wide / long, "times", most=2)
    small, large = (cost(read_tracks, wide_table(*film(40, n))) for n in (25_000, 250_000))
    report("Wide table: ten million points against one", large / small, "times", most=12)


if __name__ == "__main__":
    lost_frames()
    shapes()
    finish()

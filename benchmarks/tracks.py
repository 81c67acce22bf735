"""Accuracy and cost of measuring tracks. Run: python -m benchmarks.tracks

Times are processor time, the best of three, so that other work on the machine matters little.
"""

import gzip
import io
import json
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.report import finish, report
from tests.support.planted_tracks import crawled, drawn, ramp
from wormdash import Behaviour, measure_behaviour
from wormdash.behaviour import Arena, Curves, Trajectories, curves_of, density_map, detect, measure
from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.files.tracks import PAGE, Placement, place, read_tracks
from wormdash.files.tracks.results import points_csv

JITTER = 0.02  # mm
RATES = (1, 3, 10, 30)  # frames a second
RADIUS = 4.25  # cm


def cost(work: Callable[..., object], *arguments: object) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work(*arguments)
        times.append(time.process_time() - start)
    return min(times)


def geometry() -> None:
    turns = [(20.3 + 30.17 * n, (-1) ** n * (130 + 5 * n)) for n in range(11)]
    for fps in RATES:
        arcs = {c: drawn(600, fps, c, jitter=JITTER) for c in (0, 5, -12, 40)}
        errors = [
            np.nanmean(detect(Trajectories.from_grid(*a)).curving) - c for c, a in arcs.items()
        ]
        report(f"{fps} fps: worst curving error on arcs", np.abs(errors).max(), "°/mm", most=1)
        found = detect(Trajectories.from_grid(*drawn(350, fps, turns=turns, jitter=JITTER)))
        times = found.t[found.sharp_turn]
        worst = np.abs(times - np.array(turns)[:, 0]).max() if len(times) == len(turns) else np.inf
        report(f"{fps} fps: worst error in the times of 11 turns", worst, "s", most=1)


def steering() -> None:
    def found(worms: int, fps: int, **worm: float) -> Curves:
        tracks = Trajectories.from_grid(*crawled(worms, 400, fps, jitter=JITTER, **worm))
        return curves_of(measure(tracks, Arena(*ramp())))

    for fps in RATES:
        planted = found(400, fps, steering=8, falling=0.06, rising=0.02)
        report(
            f"{fps} fps: error in a slope of 8",
            abs(planted.steering.value / 0.08 - 100),
            "%",
            most=15,
        )
        drawn_slope = np.polyfit(planted.curving.bin, planted.curving.value, 1)[0]
        report(f"{fps} fps: a line through that curve's bins", drawn_slope, "°/mM")
    for what, worm in {
        "even turning": {},
        "turning 3 to 1": {"falling": 0.06, "rising": 0.02},
        "6 to 1, winding runs": {"falling": 0.12, "rising": 0.02, "wander": 25},
    }.items():
        slope = found(4000, 2, **worm).steering
        report(f"Slope without steering, {what} (± {slope.sem:.2f})", slope.value, "°/mM")


def analyse(tracks: Trajectories) -> None:
    assay = Assay()  # the paper's plate
    arena = Arena(assay.field.salt, assay.field.slope, assay.scoring.inside, RADIUS)
    curves_of(measure(tracks, arena))
    density_map(tracks, RADIUS)


def speed() -> None:
    for fps, worms in ((30, 40), (3, 400), (1, 1200)):
        t, x, y = crawled(worms, 1e6 / worms / fps, fps, radius=10 * RADIUS - 1, jitter=JITTER)
        tracks = Trajectories.from_grid(t, x, y)
        # Four decimals, as trackers write them. More would slow pandas and flatter the ratio.
        short = Trajectories.from_grid(t.round(3), x.round(4), y.round(4))
        text = "".join(points_csv(short)).encode()
        reading = cost(lambda data: pd.read_csv(io.BytesIO(data)), text)
        once = cost(analyse, tracks)
        tenfold = cost(analyse, Trajectories.from_grid(t, np.tile(x, (10, 1)), np.tile(y, (10, 1))))
        report(f"{fps} fps: a million points analysed", once, "s")
        report(f"{fps} fps: against one pandas.read_csv", once / reading, "times", most=5)
        report(f"{fps} fps: ten times the points", tenfold / once, "times", most=12)
        if fps == 30:
            files(short, text, reading)


def files(tracks: Trajectories, text: bytes, reading: float) -> None:
    def load(data: bytes) -> None:
        place(read_tracks(data, limits=PAGE), Placement(centre=(0, 0), angle=0))

    def refuse(data: bytes) -> None:
        try:
            load(data)
        except InputError:
            return
        raise AssertionError("the file was not refused")

    records = [
        {"id": name} | dict(zip("txy", map(np.ndarray.tolist, tracks.track(n)), strict=True))
        for n, name in enumerate(tracks.ids)
    ]
    units = {"t": "s", "x": "cm", "y": "cm"}
    wcon = json.dumps({"units": units, "data": records}).encode()
    report("A million points: pandas.read_csv", reading, "s")
    report("A million points: read and placed from CSV", cost(load, text), "s")
    report("A million points: read and placed from WCON", cost(load, wcon), "s")
    report("A million points: written", cost(lambda: list(points_csv(tracks))), "s")
    too_long = json.dumps({"units": units, "data": records * 6}).encode()
    report("Six million points of WCON refused", cost(refuse, too_long), "s")
    report("1 GB of gzipped zeros refused", cost(refuse, gzip.compress(bytes(2**24)) * 64), "s")


def memory() -> None:
    def peak(worms: int) -> int:
        behaviour = Behaviour(method="tracking", strain="lifelike", cultivation=100, worms=worms)
        tracemalloc.start()
        measure_behaviour(behaviour.replace(plates=4), threads=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)  # loads the kernels and solves the plate
    report(
        "Peak memory, 4,000 simulated worms against 400", peak(1000) / peak(100), "times", most=1.1
    )


if __name__ == "__main__":
    geometry()
    steering()
    speed()
    memory()
    finish()

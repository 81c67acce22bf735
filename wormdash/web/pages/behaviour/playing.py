"""A file's tracks packed for playback, with the DAG that the model would give them."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from wormdash.arrays import Flags, Floats
from wormdash.behaviour import Trajectories
from wormdash.experiments.assay import TRACK_SAMPLES, Assay
from wormdash.web.compute.playback import half
from wormdash.web.stores import Stored

MOST_PLAYED = 50
_MOST_AT_FULL_RATE = 25  # more get half the samples, since they go with every request


class Signal(Stored):
    """As `half` packs it."""

    origin: float
    scale: float
    data: str
    min: float
    max: float


class PackedTracks(Stored):
    """As assets/modules/tracks.mjs unpacks it."""

    worms: int
    names: list[str] = Field(min_length=1, max_length=MOST_PLAYED)
    t: list[float] = Field(min_length=2, max_length=TRACK_SAMPLES)
    signals: dict[str, Signal]

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.signals.keys() not in ({"x", "y"}, {"x", "y", "salt", "dag"}):
            raise ValueError("tracks have places, and perhaps salt and DAG")
        return self


def pack_tracks(tracks: Trajectories, circuit: Assay | None) -> PackedTracks:
    """The worms that were seen for longest, on one clock. With a `circuit`, their memory too."""
    seen = np.bincount(tracks.worm, tracks.durations(), len(tracks.ids))
    worms = np.sort(np.argsort(-seen, kind="stable")[:MOST_PLAYED]).tolist()
    times = [tracks.t[tracks.frames_of(worm)] for worm in worms]
    first, last = min(t[0] for t in times), max(t[-1] for t in times)
    samples = TRACK_SAMPLES if len(worms) <= _MOST_AT_FULL_RATE else TRACK_SAMPLES // 2 + 1
    clock = np.linspace(first, last if last > first else first + 1, samples)

    series: dict[str, list[Floats]] = {}
    for worm, t in zip(worms, times, strict=True):
        frames = tracks.frames_of(worm)
        values = {"x": tracks.x[frames], "y": tracks.y[frames]}
        if circuit:
            from wormdash.behaviour.dag_along_tracks import dag_along  # numba is slow to import

            values["salt"], values["dag"] = dag_along(tracks, worm, circuit)
        shown = _in_view(tracks, worm, clock)
        for name, own in values.items():
            series.setdefault(name, []).append(np.where(shown, np.interp(clock, t, own), np.nan))
    return PackedTracks(
        worms=len(worms),
        names=[tracks.ids[worm][:40] for worm in worms],
        t=clock.round(4).tolist(),
        signals={name: Signal(**half(np.array(rows), 0.0)) for name, rows in series.items()},
    )


def _in_view(tracks: Trajectories, worm: int, clock: Floats) -> Flags:
    """Whether the worm is seen at each time. Every gap takes at least one, however brief it is."""
    own = np.flatnonzero(tracks.worm == worm)
    begins, ends = tracks.t[tracks.offsets[own]], tracks.t[tracks.offsets[own + 1] - 1]
    track = np.searchsorted(begins, clock, "right") - 1
    seen = (track >= 0) & (clock <= ends[track])
    after_another = np.append(False, seen[:-1] & (np.diff(track) > 0))
    return seen & ~after_another

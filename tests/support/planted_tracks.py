"""Tracks whose turns and steering are known. Nothing here comes from wormdash.

Lengths are in mm and angles in degrees, as the field reports them; tracks come out in cm.
"""

import numpy as np

SPEED = 0.22  # mm/s


def drawn(duration, fps, curving=0.0, turns=(), heading=0.0, jitter=0.0, seed=0, speed=SPEED):
    """t, x and y of a line or an arc from the origin, with `turns` given as (s, degrees)."""
    fine = np.arange(round(duration * 300) + 1) / 300
    middle = (fine[1:] + fine[:-1]) / 2
    angle = heading + curving * speed * middle
    for when, degrees in turns:
        angle = angle + degrees * (middle > when)
    place = np.append(0, np.cumsum(np.exp(1j * np.radians(angle)) * speed / 300))
    t = np.arange(int(duration * fps) + 1) / fps
    return (t, *_filmed(np.interp(t, fine, place), jitter, np.random.default_rng(seed)))


def crawled(
    worms,
    duration,
    fps,
    *,
    steering=0.0,  # °/mm per mM/mm
    falling=0.03,  # turns a second while salt falls
    rising=0.03,
    gradient=1.0,  # mM/mm along +x
    wander=10.0,  # ° of random bend over 1 mm
    drift=0.0,  # °/mm leftward, whatever the salt does
    smallest_turn=0.0,
    radius=np.inf,  # of a wall that sends worms back
    trap=np.inf,  # worms stop for good past this x
    jitter=0.0,
    seed=0,
):
    """t of shape (frames,), and x and y of shape (worms, frames)."""
    random = np.random.default_rng(seed)
    substeps = int(np.ceil(5 / fps))
    dt = 1 / fps / substeps
    step = SPEED * dt
    angle = random.uniform(0, 2 * np.pi, worms)
    place = np.zeros(worms, complex)
    frames = [place]
    for n in range(1, round(duration * fps) * substeps + 1):
        to_the_left = -gradient * np.sin(angle)
        bend = (steering * to_the_left + drift) * step
        angle = angle + np.radians(bend + wander * np.sqrt(step) * random.normal(size=worms))
        turning = random.random(worms) < np.where(np.cos(angle) < 0, falling, rising) * dt
        angle[turning] += np.radians(
            random.uniform(smallest_turn, 360 - smallest_turn, turning.sum())
        )
        angle[np.abs(place + step * np.exp(1j * angle)) > radius] += np.pi
        place = place + step * np.exp(1j * angle) * (place.real < trap)
        if n % substeps == 0:
            frames.append(place)
    return (np.arange(len(frames)) / fps, *_filmed(np.array(frames).T, jitter, random))


def _filmed(place, jitter, random):
    x, y = (part + jitter * random.normal(size=place.shape) for part in (place.real, place.imag))
    return x / 10, y / 10


def ramp(gradient=1.0, radius=1000.0):
    """The salt, slope, areas and radius (cm) of a plate that rises along +x, in mM/mm."""
    return (
        lambda x, y: 50 + 10 * gradient * x,
        lambda x, y: (np.full_like(x, 10 * gradient), np.zeros_like(y)),
        lambda x, y: {"high": x > 2, "low": x < -2, "start": np.hypot(x, y) <= 1},
        radius,
    )


def lab_file(name="w", fps=2, worms=16):
    """A tracker's table in mm, centred on 50, 50, with high salt along +y. The worms steer at
    8 °/mm per mM/mm on a slope of 0.75 mM/mm, and the first is lost from 50 to 70 s."""
    t, x, y = crawled(worms, 150, fps, steering=8, gradient=0.75, wander=2)
    lines = ["track_no,T,X,Y"]
    for n in range(worms):
        for time, right, up in zip(t, 50 - 10 * y[n], 50 + 10 * x[n], strict=True):
            place = "NA,NA" if n == 0 and 50 < time < 70 else f"{right:.4f},{up:.4f}"
            lines.append(f"{name}{n},{time:g},{place}")
    return "\n".join(lines).encode()

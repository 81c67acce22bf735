"""Every parameter reaches the kernel, and does there what the equations say.

Each edit is large enough to show, and each test checks that too. `python -m tests.ignore_each`
makes the kernel ignore one parameter after another, and expects a failure here every time.
"""

import functools

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import wormdash as wd
from tests import naive

CIRCUIT = {
    "alpha": 400, "K": 60, "delta_gmp": 10, "gamma": 0.1195, "delta_pkg": 0.1205,
    "beta": 2.5, "b": 0.7, "delta_ca": 0.3,
    "alpha_dag": 0.002, "beta_dag": 0.2, "delta_dag": 0.05, "theta": 0.6,
    "beta_glu": 0.02, "alpha_glu": 1.2, "alpha_delta": 0.3,
    "tau": 4, "v_rest": -40, "w_inh": 25, "b_inh": 10, "theta_inh": 0.12,
    "w_exc": 20, "b_exc": 8, "theta_exc": 1.6,
}  # fmt: skip
MOVEMENT = ("v_low", "omega_low", "omega_high", "speed")
STEERING = {"steer_high": 25, "steer_low": -40, "steer_half": 0.5}
SIGNALS = ("cgmp", "pkg", "ca", "dag", "glu", "v_aib")
CLOSE, FAR = 0.03, 0.15  # of a signal's swing


def solved(edits, cultivation, salt_at, times):
    """The SIGNALS from SciPy; NaN beside a switch of glutamate, whose exact time is delicate."""
    p = naive.parameters(**edits)
    cgmp, pkg, ca, dag, v = solve_ivp(
        lambda t, y: naive.rates(p, salt_at(t), *y),
        (0, times[-1]),
        naive.rest(p, float(cultivation)),
        method="LSODA",
        t_eval=times,
        rtol=1e-7,
        atol=1e-9,
    ).y
    glu = [naive.glutamate(p, *pair) for pair in zip(dag, ca, strict=True)]
    signals = np.array([cgmp, pkg, ca, dag, glu, v])
    for switch in [0, *times[1:][np.diff(dag >= p.theta)]]:
        signals[:, np.abs(times - switch) < 0.5] = np.nan
    return signals


def gap(signals, expected):
    swing = np.nanmax(expected, axis=1) - np.nanmin(expected, axis=1)
    return (np.nanmax(np.abs(signals - expected), axis=1) / np.maximum(swing, 0.01)).max()


def crawling(name, cultivation):
    """A worm that never turns, on a slope: its signals, their times and the salt on its way."""
    strain = f"omega_low=0+omega_high=0+{name}={CIRCUIT[name]}"
    assay = wd.Assay(strain=strain, cultivation=cultivation, gradient="linear+slope=2", duration=60)
    tracks = wd.run(assay.replace(worms=1, plates=1), tracks=1).tracks
    east = tracks.x[0, -1] / 60
    return [getattr(tracks, s)[0] for s in SIGNALS], tracks.t, lambda t: 50 + 2 * east * t


def held_still(name, cultivation):
    step = wd.Step(strain=f"{name}={CIRCUIT[name]}", salt=(cultivation, 50), duration=60)
    samples = wd.run(step).to_frame().iloc[::5, :8].to_numpy().T
    return samples[2:], samples[0], lambda t: 50.0


def test_no_parameter_is_left_out():
    assert {*CIRCUIT, *MOVEMENT, *STEERING} == set(naive.VALUES)


@pytest.mark.parametrize("worm", [crawling, held_still])
@pytest.mark.parametrize("name", CIRCUIT)
@pytest.mark.slow
def test_the_circuit_follows_scipy(name, worm):
    shows = []
    for cultivation in (47, 53):  # basal glutamate low, and high
        signals, times, salt_at = worm(name, cultivation)
        expected = solved({name: CIRCUIT[name]}, cultivation, salt_at, times)
        assert gap(np.array(signals), expected) < CLOSE
        shows.append(gap(solved({}, cultivation, salt_at, times), expected))
    assert max(shows) > FAR


@functools.cache
def spread_after(seconds, rate, speed):
    """The mean square distance of worms that draw a new heading with a chance of rate × 0.01 s."""
    lags = np.arange(1, round(seconds / naive.DT))
    pairs = 2 * ((len(lags) + 1 - lags) * (1 - rate * naive.DT) ** lags).sum()
    return (speed * naive.DT) ** 2 * (len(lags) + 1 + pairs)


@pytest.mark.parametrize(
    ("strain", "rate", "speed"),
    [
        ("wt", 0.03, 0.022),
        ("speed=0.04", 0.03, 0.04),
        ("omega_low=0.4", 0.4, 0.022),
        ("v_low=-60", 50.3, 0.022),  # AIB is now always active
        ("v_rest=-45", 50.3, 0.022),
        ("v_low=-60+omega_high=2", 2, 0.022),
    ],
)
@pytest.mark.slow
def test_worms_spread_as_their_speed_and_turning_rate_say(strain, rate, speed):
    assay = wd.Assay(strain=strain, gradient="flat", cultivation=50, duration=40, worms=4000)
    tracks = wd.run(assay.replace(plates=1), tracks=4000).tracks
    squares = tracks.x[:, -1] ** 2 + tracks.y[:, -1] ** 2
    assert squares.mean() == pytest.approx(spread_after(40, rate, speed), rel=0.06)  # 4 s.e.


@pytest.mark.parametrize("gradient", ["two-spot+sigma=2", "cone", "linear", "plugs"])
@pytest.mark.parametrize(
    ("cultivation", "edits"),
    [
        (200, {"steer_high": 25}),
        (0, {"steer_low": -40}),
        (200, {"steer_half": 0.5}),
        (200, {"alpha_glu": 0.4}),
        (200, {"alpha_delta": 0.3}),
        (200, {"gamma": 0.115}),  # calcium is two thirds saturated
        (200, {"alpha": 200, "K": 100, "b": 3, "beta": 0.5, "delta_ca": 2, "delta_gmp": 30}),
    ],
    ids=lambda value: (
        "+".join(f"{k}={v}" for k, v in value.items()) if isinstance(value, dict) else ""
    ),
)
def test_a_steering_worm_follows_scipy(gradient, cultivation, edits):
    """It never pirouettes, so its first heading settles its path. DAG keeps its sign so long."""
    values = {"omega_low": 0, "omega_high": 0, "steer_high": 8, "steer_low": -13} | edits
    strain = "+".join(f"{name}={value}" for name, value in values.items())
    assay = wd.Assay(strain=strain, cultivation=cultivation, gradient=gradient, duration=50)
    tracks, p, field = wd.run(assay, tracks=3).tracks, naive.parameters(**values), assay.field
    unsteered = wd.run(assay.replace(strain="omega_low=0+omega_high=0"), tracks=3).tracks

    def rates(t, state):
        x, y, heading = state
        east, north, salt = np.cos(heading), np.sin(heading), float(field.salt(x, y))
        leftward = (float(field.salt(x - 1e-4 * north, y + 1e-4 * east)) - salt) / 1e-3
        bend = naive.curving(p, salt, leftward, cultivation - 50.0, field.background)
        turning = np.radians(bend) * 10
        return 0.022 * np.array([east, north, turning])

    bends = []
    for worm in range(3):
        straight = np.array([unsteered.x[worm, -1], unsteered.y[worm, -1]])
        end = solve_ivp(rates, (0, 50), [0, 0, np.arctan2(*straight[::-1])], rtol=1e-5).y[:2, -1]
        bends.append(np.hypot(*(end - straight)))
        missed = np.hypot(tracks.x[worm, -1] - end[0], tracks.y[worm, -1] - end[1])
        assert missed < 0.03 * bends[-1] + 0.001
    assert max(bends) > 0.01

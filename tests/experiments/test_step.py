"""The circuit's dynamics against SciPy, and against figures from an independent integration."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import wormdash as wd
from tests import naive
from wormdash.experiments.peaks import peaks
from wormdash.experiments.presets import PRESETS
from wormdash.model.rest import held, steady_state, synapse
from wormdash.model.strains import MUTANTS, parse_strain

STATE = ["cgmp_uM", "pkg_uM", "ca_uM", "dag_uM", "v_aib_mV"]


def integrate(p, salt_at, start, times):
    return solve_ivp(
        lambda t, y: naive.rates(p, salt_at(t), *y),
        (times[0], times[-1]),
        start,
        method="LSODA",
        t_eval=times,
        rtol=1e-10,
        atol=1e-12,
    ).y.T


def first_peak(step, column):
    return peaks(wd.run(step), "wt", column)[0][0]


@pytest.mark.parametrize(("salt", "sign"), [((50, 25), 1), ((25, 50), -1)])
def test_peaks_and_half_times(salt, sign):
    step = wd.Step(salt=salt, duration=1500)
    for column, expected in (("ca_uM", (0.8909, 3.54, 10.13)), ("dag_uM", (8.971, 43.9, 701.5))):
        peak = first_peak(step, column)
        assert (sign * peak.value, peak.time, peak.half_time) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("preset", "voltage"), [("aib-inhibited", -54.99), ("aib-excited", -29.96)]
)
def test_the_papers_aib_figure(preset, voltage):
    step = PRESETS[preset].experiment
    assert first_peak(step, "glu_mM").change == pytest.approx(0.0819, rel=0.01)
    assert first_peak(step, "v_aib_mV").value == pytest.approx(voltage, abs=0.02)


@pytest.mark.parametrize("strain", [*MUTANTS, "tau=0.001+delta_gmp=500+alpha=8250"])
def test_a_sequence_of_levels_follows_scipy(strain):
    # Basal glutamate is held, since a solver cannot be trusted across its switch.
    frame = wd.run(wd.Step(strain=strain, salt=(50, 45, 52), duration=240, basal="high")).to_frame()
    p = naive.parameters(**parse_strain(strain).changes | {"theta": -np.inf})
    expected = [np.array([naive.rest(p, 50.0)])]
    for level, start in ((45.0, 0), (52.0, 120)):
        times = frame.time_s[frame.time_s.between(start, start + 120)].to_numpy()
        expected.append(integrate(p, lambda _, s=level: s, expected[-1][-1], times)[1:])
    expected = np.vstack(expected)
    swing = np.ptp(expected, axis=0)
    assert (np.abs(frame[STATE].to_numpy() - expected) <= 0.01 * swing + 1e-4).all()


def test_a_crawling_worm_follows_scipy_along_its_path():
    tracks = wd.run(wd.Assay(strain="omega_low=0+omega_high=0", duration=150), tracks=3).tracks
    p = naive.parameters()
    for worm in range(3):
        east, north = tracks.x[worm, -1] / 150, tracks.y[worm, -1] / 150
        assert np.hypot(east, north) == pytest.approx(0.022, rel=1e-3)

        def salt_at(t, east=east, north=north):
            return naive.salt_at(0, east * t, north * t)

        expected = integrate(p, salt_at, naive.rest(p, 100.0), tracks.t)
        assert tracks.salt[worm] == pytest.approx(list(map(salt_at, tracks.t)), abs=0.02)
        assert tracks.dag[worm] == pytest.approx(expected[:, 3], abs=0.1)
        assert tracks.ca[worm, 8:] == pytest.approx(expected[8:, 2], abs=0.01)


@pytest.mark.parametrize("strain", MUTANTS)
def test_the_closed_form_start_is_at_rest(strain):
    p = parse_strain(strain).parameters
    rest = steady_state(p, 80.0)
    rates = naive.rates(naive.parameters(**p), 80.0, *rest[:4], rest.v_aib)
    assert rates == pytest.approx([0] * 5, abs=1e-9)


def test_resting_levels():
    dag = {s: steady_state(parse_strain(s).parameters, 50).dag for s in ("wt", "dag-gf", "pkg-lf")}
    assert dag == {"wt": 0, "dag-gf": pytest.approx(10), "pkg-lf": pytest.approx(700)}
    p = parse_strain("wt").parameters
    voltages = [steady_state(held(p, high), 50).v_aib for high in (False, True)]
    assert voltages == pytest.approx([-50.0723, -50.0384], abs=5e-5)


@pytest.mark.parametrize(
    ("strain", "effects"),
    [
        ("wt", ["inhibits", "excites"]),
        ("pkc-1-lf", ["inhibits"] * 2),
        ("exc-lf", ["inhibits", "silent"]),
    ],
)
def test_what_the_synapse_does(strain, effects):
    assert [synapse(parse_strain(strain).parameters, high) for high in (False, True)] == effects

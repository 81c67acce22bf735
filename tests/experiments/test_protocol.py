"""Methods, geometry and history."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import wormdash as wd
from tests import naive
from wormdash.files.links import link_to
from wormdash.model.strains import parse_strain

AREAS = {"gradient": "plugs", "spot_radius": 2, "start_radius": 1, "start_across": 2}


@pytest.mark.parametrize(
    ("method", "own"),
    [("bench", {"duration": 2700, "trap_radius": 0.5}), ("tracking", {"duration": 900})],
)
def test_a_method_fills_in_its_keys(method, own):
    assert dict(wd.Assay(method=method)) == dict(wd.Assay(**AREAS, **own)) | {"method": method}


def test_any_other_key_overrides_the_method_wherever_it_stands():
    assay = wd.Assay(method="bench", duration=600, gradient="two-spot")
    assert (assay.duration, assay.gradient, assay.trap_radius) == (600, "two-spot", 0.5)
    assert wd.from_link("/?duration=600&gradient=two-spot&method=bench") == assay
    assert wd.from_link("/" + link_to(assay)) == assay
    assert link_to(wd.Assay(method="bench")) == "?strain=wt&cultivation=100&method=bench"
    assert wd.Assay(duration=60).replace(method="bench") == wd.Assay(method="bench", duration=60)
    assert wd.from_link("/compare?preset=paper&method=bench").duration == 2700


def test_the_protocol_in_a_line():
    assert wd.Assay(method="bench").protocol_line == (
        "Bench assay: plugs plate, 45 min, end areas 2 cm, start 1 × 2 cm, traps 0.5 cm; "
        "6 × 100 simulated worms, seed 1."
    )
    line = wd.Assay(history="0:90", dish_radius=5).protocol_line
    assert line.startswith("Paper's assay, edited: two-spot plate, 10 min")
    assert "dish radius 5 cm, spots 6 cm apart, after 90 s at 0 mM" in line
    assert "duration is varied" in wd.Sweep(vary="duration=1:2:2").protocol_line


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"method": "lab"}, "Choose from paper, bench, tracking"),
        ({"method": ["bench"]}, "Unknown method"),
        ({"gradient": "plugs+width=2.6"}, "width of 2.6 cm would hang over the wall"),
        ({"method": "bench", "dish_radius": 3.5}, "raise dish_radius"),
        ({"gradient": "plugs+width=4.3", "spot_distance": 4.2, "dish_radius": 5}, "would overlap"),
        ({"spot_distance": 9}, "spot_distance of 9 cm, the spots lie outside"),
        ({"method": "bench", "spot_distance": 5}, "add up to at most 2.5 cm"),
        ({"start_across": 5}, "start_across reaches past the wall"),
        ({"spot_distance": 4.2, "trap_radius": 2.2}, "trap_radius reaches the start"),
        ({"gradient": "profile+salt=50"}, "salt needs from 2 to 101 values"),
        ({"gradient": "profile+salt=50:-1"}, "salt must be a number from 0 to 1000 mM"),
        ({"history": "50"}, "history must be salt:seconds pairs"),
        ({"history": 50}, "history must be salt:seconds pairs"),
        ({"history": "50:0"}, "In history, seconds must be"),
        ({"history": ["50:1"] * 13}, "at most 12"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_impossible_names_its_setting(fields, words):
    with pytest.raises(wd.InputError, match=words):
        wd.Assay(**fields)


def test_a_sweep_is_refused_if_its_far_end_is_impossible():
    with pytest.raises(wd.InputError, match="over the wall"):
        wd.Sweep(method="bench", vary="width=1:3:5")


@pytest.mark.parametrize("strain", ["wt", "dag-gf", "gamma=0.119+delta_dag=0.01+tau=3"])
@pytest.mark.parametrize("history", [[(50, 300)], [(0, 4), (75, 7200), (70, 6)]])
def test_a_history_follows_scipy(strain, history):
    p = naive.parameters(**parse_strain(strain).changes)
    state = naive.rest(p, 100.0)
    for salt, seconds in history:
        state = solve_ivp(
            lambda t, y, s=float(salt): naive.rates(p, s, *y),
            (0, seconds),
            state,
            "LSODA",
            rtol=1e-9,
            atol=1e-11,
        ).y[:, -1]
    tracks = wd.run(wd.Assay(strain=strain, history=history, duration=1, worms=1), tracks=1).tracks
    ours = np.array([getattr(tracks, name)[0, 0] for name in ("cgmp", "pkg", "ca", "dag", "v_aib")])
    assert ours == pytest.approx(state, rel=1e-3, abs=1e-4)


def test_hours_on_other_salt_rewrite_the_memory():
    assert wd.run(wd.Assay(cultivation=100, history="25:21600")).ci.mean() < -0.7
    assert wd.run(wd.Assay(cultivation=100, history="50:120")).ci.mean() > 0.7

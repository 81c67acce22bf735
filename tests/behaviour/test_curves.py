"""Planted steering and turning, and the traps that fake them."""

import functools
import operator
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.planted_tracks import SPEED, crawled, drawn, ramp
from wormdash.behaviour import (
    Arena,
    Sums,
    Trajectories,
    cell_centres,
    curves_of,
    density_map,
    measure,
    strategy_of,
)
from wormdash.engine.worms import crawl
from wormdash.errors import InputError
from wormdash.experiments.assay import Assay, setup_of

RAMP = Arena(*ramp())


def measured(track, plate=0, arena=RAMP, window=None):
    return curves_of(measure(Trajectories.from_grid(*track, plate), arena, window))


@pytest.mark.parametrize(("fps", "steering"), [(1, 8), (1, -13.5), (5, -4), (30, 8)])
def test_a_planted_slope_is_recovered(fps, steering):
    found = measured(crawled(150 if fps == 30 else 500, 300, fps, steering=steering, jitter=0.015))
    assert found.steering.value == pytest.approx(steering, rel=0.15)
    assert found.curving.bin.tolist() == [-1, -0.5, 0, 0.5, 1]
    assert np.polyfit(*found.curving[:2], 1)[0] == pytest.approx(steering, rel=0.15)


def test_the_slope_is_per_mM_per_mm_whichever_way_the_gradient_runs():
    t, x, y = crawled(100, 300, 2, steering=4, gradient=2)
    along_y = RAMP._replace(slope=lambda x, y: (0 * x, 0 * y + 20))
    assert measured((t, -y, x), arena=along_y).steering.value == pytest.approx(4, rel=0.15)


@pytest.mark.parametrize(
    "worm",
    [{}, {"falling": 0.06, "rising": 0.02}, {"drift": 6}, {"radius": 12}],
    ids=["plain", "biased pirouettes", "circling", "wall"],
)
def test_a_worm_that_does_not_steer_gives_no_slope(worm):
    arena = RAMP._replace(radius=worm.get("radius", 1e4) / 10)
    found = measured(crawled(500, 300, 1, jitter=0.02, **worm), arena=arena)
    assert abs(found.steering.value) < 0.5
    assert strategy_of(found).steering == "absent"


@pytest.mark.parametrize("fps", [1, 10])
def test_planted_turning_rates_are_recovered(fps):
    found = measured(crawled(200, 300, fps, falling=0.06, rising=0.02, smallest_turn=130))
    assert found.turning_bias[:2] == pytest.approx((0.06, 0.02), rel=0.15)
    rates = dict(zip(found.turning.bin, found.turning.value, strict=True))
    assert (rates[-0.2], rates[0.2]) == pytest.approx((0.06, 0.02), rel=0.15)


def test_the_wall_is_not_taken_for_pirouettes():
    track = crawled(30, 300, 2, falling=0, rising=0, radius=10)
    assert measured(track).turning_bias.events > 50
    assert measured(track, arena=RAMP._replace(radius=1)).turning_bias.events == 0


def test_worms_held_by_azide_change_no_rate_or_speed():
    found = measured(crawled(200, 400, 2, smallest_turn=130, trap=8, jitter=0.015))
    assert found.share("halted") > 0.2
    assert found.turning_bias[:2] == pytest.approx((0.03, 0.03), rel=0.15)
    assert found.mean_speed.value == pytest.approx(SPEED, rel=0.05)
    assert strategy_of(found).stopping != "present"


@pytest.mark.parametrize("fps", [1, 3, 5, 30])
def test_jitter_does_not_add_to_speed(fps):
    found = measured(drawn(300, fps, curving=10, jitter=0.02))
    assert found.mean_speed.value == pytest.approx(SPEED, rel=0.01)
    assert found.speed.bin.tolist() == list(range(15, 300, 30))


def test_the_window_limits_what_is_analysed():
    track = drawn(600, 2, turns=[(20, 180), (100, 180), (300, 180), (560, 180)])
    found = measured(track, window=(40, 540))
    assert found.turning_bias.events == 2
    assert sum(found.seconds.values()) == pytest.approx(500)
    assert found.index.bin[-1] == 600
    with pytest.raises(InputError, match="window"):
        measured(track, window=(540, 40))


def test_the_index_follows_the_worms():
    t = np.arange(0, 31, 0.7)
    x = np.outer([0.12, 0.08, -0.08, 0.06, 0], t)  # at 20 s: high, three between, start
    index = measured((t, x, 0 * x)).index
    assert index.bin.tolist() == [0, 10, 20, 30]
    assert index.value == pytest.approx([0, 0, 1 / 4, (2 - 1) / 4])
    assert index.n.tolist() == [5] * 4


def test_errors_are_over_worms_or_plates_and_never_frames():
    speeds = np.array([0.1, 0.14, 0.2, 0.22, 0.3, 0.36])
    for fps in (1, 30):
        t = np.arange(100 * fps + 1) / fps
        track = (t, np.outer(speeds / 10, t), np.zeros((6, len(t))))
        by_worm, by_plate = measured(track), measured(track, plate=[7, 7, 2, 2, 9, 9])
        assert (by_worm.over, by_plate.over) == ("worms", "plates")
        for found, units in ((by_worm, speeds), (by_plate, speeds.reshape(3, 2).mean(axis=1))):
            expected = (units.mean(), units.std(ddof=1) / len(units) ** 0.5, len(units))
            assert found.mean_speed == pytest.approx(expected)


def test_errors_match_the_scatter_of_repeats():
    t, x, y = crawled(4000, 150, 1, falling=0.06, steering=4)
    repeats = [measured((t, x[n::200], y[n::200])) for n in range(200)]
    for estimates in ([r.steering for r in repeats], [r.turning_bias.difference for r in repeats]):
        values, errors, _ = np.array(estimates).T
        assert errors.mean() == pytest.approx(values.std(ddof=1), rel=0.25)


@pytest.mark.parametrize("plates", [1, 3])
def test_batches_add_up_through_a_cache(plates):
    t, x, y = crawled(30, 200, 2, steering=5)
    plate = np.arange(30) * plates // 30
    parts = [
        measure(Trajectories.from_grid(t, x[part], y[part], plate[part]), RAMP).to_bytes()
        for part in (slice(17, 30), slice(4), slice(4, 17))
    ]
    added = curves_of(functools.reduce(operator.add, map(Sums.from_bytes, parts)))
    whole = measured((t, x, y), plate)
    assert added.rows() == [pytest.approx(row) for row in whole.rows()]


def test_memory_does_not_grow_with_worms():
    def peak(worms):
        tracks = Trajectories.from_grid(*crawled(worms, 30, 1))
        tracemalloc.start()
        sums = measure(tracks, RAMP)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most, len(sums.to_bytes())

    peak(1)
    few, many = peak(500), peak(4000)
    assert many[0] < 1.2 * few[0]
    assert many[1] == few[1]


@pytest.mark.parametrize(
    ("worm", "name", "words"),
    [
        ({"falling": 0.06}, "pirouettes", "more often when salt falls"),
        ({"rising": 0.06}, "pirouettes", "more often when salt rises"),
        ({"steering": -6}, "steering", "towards low salt"),
        ({"steering": 6, "falling": 0.08}, "both", "towards high salt"),
        ({}, "neither", "neither"),
    ],
)
def test_the_strategy_is_named(worm, name, words):
    verdict = strategy_of(measured(crawled(500, 300, 1, **worm)))
    assert verdict.name == name
    assert words in verdict.sentence


def test_little_data_or_no_gradient_gives_no_verdict():
    assert strategy_of(measured(crawled(2, 100, 2, steering=8))).name == "too little data"
    flat = measured(crawled(100, 200, 1), arena=Arena(*ramp(0)))
    assert strategy_of(flat).name == "too little data"
    assert {row["measure"] for row in flat.rows()}.isdisjoint({"steering_slope", "turning_bias"})


def test_frames_too_far_apart_are_said_to_be():
    t, x, y = crawled(20, 300, 1)
    assert "too far apart" in strategy_of(measured((t[::10], x[:, ::10], y[:, ::10]))).sentence


def test_the_papers_worm_stands_still_and_does_not_steer():
    setup = setup_of(Assay(strain="wt", cultivation=100, gradient="linear"))
    tracks = crawl(setup, range(300), 1201)
    verdict = strategy_of(measured(tracks[:3], arena=Arena(*ramp(0.75, 4.25))), simulated=True)
    assert (verdict.name, verdict.steering) == ("stopping", "absent")
    assert "tumbling on the spot" in verdict.sentence


def test_a_real_worm_that_pauses_is_not_said_to_tumble():
    t, x, y = crawled(40, 300, 2)
    clock = np.interp(t, [0, 100, 160, 300], [0, 100, 100, 240])  # it stands still for a minute
    paused = [[np.interp(clock, t, row) for row in axis] for axis in (x, y)]
    assert strategy_of(measured((t, *paused))).sentence.endswith("still for 20% of the time.")
    biased = measured(
        crawl(setup_of(Assay(gradient="linear", cultivation=100)), range(40), 1201)[:3]
    )
    assert strategy_of(biased).sentence.startswith("These worms pause more often when salt falls")
    assert "tumbl" not in strategy_of(biased).sentence


def test_density_is_seconds_in_each_cell():
    t = np.arange(401) / 10
    line = Trajectories.from_grid(t, t / 20 - 0.001, np.full(401, -1.5))  # 1 cm in 20 s
    expected = np.zeros((4, 4))
    expected[0, 2:] = 20
    assert density_map(line, 2, cells=4) == pytest.approx(expected, abs=0.1)
    assert density_map(line, 2, (5, 15), cells=4).sum() == pytest.approx(10)
    assert cell_centres(2, 4).tolist() == [-1.5, -0.5, 0.5, 1.5]


def test_no_worms_give_no_curves():
    assert measured(([0, 1], np.zeros((0, 2)), np.zeros((0, 2)))).rows() == []


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([1e-3, 0.1, 1, 50, 1e7]), *[st.floats(-0.12, 0.12, width=64)] * 2
        ),
        min_size=1,
        max_size=40,
    ),
    st.sampled_from([-100, 0, 1.7e9]),
)
@pytest.mark.filterwarnings("error")
def test_any_track_gives_finite_rows(steps, start):
    t, x, y = np.cumsum(steps, axis=0).T
    found = measured((t + start, x, y))
    assert all(np.isfinite(row["value"]) for row in found.rows())
    assert "nan" not in strategy_of(found).sentence

"""Simulated worms through the detector, and the model's memory along a given path."""

import tracemalloc

import numpy as np
import pytest

import wormdash as wd
from wormdash.behaviour import Trajectories, occupancy, sentences
from wormdash.behaviour.dag_along_tracks import dag_along
from wormdash.behaviour.description import EXAMPLE
from wormdash.behaviour.measured_curving import measured_curving
from wormdash.behaviour.simulated_tracks import Batch, tracks_of
from wormdash.experiments.pieces import pieces_of, tally
from wormdash.files.links import link_to


@pytest.fixture(scope="module")
def example():
    groups = wd.measure_behaviour(EXAMPLE.replace(cultivation="25,100")).groups
    return {(group.strain, group.cultivation): group for group in groups}


@pytest.mark.parametrize("salt", [25, 100])
def test_lifelike_is_near_the_curves_it_was_fitted_to_and_the_papers_worm_is_not(example, salt):
    lifelike, paper = example["lifelike", salt], example["wt", salt]
    for point in lifelike.drawn("curving"):
        if 0 < abs(point.bin) <= 1:
            assert point.value == pytest.approx(measured_curving()[salt][point.bin], rel=0.5)
    assert (lifelike.strategy.name, lifelike.still < 0.01) == ("both", True)
    assert abs(paper.single("steering_slope").value) < 0.6
    assert paper.still > 0.45
    assert sentences.habits([paper]) == "tumble on the spot and do not steer"


def test_the_index_ends_as_the_assays_and_errors_are_over_plates(example):
    result = wd.run(wd.Assay(strain="lifelike", cultivation=25, **EXAMPLE.protocol)).totals
    last = example["lifelike", 25].measures["index"][-1]
    assert (last.bin, last.n) == (900, 6)
    assert last.value == pytest.approx(
        (result["n_high"] - result["n_low"]) / (result["n_total"] - result["n_start"])
    )
    assert np.sum(example["lifelike", 25].density) == pytest.approx(300 * 500, rel=1e-3)


def test_threads_change_no_bit():
    behaviour = wd.Behaviour(strain="lifelike", cultivation=25, worms=350, plates=2, duration=60)
    one, many = (wd.measure_behaviour(behaviour, threads=n).rows() for n in (1, 3))
    assert one == many != []


@pytest.mark.parametrize("rate", [0.3, 1, 7, 30])
def test_a_film_at_any_rate_shows_the_worms_that_are_counted(rate):
    assay = wd.Assay(strain="lifelike", worms=3, plates=1, duration=150)
    recorded = wd.run(assay, tracks=3).tracks  # every step
    (tracks,) = tracks_of(Batch(assay, range(3), rate, None))
    t, x, _ = tracks.track(2)
    assert np.diff(t) == pytest.approx(1 / rate)
    assert x == pytest.approx(np.interp(t, recorded.t, recorded.x[2]))


@pytest.mark.slow
def test_memory_does_not_grow_with_the_worms():
    def peak(worms):
        behaviour = wd.Behaviour(strain="lifelike", cultivation=25, worms=worms, duration=30)
        tracemalloc.start()
        wd.measure_behaviour(behaviour, threads=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(1600) < 1.1 * peak(160)


@pytest.mark.parametrize("fields", [{"cultivation": 25}, {"strain": "dag-gf", "history": "50:100"}])
def test_a_simulated_track_gives_back_its_own_dag(fields):
    assay = wd.Assay(gradient="linear", duration=300, **fields)
    recorded = wd.run(assay, tracks=2).tracks
    tracks = Trajectories.from_grid(recorded.t + 5000, recorded.x, recorded.y)
    salt, dag = dag_along(tracks, 1, assay)
    assert salt == pytest.approx(recorded.salt[1], abs=1e-3)
    assert dag == pytest.approx(recorded.dag[1], abs=0.01 * np.ptp(recorded.dag[1]))


@pytest.mark.parametrize("fields", [{}, {"method": "bench", "strain": "lifelike"}, {"duration": 1}])
def test_counts_over_time_come_with_the_very_same_tallies(fields):
    assay = wd.Assay(worms=130, plates=3, **fields)
    taken = [occupancy.count(piece) for piece in pieces_of(assay)]
    assert [each.tobytes() for each, _ in taken] == [tally(p).tobytes() for p in pieces_of(assay)]
    counts = occupancy.added(each.tobytes() for _, each in taken)
    assert counts[0].tolist() == (0, 0, 0, 390)
    assert counts[-1].tolist()[1:] == tuple(wd.run(assay).totals.values())[:3]


def test_links_and_windows():
    assert wd.from_link("http://localhost:8050/behaviour") == EXAMPLE
    for behaviour in (EXAMPLE, wd.Behaviour(), wd.Behaviour(window=(0, 1e3), frame_rate=2.5)):
        assert wd.from_link("/" + link_to(behaviour)) == behaviour
    windows = [EXAMPLE.analysed, EXAMPLE.replace(window="all").analysed, wd.Behaviour().analysed]
    assert windows == [(40, 540), None, None]
    for bad in ("5", "9:3", "1:nan", 4):
        with pytest.raises(wd.InputError, match="as in 40:540"):
            wd.Behaviour(window=bad)

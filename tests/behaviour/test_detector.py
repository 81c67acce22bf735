"""Lines, arcs and planted turns, drawn by code that shares nothing with the detector."""

import subprocess
import sys

import numpy as np
import pytest

from tests.support.paths import ROOT
from tests.support.planted_tracks import SPEED, drawn
from wormdash.behaviour import Trajectories, detect
from wormdash.errors import InputError

each_rate = pytest.mark.parametrize("fps", [1, 2, 3, 5, 10, 30])
each_jitter = pytest.mark.parametrize("jitter", [0, 0.015])  # mm


def seen(*track):
    return detect(Trajectories.from_grid(*track))


@each_rate
@each_jitter
@pytest.mark.parametrize("curving", [0, 5, -12, 40])
def test_an_arc_gives_its_curving_rate(fps, jitter, curving):
    found = seen(*drawn(300, fps, curving, jitter=jitter))
    assert np.isfinite(found.curving).mean() > 0.9
    assert np.nanmean(found.curving) == pytest.approx(curving, rel=0.02, abs=0.1)
    assert found.running.all()


@pytest.mark.parametrize("heading", [0, 60, -135, 179])
def test_a_line_gives_its_heading(heading):
    found = seen(*drawn(30, 5, heading=heading))
    assert found.heading[10:-10] == pytest.approx(heading)
    assert np.isnan(found.heading[[0, -1]]).all()


@each_rate
@each_jitter
def test_sharp_turns_are_timed_and_gentle_ones_passed_over(fps, jitter):
    sharp = [(20.3, 180), (50.5, -135), (80.0, 150), (140.7, -170)]
    found = seen(*drawn(170, fps, turns=[*sharp, (35, 60), (110.4, -85)], jitter=jitter))
    assert found.t[found.sharp_turn] == pytest.approx(
        [t for t, _ in sharp], abs=max(0.3, 0.7 / fps)
    )
    assert found.onset.sum() == len(sharp)


@pytest.mark.parametrize(("turn", "sharp"), [(98, 0), (106, 1)])
def test_arms_must_meet_at_under_80_degrees(turn, sharp):
    assert seen(*drawn(40, 3, turns=[(20, turn)])).sharp_turn.sum() == sharp


@pytest.mark.parametrize("fps", [3, 10, 30])
@pytest.mark.parametrize(("apart", "pirouettes"), [(2.0, 1), (2.7, 1), (3.7, 2)])
def test_turns_close_in_time_are_one_pirouette(fps, apart, pirouettes):
    found = seen(*drawn(50, fps, turns=[(20, 150), (20 + apart, -150)]))
    assert (found.sharp_turn.sum(), found.onset.sum()) == (2, pirouettes)
    between = (found.t > 20.4) & (found.t < 19.6 + apart)
    assert (found.pirouette[between] == (pirouettes == 1)).all()


def test_curving_is_not_measured_across_a_turn():
    found = seen(*drawn(60, 10, turns=[(30, 150)]))
    assert np.isnan(found.curving[np.abs(found.t - 30) < 1 / SPEED]).all()
    assert np.nanmax(np.abs(found.curving)) < 0.5


@each_rate
def test_jitter_on_the_spot_is_standing_still(fps):
    found = seen(*drawn(600, fps, speed=0, jitter=0.02))
    assert not found.sharp_turn.any()
    assert found.still.mean() > 0.99


def test_nothing_is_measured_across_a_jump():
    t, x, y = drawn(60, 2)
    found = seen(t, x - (t > 30), y)
    assert not found.sharp_turn.any()
    assert t[found.jumps].tolist() == [30]
    assert set(found.track) == {0}


def test_an_endless_path_is_refused():
    with pytest.raises(InputError, match="Check the unit"):
        seen(np.arange(160_000), np.arange(160_000) * 0.14, np.zeros(160_000))


@pytest.mark.parametrize(
    ("t", "x", "message"),
    [([0, 0], [0, 1], "rise"), ([0, 1], [0, np.nan], "finite"), ([0, 1, 2], [0, 1], "each point")],
)
def test_unsound_tracks_are_refused(t, x, message):
    with pytest.raises(InputError, match=message):
        Trajectories.from_grid(t, x, [0, 0])


def test_importing_loads_nothing_slow():
    code = (
        "import sys, wormdash.behaviour, wormdash.files.tracks;"
        "assert not {'numba', 'pandas', 'scipy'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)

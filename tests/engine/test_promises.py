"""What the engine promises whatever the model says: repeatable, finite, and on the plate."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import wormdash as wd
from tests.support import strategies
from wormdash.engine import rng, vector_math
from wormdash.engine.threads import map_on_threads, usable_cores
from wormdash.engine.worms import crawl, places
from wormdash.experiments.assay import setup_of

PROBE = """
import hashlib, wormdash as wd
assays = [wd.Assay(gradient=g, worms=40, plates=1, trap_radius=0.5) for g in ("two-spot", "cone")]
assays += [
    wd.Assay(method="bench", strain="lifelike", gradient=g, history="20:90", worms=40, plates=1)
    for g in ("plugs+hours=3", "profile+salt=9:70:20", "two-spot")
]
arrays = [array for assay in assays for array in wd.run(assay, tracks=40).tracks]
arrays.append(wd.run(wd.Step()).traces["wt"])
print(hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest())
"""


def python(code, folder=None, **variables):
    command, environment = [sys.executable, "-c", code], os.environ | variables
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    )


@pytest.mark.parametrize("fields", [{"duration": 200}, {"method": "bench", "strain": "lifelike"}])
def test_threads_tracks_and_neighbours_change_nothing(fields):
    assay = wd.Assay(worms=130, plates=7, **fields)
    rows = wd.run(assay, threads=1).rows()
    assert wd.run(assay, threads=3).rows() == rows
    assert wd.run(assay, tracks=50).rows() == rows
    assert wd.run(assay.replace(plates=3)).rows() == rows[:3]
    assert (
        wd.run(wd.Comparison(strain=["dag-gf", assay.strain], **assay.protocol)).rows()[-7:] == rows
    )
    assert wd.run(assay.replace(seed=2)).rows() != rows


def test_the_worms_shown_are_the_worms_counted():
    result = wd.run(wd.Assay(worms=50, plates=3), tracks=150)
    x, y, salt = (getattr(result.tracks, name)[:, -1].reshape(3, 50) for name in ("x", "y", "salt"))
    frame = result.to_frame()
    assert frame.n_high.tolist() == (np.hypot(x - 3, y) <= 1.05).sum(axis=1).tolist()
    assert frame.final_salt_mM.tolist() == pytest.approx(salt.mean(axis=1), abs=1e-5)
    fewer = wd.run(wd.Assay(worms=7, plates=2), tracks=14).tracks
    assert (fewer.x[7:] == result.tracks.x[50:57]).all()


@pytest.mark.slow
def test_a_generic_processor_gives_the_same_bits(tmp_path):
    from numpy._core._multiarray_umath import __cpu_dispatch__ as features

    plain = {"NUMBA_CPU_NAME": "generic", "NPY_DISABLE_CPU_FEATURES": " ".join(features)}
    generic = python(PROBE, NUMBA_CACHE_DIR=str(tmp_path), **plain)
    assert generic.stdout == python(PROBE).stdout
    assert len(generic.stdout) == 65


@pytest.mark.slow
def test_compiled_code_is_cached_and_never_stale(tmp_path):
    shutil.copytree(
        Path(wd.__file__).parent, tmp_path / "wormdash", ignore=lambda *_: ["__pycache__"]
    )
    options = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DEBUG_CACHE": "1"}

    def last_calcium():
        code = "import wormdash as wd; print(wd.run(wd.Step(duration=3)).rows()[-1]['ca_uM'])"
        done = python(code, tmp_path, **options)
        return float(done.stdout.split()[-1]), "data loaded" in done.stdout, done.stderr

    calcium, loaded, _ = last_calcium()
    assert not loaded
    assert last_calcium() == (calcium, True, "")

    helper = tmp_path / "wormdash" / "engine" / "vector_math.py"
    helper.write_text(helper.read_text().replace("return grown /", "return HALF * grown /"))
    assert last_calcium()[0] == pytest.approx(calcium / 2)

    for file in (tmp_path / "cache").rglob("*.nb?"):
        file.write_bytes(b"damaged")
    halved, _, message = last_calcium()
    assert halved == pytest.approx(calcium / 2)
    assert "NUMBA_CACHE_DIR" in message


@settings(max_examples=150)
@given(strategies.extreme_strains, strategies.gradients, st.sampled_from([0, 50, 1000]))
def test_any_allowed_values_stay_finite_and_on_the_plate(strain, gradient, cultivation):
    assay = wd.Assay(
        strain=strain, gradient=gradient, cultivation=cultivation, worms=16, plates=1, duration=30
    )
    tracks = wd.run(assay, tracks=16, threads=1).tracks
    assert all(np.isfinite(values).all() for values in tracks)
    assert np.hypot(tracks.x, tracks.y).max() <= 4.25
    assert tracks.salt.min() >= 0
    step = wd.Step(strain=strain, salt=(cultivation, 0, 1000), duration=2)
    assert np.isfinite(wd.run(step).traces[step.strain[0]]).all()


def test_trapped_worms_stay_put():
    tracks = wd.run(wd.Assay(trap_radius=1.2), tracks=30).tracks
    caught = np.hypot(np.abs(tracks.x) - 3, tracks.y) < 1.2
    assert caught[:, -1].sum() > 20
    assert (np.diff(tracks.x)[caught[:, :-1]] == 0).all()


def test_leaving_trapped_worms_out_moves_no_worm():
    setup = setup_of(wd.Assay(method="bench", strain="lifelike", cultivation=25, duration=900))
    swept, kept = places(setup, range(7, 200), 9), crawl(setup, range(7, 200), 9)
    assert 0.2 < (np.hypot(kept.x[:, -1] + 3, kept.y[:, -1]) < 0.5).mean() < 0.98
    assert all((a == b).all() for a, b in zip(swept, kept, strict=False))


def test_the_dish_and_the_spots_can_be_moved():
    fields = {"dish_radius": 2.5, "spot_distance": 3.6, "spot_radius": 0.6, "trap_radius": 0.3}
    result = wd.run(wd.Assay(strain="nacl-lf", duration=2000, plates=1, **fields), tracks=100)
    x, y = result.tracks.x, result.tracks.y
    assert 2.49 < np.hypot(x, y).max() <= 2.5
    stopped = x[:, -1] == x[:, -9]
    assert stopped.sum() > 20
    assert np.hypot(np.abs(x[stopped, -1]) - 1.8, y[stopped, -1]) == pytest.approx(0.3, abs=0.002)
    assert result.totals["n_high"] == (np.hypot(x[:, -1] - 1.8, y[:, -1]) <= 0.6).sum()
    assert result.tracks.salt.max() == pytest.approx(50 + 45 * np.exp(-0.09 / 0.98), abs=0.2)


def test_scoring_radii_change_counts_but_not_paths():
    usual, wide = (wd.run(wd.Assay(spot_radius=radius)) for radius in (1.05, 2))
    assert wide.totals["n_high"] > usual.totals["n_high"]
    assert (wide.final_salt == usual.final_salt).all()


def test_vector_maths_against_numpy():
    x = np.concatenate([np.linspace(-30, 30, 601), np.geomspace(1e-9, 1, 50)]).astype(np.float32)
    assert list(map(vector_math.exp, x)) == pytest.approx(np.exp(x.astype(float)), rel=4e-6)
    assert list(map(vector_math.tanh, x)) == pytest.approx(np.tanh(x.astype(float)), rel=4e-6)


def test_headings_and_chances_are_even_and_unrelated():
    @numba.njit
    def draws(worms, each):
        out = np.empty((worms, each, 3))
        for worm in range(worms):
            a, b = rng.stream(1, 0, worm)
            for n in range(each):
                bits, a, b = rng.draw(np.uint32(a), b)
                out[worm, n, 0] = rng.uniform(bits)
                out[worm, n, 1], out[worm, n, 2] = rng.heading(bits)
        return out

    uniform, east, north = draws(500, 200).reshape(-1, 3).T
    assert np.hypot(east, north) == pytest.approx(1, abs=2e-5)
    angle = np.arctan2(north, east)
    for other in (angle, np.roll(uniform, 1), np.roll(uniform, 200)):  # next draw; next worm
        assert stats.chisquare(np.histogram2d(uniform, other, 16)[0].ravel()).pvalue > 1e-3


@pytest.mark.parametrize(
    ("files", "quota"),
    [
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
    ],
)
def test_cores_respect_a_cpu_quota(tmp_path, monkeypatch, files, quota):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == quota


def test_work_is_taken_only_as_it_is_needed():
    items = iter(range(10**6))
    results = map_on_threads(abs, items, threads=2)
    assert [next(results) for _ in range(3)] == [0, 1, 2]
    assert next(items) < 20

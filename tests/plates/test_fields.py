"""Salt fields against a reference solution, closed forms and SciPy."""

import numpy as np
import pytest
from scipy import special, stats
from scipy.interpolate import PchipInterpolator

import wormdash as wd
from tests.support.paths import REFERENCE
from wormdash.plates import diffusion
from wormdash.plates.diffusion import Geometry, solve
from wormdash.plates.dish import Dish
from wormdash.plates.fields import CELL, nodes


def field(gradient, **fields):
    return wd.Assay(gradient=gradient, **fields).field


def test_the_plug_plate_matches_the_reference():
    x, y, expected = np.loadtxt(REFERENCE / "plug_plate.csv", delimiter=",", skiprows=1).T
    assert len(x) > 20
    for side in (1, -1):
        assert field("plugs").salt(x, side * y) == pytest.approx(expected, abs=1.5)


@pytest.mark.parametrize("gradient", ["plugs", "plugs+width=2.4+height=0.2+depth=0.3+hours=4"])
def test_salt_is_conserved(gradient):
    """What the agar holds, summed here on other points, is what the plugs lost."""
    plate = field(gradient + "+base=0+high=1")
    x, y = np.meshgrid(*[np.arange(-4.245, 4.25, 0.01)] * 2)
    in_agar = plate.salt(x, y)[np.hypot(x, y) < 4.25].sum() * 0.01**2 * plate.depth
    at_first = np.pi * plate.width**2 / 4 * plate.height
    assert 0.1 < in_agar / at_first < 0.9
    assert in_agar / at_first + solve(plate.to_solve).in_plugs == pytest.approx(1, abs=0.002)


def test_a_thin_plug_spreads_as_a_disc_does_in_a_plane():
    """A film evens out with the agar under it at once. From a disc of radius a, the share at r is
    then a noncentral chi-square probability."""
    geometry = Geometry(Dish(4.25, 2.0), width=1.5, height=0.001, depth=0.06, spreading=0.02)
    x = nodes(geometry.dish)
    r = np.hypot(x - 2, x[:, None])
    expected = stats.ncx2.cdf(0.75**2 / 0.04, 2, r**2 / 0.04)
    assert np.abs(solve(geometry).agar * 61 - expected).max() < 0.015


def test_under_a_wide_plug_salt_sinks_as_in_a_column():
    """Before the rim is felt, the middle is one-dimensional, and has a cosine series."""
    depth, height, spreading = 0.6, 0.9, 0.08
    solved = solve(Geometry(Dish(5.0, 2.5), 4.5, height, depth, spreading)).agar
    k = np.arange(1, 200) * np.pi / (depth + height)
    fading = (
        2 * np.sin(k * depth) ** 2 / (k**2 * depth * (depth + height)) * np.exp(-spreading * k**2)
    )
    middle = len(solved) // 2
    expected = height / (depth + height) - fading.sum()
    assert solved[middle, middle + round(2.5 / CELL)] == pytest.approx(expected, rel=0.005)


def test_in_the_end_all_is_even():
    solved = solve(Geometry(Dish(1.5, 0.8), 1.0, 0.3, 0.1, spreading=25))
    plug, agar = 0.5**2 * 0.3, 1.5**2 * 0.1
    assert solved.in_plugs == pytest.approx(2 * plug / (2 * plug + agar), rel=0.003)


@pytest.mark.parametrize("z", [1e-8, 0.3, 40, 3e5])
def test_the_series_in_time_has_bessel_weights(z):
    weights = np.array(list(diffusion._chebyshev_weights(z)))
    k = np.arange(len(weights))
    assert weights == pytest.approx(special.ive(k, z) * np.where(k, 2, 1), rel=1e-5)


def test_a_change_of_concentration_needs_no_new_solution(monkeypatch):
    usual = field("plugs").salt(3, 0)
    monkeypatch.setattr(diffusion, "_Slab", None)
    assert field("plugs+base=100+high=300").salt(3, 0) == pytest.approx(2 * usual)
    assert field("plugs+high=50+low=50").salt(3, 0) == 50
    with pytest.raises(TypeError):
        field("plugs+hours=17.3").salt(3, 0)


def test_a_profile_is_scipys_monotone_cubic_between_its_end_points():
    levels, x = [30, 31, 60, 60, 20, 65, 90, 91], np.linspace(-3, 3, 200)
    plate = field("profile+salt=" + ":".join(map(str, levels)))
    knots = np.linspace(-4.25, 4.25, len(levels))
    assert plate.salt(x, 1.0) == pytest.approx(PchipInterpolator(knots, levels)(x))
    assert plate.salt(knots, 0.0) == pytest.approx(levels)
    everywhere = plate.salt(np.linspace(-4.25, 4.25, 999), 0.0)
    assert (everywhere.min(), everywhere.max()) == pytest.approx((20, 91), abs=0.01)
    wider = field("profile+salt=0:100", dish_radius=5)
    assert wider.salt([-5, 2.5], 0.0) == pytest.approx([0, 75])


@pytest.mark.parametrize("gradient", ["plugs", "plugs+high=0+low=900", "profile+salt=5:80:0:40"])
def test_the_kernel_senses_the_salt_that_is_drawn(gradient):
    assay = wd.Assay(strain="alpha=0", gradient=gradient)
    tracks = wd.run(assay, tracks=60).tracks
    assert np.hypot(tracks.x, tracks.y).max() > 4.24
    assert np.abs(tracks.salt - assay.field.salt(tracks.x, tracks.y)).max() < 0.05

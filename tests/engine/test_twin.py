"""The kernel against the naive twin. `benchmarks/agreement.py` does this with more worms."""

import numpy as np
import pytest

import wormdash as wd
from tests import naive
from tests.support.agreement import LIFELIKE, NO_SIGNAL, apart, kernel_ends, twin_ends, z_scores
from wormdash.model.parameters import WILD_TYPE
from wormdash.model.strains import parse_strain

pytestmark = pytest.mark.slow

SIGMAS = 4.5  # some 250 comparisons


def test_the_twin_was_given_the_same_values():
    assert WILD_TYPE == naive.VALUES


@pytest.mark.parametrize("gradient", naive.GRADIENTS)
@pytest.mark.parametrize("cultivation", [25, 100])
def test_each_gradient(gradient, cultivation):
    assert np.abs(z_scores({}, cultivation, gradient)).max() < SIGMAS


# Most change the preference or the pace; the rest tip AIB over its threshold.
LARGE_EDITS = [
    ("alpha", 0.1, 100), ("K", 0.01, 100), ("delta_gmp", 0.1, 25), ("gamma", 0.1199, 100),
    ("delta_pkg", 0.1201, 25), ("beta", 0.0001, 100), ("b", 0.0002, 25), ("delta_ca", 0.05, 100),
    ("alpha_dag", 0.02, 25), ("beta_dag", 0, 25), ("delta_dag", 0.1, 100), ("theta", 20, 100),
    ("beta_glu", 0.3, 25), ("alpha_glu", 0.7, 100), ("alpha_delta", 0.0001, 25), ("tau", 30, 100),
    ("v_rest", -54, 25), ("w_inh", 3, 25), ("b_inh", 0.9, 100), ("theta_inh", 0.11, 25),
    ("w_exc", 2, 100), ("b_exc", 270, 100), ("theta_exc", 3, 100), ("v_low", -45, 100),
    ("omega_low", 0.3, 25), ("omega_high", 0.04, 100), ("speed", 0.011, 25),
]  # fmt: skip


def test_each_parameter_has_a_large_edit():
    assert {name for name, _, _ in LARGE_EDITS} == {n for n in naive.VALUES if "steer" not in n}


@pytest.mark.parametrize(("name", "value", "cultivation"), LARGE_EDITS)
def test_a_large_edit_moves_both_alike(name, value, cultivation):
    case = (cultivation, "linear", 100, 240)
    twin = twin_ends({name: value}, *case)
    assert np.abs(apart(twin, kernel_ends({name: value}, *case))).max() < SIGMAS
    assert np.abs(apart(twin, kernel_ends({}, *case))).max() > SIGMAS  # with the edit withheld


def test_traps():
    assert np.abs(z_scores({"alpha": 0.0825}, 100, worms=300, trap=1.5)).max() < SIGMAS


@pytest.mark.parametrize(
    ("gradient", "cultivation", "trap"),
    [
        ("plugs", 25, 0.5),
        ("plugs", 100, 0.0),
        ("cone", 100, 0.0),
        ("profile+salt=90:50:40:10", 25, 0.0),
    ],
)
def test_steering_with_the_long_step(gradient, cultivation, trap):
    case = (cultivation, gradient, 200, 500, trap)
    twin = twin_ends(LIFELIKE, *case)
    assert np.abs(apart(twin, kernel_ends(LIFELIKE, *case))).max() < SIGMAS
    straight = {"omega_high": LIFELIKE["omega_high"]}
    assert np.abs(apart(twin, kernel_ends(straight, *case))).max() > SIGMAS


@pytest.mark.parametrize("strain", NO_SIGNAL)
def test_a_worm_with_no_signal_does_not_steer(strain):
    bench = wd.Comparison(method="bench", strain=strain, cultivation=[25, 100])
    assert max(abs(result.ci.mean()) for result in wd.run(bench).results) < 0.2
    assert np.abs(z_scores(parse_strain(strain).changes, 100, "plugs", 100, 500)).max() < SIGMAS

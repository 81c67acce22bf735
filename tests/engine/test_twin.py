"""The kernel against the naive twin. `benchmarks/agreement.py` does this with more worms."""

import numpy as np
import pytest

from tests import naive
from tests.support.agreement import EDITS, z_scores
from wormdash.model.parameters import WILD_TYPE

SIGMAS = 4.5  # some 700 comparisons


def test_the_twin_was_given_the_same_values():
    assert WILD_TYPE == naive.VALUES


@pytest.mark.parametrize("gradient", naive.GRADIENTS)
@pytest.mark.parametrize("cultivation", [25, 100])
def test_each_gradient(gradient, cultivation):
    assert np.abs(z_scores({}, cultivation, gradient)).max() < SIGMAS


@pytest.mark.parametrize(("name", "value"), EDITS)
def test_each_parameter_halved_and_raised_by_half(name, value):
    for cultivation in (25, 100):
        z = z_scores({name: value}, cultivation, worms=100, duration=240)
        assert np.abs(z).max() < SIGMAS


def test_traps():
    assert np.abs(z_scores({"alpha": 0.0825}, 100, worms=300, trap=1.5)).max() < SIGMAS


def test_the_comparison_can_tell_worms_apart(monkeypatch):
    slower = naive.parameters(speed=0.016)
    monkeypatch.setattr(naive, "parameters", lambda: slower)
    assert np.abs(z_scores({}, 100, worms=100, duration=240)).max() > SIGMAS

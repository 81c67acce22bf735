import numpy as np
import pytest

import wormdash as wd
from wormdash.experiments.protocol import NUMBERS
from wormdash.model import strains
from wormdash.web.compute.keys import key_of


def test_large_arrays_that_print_alike_differ():
    one, other = np.zeros(5000), np.zeros(5000)
    other[2500] = 1
    assert repr(one) == repr(other)
    assert key_of(one) == key_of(one.copy()) != key_of(other)


@pytest.mark.parametrize("quantity", NUMBERS, ids=lambda quantity: quantity.name)
def test_every_setting_counts(quantity):
    value = quantity.default + (1 if quantity.whole else 0.125)
    assert key_of(wd.Assay(**{quantity.name: value})) != key_of(wd.Assay())


def test_a_field_added_later_counts_unasked():
    class Warm(wd.Assay):
        temperature: float = 20

    assert key_of(Warm()) == key_of(Warm(temperature=20.0)) != key_of(Warm(temperature=25))


def test_a_redefined_mutant_meets_no_old_results(monkeypatch):
    before = key_of(wd.Assay(strain="dag-gf"))
    monkeypatch.setitem(strains.MUTANTS["dag-gf"].changes, "alpha_dag", 0.02)
    assert key_of(wd.Assay(strain="dag-gf")) != before


def test_what_has_no_content_is_refused():
    with pytest.raises(TypeError, match="no cache key"):
        key_of(object())


def test_corrected_steering_meets_no_old_results(monkeypatch):
    assays = [wd.Assay(strain=strain) for strain in ("lifelike", "lifelike+pkg-lf")]
    now = list(map(key_of, assays))
    monkeypatch.setattr("wormdash.web.compute.keys.engine_version", lambda p: "1")
    assert [key_of(assay) in now for assay in assays] == [True, False]

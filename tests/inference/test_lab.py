"""From plates to strains, controls and spreads."""

import numpy as np
import pytest

import wormdash as wd
from wormdash.inference.lab import lab_of
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.preferences import measure


def control_among(*names, **options):
    lab = lab_of([MeasuredPlate(name, 50, 0) for name in names], "moved", **options)
    return next((control.strain for control in lab.controls.values()), None)


@pytest.mark.parametrize(
    "name", ["N2", "wt", "Wild-type", "ctrl", "N2 (WT)", "N2 Bristol", "ZZ1 / wild type", "Control"]
)
def test_a_control_is_recognised(name):
    assert control_among("abc-1", name, "abc-2") == name


def test_what_only_mentions_a_control_is_not_one():
    assert control_among("abc-1; N2 backcross", "N2 + drug", "wt-1", "CB4856") is None
    assert control_among("N2 / abc-1 RNAi", "N2 / abc-2 RNAi") is None


def test_the_user_has_the_last_word():
    assert control_among("N2", "CB1", control="cb1") == "CB1"
    assert control_among("N2", "CB1", control="None") is None
    assert control_among("N2", "CB1", strains=["CB1"]) == "N2"
    assert control_among("CB1 / abc-1", "CB2 / +", control="CB2", strains=["CB1"]) == "CB2 / +"
    with pytest.raises(wd.InputError, match="could be 'N2 / a' or 'N2 / b'"):
        control_among("N2 / a", "N2 / b", control="N2")
    with pytest.raises(wd.InputError, match="No plate has the strain 'N3'"):
        control_among("N2", control="N3")


@pytest.mark.parametrize(("plate", "day"), [(0.2, 0.0), (0.05, 0.2), (0.15, 0.1)])
def test_the_spreads_of_plates_and_days_are_told_apart(plate, day):
    random = np.random.default_rng(1)
    shifts = random.normal(0, day, (60, 2))
    plates = [
        MeasuredPlate(
            str(strain), salt, shifts[d, salt] + random.normal(strain / 20, plate), day=str(d)
        )
        for strain in range(5)
        for d in random.choice(60, 40, replace=False)
        for salt in (0, 1)
    ]
    measured = measure(plates)
    assert measured[0].day_variance ** 0.5 == pytest.approx(shifts.std(), abs=0.03)
    smallest = min(each.levels[0].plate_variance for each in measured)
    assert smallest**0.5 == pytest.approx(plate, abs=0.015)


def test_a_mean_with_its_error_counts_as_its_plates():
    indices = np.random.default_rng(2).normal(0.3, 0.2, 12)
    whole = measure([MeasuredPlate("x", 50, ci) for ci in indices])[0]
    sem = indices.std(ddof=1) / np.sqrt(12)
    mean = measure([MeasuredPlate("x", 50, indices.mean(), plates=12, sem=sem)])[0]
    assert (mean.ci, mean.variance) == (pytest.approx(whole.ci), pytest.approx(whole.variance))
    assert (mean.freedom, mean.levels[0].plates) == (whole.freedom, 12)

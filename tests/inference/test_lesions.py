"""Calibration and lesions, on labs that the naive twin made. benchmarks/lesions.py runs more."""

import numpy as np
import pytest

import wormdash as wd
from tests.support import labs
from tests.support.lesion_trials import outcomes, rates
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.runner import run_assays
from wormdash.experiments.stages import Driver
from wormdash.inference import wording
from wormdash.inference.atlas import draw_atlas
from wormdash.inference.findings import find, with_advice
from wormdash.inference.lab import lab_of
from wormdash.inference.measured import MeasuredPlate

BENCH = Protocol(method="bench")
PLAUSIBLE = (-0.6, 0.1, 0.75)


@pytest.fixture(scope="module")
def asked():
    return []


@pytest.fixture(scope="module")
def driver(asked):
    return Driver(lambda assays: asked.extend(assays) or run_assays(assays))


@pytest.fixture(scope="module")
def atlas(driver):
    return driver.answer(draw_atlas(BENCH, labs.CULTIVATIONS, "moved", 100))


def plates_of(strains, each=8, condition="", day=None, shift=0.0):
    random = np.random.default_rng(4)
    return [
        MeasuredPlate(
            name,
            salt,
            float(np.clip(random.normal(ci + shift, 0.1), -1, 1)),
            condition=condition,
            day=day,
        )
        for name, indices in strains.items()
        for salt, ci in zip(labs.CULTIVATIONS, indices, strict=True)
        for _ in range(each)
    ]


@pytest.fixture
def found(driver):
    return lambda plates, **options: driver.answer(find(lab_of(plates, "moved", **options), BENCH))


def chances(diagnosis):
    return {verdict.lesion: verdict.probability for verdict in diagnosis.verdicts}


def test_the_twins_labs(atlas):
    assert len(labs.shares()) == labs.LABS
    eight = outcomes(atlas, seeds=(1,))
    assert len(eight["clear"]) > 140
    assert rates(eight["clear"]).first >= 0.75
    assert rates(eight["clear"]).in_set >= 0.85
    assert rates(eight["none"]).lesioned <= 0.02
    assert rates(eight["unexplained"]).first == 1
    one = outcomes(atlas, seeds=(1,), plates=1)
    for truth in ("clear", "none", "unexplained"):
        assert rates(one[truth]).top < rates(eight[truth]).top - 0.05


def test_a_plausible_wild_type_is_no_mutant_and_a_low_seeker_has_less_dag(found):
    strains = {"N2": PLAUSIBLE, "twin": PLAUSIBLE, "low": (-0.75, -0.75, -0.7)}
    findings = found(plates_of(strains))
    twin, low = findings.diagnoses
    assert wording.warnings(findings) == []
    assert findings.calibrations[""].fit.ci == pytest.approx(PLAUSIBLE, abs=0.12)
    assert (chances(twin)["none"] > 0.8, chances(low)["dag-down"] > 0.6) == (True, True)
    assert sum(chances(low).values()) == pytest.approx(1)
    assert wording.sentence(low).startswith("Against N2, its index is lower at")
    assert wording.headline(findings) == "1 of 2 strains clearly differs from the control"


def test_the_linked_strains_give_what_is_shown(found):
    """The atlas is read between its nodes, and DAG lesions are read as shifts of theta."""
    strains = {"N2": (-0.5, 0.35, 0.8), "a": (0.4, 0.8, 0.85), "b": (-0.7, -0.3, 0.1)}
    for diagnosis in found(plates_of(strains)).diagnoses:
        for verdict in (v for v in diagnosis.verdicts[:3] if v.strain):
            run = wd.run(wd.Comparison(method="bench", strain=str(verdict.strain), plates=12))
            indices = [result.ci.mean() for result in run.results]
            allowed = 0.05 + 3 * np.sqrt(verdict.preference.variance)  # the atlas's own sampling
            assert (np.abs(indices - verdict.preference.ci) < allowed).all(), verdict.strain


def test_a_planted_strength_is_in_its_range(found):
    strains = {"N2": "omega_high=0.07+theta=0.2", "x": "omega_high=0.07+theta=0.2+w_exc=10"}
    runs = {k: wd.run(wd.Comparison(method="bench", strain=s, seed=9)) for k, s in strains.items()}
    indices = {name: [r.ci.mean() for r in run.results] for name, run in runs.items()}
    first = found(plates_of(indices)).diagnoses[0].verdicts[0]
    assert first.lesion == "excitatory"
    assert 25 > first.strength[0] > 10 > first.strength[1]


def test_a_control_that_the_model_misses_is_said_first_and_trusted_less(found):
    mutant = {"x": (-0.7, -0.7, -0.7)}
    odd, sound = (found(plates_of({"WT": ci} | mutant)) for ci in ((0.3, -0.6, 0.7), PLAUSIBLE))
    assert wording.headline(odd) == "The model cannot match your control, WT"
    assert "trust them less" in wording.warnings(odd)[0]
    assert odd.diagnoses[0].verdicts[0].probability < sound.diagnoses[0].verdicts[0].probability


def test_without_a_control_the_assumption_is_said(found):
    findings = found(plates_of({"CB1": PLAUSIBLE}))
    assert "No control was found. The answers assume" in wording.warnings(findings)[0]
    assert findings.diagnoses[0].verdicts[0].lesion == "none"


def test_one_plate_a_level_is_said_to_be_why(found):
    (diagnosis,) = found(plates_of({"N2": PLAUSIBLE, "x": (-0.3, 0.1, 0.4)}, each=1)).diagnoses
    assert "With one plate a cultivation" in wording.remarks(diagnosis)[0]


def test_a_mutant_meets_the_control_of_its_own_condition(found):
    weak = (-0.2, 0, 0.25)
    plates = plates_of({"N2": PLAUSIBLE, "x": weak}, condition="NaCl")
    plates += plates_of({"N2": weak, "x": weak}, condition="KOAc")
    plates += plates_of({"x": weak}, condition="LiCl")
    findings = found(plates)
    nacl, koac, licl = findings.diagnoses
    assert (chances(nacl)["none"] < 0.01, chances(koac)["none"] > 0.6) == (True, True)
    assert licl.calibration.control is None
    assert "No control was found for LiCl" in wording.warnings(findings)[-1]


def test_a_bad_day_is_not_a_lesion(found):
    """The mutant was run only on a day when the control was off by as much."""

    def none(dated):
        plates = []
        for day, shift in enumerate((-0.1, -0.15, -0.05, 0.25)):
            strains = {"N2": PLAUSIBLE} | ({"x": PLAUSIBLE} if shift > 0 else {})
            plates += plates_of(strains, 4, day=str(day) if dated else None, shift=shift)
        return chances(found(plates).diagnoses[0])["none"]

    assert none(dated=True) > max(0.5, 1.5 * none(dated=False))


def test_rivals_get_a_next_experiment_with_its_plates(found, driver):
    findings = found(plates_of({"N2": PLAUSIBLE, "x": (0.25, 0.65, 0.85)}))
    (diagnosis,) = driver.answer(with_advice(findings)).diagnoses
    assert {verdict.lesion for verdict in diagnosis.verdicts[:2]} == {"dag-up", "inhibitory"}
    assert "plates, and as many of the control" in wording.remarks(diagnosis)[-1]


def test_another_file_needs_no_new_run(atlas, found, asked):
    before = len(asked)
    found(plates_of({"wild type": (-0.9, -0.5, 0.6), "y": (0, 0, 0), "z": (1, 1, 1)}))
    assert len(asked) == before > 1000

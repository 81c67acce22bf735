"""Simulated counts are traced back to what made them, and impossible ones to nothing."""

import io

import numpy as np
import pytest

import wormdash as wd
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.running.runner import run_assays
from wormdash.experiments.running.stages import Driver, carry_out
from wormdash.inference.edit_values import between, ladder
from wormdash.inference.example_plates import simulated_plates
from wormdash.inference.explanation import comparable, explain
from wormdash.inference.fit import fit_of
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.preferences import Preference, measure, predicted
from wormdash.inference.ranking import CANDIDATES
from wormdash.inference.wording import range_text
from wormdash.model.parameters import PARAMETERS

PROTOCOL = Protocol(plates=3)


@pytest.fixture(scope="module")
def explained():
    """Explain one strain's plates. Model runs are shared between the tests, to save time."""
    driver = Driver(run_assays)

    def explained(plates, search=False):
        (measured,) = measure(plates)
        return driver.answer(explain(measured, PROTOCOL, "moved", search))

    return explained


def simulated(strain, **options):
    return carry_out(simulated_plates({"lab": strain}, seed=9001, **options))


def indices(by_cultivation):
    return [MeasuredPlate("lab", salt, ci) for salt, each in by_cultivation.items() for ci in each]


@pytest.mark.parametrize("strain", CANDIDATES)
def test_each_strain_is_recovered(explained, strain):
    explanation = explained(simulated(strain))
    is_pkg = strain.startswith("pkg")
    leaders = {fit.strain for fit in explanation.ranking.leaders}
    assert leaders == ({"pkg-lf", "pkg-gf"} if is_pkg else {strain})
    assert explanation.ranking.best.fits
    assert (
        "pkg-lf and pkg-gf are indistinguishable" in " ".join(explanation.about_strains)
    ) == is_pkg


def test_a_tie_suggests_the_cultivation_that_breaks_it(explained):
    explanation = explained(simulated("wt", cultivations=[100]))
    assert {fit.strain for fit in explanation.ranking.leaders} >= {"wt", "inh-lf"}
    tie = explanation.strain_tie
    assert tie.cultivation < 50
    assert tie.predictions["inh-lf"] - tie.predictions["wt"] > 0.5
    assert "One cultivation says little" in " ".join(explanation.about_strains)


def test_a_planted_edit_is_recovered(explained):
    explanation = explained(simulated("speed=0.01", cultivations=[25, 100]), search=True)
    assert "None of the model's 9 strains fits" in explanation.about_strains[0]
    (edit,) = [edit for edit in explanation.edits if edit.parameter == "speed"]
    low, high = edit.ranges[0]  # very fast worms overshoot, and score alike
    assert edit.tied
    assert 0.007 < low <= 0.01 <= high < 0.014
    assert range_text(edit).startswith(f"{low} to {high} cm/s")
    assert "ypothesis to test" in " ".join(explanation.about_edits)


def test_plates_that_nothing_produces(explained):
    """Worms that flee the salt level they were raised at."""
    plates = indices({25: [0.9, 0.95, 0.85] * 2, 100: [-0.9, -0.95, -0.85] * 2})
    explanation = explained(plates, search=True)
    assert not any(row["fits"] for row in explanation.rows())
    assert "No single edit that was tried fits" in explanation.about_edits[0]


def test_wild_type_calls_for_no_edit(explained):
    explanation = explained(simulated("wt"), search=True)
    assert explanation.edits is None
    assert "Wild type already fits" in explanation.about_edits[0]


@pytest.mark.parametrize(("worms", "spread", "plates"), [(20, 0, 4), (200, 0.2, 6), (50, 0.1, 1)])
def test_the_true_profile_is_seldom_rejected_and_a_wrong_one_often(worms, spread, plates):
    random, truth = np.random.default_rng(5), {25: -0.4, 50: 0.0, 100: 0.4}
    true, wrong = (
        Preference(sign * np.array([*truth.values()]), np.zeros(3), np.full(3, np.nan))
        for sign in (1, -1)
    )
    verdicts = []
    for _ in range(300):
        counted = []
        for salt, ci in list(truth.items()) * plates:
            own = np.clip(random.normal(ci, spread), -0.9, 0.9)
            high, low, _ = random.multinomial(worms, [0.45 + own / 2, 0.45 - own / 2, 0.1])
            counted.append(
                MeasuredPlate("x", salt, (high - low) / worms, high, low, n_scored=worms)
            )
        (measured,) = measure(counted)
        verdicts.append([fit_of(measured, "", preference).fits for preference in (true, wrong)])
    true_fits, wrong_fits = np.mean(verdicts, axis=0)
    assert true_fits >= 0.97  # 0.99 is promised; 300 draws have a standard error of 0.006
    assert wrong_fits < 0.5


def test_each_source_of_noise_widens_the_margin():
    def margin(worms=100, spread=0.0, model_variance=0.0):
        plates = [
            MeasuredPlate("x", 50, ci, worms // 2, worms // 2, n_scored=worms)
            for ci in (-spread, 0, spread)
        ]
        preference = Preference(np.array([0.5]), np.array([model_variance]), np.array([np.nan]))
        return fit_of(measure(plates)[0], "", preference).margin

    assert min(margin(worms=10), margin(spread=0.3), margin(model_variance=0.01)) > 1.3 * margin()


def test_the_model_is_scored_with_the_labs_denominator():
    result = wd.run(wd.Assay(strain="inh-lf", cultivation=50, plates=2))
    high, low, start, total = result.totals.values()
    for name, scored in (("moved", total - start), ("all", total), ("ends", high + low)):
        assert predicted([result], name).ci[0] == pytest.approx((high - low) / scored, abs=1e-4)


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_search_tries_only_allowed_values(name):
    values = ladder(name)
    assert [PARAMETERS[name].check(value) for value in values] == values
    assert values[0] < between(name, *values[:2]) < values[1]


def test_the_public_function():
    counts = wd.read_counts(io.StringIO("strain,ci\nN2,0\nN2,0.1\nother,0.9\n"))
    with pytest.raises(wd.InputError, match="no cultivation"):
        wd.explain_counts(counts)
    with pytest.raises(wd.InputError, match="No plate has the strain 'N3'"):
        wd.explain_counts(counts, strains=["N3"])
    options = {"cultivation": 50, "search": False, "plates": 1, "duration": 10}
    frame = wd.explain_counts(counts, strains=["n2"], **options).to_frame()
    assert set(frame.measured_strain) == {"N2"}
    assert set(frame.model_strain) == set(CANDIDATES)


def test_too_many_cultivations():
    with pytest.raises(wd.InputError, match="20 cultivations"):
        comparable(indices({salt: [0] for salt in range(21)}))

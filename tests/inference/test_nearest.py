"""Simulated counts are traced back to what made them, and impossible ones to nothing."""

import dataclasses
import io

import numpy as np
import pytest

import wormdash as wd
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.runner import run_assays
from wormdash.experiments.stages import Driver, carry_out
from wormdash.figures.lab_results import range_text
from wormdash.inference.example_plates import simulated_plates
from wormdash.inference.lab import lab_of
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.nearest.edit_search import between, ladder
from wormdash.inference.nearest.explanation import explain
from wormdash.inference.nearest.fit import fit_of
from wormdash.inference.nearest.ranking import CANDIDATES, Target
from wormdash.inference.next_experiment import next_experiment
from wormdash.inference.preferences import Preference, measure, predicted
from wormdash.model.parameters import PARAMETERS, WILD_TYPE

pytestmark = pytest.mark.slow

PROTOCOL = Protocol(plates=3)


@pytest.fixture(scope="module")
def explained():
    """Explain one strain's plates. Model runs are shared between the tests, to save time."""
    driver = Driver(run_assays)

    def explained(plates, search=False):
        (measured,) = measure(plates)
        return driver.answer(explain(Target(measured, PROTOCOL, "moved"), search))

    return explained


def simulated(strain, **options):
    return carry_out(simulated_plates({"lab": strain}, Protocol(seed=9001), **options))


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
    assert 3 <= tie.plates < 6
    assert tie.predictions["inh-lf"] - tie.predictions["wt"] > 0.5
    assert "One cultivation says little" in " ".join(explanation.about_strains)


def test_a_planted_edit_is_recovered(explained):
    explanation = explained(simulated("speed=0.01", cultivations=[25, 100]), search=True)
    assert "None of the model's 9 strains fits" in explanation.about_strains[0]
    (edit,) = [edit for edit in explanation.edits if edit.parameter == "speed"]
    ((low, high),) = edit.ranges
    assert edit.searched[1] == 0.05  # no worm crawls a centimetre a second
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
        verdicts.append([fit_of(measured, "", preference).stands for preference in (true, wrong)])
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
        assert predicted([result], name, 100).ci[0] == pytest.approx(
            (high - low) / scored, abs=1e-4
        )


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_search_tries_only_allowed_values(name):
    values = ladder(name)
    assert [PARAMETERS[name].check(value) for value in values] == values
    assert values[0] < between(WILD_TYPE[name], *values[:2]) < values[1]


def test_the_public_function():
    counts = wd.read_counts(io.StringIO("strain,ci\nN2,0\nN2,0.1\nother,0.9\n"))
    with pytest.raises(wd.InputError, match="no cultivation"):
        wd.explain_counts(counts)
    with pytest.raises(wd.InputError, match="No plate has the strain 'N3'"):
        wd.explain_counts(counts, strains=["N3"])
    options = {"cultivation": 50, "control": "none", "search": False, "plates": 1, "duration": 10}
    frame = wd.explain_counts(counts, strains=["n2"], **options).to_frame()
    assert set(frame.measured_strain) == {"N2"}
    assert set(frame.model_strain) == set(CANDIDATES)


def test_too_many_cultivations():
    with pytest.raises(wd.InputError, match="20 cultivations"):
        lab_of(indices({salt: [0] for salt in range(21)}), "moved")


def test_no_experiment_is_suggested_that_the_labs_spread_would_drown(explained):
    def tie(spread):
        plates = indices({100: [0.8 + spread, 0.8 - spread] * 3})
        (measured,) = measure([dataclasses.replace(p, ci=min(p.ci, 1)) for p in plates])
        rivals = {"a": "wt", "b": "w_exc=45"}  # about 0.3 apart
        return carry_out(next_experiment(rivals, measured, PROTOCOL, "moved"))

    tidy, rough, wild = map(tie, (0.02, 0.25, 1.7))
    assert tidy.plates < rough.plates
    assert (wild.cultivation, wild.alike) == (None, (("a", "b"),))


@pytest.mark.parametrize("cultivations", [1, 3, 10])
@pytest.mark.parametrize("gap", [0, 0.05, 0.3])
def test_the_interval_of_a_distance_covers_the_truth(cultivations, gap):
    random, size = np.random.default_rng(cultivations), cultivations
    model = Preference(np.zeros(size), np.zeros(size), np.full(size, np.nan))
    intervals = []
    for _ in range(150):
        plates = indices({salt: random.normal(gap, 0.12, 5) for salt in range(size)})
        intervals.append(fit_of(measure(plates)[0], "", model).interval)
    low, high = np.transpose(intervals)
    assert ((low <= gap) & (gap <= high)).mean() >= 0.9  # 0.95, less three standard errors
    assert np.mean(high - low) < 6 * 0.12 / np.sqrt(5 * size) + 0.02


def test_too_few_plates_are_not_a_fit(explained):
    explanation = explained(indices({25: [-0.85], 50: [0], 100: [0.1]}), search=True)
    assert not any(row["fits"] for row in explanation.rows())
    said = " ".join(explanation.about_strains + explanation.about_edits)
    assert "too few to show a fit" in said
    assert "already fits" not in said


def test_the_models_sample_size_is_not_taken_for_the_labs_plate():
    """Few of these worms reach an end, so a small plate often has none to score."""
    text = "strain,cultivation,high,low,total\n" + "x,100,1,0,12\n" * 3
    counts, found = wd.read_counts(io.StringIO(text), denominator="ends"), []
    for worms in (10, 4000):
        options = {"duration": 235, "worms": worms, "plates": 4000 // worms, "search": False}
        answers = wd.explain_counts(counts, control="none", **options)
        found.append(answers.strains["x"].ranking.fit("wt").preference.ci[0])
    reached = wd.run(wd.Assay(duration=235, plates=40)).totals["n_high"] / 4000
    assert 0.01 < reached < 0.15
    assert found == pytest.approx([1 - (1 - reached) ** 12] * 2, abs=0.08)

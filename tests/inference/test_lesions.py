"""Calibration, lesions and verdicts. benchmarks/lesions.py runs more of the twin's labs."""

import numpy as np
import pytest

import wormdash as wd
from tests.support import labs
from tests.support.lesion_trials import KEY_STEPS, clear, naming, share_right, trials
from tests.support.paths import REFERENCE
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.runner import run_assays
from wormdash.experiments.stages import Driver
from wormdash.figures.lab_results import LabResults
from wormdash.inference.answers import Answers
from wormdash.inference.lab import lab_of
from wormdash.inference.lesion_analysis import analyse_lesions
from wormdash.inference.lesions import STEPS
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.plate_statistics import statistics_of

pytestmark = pytest.mark.slow  # the first test to run pays for the model's runs

BENCH = Protocol(method="bench")
PLAUSIBLE, LOW = (-0.6, 0.1, 0.75), (-0.75, -0.75, -0.7)
PAIR = {"N2": PLAUSIBLE, "x": LOW}


@pytest.fixture(scope="module")
def asked():
    return []


@pytest.fixture(scope="module")
def driver(asked):
    return Driver(lambda assays: asked.extend(assays) or run_assays(assays))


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
    def found(plates, **options):
        lab = lab_of(plates, "moved", **options)
        answers = Answers({}, driver.answer(analyse_lesions(lab, BENCH)))
        return LabResults(statistics_of(plates, "moved"), BENCH, lab, answers)

    return found


def test_the_twins_labs(driver):
    """A guard against decay, on the labs that the priors were settled on."""
    assert len(labs.shares()) == labs.LABS
    done = trials(driver, BENCH, labs.SETTLING, seeds=[1])
    assert share_right(naming(done)) >= 0.8
    key = clear(done, *KEY_STEPS)
    assert share_right(key) >= 0.5
    assert np.mean([trial.diagnosis.causes[0].lesion == trial.truth for trial in key]) >= 0.8
    assert not any(t.diagnosis.step for t in done if t.truth in ("none", "unresponsive"))
    assert {t.diagnosis.causes[0].lesion for t in done if t.truth == "reversed"} == {"unexplained"}


def test_a_weak_response_is_not_called_forgetting(found):
    results = found(wd.read_counts(REFERENCE / "weak-response.csv").plates)
    for name in ("abc-1", "abc-2", "abc-3"):
        assert max(map(results.diagnoses[name].chance, STEPS)) < 0.6
        assert "preference is weaker, and these causes fit" in results.verdicts[name].sentence
        assert "faster forgetting" in results.verdicts[name].sentence
    assert results.diagnoses["abc-4"].step == "dag-down"
    assert {row["reliable"] for row in results.answers.lesions.rows()} == {"yes"}


def test_a_plausible_wild_type_is_no_mutant_and_a_low_seeker_has_less_dag(found):
    results = found(plates_of({"N2": PLAUSIBLE, "twin": PLAUSIBLE, "low": LOW}))
    twin, low = results.diagnoses.values()
    assert results.warnings == []
    assert results.calibrations[0].fit.ci == pytest.approx(PLAUSIBLE, abs=0.12)
    assert twin.chance("none") > 0.8
    assert sum(cause.probability for cause in low.causes) == pytest.approx(1)
    assert results.verdicts["twin"] == (False, "No clear difference from N2.")
    assert results.verdicts["low"].sentence.startswith("Differs from N2: its index is lower at")
    assert (
        "Among the listed classes, it is most likely less DAG" in results.verdicts["low"].sentence
    )
    assert results.headline == "1 of 2 strains differs from the control"


def test_no_probability_is_shown_over_95_and_minor_classes_share_a_line(found):
    results = found(plates_of({"N2": PLAUSIBLE, "x": PLAUSIBLE}))
    assert results.diagnoses["x"].chance("none") > 0.99
    first, rest = results.classes("x").table.rows
    assert (first[1].text, rest[1].text) == ("over 95%", "each under 2%")
    assert rest[0].notes[0].count(",") == 8


@pytest.mark.parametrize(
    ("plates", "options", "reason"),
    [
        ([p for p in plates_of(PAIR) if p.cultivation == 100], {}, "a single cultivation"),
        (
            [p for p in plates_of(PAIR) if p.cultivation == 100 or p.strain == "x"],
            {},
            "a single cultivation",
        ),
        (plates_of(PAIR, condition="diacetyl"), {}, "that is not salt"),
        (plates_of(PAIR), {"context": {"": [("Cue", "cinnamon")]}}, "that is not salt"),
        (plates_of(PAIR), {"assay": "other"}, "that is not salt"),
        (plates_of(PAIR, condition="starved"), {}, "from starved worms"),
        (plates_of(PAIR | {"N2": (0.3, -0.6, 0.7)}), {}, "model misses the control"),
        (plates_of(PAIR | {"N2": (-0.1, 0, 0.1)}), {}, "almost no preference"),
    ],
)
def test_no_step_is_named_where_the_plates_cannot_tell(found, plates, options, reason):
    results = found(plates, **options)
    ((label, verdict),) = results.verdicts.items()
    assert verdict.sentence.startswith("Differs from N2: its index is lower at")
    assert verdict.sentence.endswith(f"{reason}.")
    assert "%" not in verdict.sentence
    assert results.classes(label) is None
    (warning,) = results.warnings
    assert len(warning.partition(f"{reason}. ")[2]) > 40  # what would be needed
    assert [row["reliable"] for row in results.answers.lesions.rows()] == ["no"] * 10


def test_the_user_can_say_that_it_was_salt(found):
    results = found(plates_of(PAIR, condition="KCl"), assay="salt")
    assert results.diagnoses["x (KCl)"].step == "dag-down"


def test_the_linked_strains_give_what_is_shown(found):
    """The grid is read between its nodes and scaled, and DAG lesions are shifts of theta."""
    strains = {"N2": (-0.5, 0.35, 0.8), "a": (0.4, 0.8, 0.85), "b": (-0.7, -0.3, 0.1)}
    for diagnosis in found(plates_of(strains | {"c": (-0.25, 0.2, 0.4)})).diagnoses.values():
        for cause in (c for c in diagnosis.causes[:3] if c.strain and c.probability > 0.02):
            run = wd.run(wd.Comparison(method="bench", strain=str(cause.strain), plates=12))
            indices = [result.ci.mean() for result in run.results]
            allowed = 0.05 + 3 * np.sqrt(cause.preference.variance)  # the grid's own sampling
            assert (np.abs(indices - cause.preference.ci) < allowed).all(), cause.strain


def test_a_planted_strength_is_in_its_range(found):
    strains = {"N2": "omega_high=0.07+theta=0.2", "x": "omega_high=0.07+theta=0.2+w_exc=10"}
    runs = {k: wd.run(wd.Comparison(method="bench", strain=s, seed=9)) for k, s in strains.items()}
    indices = {name: [r.ci.mean() for r in run.results] for name, run in runs.items()}
    first = found(plates_of(indices)).diagnoses["x"].causes[0]
    assert first.lesion == "excitatory"
    assert 25 > first.strength[0] > 10 > first.strength[1]


def test_without_a_control_nothing_is_tested_or_named(found):
    results = found(plates_of({"CB1": LOW}))
    assert results.warnings[0].startswith("No step can be named without a control.")
    assert results.verdicts["CB1"].differs is None
    assert {row["reliable"] for row in results.answers.lesions.rows()} == {"no"}


def test_one_plate_a_level_is_said_to_be_why(found):
    one, eight = (found(plates_of(PAIR, each=n)) for n in (1, 8))
    assert "With one plate a cultivation" in one.classes("x").paragraphs[0]
    assert "too few for Dunnett's test" in one.verdicts["x"].sentence
    assert one.diagnoses["x"].chance("dag-down") < eight.diagnoses["x"].chance("dag-down")


def test_a_mutant_meets_the_control_of_its_own_condition(found):
    weak = (-0.25, 0, 0.3)
    plates = plates_of({"N2": PLAUSIBLE, "x": weak}, condition="young")
    plates += plates_of({"N2": weak, "x": weak}, condition="old")
    results = found(plates + plates_of({"x": weak}, condition="dauer"))
    assert [each.differs for each in results.verdicts.values()] == [True, False, None]
    assert results.diagnoses["x (young)"].chance("none") < 0.01
    assert "without a control (x (dauer))" in results.warnings[0]


def test_a_bad_day_is_not_a_lesion(found):
    """The mutant was run only on a day when the control was off by as much."""

    def analysed(dated):
        plates = []
        for day, shift in enumerate((-0.1, -0.15, -0.05, 0.25)):
            strains = {"N2": PLAUSIBLE} | ({"x": PLAUSIBLE} if shift > 0 else {})
            plates += plates_of(strains, 4, day=str(day) if dated else None, shift=shift)
        return found(plates)

    dated, undated = analysed(True), analysed(False)
    assert dated.diagnoses["x"].chance("none") > max(
        0.5, 1.5 * undated.diagnoses["x"].chance("none")
    )
    assert (dated.verdicts["x"].differs, undated.verdicts["x"].differs) == (False, True)
    assert "Dunnett's test finds its index higher" in dated.verdicts["x"].sentence
    assert "The spread between days could account" in dated.verdicts["x"].sentence


def test_shared_days_can_show_what_dunnetts_test_misses(found):
    plates = []
    for day, shift in enumerate((-0.4, -0.2, 0.2, 0.4)):
        strains = {"N2": (-0.55, 0, 0.55), "x": (-0.3, 0, 0.3)}
        plates += plates_of(strains, 2, day=str(day), shift=shift)
    differs, sentence = found(plates).verdicts["x"]
    assert differs
    assert "though Dunnett's test finds no difference" in sentence
    assert "the days that the strains share" in sentence


def test_rivals_get_a_next_experiment_with_its_plates(found):
    results = found(plates_of({"N2": PLAUSIBLE, "x": (-0.1, 0.55, 0.8)}))
    assert {c.lesion for c in results.diagnoses["x"].causes[:2]} == {"dag-up", "inhibitory"}
    assert "The plates single out no step" in results.verdicts["x"].sentence
    assert "plates, and as many of the control" in results.classes("x").paragraphs[-1]


def test_another_file_with_a_like_control_needs_no_new_run(found, asked):
    found(plates_of(PAIR))
    before = len(asked)
    found(plates_of({"wild type": (-0.61, 0.11, 0.74), "y": (0.7, 0, -0.7)}))
    assert len(asked) == before > 200

"""A lab's plain statistics, against SciPy and a published example."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import wormdash as wd
from tests.support.paths import REFERENCE
from wormdash.inference import plate_statistics
from wormdash.inference.plate_statistics import statistics_of
from wormdash.inference.verdicts import verdict

TESTS = ["difference", "low", "high", "p"]


def table(text, **options):
    return wd.read_counts(text.encode()).statistics(**options)


def text_of(samples):
    return "Strain,CI\n" + "".join(f"{k},{ci}\n" for k, own in samples.items() for ci in own)


def by_scipy(control, *samples):
    found = stats.dunnett(*samples, control=control, rng=7)
    differences = [np.mean(sample) - np.mean(control) for sample in samples]
    return np.transpose([differences, *found.confidence_interval(), found.pvalue])


@pytest.fixture(params=["scipy", "integration"])
def _either_way(request, monkeypatch):
    if request.param == "integration":
        monkeypatch.setattr(plate_statistics, "MOST_FOR_SCIPY", 0)


@pytest.mark.usefixtures("_either_way")
def test_dunnetts_own_example():
    """The blood counts of Dunnett (1955), J. Am. Stat. Assoc. 50, 1096, with the results of R's
    multcomp, both as SciPy's test_multicomp.py gives them. They are scaled to pass for indices."""
    counts = {
        "control": [7.40, 8.50, 7.20, 8.24, 9.84, 8.32],
        "drug A": [9.76, 8.80, 7.68, 9.36],
        "drug B": [12.80, 9.68, 12.16, 9.20, 10.55],
    }
    found = table(text_of({name: np.divide(own, 100) for name, own in counts.items()}))[1:]
    assert found.p.tolist() == pytest.approx([0.6201020, 0.0058254], abs=3e-4)
    assert (100 * found.low).tolist() == pytest.approx([-1.25641, 0.83963], abs=5e-3)
    assert (100 * found.high).tolist() == pytest.approx([2.55641, 4.41637], abs=5e-3)


@pytest.mark.usefixtures("_either_way")
def test_each_cultivation_agrees_with_scipy_and_pandas():
    plates = pd.read_csv(REFERENCE / "weak-response.csv")
    found = wd.read_counts(REFERENCE / "weak-response.csv").statistics(control="abc-2")
    assert tuple(found) == plate_statistics.COLUMNS
    for salt, own in plates.groupby("Cultivation (mM)"):
        rows, groups = (
            found[found.cultivation_mM == salt].set_index("strain"),
            own.groupby("Strain"),
        )
        described = groups.CI.agg(["count", "mean", "std", "sem"]).loc[rows.index]
        assert rows[["n_plates", "mean", "sd", "sem"]].to_numpy() == pytest.approx(described.values)
        assert rows.n_days.to_dict() == groups.Date.nunique().to_dict()
        expected = by_scipy(*(groups.get_group(name).CI for name in rows.index))
        assert (rows.index[0], set(rows.control[1:])) == ("abc-2", {"abc-2"})
        assert rows[TESTS][1:].to_numpy() == pytest.approx(expected, abs=1.5e-3)


@pytest.mark.parametrize("sizes", [(2, 1), (1, 30, 2), (40, 1, 1, 3), (3, 4, 5, 6, 7, 8)])
def test_integration_agrees_with_scipy_for_odd_sizes(sizes, monkeypatch):
    monkeypatch.setattr(plate_statistics, "MOST_FOR_SCIPY", 0)
    random = np.random.default_rng(sizes)
    samples = [random.normal(n / 25, 0.05, size).round(4) for n, size in enumerate(sizes)]
    found = table(text_of(dict(zip(["N2", *"abcde"], samples, strict=False))))
    assert found[TESTS][1:].to_numpy() == pytest.approx(by_scipy(*samples), abs=1.5e-3)


def test_a_screen_of_sound_strains_raises_a_false_alarm_one_time_in_twenty():
    """The margin for 60 strains, which is past SciPy's reach, against simulated screens."""
    random = np.random.default_rng(3)
    names = ["N2", *(f"abc-{n}" for n in range(60))]
    found = table(text_of(dict(zip(names, random.normal(0, 0.1, (61, 3)), strict=True))))
    critical = (found.high - found.difference)[1] / np.sqrt((found.sd**2).mean() * 2 / 3)
    screens = random.normal(size=(20_000, 61, 3))
    means, errors = screens.mean(axis=2), np.sqrt(screens.var(axis=2, ddof=1).mean(axis=1) * 2 / 3)
    largest = np.abs(means[:, 1:] - means[:, :1]).max(axis=1) / errors
    assert (largest > critical).mean() == pytest.approx(0.05, abs=0.005)


def test_means_with_their_errors_give_what_their_plates_would():
    random = np.random.default_rng(4)
    samples = {name: random.normal(0.3, 0.2, n) for name, n in (("N2", 12), ("a", 9), ("b", 5))}
    lines = (f"{k},{v.mean()},{stats.sem(v)},{len(v)}\n" for k, v in samples.items())
    found = table("Strain,CI,SEM,n\n" + "".join(lines))
    assert found.sd.tolist() == pytest.approx([v.std(ddof=1) for v in samples.values()])
    assert found[TESTS][1:].to_numpy() == pytest.approx(by_scipy(*samples.values()), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "filled"),
    [
        ("Strain,CI\nN2,0.5\nx,0.1", "control difference"),
        ("Strain,CI\nN2,0.5\nN2,0.6\nx,0.1", "control difference low high p"),
        ("Strain,CI\n" + "N2,0.7\nx,0.1\n" * 3, "sd sem control difference"),
        ("Strain,CI\ny,0.5\ny,0.6\nx,0.1\nx,0.2", "sd sem"),
        ("Strain,CI,SEM\nN2,0.5,0.04\nx,0.1,0.05", "sem control difference"),
        (
            "Strain,Cultivation,CI\nN2,25,0.5\nN2,25,0.6\nx,50,0.1\nx,50,0.2",
            "cultivation_mM sd sem control",
        ),
    ],
    ids=["one plate", "one beside several", "no spread", "no control", "no n", "other salt"],
)
def test_what_cannot_be_said_is_empty(text, filled):
    row = table(text).set_index("strain").loc["x"].drop(["condition", "n_plates", "mean"])
    assert " ".join(row.dropna().index) == filled


def test_each_condition_has_its_own_test():
    samples = {"N2": [0.5, 0.6, 0.7], "x": [0.2, 0.3, 0.5]}
    lines = [f"{k},NaCl,{ci}" for k, own in samples.items() for ci in own]
    lines += [f"{k},diacetyl,{ci}" for k in samples for ci in (-0.9, 0, 0.9)]
    found = table("\n".join(["Strain,Cue,CI", *lines])).set_index(["condition", "strain"])
    assert found.p["NaCl", "x"] == pytest.approx(
        stats.ttest_ind(*samples.values()).pvalue, abs=1e-3
    )
    assert found.p["diacetyl", "x"] == pytest.approx(1)


def test_an_unknown_control_is_refused():
    with pytest.raises(wd.InputError, match="No plate has the strain 'N3'"):
        table("Strain,CI\nN2,0.5\nx,0.1", control="N3")


def statistics(text):
    counts = wd.read_counts(text.encode())
    return statistics_of(counts.plates, counts.denominator)


def test_the_methods_name_the_index_the_test_and_the_version():
    text = "Strain,High,Low,Start,Total\nN2,50,5,5,90\nN2,60,5,5,90\nx,5,5,5,90\nx,9,5,5,90"
    said = statistics(text).methods
    for words in (
        "worms that left the start",
        "with N2 by Dunnett's",
        f"wormdash {wd.__version__}",
    ):
        assert words in said
    assert "Dunnett" not in statistics("Strain,CI\nN2,0.5\nx,0.1").methods


def test_one_star_among_several_cultivations_is_no_verdict():
    lines = [
        f"{name},{salt},{off + (0.2 if (name, salt) == ('x', 50) else 0):.2f}"
        for name in ("N2", "x")
        for salt in (25, 50, 100)
        for off in (-0.1, -0.1, 0.1, 0.1)
    ]
    groups = statistics("\n".join(["Strain,Cultivation,CI", *lines])).by_strain()["x"]
    assert [group.stars for group in groups] == ["ns", "*", "ns"]
    differs, sentence = verdict(groups, None)
    assert differs is False
    assert "finds its index higher at 50 mM, but it tests each of 3 cultivations" in sentence

"""What is said of a response: peaks that are not rounding, and a sentence that fits them."""

import re

import numpy as np
import pytest

import wormdash as wd
from wormdash.experiments import peaks
from wormdash.model.strains import MUTANTS

COURSES = [
    *({"salt": s} for s in ("50,25", "25,50", "50,25,50", "50,50,25", "50,25,0", "9,9")),
    {"salt": "0,200,0,200,10", "duration": 8},
    {"salt": "1,0", "basal": "low"},
    {"stimulus": "0:50,10:50,70:25"},
    {"stimulus": "5:50,10:60,20:30,30:50", "duration": 40},
    {"stimulus": "100:50,200:0", "duration": 20},
]
STRAINS = [*MUTANTS, "gamma=0.1", "gamma=0.119", "beta=900", "beta=0", "alpha_delta=0", "tau=50"]


@pytest.mark.parametrize("course", COURSES, ids=str)
def test_the_sentence_agrees_with_the_table_and_the_traces(course):
    result = wd.run(wd.Step(strain=STRAINS, **course))
    table = list(peaks.peak_table(result))
    for strain, trace in result.traces.items():
        sentence = peaks.what_happens(result, strain)
        rows = [row for row in table if row[0] == strain and row[2] == "Calcium" and row[4]]
        changes = [float(row[4].split()[0]) for row in rows]
        for word, sign in (("rises", 1), ("falls", -1)):
            said = [float(n) for n in re.findall(rf"{word} by (?:up to )?([\d.]+) µM", sentence)]
            sizes = [sign * change for change in changes if sign * change > 0]
            assert said == pytest.approx([max(sizes)] if sizes else [], rel=0.05), sentence
        if np.ptp(trace[:, 4]) > 1e-2:
            assert "Calcium rises" in sentence or "Calcium falls" in sentence

        voltage = trace[:, 7] - trace[0, 7]
        for word, reach in (("excited", voltage.max()), ("inhibited", -voltage.min())):
            if word in sentence:
                assert reach > 1e-5, (strain, sentence)
                assert (f"slightly {word}" in sentence) == (reach < 1), (strain, sentence)
            else:
                assert reach < max(1e-3, 0.1 * np.abs(voltage).max()), (strain, sentence)


@pytest.mark.parametrize(
    ("salt", "sentence"),
    [
        ("50,25", "Calcium rises by 0.89 µM, and AIB is excited"),
        ("50,50,25", "Calcium rises by 0.89 µM, and AIB is excited"),
        (
            "50,25,50",
            "Calcium rises by 0.89 µM, then falls by 0.95 µM; AIB is excited, then inhibited",
        ),
        ("50,50", "Neither calcium nor AIB responds"),
    ],
)
def test_the_sentence_covers_every_step(salt, sentence):
    assert peaks.what_happens(wd.run(wd.Step(salt=salt)), "wt") == sentence


def edited_strains(count):
    """Calcium rests away from zero, where tanh has an error, and the gains after it are wide."""
    rng = np.random.default_rng(1)
    powers = {"beta": (-1, 3), "delta_ca": (-2, 1), "beta_dag": (-1, 2), "delta_dag": (-6, 0)}
    powers |= {"alpha_delta": (-1, 3), "w_exc": (1, 3), "b_exc": (0, 3), "b": (-2, 1)}
    for _ in range(count):
        edits = {name: 10 ** rng.uniform(*span) for name, span in powers.items()}
        edits["gamma"] = 0.12 + rng.choice([-1, 1]) * 10 ** rng.uniform(-5, -1)
        yield "+".join(f"{name}={value:.6f}" for name, value in edits.items())


# A step of 1e-12 mM is a change of salt, but its true response is far under any rounding.
@pytest.mark.parametrize("salt", ["50,50", "50,50.000000000001,50"])
@pytest.mark.parametrize("duration", [20, 3000])
def test_rounding_is_never_a_peak(salt, duration):
    strains = ["gamma=0.1", "gamma=0.119", *edited_strains(40)]
    result = wd.run(wd.Step(strain=strains, salt=salt, duration=duration))
    assert max(np.ptp(trace[:, 5]) for trace in result.traces.values()) > 1e-3  # there is drift
    assert [row for row in peaks.peak_table(result) if row[3] != "no response"] == []


@pytest.mark.parametrize("strain", ["nacl-lf", "gamma=0.1"])
def test_a_small_true_response_is_still_a_peak(strain):
    table = peaks.peak_table(wd.run(wd.Step(strain=strain)))
    changes = {row[2]: float(row[4].split()[0]) for row in table if row[4]}
    assert 1e-4 < changes["Calcium"] < changes["DAG"] < 1e-2


def test_the_summary_explains_negative_glutamate(cli):
    negative = cli("step --preset calcium-up").stdout
    assert "-0.8362 mM" in negative
    assert peaks.NEGATIVE_GLUTAMATE in negative
    assert peaks.NEGATIVE_GLUTAMATE not in cli("step --preset calcium-down").stdout

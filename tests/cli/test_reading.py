"""The questions of `wormdash counts`."""

import re
import shlex

import pytest
from click.testing import CliRunner

from tests.files.counts.tables import as_workbook, lines
from wormdash.cli import main

PLUGS = " | ".join(
    f"{strain},{plug},{ci}"
    for strain in ("N2", "abc-1")
    for plug in ("garlic", "vanilla")
    for ci in (0.5, 0.6)
)
DOUBTFUL = {
    "experiments": f"Strain,Plug,CI | {PLUGS}",
    "raised at": "Strain,Conditioning,CI | N2,25,-0.5 | N2,100,0.6",
    "raised at these": "Strain,NaCl (mM),CI | N2,25,-0.5 | N2,100,0.6",
    "more than once": "Plate,Scorer,CI | 1,A,0.6 | 1,B,0.61 | 2,A,0.3 | 2,B,0.31",
    "dragged": "Strain,CI | N2,0.6 | N3,0.5 | N4,0.4",
    "control?": "Strain,CI | CB4856,0.6 | abc-1,0.1",
    "control of all": "N2,L4440,abc-1 RNAi | 0.6,0.5,0.1",
    "foods": "Food,CI | OP50,0.6 | HB101,0.5",
    "index be over": "High,Low,Start,Total,CI | 10,50,20,100,-0.4",
    "a mean of": "Strain,CI,n | N2,0.6,12",
    "or the SD": "Strain,CI,Error,n plates | N2,0.6,0.1,4",
    "sheets": as_workbook({"March": [["CI"], [0.5]], "April": [["CI"], [0.6]]}),
}


def counts(table, *flags):
    data = lines(table) if isinstance(table, str) else table
    words = ["counts", "-", "--format", "csv", *flags]
    return CliRunner().invoke(main, words, input=data, catch_exceptions=False)


def answers(stderr):
    return [
        shlex.split(flags)
        for flags in re.findall(r"^  .*?: (--.*?)(?: \(in use\))?$", stderr, re.M)
    ]


@pytest.mark.parametrize("words", DOUBTFUL)
def test_each_answer_has_a_flag_that_gives_it_and_is_not_asked_again(words):
    first = counts(DOUBTFUL[words])
    (question,) = [text for text in first.stderr.split("Question: ")[1:] if words in text]
    again = [counts(DOUBTFUL[words], *flags) for flags in answers(question)]
    assert len(again) > 1
    assert again[0].stdout == first.stdout
    for each in again:
        assert each.exit_code == 0
        assert not [text for text in each.stderr.split("Question: ")[1:] if words in text]
    outcomes = {(each.stdout, each.stderr.splitlines()[0]) for each in again}
    assert len(outcomes) == len(again)


def test_three_questions_at_most_and_one_note_of_each_kind():
    rows = [f"{name},25,{n},0.5 ± 0.1" for n, name in enumerate(["N2", "N3", "N4", "WT", "x"], 9)]
    rows += [f"x,25,3,bad{n}" for n in range(3)] + ["x,25,3,0.4 ± 0.1", "x,25,3,worse", "x,25,3,?!"]
    stderr = counts(" | ".join(["Strain,Conditioning,n,CI", *rows])).stderr
    assert stderr.startswith("58 plates in 3 groups. The control is 'N2'.\n")
    assert stderr.count("Question: ") == 3
    assert "s.e.m. or the SD" in stderr.split("Question: ")[0]
    (skipped,) = [line for line in stderr.splitlines() if "skipped" in line]
    assert "Row 7 skipped: 'CI' is not a number ('bad0')" in skipped
    assert "Rows 11-12 skipped: More of the same kind" in skipped


def test_a_refusal_names_the_flag_that_overrules_it():
    table = "Fraction alive, | N2,abc-1 | 0.8,0.4"
    refused = counts(table)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert counts(table, *answers(refused.stderr)[0]).exit_code == 0

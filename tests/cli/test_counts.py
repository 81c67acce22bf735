"""`wormdash counts`."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

from wormdash.cli import main
from wormdash.experiments.running import stages


def wormdash(*words, stdin=None):
    return CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_plate_export_reads_back_without_simulating(monkeypatch):
    export = wormdash(
        *["assay", "--strain", "dag-gf+alpha=990,pkg-lf", "--plates", "2", "--format", "csv"]
    ).stdout
    monkeypatch.delattr(stages, "run_assays")
    result = wormdash("counts", "-", "--format", "csv", stdin=export)
    read = rows(result.stdout)
    assert ",".join(read[0]) == "strain,cultivation_mM,n_high,n_low,n_start,n_total,ci"
    assert read == [{name: row[name] for name in read[0]} for row in rows(export)]
    assert "Rows 4-5: no worm left the start" in result.stderr


def test_the_example_is_labelled_and_ranked():
    example = wormdash("counts", "--example").stdout
    assert all(row["Strain"].startswith("simulated") for row in rows(example))
    words = ["counts", "-", "--strain", "simulated mutant A", "--no-search", "--plates", "1"]
    summary = wormdash(*words, stdin=example).stdout
    assert "behave most like dag-gf" in summary
    assert "hypotheses to test" in summary


def test_machine_readable_formats():
    text = "name;T;C;M;O\n=cmd;40;2;1;7\n=cmd;-1;2;1;7\n"
    words = ["counts", "-", "--cultivation", "50", "--no-search", "--plates", "1"]
    for column in ("strain=name", "high=T", "low=C", "elsewhere=M", "elsewhere=O"):
        words += ["--column", column]
    document = json.loads(wormdash(*words, "--format", "json", stdin=text).stdout)
    assert document["plates"][0]["ci"] == 0.76
    assert [note["row"] for note in document["notes"] if note["skipped"]] == [3]
    ranking = rows(wormdash(*words, "--format", "ranking", stdin=text).stdout)
    assert (ranking[0]["measured_strain"], ranking[0]["model_strain"]) == ("'=cmd", "dag-gf")


def test_without_a_cultivation_the_plates_are_summarised():
    result = wormdash("counts", "-", stdin="ci\n0.2\n0.4\n")
    assert "+0.30 ± 0.10" in result.stdout
    assert "--cultivation" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Give one of FILE"),
        (["-"], "--column ROLE=HEADER"),
        (["-", "--column", "A"], "ROLE=HEADER"),
        (["-", "--sheet", "x"], "no sheets"),
        (["-", "--duration", "-1"], "duration must be"),
    ],
)
def test_bad_input(words, message):
    result = wormdash("counts", *words, stdin="A,B,total\n1,2,3\n")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_unfilled_template_says_so():
    template = wormdash("counts", "--template").stdout
    assert "has no counts" in wormdash("counts", "-", stdin=template).stderr
    filled = template.replace(",,,,", ",5,1,0,10")
    assert len(rows(wormdash("counts", "-", "--format", "csv", stdin=filled).stdout)) == 6

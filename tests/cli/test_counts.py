"""`wormdash counts`."""

import base64
import csv
import html
import io
import json
import re
import shlex

import pytest
from click.testing import CliRunner

import wormdash as wd
from wormdash.cli import main
from wormdash.experiments import stages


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
    assert ",".join(list(read[0])[:7]) == "strain,cultivation_mM,n_high,n_low,n_start,n_total,ci"
    assert all(a[k] == b[k] for a, b in zip(read, rows(export), strict=True) for k in list(a)[:7])
    assert "Rows 4-5: no worm left the start" in result.stderr


QUICK = ["--method", "bench", "--plates", "1"]
NAMES = {"simulated mutant A": "<script>alert(1)</script>", "simulated mutant B": "=1+1"}


@pytest.fixture(scope="module")
def example():
    return wormdash("counts", "--example", "--method", "bench").stdout


@pytest.fixture(scope="module")
def hostile(example):
    for plain, name in NAMES.items():
        example = example.replace(plain, name)
    return example


@pytest.mark.slow
def test_the_example_looks_like_a_labs_and_is_explained(example):
    plates = wd.read_counts(example.encode()).to_frame()
    assert plates.strain.str.startswith("simulated").all()
    assert (plates.day.nunique(), plates.n_total.nunique() > 20) == (3, True)
    control = plates[plates.strain == "simulated control"].groupby("cultivation_mM").ci
    assert control.mean().tolist() == pytest.approx([-0.6, 0.1, 0.7], abs=0.2)
    assert control.std().between(0.05, 0.25).all()
    summary = " ".join(wormdash("counts", "-", *QUICK, stdin=example).stdout.split())
    assert summary.startswith("Strain Raised at (mM) Plates Days Mean index")
    for words in (
        "3 of 4 strains differ from the control",
        "Bench assay: plugs plate",
        "only among the listed classes",
        "fitted to simulated control",
        "excitation of AIB",
        "Before the plates",
        "not findings",
    ):
        assert words in summary


@pytest.mark.slow
def test_lesions_as_csv_keep_names_as_text(hostile):
    result = wormdash("counts", "-", *QUICK, "--format", "lesions", stdin=hostile)
    read = rows(result.stdout)
    assert list(read[0])[:3] == ["strain", "lesion", "probability"]
    assert len(read) == 4 * 10
    assert [row["strain"] for row in read[:20:10]] == ["<script>alert(1)</script>", "'=1+1"]
    assert sum(float(row["probability"]) for row in read) == pytest.approx(4)


@pytest.mark.slow
def test_the_report_is_inert_and_its_command_remakes_it(hostile, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my <b>.csv").write_text(hostile.replace("High salt", "A"))
    words = [
        "my <b>.csv",
        "--column",
        "high=A",
        "--control",
        "simulated control",
        "--strain",
        "=1+1",
    ]
    words += ["--strain", NAMES["simulated mutant A"]]
    report = wormdash("counts", *words, *QUICK, "--format", "report").stdout
    assert not re.search(r"<script|<b>\.csv|src=|href=\"(?!data:)", report)
    assert "&lt;script&gt;alert(1)&lt;/script&gt;" in report
    line = shlex.split(html.unescape(re.search("<pre>(.*)</pre>", report)[1]))
    assert wormdash(*line[1:-2]).stdout == report
    attached = base64.b64decode(re.search('base64,([^"]*)', report)[1]).decode()
    assert attached == wormdash("counts", *words[:3], "--format", "csv").stdout


def test_no_control_is_the_papers_comparison(example):
    words = ["--control", "none", "--no-search", "--plates", "1", "--strain", "simulated mutant A"]
    summary = wormdash("counts", "-", *words, stdin=example).stdout
    assert "No control is used" in summary
    assert "Distance (95%)" in summary
    assert "Before the plates" not in summary
    assert (
        "the nearest simulated strains"
        in wormdash("counts", "-", *words, "--format", "report", stdin=example).stdout
    )


@pytest.mark.slow
def test_the_search_starts_from_the_calibrated_worm(example):
    words = ["--search", "--strain", "simulated mutant B", "--format", "json", "--duration", "900"]
    document = json.loads(wormdash("counts", "-", *QUICK, *words, stdin=example).stdout)
    edits = [row for row in document["candidates"] if row["kind"] == "edit"]
    assert edits
    assert all("omega_high=" in row["run_as"] for row in edits)
    assert document["calibrations"][0]["control"] == "simulated control"
    assert len(document["lesions"]) == 10


def test_machine_readable_formats():
    text = "name;T;C;M;O\n=cmd;40;2;1;7\n=cmd;-1;2;1;7\n"
    words = [
        "counts",
        "-",
        "--cultivation",
        "50",
        "--control",
        "none",
        "--no-search",
        "--plates",
        "1",
    ]
    for column in ("strain=name", "high=T", "low=C", "elsewhere=M", "elsewhere=O"):
        words += ["--column", column]
    document = json.loads(wormdash(*words, "--format", "json", stdin=text).stdout)
    assert document["plates"][0]["ci"] == 0.76
    assert [note["row"] for note in document["notes"] if note["skipped"]] == [3]
    ranking = rows(wormdash(*words, "--format", "ranking", stdin=text).stdout)
    assert (ranking[0]["measured_strain"], ranking[0]["model_strain"]) == ("'=cmd", "dag-gf")


def test_without_a_cultivation_the_plates_are_summarised():
    result = wormdash("counts", "-", stdin="ci\n0.2\n0.4\n")
    assert result.stdout.splitlines()[1].split()[-4:] == ["2", "+0.30", "0.14", "0.100"]
    assert "--cultivation" in result.stderr


ODOUR = "Strain,Odour,CI\n" + "".join(
    f"{name},diacetyl,{ci + off}\n"
    for name, ci in (("N2", 0.8), ("=odr", 0.1), ("b", 0.7))
    for off in (-0.1, 0, 0.1)
)


def test_statistics_and_a_report_need_no_simulation(monkeypatch):
    monkeypatch.delattr(stages, "run_assays")
    result = wormdash("counts", "-", "--format", "statistics", stdin=ODOUR)
    assert result.stdout.startswith(
        "strain,condition,cultivation_mM,n_plates,n_days,mean,sd,sem,control,difference,low,high,p\n"
    )
    control, mutant, _ = rows(result.stdout)
    assert (control["p"], mutant["strain"], mutant["difference"]) == ("", "'=odr", "-0.7")
    assert "Dunnett's two-sided test" in result.stderr
    one = wormdash("counts", "-", "--format", "statistics", "--strain", "=odr", stdin=ODOUR)
    assert rows(one.stdout) == [control, mutant]  # still tested beside the third strain
    for format_ in ("report", "summary"):
        text = " ".join(wormdash("counts", "-", "--format", format_, stdin=ODOUR).stdout.split())
        assert "1 of 2 strains differs" in text
        assert "give no cultivation" in text
        assert "***" in text


def test_an_odour_keeps_its_rows_but_names_no_step():
    words = ["counts", "-", "--cultivation", "50", "--worms", "10", "--duration", "60"]
    read = rows(wormdash(*words, "--format", "lesions", stdin=ODOUR).stdout)
    assert (len(read), list(read[0])[-1]) == (20, "reliable")
    assert {row["reliable"] for row in read} == {"no"}
    summary = " ".join(wormdash(*words, "--assay", "other", stdin=ODOUR).stdout.split())
    assert "No step can be named from a stimulus that is not salt" in summary
    assert not re.search("DAG|AIB|forgetting|fitted", summary)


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
    filled = template.replace(",,,,,", ",5,1,0,10,")
    assert len(rows(wormdash("counts", "-", "--format", "csv", stdin=filled).stdout)) == 6

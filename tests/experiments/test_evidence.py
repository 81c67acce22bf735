import csv
import functools
import io
import re
from importlib.resources import files

import numpy as np
import pytest
from click.testing import CliRunner

import wormdash as wd
from tests.support.paths import ROOT
from wormdash.cli import main
from wormdash.experiments import evidence, evidence_text
from wormdash.experiments.evidence import Evidence, Score, distances_from_peak, judged
from wormdash.experiments.findings import published_findings, read_findings
from wormdash.experiments.runner import run_assays
from wormdash.figures.evidence import distances

TABLE = files("wormdash.experiments").joinpath("findings.csv").read_text("utf-8")
HEADER = TABLE.partition("\n")[0]
FINDINGS = {finding.id: finding for finding in published_findings()}
FEW = "--worms 48 --plates 2"


@functools.cache
def small_table():
    """By id and base, with a worm that cannot sense salt and one that cannot move."""
    line = f"evidence --strain nacl-lf,lifelike+speed=0 {FEW} --format csv"
    text = CliRunner().invoke(main, line.split(), catch_exceptions=False).stdout
    assert text.startswith("id,base,value,expected,verdict,")
    return {(row["id"], row["base"]): row for row in csv.DictReader(io.StringIO(text))}


def ids_with(verdict, base):
    return {i for (i, b), row in small_table().items() if (b, row["verdict"]) == (base, verdict)}


def only(monkeypatch, *rows):
    monkeypatch.setattr(
        evidence, "published_findings", lambda: read_findings("\n".join([HEADER, *rows]))
    )


@pytest.mark.parametrize(
    ("id_", "agreeing", "disagreeing"),
    [
        ("fed-100", [0.15, 1], [0.149, -1]),
        ("fed-25", [-0.15, -1], [-0.149, 1]),
        ("steering", [0.15, 2], [0.149, -2]),
        ("gcy-22", [-0.15, -2], [-0.149, 2]),
        ("fed-50", [-0.249, 0.249], [-0.25, 0.25]),
        ("no-aser", [-0.249, 0.249], [-0.25, 0.25]),
        ("peak-trained", [4.77, 10.75], [4.75, 10.77]),
    ],
)
def test_the_rule(id_, agreeing, disagreeing):
    assert all(map(FINDINGS[id_].agrees_with, agreeing))
    assert not any(map(FINDINGS[id_].agrees_with, disagreeing))


@pytest.mark.parametrize(
    ("id_", "value", "margin", "borderline"),
    [("fed-100", 0.2, 0.1, True), ("fed-100", 0.3, 0.1, False), ("fed-50", 0.3, 0.9, True)],
)
def test_a_verdict_within_noise_of_the_other_is_borderline(id_, value, margin, borderline):
    assert Score(FINDINGS[id_], "wt", (), "agrees", value, margin).is_borderline == borderline


def test_no_published_row_is_dropped_or_changed():
    source = ROOT.parent / "shared" / "reference" / "findings.csv"
    if not source.exists():
        pytest.skip("The reference table is not beside the project.")
    assert set(source.read_text("utf-8").splitlines()) <= set(TABLE.splitlines())


def test_every_finding_has_a_row_for_every_base():
    bases = ("wt", "lifelike", "nacl-lf", "lifelike+speed=0")
    rows = list(csv.DictReader(io.StringIO(TABLE)))
    assert list(small_table()) == [(row["id"], base) for row in rows for base in bases]
    assert ids_with("outside", "lifelike") == {row["id"] for row in rows if not row["measure"]}


def test_a_damaged_model_loses_verdicts():
    needing_salt = {"fed-100", "fed-25", "fed-0", "salt-attracts", "gcy-22", "peak-trained"}
    assert needing_salt <= ids_with("agrees", "wt") & ids_with("disagrees", "nacl-lf")
    assert len(ids_with("agrees", "nacl-lf")) < len(ids_with("agrees", "wt")) - 5


def test_worms_that_never_leave_the_start_get_no_verdict():
    """Their index of 0 and their distance of 12.5 mm would otherwise agree with several rows."""
    assert ids_with("no-verdict", "lifelike+speed=0") == {
        i for i, f in FINDINGS.items() if f.assays
    }
    assert ids_with("no-verdict", "wt") == {"peak-eat-4"}
    assert float(small_table()["peak-sham", "lifelike+speed=0"]["value"]) == 12.5


@pytest.mark.parametrize("id_", ["washed-10", "no-aib"])
def test_the_links_give_the_value(id_):
    row = small_table()[id_, "lifelike"]
    first, *other = (
        wd.run(wd.from_link(row[k])).ci.mean() for k in ("link", "versus_link") if row[k]
    )
    assert float(row["value"]) == pytest.approx(first - sum(other))


def test_a_distance_is_that_of_the_worms_on_screen():
    row = small_table()["peak-trained", "lifelike"]
    tracks = wd.run(wd.from_link(row["link"]), tracks=96).tracks
    on_screen = 10 * np.hypot(tracks.x - 1.25, tracks.y)[:, tracks.t >= 360].mean()
    assert float(row["value"]) == pytest.approx(on_screen, abs=0.02)


def test_worms_that_fill_the_dish_are_as_far_as_geometry_says():
    x, y = np.mgrid[-25:25:500j, -25:25:500j]
    even = np.hypot(x - 12.5, y)[np.hypot(x, y) <= 25].mean()
    assay = FINDINGS["peak-sham"].assays[0].replace(strain="omega_low=1+omega_high=1+speed=0.2")
    assert distances_from_peak(assay).mean() == pytest.approx(even, abs=1)


def test_adding_a_finding_is_adding_a_row(cli, monkeypatch):
    only(monkeypatch, "new,They climb.,A source,no,glc-3,100,gradient=linear,,,,index,positive,,")
    lines = cli(f"evidence {FEW} --format csv").stdout.splitlines()
    assert [line.split(",")[:2] for line in lines[1:]] == [["new", "wt"], ["new", "lifelike"]]
    assert all(",positive,agrees," in line for line in lines[1:])


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("no,,100,,,,,index,higher,,", "Choose from positive, negative, near-zero"),
        ("no,,100,,,25,,index,positive,,", "Choose from higher, lower, same"),
        ("no,,100,,,,,distance_mm,far,,", "distance"),
        ("no,,100,,,25,,distance_mm,8,,", "Only an index can have versus_"),
        ("no,,,,,,,index,positive,,", "Give a cultivation"),
        ("no,,100,metod=bench,,,,index,positive,,", "Did you mean method?"),
        ("maybe,,,,,,,,,,", "Choose from yes, no"),
        ("no,,,,,,,,,,\nnew,Again.,A source,no,,,,,,,,,,", "Another row has that id"),
    ],
)
def test_a_bad_row_is_named(cells, words):
    with pytest.raises(wd.InputError, match=f"row new: .*{re.escape(words)}"):
        read_findings(f"{HEADER}\nnew,They climb.,A source,{cells}")


def test_a_bad_strain_is_refused(cli):
    assert "outside the model" in cli("evidence --strain odr-3", code=2).stderr


def test_unfinished_findings_have_no_verdict_yet():
    few = Evidence(worms=16, plates=2)
    result = judged(few, [wd.run(few.assays()[0]), None])
    judged_ids = [(s.finding.id, s.base) for s in result.scores if s.assays and s.verdict]
    assert judged_ids == [("fed-100", "wt")]


def test_the_figure_sets_the_measured_distances_beside_the_models(monkeypatch):
    only(monkeypatch, *(line for line in TABLE.splitlines() if line.startswith("peak-")))
    few = Evidence(worms=16, plates=1)
    result = judged(few, run_assays(few.assays()))
    measured, paper, lifelike = distances(result)["data"]
    assert measured["x"] == [7.76, 13.92, 13.84, 17.42, 13.15]
    assert measured["error_x"]["array"] == [5.2, 5.3, 5.4, 7.7, 4]
    assert lifelike["x"] == [s.value for s in result.scores if s.base == "lifelike"]
    assert all(trace["name"].startswith("Simulated") for trace in (paper, lifelike))
    (stuck,) = distances(result)["layout"]["annotations"]
    assert (stuck["text"], stuck["y"]) == ("never left the start", paper["y"][-1])


@pytest.mark.slow
def test_the_summary_and_the_docs_give_the_computed_counts_and_disagreements(cli):
    def plain(text):
        return " ".join(re.sub("[`*]", "", text).split())

    summary = plain(cli("evidence").stdout)
    (counts,) = re.findall(r"Of \d+ published findings .*? outside the model\.", summary)
    for page in ("README.md", "docs/model.md", "docs/evidence.md"):
        assert counts in plain((ROOT / page).read_text("utf-8")), page
    assert plain(evidence_text.caveat()) in summary
    signs = re.sub(r"\d\.\d\d ± \S+", "", summary)
    assert signs.endswith("lifelike glc-3 or avr-14 25 mM + - glr-1 100 mM - +")

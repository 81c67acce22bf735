"""What the pages and commands say agrees with the numbers beside it."""

import json
import re

import numpy as np
import pytest

import wormdash as wd
from wormdash.experiments.peaks import NEGATIVE_GLUTAMATE, peaks
from wormdash.experiments.sensitivity import WAYS, ranked, shift_in
from wormdash.web.components.questions import QUESTIONS


def text_in(node):
    if isinstance(node, dict):
        return text_in(node["props"].get("children"))
    return "".join(map(text_in, node)) if isinstance(node, list) else str(node or "")


@pytest.fixture
def said(new_worker):
    visitor = new_worker(threads=2)

    def on(link, *slots):
        drawn = visitor.view(link)
        return drawn, *(text_in(visitor.get({"slot": name}, "children")) for name in slots)

    return on


def test_sensitivity_does_not_rank_zero_over_zero(cli, said):
    fields = {"cultivation": 100, "worms": 32, "plates": 3}
    rows = ranked(wd.run(wd.Sensitivity(**fields)).rows())
    by_name = {row["parameter"]: row for row in rows}
    assert by_name["gamma"]["caveat_raised"] == "no worm left the start"
    assert "gamma" not in [row["parameter"] for row in rows[:5]]
    summary = cli("sensitivity --cultivation 100 --worms 32 --plates 3").stdout
    assert re.search(r"^gamma .* 0/0 at 0.096 +0/0 at 0.144$", summary, re.M)
    drawn, headline = said("sweep?percent=20&cultivation=100&worms=32&plates=3", "headline")
    stopping = sum(bool(row["caveat_lowered"] or row["caveat_raised"]) for row in rows)
    assert f"with {stopping}, worms fail to leave the start" in headline
    assert len(drawn["sweep"]["data"][-1]["y"]) >= stopping > 5


def test_a_change_too_small_to_matter_is_within_its_interval():
    rows = wd.run(wd.Sensitivity(percent=0.01, cultivation=25, worms=48, duration=400)).rows()
    shifts = [shift_in(row, way) for row in rows for way in WAYS]
    assert max(abs(shift.change) for shift in shifts) > 0.015
    assert np.mean([shift.sure_size > 0 for shift in shifts]) < 0.15


@pytest.mark.parametrize("vary", ["gamma=0.12:1:2", "gamma=0.12:1:2,b=1:2:2"])
def test_a_sweep_marks_zero_over_zero(cli, said, vary):
    drawn, headline = said(f"sweep?vary={vary}&plates=1", "headline")
    assert drawn["sweep"]["data"][-1]["name"].startswith("0/0")
    assert set(drawn["sweep"]["data"][-1]["x"]) == {1}
    assert "+0.00" not in headline
    assert "0/0 is reported as 0" in cli(f"sweep --vary {vary} --plates 1 --format csv").stderr
    document = json.loads(cli(f"sweep --vary {vary} --plates 1 --format json").stdout)
    assert "gamma=1" in document["experiments"][0]["caveats"][0]


def test_no_gap_is_taken_from_zero_over_zero(said):
    _, headline, table = said("compare?strain=wt,pkg-lf&cultivation=100", "headline", "differences")
    assert headline.startswith("No index can be compared")
    assert "no Δ with 0/0" in table


def test_no_simulation_is_called_tested_or_published(new_worker, said):
    visitor = new_worker()
    for link in ("", "compare", "model"):
        visitor.arrive(link)
        assert not re.search("Tested|Published", str(visitor.get("page", "children")))
    figure = said("compare?preset=validated&published=show&plates=1")[0]["bars"]
    assert figure["data"][-1]["name"].startswith("The paper's simulation")
    assert "Simulated" in figure["layout"]["annotations"][0]["text"]


def test_why_worms_stop_short_of_the_peak(new_worker):
    """Forgetting is the lesser cause."""
    visitor = new_worker()
    visitor.arrive("model")
    page = " ".join(text_in(visitor.get("page", "children")).split())
    assert "near 69 mM and not at the peak. The drop to 50 mM saturates calcium" in page
    assert "with forgetting off they still end near 76 mM" in page
    ends = [
        wd.run(wd.Assay(strain=s, plates=20)).final_salt.mean() for s in ("wt", "delta_dag=1e-6")
    ]
    assert ends == pytest.approx([69, 76], abs=1)


def test_the_answers_for_a_class():
    two, neuron, sweep, receptors, cone = (wd.run(wd.from_link(q.link)) for q in QUESTIONS)
    assert [np.sign(result.ci.mean()) for result in two.results] == [-1, 1]
    halves = [peaks(neuron, "wt", column)[0][0].half_time for column in ("ca_uM", "dag_uM")]
    assert (round(halves[0]), round(halves[1] / 60)) == (10, 12)
    flat = sweep.to_frame().query("abs(ci) < 0.05").cultivation_mM
    assert flat.tolist() == [45, 50, 55, 60]
    index = receptors.to_frame().groupby(["strain", "cultivation_mM"]).ci.mean()
    assert index["inh-lf", 25] > -0.1 > -0.7 > index["exc-lf", 25]
    assert index["exc-lf", 100] < 0.1 < 0.7 < index["inh-lf", 100]
    assert (round(cone.final_salt.mean()), round(cone.ci.mean(), 1)) == (34, 0)


def test_exported_figures_state_their_protocol_and_counts(new_worker):
    visitor = new_worker()
    visitor.view("?plates=2&worms=30")
    figures = {name: str(visitor.export(f"{name}.svg")) for name in ("plate", "traces", "bars")}
    for figure in figures.values():
        assert "2 × 30 simulated worms" in figure.replace("<br>", " ")
        assert "▲" not in figure
    high = wd.run(wd.Assay(plates=2, worms=30)).to_frame().n_high.sum()
    assert f"high <b>{high}</b>" in figures["plate"]


def test_an_exported_figure_counts_its_work_once_and_notes_negative_glutamate(
    new_worker, monkeypatch
):
    visitor = new_worker()
    visitor.view("?cultivation=25&plates=1&worms=10&signal=glu")
    monkeypatch.setattr("wormdash.web.compute.limits.WORK", 3 * 10 * 600)
    file = visitor.export("traces.svg")
    assert not file["problem"]
    assert NEGATIVE_GLUTAMATE in file["figure"]["layout"]["title"]["text"]

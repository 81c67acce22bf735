"""The Behaviour page from the server's side."""

import base64
import logging

import numpy as np
import plotly.graph_objects as go
import pytest

from tests.support.paths import ROOT
from tests.support.planted_tracks import lab_file
from wormdash.experiments.peaks import NEGATIVE_GLUTAMATE
from wormdash.web.pages.behaviour import typed

QUERY = "strain=lifelike&cultivation=100&gradient=linear&worms=8&plates=2&duration=120"
PLACED = {"unit": "mm", "centre": "50,50", "angle": "90°"}


@pytest.fixture
def visitor(new_worker):
    visitor = new_worker()
    visitor.view(f"behaviour?{QUERY}")
    return visitor


def upload(visitor, content, name="tracks.csv", **choices):
    visitor.upload_tracks({name: content}, **choices)
    while not visitor.next_slice():
        pass
    assert not visitor.problem
    return str(visitor.get({"slot": "headline"}, "children"))


def marked(figure):
    return {t["name"] for t in figure["data"] if "markers" in t["mode"] and t["x"] != [None]}


def test_exports_are_the_commands_and_figures_state_their_protocol(visitor, cli):
    printed = cli("behaviour --format csv --link", f"/behaviour?{QUERY}").stdout
    assert visitor.export("results.csv")["text"].removeprefix("\ufeff") == printed
    upload(visitor, lab_file(), **PLACED)
    for name in ("curving", "turning", "index", "speed", "density", "own-density"):
        title = go.Figure(visitor.export(f"{name}.svg")["figure"]).layout.title.text
        assert "linear plate" in title
        assert ("Kunitomo" in title) == (name == "curving")
    assert "at 2 frames a second" in str(visitor.export("turning.svg"))


def test_only_measurements_have_marks(visitor):
    assert marked(visitor.drawn["curving"]) == {"Measured at 100 mM"}
    assert "Your worms steer" in upload(visitor, lab_file(), **PLACED)
    assert marked(visitor.drawn["turning"]) == {"Measured: your tracks"}
    for name in ("tracks.wcon", "traces.csv"):
        export = (ROOT / "tests" / "release" / "v1.0.0" / name).read_bytes()
        assert "The simulated worms in your file" in upload(visitor, export)
        assert marked(visitor.drawn["index"]) == set()
        assert "Simulated: your file" in str(visitor.drawn["index"])


def test_playback_leaves_a_gap_open_unless_it_is_bridged(visitor):
    def unseen(**choices):
        upload(visitor, lab_file(), **PLACED, **choices)
        played = visitor.drawn["browser"]["tracks"]["plate"]
        x = np.frombuffer(base64.b64decode(played["signals"]["x"]["data"]), "<f2")
        return np.array(played["t"])[np.isnan(x[: len(played["t"])])].tolist(), set(
            played["signals"]
        )

    times, signals = unseen()
    assert (times[0], times[-1], signals) == (50.25, 69.75, {"x", "y"})
    assert unseen(gap="0.5 min", raised="0.1 M") == ([], {"x", "y", "salt", "dag"})


@pytest.mark.parametrize(
    ("content", "choices", "words"),
    [
        (lab_file(worms=1), {}, "Click the high-salt spot"),
        (lab_file(worms=1), {"centre": "5, 5"}, "Give the unit (“Unit of x and y”)"),
        (b"a,b,c\n1,2,3", {}, "among 'a', 'b', 'c'. Export the positions, or say which column is "),
        (b"t,a,b\n1,2,3", {}, "x=NAME under “Columns”"),
        (lab_file(worms=1), PLACED | {"centre": "50"}, "must be two numbers"),
        (lab_file(worms=1), PLACED | {"raised": "lots"}, "cultivation must be"),
        (b"frame,x,y\n1,50,50\n2,50,51", PLACED, "Give the frame rate"),
        (b"frame,x,y\n1,50,50\n2,50,51", PLACED | {"rate": "3 fps"}, "Your worms"),
        (b"t,a,b\n1,50,50", PLACED | {"columns": "x=a, y=b", "raised": "5"}, "Your worms"),
        (b"id,t,x,y\na,0,50,50\nb,1e9,50,50\nb,2e9,50,50", PLACED | {"raised": "5"}, "Your worms"),
        (b"", {}, "is empty"),
    ],
    ids=range(11),
)
def test_odd_files_and_choices(visitor, content, choices, words):
    assert words in upload(visitor, content, **choices)


def test_an_upload_reaches_no_cache_log_or_link(visitor, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    upload(visitor, lab_file("private"), "private.csv", **PLACED, raised="77")
    assert "private" in str(visitor.drawn["browser"])
    assert "private" not in caplog.text + str(visitor.get("view"))

    def stored():
        return [file.read_bytes() for file in (tmp_path / "cache").rglob("*") if file.is_file()]

    before = stored()
    upload(visitor, lab_file("other", worms=3), **PLACED, raised="12")
    assert stored() == before != []


def test_limits_come_before_work_also_at_a_files_frame_rate(visitor, monkeypatch):
    monkeypatch.setattr("wormdash.engine.kernel.crawl", None)
    visitor.arrive("behaviour?worms=5000&plates=10")
    assert "following worms" in visitor.problem
    visitor.arrive("behaviour?worms=2000")
    said = upload(visitor, lab_file(fps=30, worms=1), **PLACED)
    assert "The model was not run" in said
    assert "Your worms" in said


def test_a_digest_from_another_protocol_is_not_shown(visitor):
    upload(visitor, lab_file(), **PLACED)
    visitor.type("seed", "2")
    assert "Your worms" in str(visitor.get({"slot": "headline"}, "children"))
    visitor.type("window", "1 to 2 min")
    assert visitor.get("view")["link"].endswith("window=60:120")
    assert "Reading tracks.csv" in str(visitor.get({"slot": "headline"}, "children"))
    assert "still being read" in visitor.export("results.csv")["problem"]


def test_a_change_of_placing_is_previewed_from_the_digest_and_old_curves_go(visitor):
    upload(visitor, lab_file(), **PLACED)
    moved = {"choices": {"high": "50, 80", "low": "50, 20"}}
    visitor.put("digest", "data", visitor.get("digest") | moved)
    visitor.next_slice()
    _, wall, high, _ = visitor.drawn["sketch"]["data"]
    assert np.hypot(np.array(wall["x"]) - 50, np.array(wall["y"]) - 50) == pytest.approx(42.5)
    assert [*high["x"], *high["y"], *high["text"]] == [pytest.approx(50), 80, "High salt"]
    assert marked(visitor.drawn["turning"]) == set()
    assert "Press Measure" in visitor.export("results.csv")["problem"]


def test_one_strain_is_drawn_at_a_time_unless_all_are_asked_for(visitor):
    def drawn(query):
        curves = visitor.view(f"behaviour?cultivation=100&worms=4&plates=1&duration=60{query}")
        return {t["name"] for t in curves["speed"]["data"] if " at " in t.get("name", "")}

    paper, lifelike = "Model: wild type at 100 mM", "Model: <i>lifelike</i> at 100 mM"
    assert (drawn(""), drawn("&curves=wt")) == ({lifelike}, {paper})
    assert drawn("&curves=all") == {paper, lifelike}


def test_fields_as_people_type_them():
    for text in ("40:540", "40-540", "40 to 540 s", "40 s – 9 min", "40, 540"):
        assert typed.link_values({"window": text}) == {"window": "40:540"}
    for text in ("0,5", "0, 5", "(0; 5)", "0 5", "0,0; 5,0"):
        assert typed.point(text) == (0, 5)


def test_the_assay_page_counts_over_time_without_a_second_run(new_worker, monkeypatch):
    from wormdash.engine import kernel

    runs, crawl, visitor = [], kernel.crawl, new_worker()
    monkeypatch.setattr(kernel, "crawl", lambda *a: runs.append(a[-1].shape[1]) or crawl(*a))
    for salt in (100, 25):
        drawn = visitor.view(f"?cultivation={salt}&worms=10&tracks=7&signal=glu")
        assert drawn["browser"]["counts"]["plate"]["areas"][2][0] == 60
    assert sorted(runs) == [7, 7, 60, 60, 60]
    assert NEGATIVE_GLUTAMATE in str(visitor.get({"slot": "traces-note"}, "children"))
    visitor.view("compare?strain=dag-gf&worms=10")  # that page keeps no counts over time
    assert visitor.view("?strain=dag-gf&worms=10")["browser"]["counts"]

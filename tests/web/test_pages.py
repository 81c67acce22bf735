"""The pages from the server's side: any link, any field value, and what is sent when."""

from urllib.parse import urlencode

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import wormdash as wd
from tests.support.visitor import Visitor
from wormdash.experiments.compare import difference
from wormdash.files.links import read_query
from wormdash.model.strains import parse_strain
from wormdash.web.app import create_app
from wormdash.web.components.resting_report import resting_report
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.work import Work
from wormdash.web.pages import PAGES
from wormdash.web.pages.assay import what_happened
from wormdash.web.server.patches import plotly_js
from wormdash.web.server.settings import Settings


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return Settings(cache_dir=tmp_path_factory.mktemp("cache"), threads=1)


@pytest.fixture(scope="module")
def app(config):
    return create_app(config)


@pytest.fixture(scope="module")
def visitor(app):
    return Visitor(app.server.test_client())


_KEYS = """strain cultivation gradient worms plates duration seed spot-radius trap-radius preset
salt basal vary percent tracks worm signal measure error published play utm_source self"""
_WORDS = ", @ + = : - . 0 1 3 25 1e308 1e-320 nan inf wt pkg-lf tau= b=1:2:2 log cone paper <b> ٣"
KEYS, WORDS = st.sampled_from(_KEYS.split()), st.sampled_from(_WORDS.split())
TEXTS = st.lists(WORDS, max_size=4).map("".join) | st.text(max_size=8)
JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(allow_nan=False, allow_infinity=False)
    | TEXTS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=3,
)


@settings(max_examples=60)
@given(
    st.sampled_from([*PAGES, "nowhere", "/", "[x"]),
    st.dictionaries(KEYS, TEXTS, max_size=3),
    st.text(max_size=5),
)
@pytest.mark.slow
def test_no_query_gives_a_traceback_or_a_blank_page(visitor, path, values, raw):
    visitor.arrive(f"{path}?plates=1&worms=2&{urlencode(values)}&{raw}")
    assert visitor.get("page", "children")["props"]["children"]
    visitor.next_slice()
    assert visitor.progress["problem"] == ""


@settings(max_examples=80)
@given(st.data())
@pytest.mark.slow
def test_no_field_value_gives_a_traceback(visitor, data):
    link, name = data.draw(
        st.sampled_from(
            [("./", name) for name in ("strain", "cultivation.slider", "gradient.sigma", "worm")]
            + [("./compare", name) for name in ("preset", "play", "published", "cultivation")]
            + [("./sweep", name) for name in ("mode", "vary.0.first", "vary.1.name", "vary.0.name")]
        )
    )
    visitor.arrive(link.removeprefix("./"))
    before = visitor.get("view")
    visitor.type(name, data.draw(JSON))
    assert not visitor.problem or visitor.get("view")["link"] == before["link"]


def test_a_bad_link_keeps_its_good_values(visitor):
    visitor.arrive("?strain=dag-gf&cultivation=hot&seed=3")
    assert "cultivation must be a number from 0 to 1000 mM" in visitor.problem
    assert visitor.get("view")["link"] == "./?strain=dag-gf&cultivation=100&seed=3"


def test_the_experiment_carries_over_and_back(visitor):
    visitor.arrive("?strain=inh-lf&cultivation=70&gradient=cone&seed=3")
    assay = visitor.get("view")
    link = "./compare?strain=wt,inh-lf&cultivation=25,50,100,70&gradient=cone&seed=3"
    assert assay["menu"]["compare"] == link
    assert wd.from_link(assay["menu"]["neuron"]) == wd.Step(strain="wt,inh-lf")
    visitor.follow(link.removeprefix("./"))
    assert visitor.get("view")["menu"][""] == assay["link"]


def test_a_display_change_neither_simulates_nor_resends(visitor, monkeypatch):
    visitor.view("?seed=11")
    monkeypatch.setattr("wormdash.engine.kernel.crawl", None)
    visitor.type("signal", "ca")
    assert visitor.progress["done"] == visitor.progress["total"] > 0
    assert visitor.answer.keys() == {"view", "trail", "url", '{"figure":"traces"}'}


def draw(app, config, link, seconds=60):
    path, _, query = link.partition("?")
    view, work = (
        PAGES[path].view(read_query(query)),
        Work(ResultCache(app.server, config), 1, seconds),
    )
    return (view.page.stills or view.page.draw)(view, work), work


@pytest.mark.parametrize(
    "link",
    [
        "?plates=1&trap-radius=1&signal=v_aib&gradient=flat",
        "compare?strain=rounded,pkg-lf,wt&published=show&play=wt@25&worms=9",
        "neuron?strain=wt,pkg-gf&salt=0,9,3",
        "sweep?vary=tau=0.01:1:3:log&worms=9&measure=final_salt",
        "sweep?vary=b=3:1:3,K=1:100:2:log&worms=9&strain=wt,dag-gf,inh-lf",
        "sweep?percent=10&worms=2&plates=1&cultivation=50",
    ],
)
def test_figures_are_valid_plotly(app, config, link):
    drawn, _ = draw(app, config, link)
    figures = [
        go.Figure(value)
        for value in drawn.values()
        if isinstance(value, dict) and "layout" in value
    ]
    assert figures
    assert all(figure.data for figure in figures)
    assert {trace.type for f in figures for trace in f.data} <= {"scatter", *plotly_js.TRACE_TYPES}


def test_a_heat_map_fills_coarse_to_fine_and_ends_exact(app, config):
    link = "sweep?vary=cultivation=0:150:5,speed=0.01:0.03:5&plates=1&worms=32&measure=final_salt"
    maps = []
    for _ in range(25):  # with no time to spare, each request computes one point
        drawn, work = draw(app, config, link, seconds=0)
        maps.append(np.array(drawn["sweep"]["data"][0]["z"], float))
    assert work.done == work.total == 25
    assert not np.isnan(maps).any()
    assert (maps[3][::4, ::4] == maps[-1][::4, ::4]).all()
    assert (maps[8][::2, ::2] == maps[-1][::2, ::2]).all()
    expected = wd.run(wd.from_link("/" + link)).to_frame().final_salt_mM.to_numpy().reshape(5, 5)
    assert pytest.approx(expected, abs=1e-3) == maps[-1].T


def test_published_values_show_only_under_the_papers_protocol(app, config):
    def names(extra):
        drawn, _ = draw(app, config, f"compare?strain=wt&worms=5&published=show&{extra}")
        return " ".join(trace.get("name", "") for trace in drawn["bars"]["data"])

    assert "paper's simulation" in names("seed=4")
    for extra in ("gradient=cone", "duration=300", "trap-radius=1", "measure=final_salt"):
        assert "paper's simulation" not in names(extra)


def test_the_interval_of_a_difference_is_students():
    ours, reference = np.random.default_rng(3).normal(size=(2, 6))
    mean, margin = difference(ours, reference)
    expected = stats.ttest_rel(ours, reference).confidence_interval(0.95)
    assert (mean - margin, mean + margin) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"cultivation": 25}, "% of worms reached low salt"),
        ({"cultivation": 50}, "favoured neither high nor low"),
        ({"strain": "pkg-gf"}, "No worm left"),
        ({"cultivation": 25, "gradient": "cone"}, "moved from 50 to 34 mM"),
        ({"gradient": "linear+slope=-7.5"}, "% of worms reached high salt"),
    ],
)
def test_the_headline_says_what_happened(fields, words):
    assert words in what_happened(wd.run(wd.Assay(**fields)))


@pytest.mark.parametrize(
    ("strain", "warning"),
    [
        ("wt", None),
        ("rounded", "turns constantly while basal glutamate is high"),
        ("pkg-lf", "is high, where its DAG rests"),
        ("omega_low=40", "turns constantly."),
        ("dag-gf+w_inh=12", "is low, but its DAG rests on the other side."),
    ],
)
def test_the_builder_warns_of_constant_turning(strain, warning):
    report = repr(resting_report(parse_strain(strain)))
    assert "nowhere" not in report
    assert warning in report if warning else "constantly" not in report


def test_a_tour_of_the_menu_loses_nothing(visitor):
    start = "./?strain=dag-gf&cultivation=25&gradient=cone&plates=2"
    visitor.arrive(start.removeprefix("./"))
    for path in ("model", "neuron", "compare", "sweep", "data", ""):
        visitor.follow(visitor.get("view")["menu"][path].removeprefix("./"))
    assert visitor.get("view")["link"] == start


def test_the_data_pages_protocol_is_its_own(visitor):
    visitor.arrive("?method=bench&plates=1")
    visitor.follow(visitor.get("view")["menu"]["data"].removeprefix("./"))
    own = visitor.get("view")["link"]
    assert own == "./data?method=bench&plates=1"
    visitor.follow("compare?worms=1&plates=1&duration=1")
    visitor.type("preset", "rounding")
    assert visitor.get("view")["menu"]["data"] == own


def test_each_mode_of_the_sweep_page_keeps_its_settings(visitor):
    start = "./sweep?vary=b=1:3:2&strain=wt,dag-gf&worms=1&plates=1&duration=1&cultivation=70"
    visitor.arrive(start.removeprefix("./"))
    visitor.type("mode", "sensitivity")
    visitor.type("percent", "5")
    visitor.type("seed", "8")
    visitor.type("mode", "sweep")
    assert wd.from_link(visitor.get("view")["link"]) == wd.from_link(start + "&seed=8")
    visitor.type("mode", "sensitivity")
    assert "percent=5&" in visitor.get("view")["link"]


def test_behaviour_keeps_its_protocol_and_takes_the_strain(visitor):
    visitor.arrive("behaviour?method=tracking&strain=wt")
    visitor.follow("?strain=pkc-1-lf&gradient=cone")
    there = wd.from_link(visitor.get("view")["menu"]["behaviour"])
    assert (there.strain, there.gradient) == (("wt", "pkc-1-lf"), "plugs")

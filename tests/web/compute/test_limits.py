"""Limits hold for links, for fields, and for callback bodies that no page would send."""

import copy
import itertools
import shlex

import pytest
from click.testing import CliRunner

from tests.support.paths import ROOT
from tests.support.visitor import Visitor
from wormdash.cli import main
from wormdash.web.app import create_app
from wormdash.web.callbacks.addresses import view_at
from wormdash.web.compute import limits, work
from wormdash.web.server.settings import Settings


def strains(count):
    return ",".join(f"tau=0.{n + 11}" for n in range(count))


# A link just past each limit, and the words that name it.
PAST = {
    f"?worms={limits.WORMS + 1}": "worms a plate is 5,000",
    f"?plates={limits.PLATES + 1}": "plates is 100",
    f"?duration={limits.DURATION + 1}": "duration in seconds is 14,400",
    f"sweep?vary=duration=10:{limits.DURATION + 1}:2": "duration in seconds",
    f"compare?strain={strains(limits.STRAINS + 1)}": "strains is 24",
    f"neuron?strain={strains(limits.TRACED_STRAINS + 1)}": "strains is 10",
    f"compare?cultivation={','.join(map(str, range(limits.CULTIVATIONS + 1)))}": "cultivations",
    "sweep?vary=cultivation=0:99:71&vary=tau=0.1:1:71&worms=1": "conditions is 5,000",
    "compare?preset=paper&worms=5000&plates=25": "total work",
    "?method=bench&gradient=plugs+hours=168+diffusion=1e-4+depth=1": "work of a plug recipe",
    "sweep?method=bench&vary=hours=1:99:900&worms=1&plates=1": "work of all plug recipes",
    "sweep?percent=20&worms=5000&plates=100": "total work",
}
NOT_ALLOWED = {
    f"?tracks={limits.TRACKS.high + 1}": "--tracks 201 --format wcon",
    "?worms=NaN": "worms must be",
    "?worms=1.5": "worms must be",
    "?duration=inf": "duration must be",
    "?cultivation=1e999": "cultivation must be",
    "?strain=alpha=-1": "alpha must be",
    "compare?plates=many": "plates must be",
}
ODD_VALUES = [None, True, -1, 1e308, float("nan"), float("inf"), "", "./?%", [], [[1]], {"a": {}}]


@pytest.fixture(scope="module")
def visitor(tmp_path_factory):
    settings = Settings(cache_dir=tmp_path_factory.mktemp("cache"), threads=1)
    return Visitor(create_app(settings).server.test_client())


@pytest.fixture
def _no_simulation(monkeypatch):
    monkeypatch.setattr(work.ResultCache, "get_many", lambda *_: pytest.fail("work was begun"))
    monkeypatch.setattr("wormdash.plates.plugs.solve", lambda _: pytest.fail("a plate was solved"))


@pytest.mark.usefixtures("_no_simulation")
@pytest.mark.parametrize(("link", "words"), (PAST | NOT_ALLOWED).items(), ids=lambda t: t[:30])
def test_every_way_in_is_refused_before_any_work(visitor, link, words):
    visitor.arrive(link)
    assert words in visitor.problem
    view_at(visitor.get("view")["link"])  # what is shown instead is within the limits

    visitor.arrive("")
    visitor.put("view", "data", {"link": f"./{link}"})  # as if the browser had skipped the check
    assert words in visitor.export("results.csv")["problem"]
    visitor.put("url", "pathname", "/model")
    visitor.put("view", "data", {"link": f"./{link}", "address": "./model"})
    visitor.call("view.data", "again.data")  # the stored link is dropped for the address
    assert visitor.get("view")["link"] == "./model"


@pytest.mark.parametrize("link", PAST, ids=lambda text: text[:30])
def test_a_refusal_shows_a_command_that_the_command_line_accepts(visitor, link):
    visitor.arrive(link)
    command = visitor.problem.partition("command line: ")[2]
    program, *arguments = shlex.split(command)
    echoed = CliRunner().invoke(main, [*arguments, "--format", "shell"])
    assert (program, echoed.output.strip()) == ("wormdash", command)


@pytest.mark.parametrize(
    "value", [limits.WORMS + 1, -1, float("nan"), float("inf"), True, "many", [1], {"n": 1}]
)
def test_a_bad_field_is_named_and_the_view_stays(visitor, value):
    visitor.arrive("?seed=7")
    visitor.type("worms", value)
    assert "worms" in visitor.problem
    assert "seed=7" in visitor.get("view")["link"]
    assert "worms" not in visitor.get("view")["link"]


@pytest.mark.parametrize(
    "link",
    [
        "compare?preset=paper&worms=1000&duration=3600",
        f"?worms={limits.WORMS}&plates={limits.PLATES}&tracks={limits.TRACKS.high}",
        f"?duration={limits.DURATION}",
    ],
)
def test_real_use_and_the_limits_themselves_are_allowed(visitor, link):
    visitor.arrive(link)
    assert not visitor.problem


@pytest.mark.parametrize("page", ["", "data"])
@pytest.mark.slow
def test_no_value_in_a_callback_body_crashes_the_server(visitor, page):
    visitor.view(f"{page}?worms=1&plates=1&duration=1")
    crashes = []
    for callback in visitor.callbacks:
        sound = visitor.body(callback, "")
        places = [(part, n) for part in ("inputs", "state") for n, s in enumerate(sound[part]) if s]
        for (part, n), value in itertools.product(places, ODD_VALUES):
            body = copy.deepcopy(sound)
            slot = body[part][n][0] if isinstance(body[part][n], list) else body[part][n]
            slot["value"] = value
            body["changedPropIds"] = [visitor.name_of(slot)]
            if visitor.post(body).status_code not in (200, 204):
                crashes.append((slot["id"], value))
    sound = visitor.get("view")
    update = next(each for each in visitor.callbacks if "view.data" in each["output"])
    for name, value in itertools.product(sound, ODD_VALUES):
        visitor.put("view", "data", sound | {name: value})
        if visitor.post(visitor.body(update, "again.data")).status_code != 200:
            crashes.append((name, value))
    assert crashes == []


def test_the_manual_gives_each_limit():
    table = (ROOT / "docs/deploy.md").read_text().partition("## Limits")[2].partition("\n## ")[0]
    numbers = [v for name, v in vars(limits).items() if name.isupper() and isinstance(v, int)]
    assert [n for n in [*numbers, limits.TRACKS.high] if f" {n:,} " not in table] == []

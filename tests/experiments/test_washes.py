import json

import pytest

import wormdash as wd
from wormdash.experiments.washes import wash_warning


@pytest.mark.parametrize(
    ("cultivation", "history", "unwashed", "warns"),
    [
        (100, "0:60", "", True),
        (100, "0:5", "", True),
        (100, "0:900", "", True),  # it even reverses the preference
        (100, "25:300", "", True),
        (25, "50:3600", "", True),  # plain forgetting
        (50, "100:18000,0:60", "100:18000", True),
        (100, "0:1", "", False),
        (100, "50:300", "", False),
        (25, "0:900", "", False),
        (50, "100:18000,50:60", "100:18000", False),
    ],
)
def test_it_warns_where_the_assay_loses_half_its_index(cultivation, history, unwashed, warns):
    assay = wd.Assay(method="bench", strain="lifelike", cultivation=cultivation, history=history)
    washed, whole = (wd.run(assay.replace(history=h)).ci.mean() for h in (history, unwashed))
    assert bool(wash_warning(assay)) == warns == (washed / whole < 0.5)


@pytest.mark.parametrize(
    "experiment",
    [
        wd.Assay(),
        wd.Assay(history="0:60", cultivation=50),
        wd.Assay(history="0:60", strain="nacl-lf"),
        wd.Step(),
    ],
)
def test_with_no_memory_to_lose_there_is_no_warning(experiment):
    assert wash_warning(experiment) == ""


@pytest.mark.parametrize(
    "command",
    [
        "assay --cultivation 50,100",
        "assay --format wcon --tracks 1",
        "sweep --vary cultivation=50:100:2 --format csv",
        "sensitivity --cultivation 100 --format json",
        "behaviour --cultivation 100",
    ],
)
def test_each_command_warns_once(cli, command):
    said = cli(f"{command} --history 0:60 --worms 1 --plates 1 --duration 1").stderr
    assert said.count("erases most of the worms' memory of 100 mM") == 1


def test_stored_results_keep_the_warning(cli):
    stored = json.loads(cli("assay --history 0:60 --worms 1 --duration 1 --format json").stdout)
    assert "erases" in stored["experiments"][0]["warning"]

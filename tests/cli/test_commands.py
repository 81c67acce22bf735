import io
import json
import shlex
import shutil
import socket

import jsonschema
import numpy as np
import pandas as pd
import pytest

import wormdash as wd
from tests.support.paths import SHARED

SCHEMA = SHARED / "wcon" / "wcon_schema.json"
SMALL = "--worms 20 --plates 2 --duration 120"


def table(text):
    return pd.read_csv(io.StringIO(text))


def test_assay_csv(cli):
    out = cli(
        f"assay --strain wt,dag-gf --cultivation 25,100 --gradient cone,flat {SMALL} --format csv"
    )
    header = "strain,cultivation_mM,gradient,plate,n_high,n_low,n_start,n_total,ci,final_salt_mM"
    assert out.stdout.splitlines()[0] == header
    frame = table(out.stdout)
    assert len(frame) == 16
    assay = wd.Assay(strain="dag-gf", gradient="cone", worms=20, plates=2, duration=120)
    assert frame.iloc[6:8].to_dict("records") == wd.run(assay).rows()


def test_an_index_of_zero_over_zero_is_explained(cli):
    assert "no worm left the start" in cli(f"assay --strain pkg-lf {SMALL}").stdout
    assert "no worm left the start" in cli(f"assay --strain pkg-lf {SMALL} --format csv").stderr


def test_a_link_is_rerun_without_a_network(cli, monkeypatch):
    monkeypatch.setattr(socket, "socket", None)
    link = "http://lab.invalid/w/compare?strain=wt,dag-gf+tau=0.2&cultivation=25&worms=20&tracks=5"
    flags = "--strain wt,dag-gf+tau=0.2 --cultivation 25 --worms 20"
    assert cli("assay --seed 4 --format csv --link", link).stdout == (
        cli(f"assay --seed 4 --format csv {flags}").stdout
    )


def test_step_csv(cli):
    frame = table(cli("step --strain wt --salt 50,25 --duration 60 --format csv").stdout)
    columns = "time_s,salt_mM,cgmp_uM,pkg_uM,ca_uM,dag_uM,glu_mM,v_aib_mV,strain"
    assert ",".join(frame.columns) == columns
    assert frame.time_s.is_monotonic_increasing
    assert frame[["time_s", "salt_mM"]].iloc[[0, 1, -1]].to_numpy().tolist() == [
        [0, 50],
        [0.01, 25],
        [60, 25],
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("assay --cultivation hot", "cultivation must be a number from 0 to 1000 mM"),
        ("assay --threads 0", "threads must be a whole number from 1"),
        ("assay --preset nature", "Choose from paper"),
        ("assay --link /neuron?salt=1,2", "wormdash step --link"),
        ("assay --link /?seed=1 --preset paper", "not both"),
        ("assay --format wcon --tracks 0", "--tracks of at least 1"),
        ("assay --figure plate.gif", ".svg or .png"),
        ("step --salt 50", "from 2 to 12 levels"),
        ("sweep --vary b=1:2:1000 --vary K=1:2:1000", "needs --output"),
        ("sweep --output missing/folder/x.csv", "No such file"),
        ("sensitivity --percent 0", "percent must be"),
    ],
)
def test_bad_input_exits_2_with_a_message(cli, line, words):
    result = cli(line, code=2)
    assert words in result.stderr
    assert result.stdout == ""


def test_json_says_what_was_run(cli):
    document = json.loads(cli(f"assay --strain dag-gf {SMALL} --format json").stdout)
    assert (document["format_version"], document["engine_version"]) == (1, "1")
    (entry,) = document["experiments"]
    experiment = getattr(wd, entry["kind"])(**entry["description"])
    assert set(entry["description"]) == set(wd.Assay.model_fields)
    assert entry["parameters"]["dag-gf"]["alpha_dag"] == 0.01
    assert wd.from_link(entry["link"]) == experiment
    assert wd.run(experiment).rows() == entry["rows"]


@pytest.mark.parametrize(
    "line",
    [
        f"assay --strain alpha=990.0000000000001 --trap-radius 1 {SMALL}",
        f"assay --preset rounding {SMALL}",
        "step --strain wt,pkg-lf --salt 50,25,50 --basal low --duration 2",
        f"sweep --vary v_low=-51:-49:2 --vary sigma=0.5:2:2:log {SMALL}",
        "sensitivity --cultivation 100 --worms 16 --plates 1 --duration 60",
    ],
)
def test_exported_lines_give_the_same_numbers(cli, capsys, line):
    expected = cli(f"{line} --format csv").stdout
    assert cli("", *shlex.split(cli(f"{line} --format shell").stdout)[1:]).stdout == expected
    exec(cli(f"{line} --format python").stdout, {})
    pd.testing.assert_frame_equal(
        table(capsys.readouterr().out), table(expected), check_dtype=False, check_exact=True
    )


@pytest.fixture
def wcon(cli):
    text = cli(f"assay --strain wt,pkg-lf {SMALL} --format wcon --tracks 25").stdout
    return json.loads(text, parse_constant=pytest.fail)  # NaN and Infinity are not JSON


def test_wcon_holds_whole_tracks_in_millimetres(wcon):
    assert len({worm["id"] for worm in wcon["data"]}) == 50
    for worm in wcon["data"]:
        series = [worm["t"], worm["x"], worm["y"], *worm["@wormdash"].values()]
        assert {len(values) for values in series} == {601}
        assert (np.diff(worm["t"]) > 0).all()
    tracks = wd.run(wd.Assay(worms=20, plates=2, duration=120), tracks=25).tracks
    assert wcon["data"][24]["id"] == "1.2.5"
    assert wcon["data"][24]["x"] == pytest.approx(10 * tracks.x[24], abs=1e-5)


@pytest.mark.skipif(not SCHEMA.exists(), reason="the WCON schema is not beside this checkout")
def test_wcon_passes_the_schema(wcon):
    wcon["data"] = wcon["data"][::12]  # the validator is slow, and the records are alike
    assert list(jsonschema.Draft4Validator(json.loads(SCHEMA.read_text())).iter_errors(wcon)) == []


def test_traces_csv(cli):
    frame = table(cli(f"assay --cultivation 25,100 {SMALL} --format traces --tracks 3").stdout)
    assert frame.groupby(["cultivation_mM", "worm"]).size().tolist() == [601] * 6
    assert frame[frame.time_s == 30].groupby("cultivation_mM").dag_uM.mean().gt(0).tolist() == [
        False,
        True,
    ]


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
@pytest.mark.parametrize(
    ("line", "name", "mark"),
    [
        (f"assay {SMALL}", "plate.png", b"\x89PNG"),
        (f"assay --preset rounding {SMALL}", "bars.svg", b"rounded"),
    ],
)
@pytest.mark.slow
def test_figures_are_saved(cli, tmp_path, line, name, mark):
    cli(f"{line} --figure", tmp_path / name)
    assert mark in (tmp_path / name).read_bytes()


def test_the_salt_of_any_plate(cli):
    frame = table(cli("assay --gradient plugs+high=100+low=25+hours=6 --format salt").stdout)
    assert list(frame.columns) == ["x_cm", "y_cm", "salt_mM"]
    assert 25 < frame.salt_mM.min() < 40 < 70 < frame.salt_mM.max() < 100
    frame = table(cli("assay --gradient linear --dish-radius 5 --format salt").stdout)
    assert frame.salt_mM.tolist() == pytest.approx(50 + 7.5 * frame.x_cm)
    assert np.hypot(frame.x_cm, frame.y_cm).max() == pytest.approx(5)


@pytest.mark.parametrize(
    "command", ["assay", "sweep --vary high=100:150:2", "sensitivity --cultivation 25"]
)
def test_every_output_names_its_protocol_and_its_genes(cli, command):
    line = f"{command} --method bench --strain glr-1 --duration 1 --worms 1 --plates 1 --format"
    for format_ in ("summary", "csv", "json"):
        out = cli(f"{line} {format_}")
        assert "Bench assay, edited: plugs" in out.stdout
        assert "glr-1 is run as exc-lf; wormdash makes that match." in out.stderr
    assert "Paper's assay" in cli(f"{line.replace('bench', 'paper --gradient plugs')} csv").stderr


def test_a_flag_puts_a_link_on_the_bench(cli):
    shell = cli("assay --link /compare?preset=rounding&seed=4 --method bench --format shell").stdout
    assert shell.endswith("--method bench --seed 4 --format csv\n")

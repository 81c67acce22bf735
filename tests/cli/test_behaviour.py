"""`wormdash behaviour`."""

import io
import json

import pandas as pd
import pytest

import wormdash as wd
from tests.support.planted_tracks import lab_file

SMALL = "behaviour --strain lifelike --cultivation 100 --worms 8 --plates 2 --duration 120"
PLACED = "--unit mm --centre 50,50 --angle 90 --gradient linear"


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "tracks.csv").write_bytes(lab_file())
    return path


def table(result):
    return pd.read_csv(io.StringIO(result.stdout))


def test_csv_python_and_a_link_agree(cli, capsys):
    printed = cli(f"{SMALL} --method tracking --format csv")
    assert printed.stdout.startswith("source,measure,bin,value,sem,n,")
    assert "seconds 40 to 540" in printed.stderr
    rows = table(printed)
    assert {"turning", "curving", "speed", "index"} < set(rows.measure)
    assert set(rows.source) == {"model"}
    exec(cli(f"{SMALL} --method tracking --format python").stdout)
    assert pd.read_csv(io.StringIO(capsys.readouterr().out)).value.tolist() == pytest.approx(
        rows.value.tolist()
    )
    (found,) = json.loads(cli(f"{SMALL} --method tracking --format json").stdout)["experiments"]
    assert cli("behaviour --format csv --link", found["link"]).stdout == printed.stdout
    assert "wormdash behaviour --link" in cli("assay --link", found["link"], code=2).stderr


def test_a_files_steering_is_found_and_the_model_takes_its_frame_rate(cli, file):
    result = cli(f"{SMALL} {PLACED} --format csv", file)
    rows = table(result)
    slope = rows.query("source == 'file' and measure == 'steering_slope'").iloc[0]
    assert (slope.value, slope.over, slope.simulated) == (pytest.approx(8, rel=0.15), "worms", "no")
    assert rows.groupby("source").frame_rate.mean().to_dict() == {"file": 2, "model": 2}
    for note in ("Missing frames: 39", "were split: 1", "filmed at 2 frames a second"):
        assert note in result.stderr
    summary = cli(f"{SMALL} {PLACED} --longest-gap 20", file)
    assert "file: These worms steer towards high salt" in summary.stdout
    assert "bridged by straight lines: 1" in summary.stderr


def test_points_and_dag(cli, file):
    points = table(cli(f"behaviour {PLACED} --format points", file))
    assert list(points) == ["track", "time_s", "x_cm", "y_cm"]
    in_pixels = table(cli(f"behaviour {PLACED} --format points --unit", "500 µm/px", file))
    assert in_pixels.x_cm.tolist() == pytest.approx((points.x_cm / 2).tolist())
    dag = table(cli(f"behaviour {PLACED} --format dag --cultivation 100", file))
    assert dag.salt_mM.tolist() == pytest.approx((50 + 7.5 * points.x_cm).tolist(), abs=1e-4)
    assert dag.query("time_s == 40").model_dag_uM.between(9, 14).all()  # it was saltier before


def test_two_spots_place_as_the_centre_and_angle_do(cli, file):
    flags = "behaviour --gradient linear --no-model --format csv"
    by_centre = table(cli(f"{flags} --unit mm --centre 50,50 --angle 90", file))
    by_spots = table(cli(f"{flags} --high-spot 50,80 --low-spot 50,20", file))
    spots = {"high_spot": (50, 80), "low_spot": (50, 20), "model": False}
    in_python = wd.measure_behaviour(wd.Behaviour(gradient="linear"), [file], **spots).to_frame()
    assert by_spots.value.tolist() == pytest.approx(by_centre.value.tolist())
    assert in_python.value.tolist() == pytest.approx(by_centre.value.tolist())


def test_files_of_one_animal_each_measure_as_one_table_of_them(cli, file, tmp_path):
    for name, rows in pd.read_csv(file).groupby("track_no"):
        rows.drop(columns="track_no").to_csv(tmp_path / f"{name}.csv", index=False)
    flags = f"behaviour {PLACED} --no-model --format csv"
    apart, whole = table(cli(flags, *tmp_path.glob("w*.csv"))), table(cli(flags, file))
    assert set(apart.over) == {"worms"}
    assert apart[["value", "sem"]].to_numpy() == pytest.approx(
        whole[["value", "sem"]].to_numpy(), nan_ok=True
    )


def test_an_export_is_measured_on_its_own_plate_and_stays_marked_as_simulated(cli):
    protocol = {"gradient": "cone", "duration": 300, "worms": 5, "plates": 2}
    flags = " ".join(f"--{name} {value}" for name, value in protocol.items())
    export = cli(f"assay --strain lifelike --cultivation 25,100 {flags} --format wcon").stdout
    own = wd.measure_behaviour(wd.Behaviour(), export.encode(), model=False).to_frame()
    behaviour = wd.Behaviour(strain="lifelike", cultivation="25,100", frame_rate=2, **protocol)
    model = wd.measure_behaviour(behaviour).to_frame()
    assert (set(own.source), set(own.simulated)) == ({"file"}, {"yes"})
    assert own.cultivation_mM.tolist() == model.cultivation_mM.tolist()
    assert own.value.tolist() == pytest.approx(model.value.tolist(), abs=0.02)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("FILE", "Give the unit"),
        ("FILE --unit mm --centre 50,50", "the angle of high salt"),
        ("FILE --unit mm --centre 50 --angle 0", "two numbers"),
        ("FILE --unit mm --centre 50,50 --angle left", "--angle must be a number"),
        ("FILE --unit m --centre 0,0 --angle 0", "No point lies on the plate"),
        ("FILE --column x", "as in x=Left"),
        (f"FILE {PLACED} --format dag", "Give --cultivation"),
        (f"FILE {PLACED} --format dag --cultivation 25,50", "one cultivation"),
        ("FILE --high-spot 50,80", "--low-spot"),
        (f"FILE {PLACED} --format points --figure a.svg", "Leave --figure out"),
        ("--high-spot 1,1", "Give FILE"),
        ("--format points", "Give FILE"),
        ("--unit mm", "Give FILE"),
        ("--frame-rate 0", "frame_rate must be"),
        ("missing.csv", "cannot be read"),
    ],
)
def test_bad_input_is_named(cli, file, flags, words):
    result = cli("behaviour", *(file if w == "FILE" else w for w in flags.split()), code=2)
    assert (words in result.stderr, result.stdout) == (True, "")


def test_a_window_with_nothing_in_it_and_an_index_of_nothing_are_said(cli, file):
    said = cli(f"{SMALL} {PLACED} --window 200:300 --strain pkg-gf --format csv", file).stderr
    assert "clock runs from 0 to 150 s" in said
    assert "The model runs for 120 s" in said
    assert "model, pkg-gf, 100 mM: no worm ends outside the start" in said

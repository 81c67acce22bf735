import gzip
import io
import json
import zipfile

import numpy as np
import pytest

from tests.support.paths import ROOT, SHARED
from tests.support.planted_tracks import ramp
from wormdash.behaviour import Arena, Trajectories, curves_of, measure
from wormdash.engine.worms import crawl
from wormdash.errors import InputError
from wormdash.experiments.assay import Assay, setup_of
from wormdash.files.exports import track_rows
from wormdash.files.tables import to_csv
from wormdash.files.tracks import PAGE, Placement, place, read_tracks
from wormdash.files.wcon import to_wcon

MM = {"t": "s", "x": "mm", "y": "mm"}
RECORD = {"id": "a", "t": [0, 1], "x": [1, 2], "y": [3, 4]}
needs_shared = pytest.mark.skipif(not (SHARED / "wcon").is_dir(), reason="no ../shared/wcon")


def wcon(*records, units=MM, **more):
    return json.dumps({"data": list(records), "units": units, **more}).encode()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def points(recording):
    return np.column_stack((recording.t, recording.x, recording.y)).tolist()


@pytest.mark.parametrize(
    ("unit", "mm"),
    {
        **{"um": 1e-3, "µm": 1e-3, "μm": 1e-3, "microns": 1e-3, "micrometres": 1e-3, "cm": 10},
        **{"ft": 304.8, "foot": 304.8, "feet": 304.8},
        **{"m": 1e3, "Mm": 1e9, "inches": 25.4, "in/72": 25.4 / 72, "0.05 * mm": 0.05},
        **{"mm^2/cm": 0.1, "1e-3*m": 1, "px": None, "mmeter": None, "s": None, "mm/0": None},
    }.items(),
)
def test_lengths(unit, mm):
    assert read_tracks(wcon(RECORD, units=MM | {"x": unit, "y": unit})).unit == pytest.approx(mm)


@pytest.mark.parametrize(
    ("unit", "seconds"),
    {
        "ms": 1e-3,
        "min": 60,
        "hr": 3600,
        "hours": 3600,
        "0.04*s": 0.04,
        "s/30": 1 / 30,
        "frames": 0.2,
    }.items(),
)
def test_times(unit, seconds):
    recording = read_tracks(wcon(RECORD, units=MM | {"t": unit}), frame_rate=1 / seconds)
    assert recording.t[1] == pytest.approx(seconds)


def test_origins_centroids_and_skeletons_each_in_their_unit():
    units = MM | {"y": "cm", "ox": "m", "oy": "mm", "cx": "um", "cy": "mm"}
    skeleton = {"id": 1, "t": 0, "x": [1, 2, 6], "y": [1, 1, 4], "ox": 1, "oy": 5}
    centred = {"id": "1", "t": [1], "x": [[9, 9]], "y": [[9, 9]], "cx": [500], "cy": [7]}
    recording = read_tracks(wcon(centred, skeleton, units=units))
    assert points(recording) == [[0, 1003, 25], [1, 0.5, 7]]
    assert len(recording.worms) == 1


def test_nulls_are_missing_frames_and_custom_keys_are_ignored():
    x = [[1, 1], None, [2, None], [], [5, 5]]
    custom = {"@lab": {"id": "b", "t": [0], "x": "[[[{", "y": '\\"]'}}
    recording = read_tracks(wcon({"id": "a", "t": [0, 1, 2, 3, 4], "x": x, "y": x} | custom))
    assert points(recording) == [[0, 1, 1], [4, 5, 5]]
    assert (recording.missing_frames, recording.after_gap.tolist()) == (3, [False, True])


def test_linked_files_are_one_plate_and_others_are_their_own():
    archive = zipped(
        {
            "d/a_0.wcon": wcon(RECORD, files={"this": "_0", "next": ["_1"]}),
            "d/a_1.wcon": wcon(RECORD | {"t": [2, 3]}, files={"current": "a_1.wcon"}),
            "d/b.wcon": wcon(RECORD, RECORD | {"id": "b"}, units=MM | {"x": "cm", "y": "cm"}),
            "__MACOSX/d/._b.wcon": b"\0\5",
        }
    )
    recording = read_tracks(gzip.compress(archive))
    assert recording.x.tolist() == [1, 2, 1, 2, 10, 20, 10, 20]
    tracks = place(recording, Placement(centre=(0, 20), angle=0)).trajectories
    assert (tracks.offsets.tolist(), tracks.plate.tolist()) == ([0, 4, 6, 8], [0, 1, 1])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (wcon(), "no track"),
        (b"[{}]", "not valid JSON at line 1"),
        (b'{"a": 1}', "not WCON"),
        (wcon(RECORD)[:-30], "not valid JSON|too early"),
        (wcon(RECORD | {"x": [1]}), '"x" has 1 entries and "t" has 2'),
        (wcon(RECORD | {"x": [1, "2"]}), "must hold numbers"),
        (wcon(RECORD | {"x": [None, None]}), "no track"),
        (wcon(RECORD | {"ox": 1}), "together"),
        (wcon(RECORD | {"ox": 1, "oy": 1}), 'no unit for "ox"'),
        (wcon(RECORD, units=MM | {"t": "mm"}), "not a time"),
        (wcon(RECORD, units=MM | {"y": "px"}), "cannot be compared"),
        (zipped({"a.png": b""}), "holds no .wcon"),
        (zipped({"[Content_Types].xml": b""}), "workbook"),
        (zipped({"a.wcon": wcon(RECORD)})[:-9], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_without_tracks_says_why(data, message):
    with pytest.raises(InputError, match=message):
        read_tracks(data)


@pytest.mark.parametrize(
    ("limit", "data", "message"),
    [
        ({"bytes": 50}, wcon(RECORD), "larger than 50 bytes"),
        ({"unpacked_bytes": 2**20}, gzip.compress(bytes(2**22)), "unpacks to more than 1 MB"),
        ({"unpacked_bytes": 999}, zipped({"a.csv": bytes(1000)}), "unpacks"),
        ({"points": 1}, wcon(RECORD)[:-1], "1 points"),  # cut short, so refused before parsing
        ({"points": 3}, zipped({"a.wcon": wcon(RECORD), "b.wcon": wcon(RECORD)}), "3 points"),
        ({"points": 1}, b"t,x,y\n0,0,0\n1,0,0\n", "1 points"),
        ({"cells": 8}, b"t,x,y\n0,0,0\n1,0,0\n", "8 cells"),
        ({}, b"t,x,y\n" + b"," * 2**22, "too long"),
        ({"worms": 1}, b"t,x,y\n0,0,0\na,b,c\na,b,c\n", "rows hold text"),
        ({"values": 9}, wcon(RECORD), "9 values"),
        ({"worms": 1}, wcon(RECORD, RECORD | {"id": "b"}), "1 worms"),
        ({"plates": 1}, zipped({"a.wcon": b"", "b.wcon": b""}), "1 plates"),
        ({}, b'{"@a":' + b"[" * 100_000, "32 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(limit, data, message):
    with pytest.raises(InputError, match=message):
        read_tracks(data, limits=PAGE._replace(**limit))


@pytest.mark.parametrize(
    ("name", "strain", "worms", "fps"),
    [("tracks.wcon", "omega_high=0.06", 2, 2), ("traces.csv", "speed=0.2", 3, 20)],
)
def test_the_exports_of_release_1(name, strain, worms, fps):
    recording = read_tracks(ROOT / "tests" / "release" / "v1.0.0" / name)
    (condition,) = recording.conditions
    assert (condition["strain"], condition["cultivation"]) == (strain, 100)
    assert (recording.simulated, recording.frame_rate) == (True, pytest.approx(fps))
    tracks, notes = place(recording, Placement())
    assert (tracks.ids, notes) == (tuple(f"1.1.{n + 1}" for n in range(worms)), ())


def test_traces_are_still_known_as_simulated_after_a_spreadsheet():
    lines = (ROOT / "tests" / "release" / "v1.0.0" / "traces.csv").read_text().upper().split()
    assert read_tracks("\n".join(";".join(n.split(",")[::-1]) for n in lines).encode()).simulated


@pytest.mark.parametrize("format_", ["wcon", "traces"])
def test_own_exports_read_back_to_the_same_curves(format_):
    strain, runs = "omega_high=0.06", []
    for salt in (25, 100):
        assay = Assay(strain=strain, cultivation=salt, gradient="linear", worms=3, plates=2)
        runs.append((assay, crawl(setup_of(assay), range(6), 901)))
    rows = (row for run in runs for row in track_rows(*run))
    recording = read_tracks((to_wcon(runs) if format_ == "wcon" else to_csv(rows)).encode())
    assert [each["cultivation"] for each in recording.conditions] == [25, 100]
    assert "pooled" in place(recording, Placement()).notes[0]
    arena = Arena(*ramp(0.75, 4.25))
    for n, (_, tracks) in enumerate(runs):
        direct = measure(Trajectories.from_grid(*tracks[:3], np.arange(6) // 3), arena)
        read = measure(place(recording.of_condition(n), Placement()).trajectories, arena)
        for row, expected in zip(curves_of(read).rows(), curves_of(direct).rows(), strict=True):
            assert row.pop("measure") == expected.pop("measure")
            for key, value in expected.items():
                assert row[key] == (value and pytest.approx(value, rel=1e-3, abs=1e-4))


@needs_shared
def test_every_file_of_the_specification():
    folder = SHARED / "wcon" / "tests"
    for file in folder.rglob("*.wcon*"):
        if file.name.startswith("minimal"):
            with pytest.raises(InputError, match="no track"):
                read_tracks(file)
        else:
            assert len(read_tracks(file).t), file.name
    # The files' own comments give these.
    for file in (folder / "data").glob("*.wcon"):
        first = [0, 0.3, 1] if file.name.startswith("centroid") else [0, 2, 1.7]
        assert points(read_tracks(file))[0] == pytest.approx(first), file.name
    for pair in (("none", "only"), ("and_centroid", "no_centroid_yes")):
        one, other = (points(read_tracks(folder / f"offset_{name}.wcon")) for name in pair)
        assert np.allclose(one, other)


@needs_shared
def test_the_real_worm():
    file = SHARED / "wcon" / "schafer_ocr-3_off_food.wcon"
    missing = sum(frame[0] is None for frame in json.loads(file.read_text())["data"][0]["x"])
    recording = read_tracks(file, limits=PAGE)
    assert (recording.missing_frames, recording.unit) == (missing, 1e-3)
    assert recording.frame_rate == pytest.approx(819 / 32.1, rel=1e-3)
    assert f"Missing frames: {missing} of 820" in recording.notes[0]
    placement = Placement(centre=(1e4, 3e4), angle=0)
    assert len(place(recording, placement).trajectories) == 1
    assert len(place(recording, placement._replace(longest_gap=0)).trajectories) > 50

"""Whatever the bytes, the result is tracks that can be measured, or a short message."""

import gzip
import io
import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.paths import ROOT
from tests.support.planted_tracks import ramp
from wormdash.behaviour import Arena, curves_of, density_map, measure, strategy_of
from wormdash.errors import InputError
from wormdash.files.tracks import PAGE, Placement, place, read_tracks
from wormdash.files.tracks.results import points_csv

pytestmark = pytest.mark.filterwarnings("error")

TABLE = b'plate,track,T,X (mm),Y (mm)\n1,a,0,1.5,2\n1,a,1,NA,2\n1,a,9,1.6,2\n2,"b",0,3,4\n'
RECORD = {"id": "1.1.1", "t": [0, 9], "x": [[1, 2], 3], "y": [3, None], "ox": 1, "oy": [1, 2]}
SOFTWARE = {"tracker": {"name": "wormdash"}, "settings": {"conditions": [{"description": {}}]}}
DOCUMENT = {
    "units": {"t": "s", "x": "mm", "y": "in/72", "ox": "mm", "oy": "mm"},
    "metadata": {"software": SOFTWARE},
    "files": {"current": "a", "next": ["b"]},
    "data": [RECORD],
}
WCON = json.dumps(DOCUMENT).encode()


def zipped():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in ("a.csv", "b.csv"):
            archive.writestr(zipfile.ZipInfo(name), TABLE, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


SOUND = [TABLE, TABLE.replace(b",", b";"), TABLE.replace(b",", b" "), WCON, zipped()]
PIECES = st.binary(max_size=3) | st.sampled_from(
    [*(bytes([each]) for each in b',;"\n\t[]{}\\-.'), b"1e999", b"9" * 400, b"True", b"1e-320"]
)
EDITS = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 4), PIECES), min_size=1, max_size=3)
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["", "s", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("txy"), inner),
    max_leaves=4,
)


def survives(data, rate=None):
    try:
        tracks, _ = place(
            read_tracks(data, frame_rate=rate, limits=PAGE), Placement("um", (0, 0), 30)
        )
        strategy_of(curves_of(measure(tracks, Arena(*ramp()))))
        density_map(tracks, 4.25)
        "".join(points_csv(tracks)).encode()
    except InputError as error:
        message = str(error)
    else:
        return True
    assert len(message.encode()) < 600
    return False


def test_the_undamaged_files_are_read():
    assert all(map(survives, SOUND))


def edited(data, edits):
    for where, cut, piece in edits:
        at = where * len(data) // 1000
        data = data[:at] + piece + data[at + cut :]
    return data


@given(st.sampled_from([*SOUND, gzip.compress(WCON, mtime=0)]), EDITS)
def test_edited_bytes(data, edits):
    survives(edited(data, edits))


CASES = ROOT / "tests" / "files" / "tracks" / "cases"
TRACKERS = [
    path.read_bytes()
    for path in sorted(CASES.iterdir())
    if path.suffix in (".csv", ".txt", ".hdf5") and path.stat().st_size < 10_600
]


@given(st.sampled_from(TRACKERS), EDITS, st.sampled_from([None, 2]))
def test_edited_files_of_trackers(data, edits, rate):
    survives(edited(data, edits), rate)


@given(st.data(), VALUES)
def test_any_value_anywhere_in_wcon(data, value):
    document = parent = json.loads(WCON)
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if type(parent) is dict else range(len(parent)))
        )
        if (
            type(parent[key]) not in (dict, list)
            or not parent[key]
            or not data.draw(st.integers(0, 3))
        ):
            break
        parent = parent[key]
    parent[key] = value
    survives(json.dumps(document).encode())

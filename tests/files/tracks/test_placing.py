import numpy as np
import pytest

from wormdash.errors import InputError
from wormdash.files.tracks import place, points_csv, read_tracks


def table(*rows, header="id,time_s,x,y"):
    return read_tracks("\n".join([header, *rows]).encode())


@pytest.mark.parametrize(
    ("angle", "expected"), [(0, (1, 2)), (90, (2, -1)), (180, (-1, -2)), (-90, (-2, 1))]
)
def test_high_salt_is_turned_to_the_right(angle, expected):
    tracks, _ = place(table("a,0,60,60"), "mm", (50, 40), angle)
    assert (*tracks.x, *tracks.y) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("unit", "cm"),
    [("mm", 0.004), ("cm", 0.04), ("µm", 4e-6), ("m", 4), (0.5, 0.002), ("2", 0.008)],
)
def test_units(unit, cm):
    assert place(table("a,0,0.04,0"), unit, (0, 0), 0).trajectories.x == pytest.approx([cm])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((None, (0, 0), 0), "Give the unit .*x runs from 1 to 3"),
        (("mm", None, 0), "Give the plate's centre"),
        (("mm", (0, 0), None), "Give the angle"),
        (("px", (0, 0), 0), "number of mm"),
        ((-1, (0, 0), 0), "not a length"),
        (("mm", (0, np.nan), 0), "two numbers"),
        (("m", (0, 0), 0), "No point lies on the plate"),
    ],
)
def test_nothing_is_guessed(given, message):
    with pytest.raises(InputError, match=message):
        place(table("a,0,1,2", "a,1,3,2"), *given)


def test_gaps_and_the_wall_split_tracks_and_are_counted():
    rows = [f"a,{t},{99 if t == 20 else 0},0" for t in range(23) if t != 10]
    recording = table(*rows, "b,0,99,0")
    tracks, notes = place(recording, "mm", (0, 0), 0)
    assert (tracks.ids, tracks.t[tracks.offsets[:-1]].tolist()) == (("a",), [0, 11, 21])
    assert notes == (
        "Missing frames: 1 of 24 (4%).",
        "Gaps at which tracks were split: 1.",
        "Points off the plate, which were left out: 2 of 23. Worms wholly off it: 1.",
        "Tracks under 5 s, too short for turning, curving and speed: 1 of 3.",
    )
    tracks, notes = place(recording, "mm", (0, 0), 0, longest_gap=2)
    assert tracks.t[tracks.offsets[:-1]].tolist() == [0, 21]
    assert "Gaps of up to 2 s bridged by straight lines: 1." in notes


def test_ids_that_repeat_on_other_plates_are_told_apart():
    recording = table("1,7,0,0,0", "2,7,0,0,0", header="plate,id,t,x,y")
    assert place(recording, "mm", (0, 0), 0).trajectories.ids == ("1_7", "2_7")


def test_points_are_safe_in_a_spreadsheet_and_read_back():
    recording = table("=1+1,0,0,10", '"5%, ""b""",1700000000.033,-2.5,0')
    tracks, _ = place(recording, "mm", (0, 0), 90)
    text = "".join(points_csv(tracks))
    assert text == 'track,time_s,x_cm,y_cm\n\'=1+1,0,1,0\n"5%, ""b""",1700000000.033,0,0.25\n'
    again, _ = place(read_tracks(text.encode()), centre=(0, 0), angle=0)
    assert again.ids == tracks.ids
    assert again.y == pytest.approx(tracks.y)

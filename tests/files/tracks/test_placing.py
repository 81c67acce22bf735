import numpy as np
import pytest

from tests.support.planted_tracks import crawled, ramp
from wormdash.behaviour import Arena, curves_of, measure
from wormdash.errors import InputError
from wormdash.files import tracks as files
from wormdash.files.tracks import Placement, read_tracks
from wormdash.files.tracks.results import points_csv
from wormdash.plates.dish import Dish


def place(recording, *placement, dish=Dish(), **more):  # noqa: B008
    return files.place(recording, Placement(*placement, **more), dish)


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
        "Gaps of over 1 s, at which tracks were split: 1. To bridge them, raise --longest-gap.",
        "Points off the plate, which were left out: 2 of 23. Worms wholly off it: 1.",
        "Tracks under 5 s, too short for turning, curving and speed: 1 of 3.",
    )
    tracks, notes = place(recording, "mm", (0, 0), 0, longest_gap=2)
    assert tracks.t[tracks.offsets[:-1]].tolist() == [0, 21]
    assert notes[0].startswith("Gaps of up to 2 s bridged by straight lines: 1.")
    assert recording.notes == ("Missing frames: 1 of 24 (4%).",)


def test_short_gaps_are_bridged_unless_that_is_declined_and_no_point_is_added():
    recording = table(*(f"a,{n / 4},{n / 20},1" for n in range(40) if n not in (9, 20, 21, 22, 23)))
    bridged, split = (place(recording, "mm", (0, 0), 0, gap).trajectories for gap in (None, 0))
    assert (len(bridged), len(split)) == (2, 3)
    assert bridged.t.tolist() == split.t.tolist() == recording.t.tolist()


def test_lost_frames_leave_the_pirouette_rate_and_the_steering_as_they_were():
    t, x, y = crawled(30, 150, 15, steering=8, falling=0.1, rising=0.1, jitter=0.01)
    rows = [f"{n},{t[k]},{x[n, k]:.4f},{y[n, k]:.4f}" for n, k in np.ndindex(x.shape)]
    kept = np.random.default_rng(1).random(len(rows)) > 0.05

    def measured(rows, gap=None):
        tracks = place(table(*rows), "cm", (0, 0), 0, gap).trajectories
        curves = curves_of(measure(tracks, Arena(*ramp())))
        return curves.turning_bias.falling, curves.steering.value

    whole, some = measured(rows), np.array(rows)[kept]
    assert measured(some) == pytest.approx(whole, rel=0.1)
    assert measured(some, gap=0) != pytest.approx(whole, rel=0.1)


@pytest.mark.parametrize("spot_x", [3, 2])
def test_two_spots_give_the_centre_direction_and_scale(spot_x):
    recording = table("a,0,700,900", "a,1,100,100", "a,2,400,500", "a,3,0,800")
    spots = {"high_spot": (700, 900), "low_spot": (100, 100)}
    tracks, notes = place(recording, **spots, dish=Dish(4.25, spot_x))
    assert tracks.x == pytest.approx([spot_x, -spot_x, 0, 0])
    assert tracks.y == pytest.approx([0, 0, 0, spot_x])
    assert "centre of (400, 500), high salt at 53.1°" in notes[0]


def test_a_unit_goes_before_the_spots_and_they_before_the_file_and_each_is_said():
    recording = table("a,0,10,0", header="id,time_s,x_mm,y_mm")
    spots = {"high_spot": (15, 0), "low_spot": (-15, 0)}
    tracks, notes = place(recording, **spots)
    assert (*tracks.x, notes[1][:39]) == (2, "The file's unit is 1 mm; 2 mm was used,")
    tracks, notes = place(recording, "mm", **spots)
    assert (*tracks.x, notes[1]) == (1, "The spots' unit is 2 mm; 1 mm was used, as asked.")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"high_spot": (1, 1)}, "--low-spot"),
        ({"high_spot": (1, 1), "low_spot": (1, 1)}, "two different points"),
        ({"high_spot": (1, np.nan), "low_spot": (1, 1)}, "two different points"),
        ({"high_spot": (2, 1), "low_spot": (1, 1), "angle": 0}, "not both"),
    ],
)
def test_spots_that_place_nothing(given, message):
    with pytest.raises(InputError, match=message):
        place(table("a,0,1,2"), **given)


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

import numpy as np
import pytest

from wormdash.errors import InputError
from wormdash.files.tracks import Placement, place, read_tracks

PLAIN = "track,time_s,x_mm,y_mm\n007,0,1.5,-2\n007,0.5,1.75,-2.25\né,0,1234.5,4\n"
POINTS = [[0, 1.5, -2], [0.5, 1.75, -2.25], [0, 1234.5, 4]]
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")


def points(recording):
    return np.column_stack((recording.t, recording.x, recording.y)).tolist()


@pytest.mark.parametrize(
    "data",
    [
        *(PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(PLAIN.replace(",", each).encode() for each in ("\t", ";", "|", "  ", " , ")),
        *(PLAIN.replace("\n", each).encode() for each in ("\r\n", "\r", "\n\n", ",,\n")),
        PLAIN.replace("y_mm", "y_mm,résumé").encode()[:-1] + b",\xe9\n",
        (PLAIN + "Total,0.5,1237.75,-0.25\n").encode(),
        EUROPEAN.encode(),
        EUROPEAN.replace(";", "\t").encode(),
        EUROPEAN.replace("1234", "1.234").encode(),
        "\n".join('"' + line.replace(";", '","') + '"' for line in EUROPEAN.split()).encode(),
        PLAIN.replace("1234.5", '"1,234.5"').replace("-", "−").encode(),
        ("sep=,\nTracks, Monday\n\n" + PLAIN).encode(),
        PLAIN.replace("é", "track,time_s,x_mm,y_mm\né").encode(),
        PLAIN.replace("track,time_s,x_mm,y_mm", "Worm ID,Time (sec),X [MM],Y [MM]").encode(),
        PLAIN.replace("track,time_s,x_mm,y_mm", "id,t,x,y\n,(s),(mm),(mm)").encode(),
        PLAIN.replace("y_mm", "y_mm,x_min,frame").encode(),
        PLAIN.replace("1.75", "１．７５").replace("0.5", "０.５").encode("utf-16"),
        PLAIN.replace("1.75", "0.175 cm").replace("0.5", "500 ms").encode(),
        "track,time,x,y\n007,0 s,1.5 mm,-2mm\n007,0.5,1.75,-2.25\né,0,1234.5,4\n".encode(),
        PLAIN.replace(",0,", ",0:00:00,").replace("0.5", "0:00:00.5").encode(),
        PLAIN.replace("007,0.5", "００７,0.5").replace("x_mm", "x（mm）").encode(),
        (PLAIN + "é,0.5,N.D.,n.d.\n").encode(),
    ],
    ids=lambda data: "",
)
def test_the_same_table_however_it_was_saved(data):
    recording = read_tracks(data)
    assert points(recording) == POINTS
    assert [worm.name for worm in recording.worms] == ["007", "é"]
    assert (recording.unit, recording.simulated, recording.frame_rate) == (1, False, 2)


def test_the_iino_labs_table():
    rows = ["1,1,0,50,50,NA", "2,1,0,40,40,NA", "1,1,1,NA,NA,3", "1,1,2,51,50,3", "2,1,1,41,40,3"]
    recording = read_tracks("\n".join(["plate_no,track_no,T,X,Y,Bearing", *rows]).encode())
    assert [worm[:2] for worm in recording.worms] == [("1", "1"), ("1", "2")]
    assert points(recording) == [[0, 50, 50], [2, 51, 50], [0, 40, 40], [1, 41, 40]]
    assert (recording.unit, recording.missing_frames) == (None, 1)
    assert recording.extent == (40, 51, 40, 50)


def test_named_columns_and_frames():
    data = b"x,who,pic,left,top\n9,a,0,1,2\n9,a,1,3,4\n"
    columns = {"track": "who", "frame": "pic", "x": "Left", "y": "top"}
    assert points(read_tracks(data, columns=columns, frame_rate=4)) == [[0, 1, 2], [0.25, 3, 4]]
    with pytest.raises(InputError, match="Give the frame rate"):
        place(read_tracks(data, columns=columns), Placement(1, (0, 0), 0))


def test_speeds_beside_a_position_are_no_worms():
    assert points(read_tracks(b"t,x,y,v_x,v_y,a_x,a_y\n0,1,2,3,4,5,6\n")) == [[0, 1, 2]]


def test_units_in_the_header_are_applied():
    recording = read_tracks("time (ms),x (µm),y (mm)\n500,1,2\n".encode("cp1252"))
    assert (points(recording), recording.unit) == ([[0.5, 1, 2000]], 1e-3)


def test_strains_are_kept_apart():
    recording = read_tracks(b"genotype,worm,t,x,y\nN2,1,0,1,1\npkc-1,1,0,2,2\n")
    assert recording.conditions == ({"strain": "N2"}, {"strain": "pkc-1"})
    assert points(recording.of_condition(1)) == [[0, 2, 2]]


def test_rounded_times_are_no_gaps_but_a_lost_frame_is():
    rows = [f"a,{n / 30:.2f},0,0" for n in range(300) if n not in (50, 100, 101)]
    rows += [f"slower,{n},0,0" for n in range(10)]
    recording = read_tracks("\n".join(["id,t,x,y", *rows]).encode())
    assert (recording.missing_frames, recording.after_gap.sum()) == (3, 2)
    assert recording.frame_rate == pytest.approx(30, rel=0.01)


def test_a_long_table_keeps_its_worms_and_line_numbers():
    rows = [f"{n % 3},{n // 3},{n % 3},0" for n in range(210_000)]
    recording = read_tracks("\n".join(["id,t,x,y", *rows]).encode())
    assert (recording.x == recording.worm).all()
    with pytest.raises(InputError, match=r"Line 210,002: 'x' is not a number \('oops'"):
        read_tracks("\n".join(["id,t,x,y", *rows, "1,1,oops,0"]).encode())


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("\x01\x02", {}, "binary"),
        ("id,t,x,y\n", {}, "no positions"),
        ("1,0,2,3\n", {}, "No column was recognised as time or x or y among 'A', 'B'"),
        ("id,t,x,X,y\n", {}, "Both 'x' and 'X'"),
        ("id,t,x,y\n1,0,1,5,2,5\n", {}, "Line 2 has more cells"),
        ("id,t,x,y\n1,0,1,1\n1,1,1,5,2\n", {}, "Line 3 has more cells"),
        ('id,t,x,y\n"1,0,1,1\n', {}, "quote"),
        ("id,t,x,y\n1,0,0:01,1\n", {}, "Line 2: 'x' is not a number"),
        ("id,t,x_mm,y_mm\n1,0,2 kg,1\n", {}, "not in the column's unit"),
        ("who,t,x,y\na,0,1,1\nb,0,2,2\n", {}, "among 'who', 't'.*--column track=NAME"),
        ("t,raw_x,raw_y,fit_x,fit_y\n0,1,1,1,1\n", {}, "'raw_x', 'fit_x'.*--column x=NAME"),
        ("Track\tLength\tDistance\n1\t2\t3\n", {}, "among 'Track', 'Length', 'Distance'"),
        (PLAIN, {"frame_rate": 5}, "frame rate of 2 a second, not 5.*--frame-rate"),
        ("id,t,x,y\n1,0,1,1\n1,40,1,1\n", {"frame_rate": 25}, "0.025 a second, not 25"),
        ("id\tt\tx\ty\n1\t0\t1,234\t1\n", {}, "decimal mark or a thousands.*--decimal"),
        ("t;x;y;area\n0,5;4.547;1;0.25\n1;4,547;1;1\n", {}, "'4.547'.*--decimal"),
        ("id,t,x,y\n1,0,1,1\n1,0,2,2\n", {}, "two places"),
        ("id,t,x,y\n1,0,1,1\n,1,1,1\n,2,1,1\n", {}, "name no track"),
        ("track id t x y area\n1 0 1 1 9\n", {}, "more words"),
        ("id,t (kg),x,y\n1,0,1,1\n", {}, "'kg'"),
        (PLAIN, {"columns": {"x": "left"}}, "no column 'left'"),
        (PLAIN, {"columns": {"z": "x_mm"}}, "not a kind of column"),
        (PLAIN, {"frame_rate": 0}, "above 0"),
        (PLAIN, {"encoding": "klingon"}, "Unknown encoding"),
    ],
)
def test_a_bad_table_says_why(text, options, message):
    with pytest.raises(InputError, match=message):
        read_tracks(text.encode(), **options)


def test_a_path_that_cannot_be_read(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_tracks(tmp_path / "absent.csv")

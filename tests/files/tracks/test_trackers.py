"""One film of three worms, written as each tracker and each of its settings would write it."""

import gzip
import io
import json
import tracemalloc
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest

from wormdash.errors import InputError
from wormdash.files.tracks import PAGE, read_tracks

h5py = pytest.importorskip("h5py", reason="it has no wheel for this Python")

RATE, FRAMES, WORMS = 4, range(12), range(3)
UNSEEN = {(0, 0), (0, 1), (1, 5), (2, 10), (2, 11)}  # (worm, frame)


def at(worm, frame, along=0.0):
    """x and y, `along` the body from its middle, or None."""
    place = 100.25 * (worm + 1) + 1.5 * frame + along, 300.5 - 40 * worm + frame - along / 2
    return None if (worm, frame) in UNSEEN else place


def xy(worm, frame, lost="", along=0.0):
    return at(worm, frame, along) or (lost, lost)


def text(*rows, by=",", end="\n"):
    lines = (row if isinstance(row, str) else by.join(map(str, row)) for row in rows)
    return (end.join(lines) + end).encode()


def wide(header, clock=lambda f: [f / RATE], lost="", by=","):
    rows = ([*clock(f), *(cell for w in WORMS for cell in xy(w, f, lost))] for f in FRAMES)
    return text(header, *rows, by=by)


def long(header, row, by=","):
    return text(header, *(row(w, f) for f in FRAMES for w in WORMS if at(w, f)), by=by)


def each(header, row, name="w{}.csv", by=","):
    return {name.format(w): text(header, *(row(w, f) for f in FRAMES), by=by) for w in WORMS}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def workbook(sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def deeplabcut(parts, animals=WORMS, landmark=False):
    """`parts` holds each one's place along the body. The first is unsure in frame 3."""

    def cells(w, f):
        for n, along in enumerate(parts.values()):
            is_sure = at(w, f) and (n, f) != (0, 3)
            yield from (*at(w, f, along), 0.98) if is_sure else (7.5, 9.5, 0.0002)

    names = [(f"worm {w}", part) for w in animals for part in parts]
    names += [("single", "plug")] if landmark else []
    return text(
        ["scorer", *["DLC_resnet50"] * 3 * len(names)],
        *([["individuals", *(w for w, _ in names for _ in "xyl")]] if len(animals) > 1 else []),
        ["bodyparts", *(part for _, part in names for _ in "xyl")],
        ["coords", *["x", "y", "likelihood"] * len(names)],
        *([f, *(c for w in animals for c in cells(w, f)), *[5, 5, 1] * landmark] for f in FRAMES),
    )


def sleap(parts, track="track_{}"):
    header = [f"{part}.{what}" for part in parts for what in ("x", "y", "score")]
    return long(
        ["track", "frame_idx", "instance.score", *header],
        lambda w, f: (
            [track.format(w), f, 0.9]
            + [cell for along in parts.values() for cell in (*at(w, f, along), 1.02)]
        ),
    )


def ethovision(worm, by, units=True):
    preamble = [f'"Variable {n}"{by}"a, b; c"{by}' for n in range(70)]
    names = ["Trial time", "Recording time", "X center", "Y center", "X nose", "Y nose", ""]
    rows = [
        [f / RATE, f / RATE - worm, *xy(worm, f, '"-"'), *xy(worm, f, '"-"', 9), ""] for f in FRAMES
    ]
    below = [["s", "s", "cm", "cm", "cm", "cm", ""]] if units else []
    first = f'"Number of header lines:"{by}"74"{by}'
    return text(first, '"Track"' + by + '"t1.trk"', *preamble, names, *below, *rows, by=by)


def wrmtrck(width):
    blocks = [WORMS[first : first + width] for first in range(0, len(WORMS), width)]
    rows = [["Frame", *(f"{name}{n + 1}" for n in range(width) for name in ("X", "Y", "Flag"))]]
    for block in blocks:
        rows.append(f"Tracks {block[0] + 1} to {block[-1] + 1}")
        rows += [[f + 1, *(c for w in block for c in (*xy(w, f), "* "[f % 2]))] for f in FRAMES]
    return text(*rows, by="\t", end="\r\n")


def tierpsy(stamps=True, padding=0, **attributes):
    types = {"frame_number": "i4", "worm_index_joined": "i4", "coord_x": "f4", "coord_y": "f4"}
    rows = [
        (f, w + 7, *at(w, f), f / RATE if stamps else np.nan)
        for f in FRAMES
        for w in WORMS
        if at(w, f)
    ]
    stream = io.BytesIO()
    with h5py.File(stream, "w") as file:
        table = np.array(rows, [*types.items(), ("timestamp_time", "f4")])
        packing = {"compression": "gzip", "shuffle": True, "fletcher32": True, "chunks": (8,)}
        file.create_dataset("trajectories_data", data=table, **packing).attrs.update(attributes)
        file["skeleton"] = np.ones(padding, "u1")
    return stream.getvalue()


def manual(row):
    return {f"A1_0{w}": [row(w, f) for f in FRAMES if at(w, f)] for w in WORMS}


def clock(frame, start):
    minutes, seconds = divmod((start + frame / RATE) % 86_400, 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"


WORMLAB = text('"Worm Data","Position (mm) of Mid-Point"', '"Sequence","a;b.avi"', "", ',,"Track"')
WORMLAB += wide('"Frame","Time","4 x","4 y","17 x","17 y","9 x","9 y"', lambda f: [f + 1, f / RATE])
NUMBERED = "x1,y1,x2,y2,x3,y3"
INDEX = [["UID", "CL pixels per cm", "Frame Rate"], *([f"A1_0{w}", 50, 1 / RATE] for w in WORMS)]
RATED = {"frame_rate": RATE}
MICRONS = {"microns_per_pixel": 12.5, "xy_units": "micrometers"}

# For each: the tracker, the files, the options and the mm in a unit.
VARIANTS = {
    "WormLab in mm": ("WormLab", WORMLAB.replace(b",,\n", b"\n"), {}, 1),
    "WormLab saved by a German Excel": (
        "WormLab",
        WORMLAB.replace(b'"', b"").replace(b",", b";").replace(b".", b","),
        {},
        1,
    ),
    "WormLab in pixels": ("WormLab", WORMLAB.replace(b"(mm)", b"(pixels)"), RATED, None),
    "wrMTrck in one block": ("wrMTrck", wrmtrck(3), RATED, None),
    "wrMTrck with a narrower last block": ("wrMTrck", wrmtrck(2), RATED, None),
    "wrMTrck in three blocks": ("wrMTrck", wrmtrck(1), RATED, None),
    "AnimalTA with head and tail": (
        "AnimalTA",
        text(
            "Frame;Time;X_Arena0_Ind0_Head;Y_Arena0_Ind0_Head;X_Arena0_Ind0_Tail;"
            "Y_Arena0_Ind0_Tail;X_Arena1_Ind0;Y_Arena1_Ind0;X_Arena1_Ind1;Y_Arena1_Ind1",
            *(
                [
                    *(f + 90, f / RATE, *xy(0, f, "NA", 8), *xy(0, f, "NA", -8)),
                    *(*xy(1, f, "NA"), *xy(2, f, "NA")),
                ]
                for f in FRAMES
            ),
            by=";",
        ),
        {},
        None,
    ),
    "AnimalTA long": (
        "AnimalTA",
        long("Frame;Time;Arena;Ind;X;Y", lambda w, f: [f, f / RATE, w // 2, w % 2, *at(w, f)], ";"),
        {},
        None,
    ),
    "AnimalTA smoothed, zipped": (
        "AnimalTA",
        zipped(
            each(
                "Frame;Time;X_Smoothed;Y_Smoothed;Distance;Moving",
                lambda w, f: [f, f / RATE, *xy(w, f, "nan"), "nan", 1],
                "video/Arena_0Ind{}.csv",
                ";",
            )
        ),
        {},
        None,
    ),
    "idtracker.ai without seconds": (
        "idtracker.ai",
        wide(NUMBERED, lambda f: [], "nan"),
        RATED,
        None,
    ),
    "idtracker.ai's folder": (
        "idtracker.ai",
        {
            "attributes.json": json.dumps({"frames_per_second": RATE}).encode(),
            "id_probabilities.csv": b"id_probabilities1,id_probabilities2\n1,1\n",
            "trajectories.csv": wide(NUMBERED, lambda f: [], "nan").replace(b"\n", b"\n\n"),
        },
        {},
        None,
    ),
    "DeepLabCut with a landmark": (
        "DeepLabCut",
        deeplabcut({"nose": 9, "tip": -5, "Centre": 0}, landmark=True),
        RATED,
        None,
    ),
    "DeepLabCut with parts of any name": (
        "DeepLabCut",
        deeplabcut({"p1": 8, "p2": 4, "x": 0, "t": -4, "p5": -8}),
        RATED,
        None,
    ),
    "DeepLabCut, a file each": (
        "DeepLabCut",
        {f"{w}.csv": deeplabcut({"Kopf": 6, "Mitte": 0, "Ende": -6}, [w]) for w in WORMS},
        RATED,
        None,
    ),
    "DeepLabCut, the part chosen": (
        "DeepLabCut",
        deeplabcut({"a": 6, "b": 0}),
        RATED | {"columns": {"x": "*/b/x", "y": "*/b/y"}},
        None,
    ),
    "SLEAP with two ends": ("SLEAP", sleap({"c": 7, "pos": -7}), RATED, None),
    "SLEAP with one part": ("SLEAP", sleap({"worm": 0}), RATED, None),
    "TRex with time stamps alone": (
        "TRex",
        each(
            "frame,X (cm),Y (cm),X#wcentroid (cm),Y#wcentroid (cm),frame,timestamp",
            lambda w, f: [f, *xy(w, f, "∞", 3), *xy(w, f, "Infinity"), f, f * 10**6 // RATE],
        ),
        {},
        10,
    ),
    "EthoVision XT in UTF-16": (
        "EthoVision",
        {f"{w}.txt": ethovision(w, ";").decode().encode("utf-16") for w in WORMS},
        {},
        10,
    ),
    "EthoVision XT without units": (
        "EthoVision",
        [ethovision(w, ",", False) for w in WORMS],
        {},
        None,
    ),
    "WormsPy over midnight": (
        "WormsPy",
        each(
            "timestamp,X_motor,Y_motor,X_centroid,Y_centroid",
            lambda w, f: [clock(f, 86_399), *xy(w, f), *xy(w, f, "", 5000)],
        ),
        {},
        None,
    ),
    "Manual Tracking with an index": (
        "ImageJ Manual Tracking",
        workbook(
            {"Index": INDEX, "Overlay": [["UID", "Frame", "Event"], ["A1_00", 3, "turn"]]}
            | manual(lambda w, f: [None, 1, f + 1, *at(w, f)])
        ),
        {},
        0.2,
    ),
    "Manual Tracking with a lab's own columns": (
        "ImageJ Manual Tracking",
        workbook(manual(lambda w, f: [f, w, f + 50, *at(w, f), "#DIV/0!", 1, 90, "on food"])),
        RATED,
        None,
    ),
    "Manual Tracking's own table": (
        "ImageJ Manual Tracking",
        long(
            " \tTrack n°\tSlice n°\tX\tY\tDistance\tVelocity\tPixel Value",
            lambda w, f: [1, w + 1, f + 1, *at(w, f), -1, -1, 80],
            "\t",
        )
        .decode()
        .encode("cp1252"),
        RATED,
        None,
    ),
    "TrackMate": (
        "TrackMate",
        long(
            "LABEL,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_T,FRAME\n"
            "Label,Spot ID,Track ID,X,Y,T,Frame\nLabel,Spot ID,Track ID,X,Y,T,Frame\n"
            ",,,(micron),(micron),(sec),",
            lambda w, f: [f"ID{f}{w}", f"{f}{w}", w, *at(w, f), f / RATE, f],
        ),
        {},
        0.001,
    ),
    "Tierpsy": ("Tierpsy", gzip.compress(tierpsy(fps=RATE, **MICRONS)), {}, 0.0125),
    "Tierpsy without time stamps": ("Tierpsy", tierpsy(False, fps=RATE, **MICRONS), {}, 0.0125),
    "Tierpsy with a wrong rate": ("Tierpsy", tierpsy(False, fps=25.0), RATED, None),
    "Tierpsy with no scale or rate": (
        "Tierpsy",
        tierpsy(False, fps=1, time_units="frames", microns_per_pixel=1, xy_units="pixels"),
        RATED,
        None,
    ),
    "letters for worms": ("", wide("t,wormA.x,wormA.y,wormB.x,wormB.y,wormC.x,wormC.y"), {}, None),
    "units in a wide header": (
        "",
        wide(["Time (s)", *(f"Worm{w} {axis} [mm]" for w in WORMS for axis in "XY")]),
        {},
        1,
    ),
    "worms in a row above": ("", wide(",Ann,,Bo,,Cy,\ntime,x,y,x,y,x,y"), {}, None),
    "x and y repeated": ("", wide("time,x,y,x,y,x,y"), {}, None),
    "as pandas renames those": ("", wide("time,x,y,x.1,y.1,x.2,y.2"), {}, None),
    "lost worms as zeros": ("", wide(f"time,{NUMBERED}", lost=0), {}, None),
    "any names, by a star": (
        "",
        wide("t,ann_u,ann_v,bo_u,bo_v,cy_u,cy_v"),
        {"columns": {"x": "*_u", "y": "*_v"}},
        None,
    ),
    "head and tail in rows": (
        "",
        long(
            "worm,t,head_x,head_y,tail_x,tail_y",
            lambda w, f: [w, f / RATE, *at(w, f, 5), *at(w, f, -5)],
        ),
        {},
        None,
    ),
    "dates and times": (
        "",
        long("id,timestamp,x,y", lambda w, f: [w, f"2026-03-01 {clock(f, 50_000)}", *at(w, f)]),
        {},
        None,
    ),
    "no header, columns by letter": (
        "",
        long("", lambda w, f: [*at(w, f), f, w], " "),
        RATED | {"columns": {"x": "A", "y": "B", "frame": "C", "track": "D"}},
        None,
    ),
    "a sheet for each worm": (
        "",
        workbook(
            {f"w{w}": [["t", "x", "y"], *([f / RATE, *xy(w, f)] for f in FRAMES)] for w in WORMS}
        ),
        {},
        None,
    ),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_the_same_film_whoever_wrote_it(name):
    tracker, files, options, unit = VARIANTS[name]
    read = read_tracks(files, **options)
    assert (read.tracker, read.unit) == (tracker, pytest.approx(unit))
    assert (len(read.worms), len({worm.plate for worm in read.worms})) == (3, 1)
    found = [
        np.column_stack((read.t - read.t.min(), read.x, read.y))[read.worm == n] for n in WORMS
    ]
    for worm, points in enumerate(sorted(found, key=lambda points: points[0, 1])):
        filmed = [[f / RATE, *at(worm, f)] for f in FRAMES if at(worm, f)]
        assert points == pytest.approx(np.array(filmed), abs=1e-5)
    assert (read.frame_rate, read.after_gap.sum()) == (pytest.approx(RATE), 1)


def names_and_plates(files):
    return [worm[:2] for worm in read_tracks(files).worms]


def test_files_of_one_worm_are_named_after_it_and_a_folder_is_a_plate():
    one = b"t,x,y\n0,1,1\n"
    assert names_and_plates({"a.csv": one, "b.2.txt": one}) == [("a", ""), ("b.2", "")]
    assert names_and_plates(zipped({"a/t.csv": one, "b/t.csv": one})) == [("a/t", ""), ("b/t", "")]
    folders = zipped({"p/a.csv": one, "p/b.csv": one, "q/a.csv": one})
    assert names_and_plates(folders) == [("a", "p"), ("b", "p"), ("a", "q")]


def test_files_of_several_worms_are_plates():
    plates = [plate for _, plate in names_and_plates({"a.csv": WORMLAB, "b.csv": WORMLAB})]
    assert plates == ["a.csv"] * 3 + ["b.csv"] * 3


def test_a_damaged_file_among_others_is_named_and_not_passed_over():
    with pytest.raises(InputError, match=r"In 'b\.csv': Line 2"):
        read_tracks({"a.csv": b"t,x,y\n0,1,1\n", "b.csv": b"t,x,y\n0,1,oops\n"})


def test_the_time_of_day_counts_from_the_first_frame_but_a_films_own_clock_stays():
    assert read_tracks(b"time,x,y\n1:59:59 PM,1,1\n2:00:01 PM,1,1\n").t.tolist() == [0, 2]
    assert read_tracks(b"time,x,y\n0:01:30,1,1\n01:31.5,1,1\n").t.tolist() == [90, 91.5]


def test_frames_that_begin_again_are_counted_on():
    rows = ([frame, 0, 5 + n, 5, 40] for n, frame in enumerate([10_799, 10_800, 1, 2]))
    read = read_tracks(text("Frame,Speed,X,Y,Changed Pixels,Light_Pulse", *rows), frame_rate=0.5)
    assert np.diff(read.t).tolist() == [2, 2, 2]


def test_sleap_without_tracking_is_one_worm():
    rows = [["", f, "", 1 + f, 2, 0.9] for f in range(3)]
    data = text("track,frame_idx,instance.score,a.x,a.y,a.score", *rows)
    assert read_tracks(data, frame_rate=1).x.tolist() == [1, 2, 3]


def test_the_origin_is_a_position_for_a_worm_that_crawls_there():
    path = [
        (0, 0),
        (0, 0),
        (1, 0),
        (2, 1),
        (1, 1),
        (0, 0),
        (-1, 0),
        *((-1, y) for y in range(1, 9)),
    ]
    rows = [[t, *place] for t, place in enumerate([*path, (0, 0), (0, 0), (-1, 9)])]
    assert read_tracks(text("t,x,y", *rows)).t.tolist() == [*range(len(path)), len(path) + 2]


def test_a_decimal_comma_that_comes_late():
    data = text("t;x;y", *([t, 1, 1] for t in range(40_000)), "40000;50,125;1")
    assert read_tracks(data).x[-1] == 50.125


def test_options_that_cannot_apply_are_said_not_to():
    assert "do not apply to Tierpsy" in read_tracks(tierpsy(), columns={"x": "a"}).notes[0]


def test_a_large_hdf5_file_is_read_for_its_one_table(tmp_path):
    (path := tmp_path / "large.hdf5").write_bytes(tierpsy(padding=30_000_000))
    read_tracks(tierpsy())  # imports the library
    tracemalloc.start()
    read = read_tracks(path, limits=PAGE._replace(bytes=10**6, unpacked_bytes=10**6))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(read.t), peak < 3_000_000) == (31, True)


def with_swollen_chunk():
    stream = io.BytesIO(tierpsy())
    with h5py.File(stream, "r+") as file:
        file["trajectories_data"].id.write_direct_chunk((0,), zlib.compress(bytes(10**7)))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("files", "limit", "message"),
    [
        (tierpsy(), {"points": 30}, "30 points"),
        (tierpsy(), {"worms": 2}, "2 worms"),
        (tierpsy()[:3000], {}, "damaged"),
        (tierpsy().replace(b"trajectories_data", b"trajectories_none"), {}, "only 'skeleton'"),
        (with_swollen_chunk(), {}, "damaged"),
        (WORMLAB, {"points": 30}, "30 points"),
        ([WORMLAB, WORMLAB], {"unpacked_bytes": len(WORMLAB) + 9}, "unpacks"),
        ([WORMLAB, WORMLAB], {"bytes": len(WORMLAB) + 9}, "larger"),
        (VARIANTS["a sheet for each worm"][1], {"points": 30}, "30 points"),
        (VARIANTS["a sheet for each worm"][1], {"unpacked_bytes": 9000}, "unpacks"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits_hold_for_every_format(files, limit, message):
    with pytest.raises(InputError, match=message):
        read_tracks(files, limits=PAGE._replace(**limit))

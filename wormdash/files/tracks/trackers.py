"""What sets each tracker's table apart from any other table of its shape."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from wormdash.plates.dish import MM_PER_CM


class Tracker(NamedTuple):
    """Patterns meet the first lines in small letters, without quotes, and with | between cells."""

    name: str
    sign: str = ""  # a pattern that tells it from the others
    columns: Mapping[str, str] = {}  # by role: its own names, which go before the usual ones
    units: Mapping[str, str] = {}  # by column, for those that do not say
    length_unit: str = ""  # a pattern for the unit of x and y, where a title holds it
    title_row: str = ""  # the first cell of a row under which the header takes several rows
    pairs: str = ""  # a pattern that splits the name of a pair of x and y into worm and part
    not_a_worm: str = ""
    blocks: str = ""  # a pattern for a row that gives the number of the first worm below it
    frames_restart: bool = False
    caveat: str = ""


UNKNOWN = Tracker("")
MANUAL_TRACKING = Tracker(
    "ImageJ Manual Tracking",
    r"track n.{0,3}\|slice n",
    {"track": "b", "frame": "c", "x": "d", "y": "e"},  # as pasted into a sheet, with no header
)
OWN_TRACES = Tracker(
    "wormdash", r"^(?=.*\bdag_um\b)(?=.*\bv_aib_mv\b)(?=.*\bx_cm\b)", {"gradient": "gradient"}
)
TRACKERS = (
    OWN_TRACES,
    MANUAL_TRACKING._replace(columns={}),
    Tracker(
        "WormLab",
        r"^worm data\||^frame\|time\|\d+ x\|\d+ y\b",
        units={"time": "s"},
        length_unit=r"position \((.+?)\)",
    ),
    Tracker("wrMTrck", r"\|x1\|y1\|flag1\b|^tracks 1 to \d", blocks=r"tracks (\d{1,9}) to \d+"),
    Tracker(
        "AnimalTA",
        r"\bx_arena\d+_ind\d|^(?=.*\barena\b)(?=.*\bind\b)"
        r"|\btime\|x(_smoothed)?\|y(_smoothed)?\|.*\bmoving\b",
        {"arena": "arena", "track": "ind"},
        units={"time": "s"},
    ),
    Tracker("idtracker.ai", r"\A(seconds\|)?x1\|y1(\|x\d+\|y\d+)*\|*$", units={"seconds": "s"}),
    Tracker(
        "DeepLabCut",
        r"^bodyparts\|.*\ncoords\|",
        {"frame": "coords"},
        title_row="scorer",
        pairs=r"(?:(?P<worm>[^/]*)/)?(?P<part>.*)",
        not_a_worm="single",  # holds the points that belong to no animal
    ),
    Tracker("SLEAP", r"\bframe_idx\|instance\.score\b", pairs=r"(?P<worm>)(?P<part>.*)"),
    Tracker(
        "TRex",
        r"#[wp]?centroid\b|^(?=.*\bx \(cm\))(?=.*\b(midline_length|num_pixels)\b)",
        {"x": "xwcentroid xcentroid xpcentroid", "y": "ywcentroid ycentroid ypcentroid"},
        units={"time": "s", "timestamp": "us"},
        caveat="TRex's centimetres are true only if its scale was set.",
    ),
    Tracker(
        "EthoVision",
        r"^number of header lines|^trial time\|recording time\||^sample no\.\|time\b",
        {"time": "trialtime recordingtime", "frame": "sampleno"},
        units={"trialtime": "s", "recordingtime": "s", "time": "s"},
    ),
    Tracker("TrackMate", r"\btrack_id\|.*\bposition_x\|"),
    Tracker(
        "WormsPy",
        r"\bx_motor\|y_motor\b",
        {"x": "xmotor", "y": "ymotor"},
        caveat="The stage follows the worm, so its path is taken as the worm's.",
    ),
    Tracker("a single-worm tracker", r"^frame\|speed\|x\|y\|changed pixels", frames_restart=True),
)


def opening(lines: Sequence[str]) -> str:
    """The first lines as the patterns expect them."""
    text = "\n".join(line[:2000].strip() for line in lines if line.strip()).lower().replace('"', "")
    return re.sub(r" ?[,;\t|] ?", "|", text)


def recognise(opening: str) -> Tracker:
    return next((each for each in TRACKERS if re.search(each.sign, opening, re.M)), UNKNOWN)


def stated_beside(text: bytes) -> dict[str, float]:
    """The `frame_rate` and the `unit` (mm) in a file or sheet that accompanies the tracks.

    idtracker.ai writes attributes.json. Workbooks of Manual Tracking have an index sheet, whose
    Frame Rate is in seconds a frame. A value that differs between its worms is not taken.
    """
    found, text = {}, text[: 2**20]
    with suppress(ValueError, LookupError, TypeError, OverflowError, RecursionError):
        found["frame_rate"] = float(json.loads(text)["frames_per_second"])
    names, *rows = (line.split("\t") for line in text.decode(errors="ignore").lower().split("\n"))
    for place, name in enumerate(names if "uid" in names else []):
        with suppress(ValueError, ZeroDivisionError):
            (value,) = {float(row[place]) for row in rows if row[place:] and row[place]}
            if "pixels per cm" in name:
                found["unit"] = MM_PER_CM / value
            elif name == "frame rate":
                found["frame_rate"] = 1 / value
    return {name: value for name, value in found.items() if 0 < value < 1e9}

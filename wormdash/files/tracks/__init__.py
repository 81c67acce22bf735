"""Tracks in. `read_tracks` gives a file's own positions, and `place` puts them on the plate."""

from wormdash.files.tracks.header import ROLES
from wormdash.files.tracks.limits import COMMAND_LINE, PAGE, Limits
from wormdash.files.tracks.placing import Placed, place
from wormdash.files.tracks.points import points_csv
from wormdash.files.tracks.reader import read_tracks
from wormdash.files.tracks.recording import Extent, Recording

__all__ = [
    "COMMAND_LINE",
    "PAGE",
    "ROLES",
    "Extent",
    "Limits",
    "Placed",
    "Recording",
    "place",
    "points_csv",
    "read_tracks",
]

"""Tracks in. `read_tracks` gives a file's own positions, and `place` puts them on the plate.

    unpacking -> wcon, tierpsy or table -> joining -> recording -> placing -> measuring -> results

A table's `header` is found first. `trackers` and `columns` say what its names mean, and `cells`
reads the rows under it.
"""

from wormdash.files.tracks.columns import ROLES, named_columns
from wormdash.files.tracks.limits import COMMAND_LINE, PAGE
from wormdash.files.tracks.placing import Placement, place
from wormdash.files.tracks.reader import read_tracks
from wormdash.files.tracks.recording import Recording

__all__ = [
    "COMMAND_LINE",
    "PAGE",
    "ROLES",
    "Placement",
    "Recording",
    "named_columns",
    "place",
    "read_tracks",
]

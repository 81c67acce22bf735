"""Positions from Tierpsy's HDF5. Of all that the file holds, only one table is read."""

import io
import math
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from wormdash.errors import InputError
from wormdash.files.tracks.columns import listed
from wormdash.files.tracks.limits import Limits
from wormdash.files.tracks.positions import NoTracks, Positions, Worm

SIGNATURE = b"\x89HDF\r\n\x1a\n"
_TABLE = "trajectories_data"
_NEEDED = ("worm_index_joined", "frame_number", "coord_x", "coord_y")
_BYTES_AT_ONCE = 2**24


def read_tierpsy(source: bytes | Path, has_frame_rate: bool, limits: Limits) -> Positions:
    """With a frame rate from the user, time goes by the frames and not by the time stamps."""
    import pyfive  # slow to import

    try:
        with pyfive.File(io.BytesIO(source) if isinstance(source, bytes) else str(source)) as file:
            if _TABLE not in file:
                raise NoTracks(
                    f"This HDF5 file has no {_TABLE}, only {listed(list(file))}. Give Tierpsy's "
                    "_skeletons.hdf5 or _featuresN.hdf5, or another tracker's CSV."
                )
            column, stated = _columns(file[_TABLE], limits), dict(file[_TABLE].attrs)
    except InputError:
        raise
    except Exception:  # a damaged file can raise anything
        raise InputError(
            "The HDF5 file is damaged, or has a packing or a type of column that cannot be read. "
            f"Copy it again, or export {_TABLE} as CSV."
        ) from None
    ids, worm = np.unique(column["worm_index_joined"], return_inverse=True)
    limits.check("worms", len(ids))
    microns = _stated(stated, "microns_per_pixel", "xy_units", "pixels")
    rate = _stated(stated, "fps" if "fps" in stated else "expected_fps", "time_units", "frames")
    stamps = column.get("timestamp_time", np.array([np.nan]))
    by_stamps = np.isfinite(stamps).all() and not has_frame_rate and (rate or "fps" not in stated)
    return Positions(
        "Tierpsy",
        [Worm(f"{each:.0f}") for each in ids],
        worm,
        stamps if by_stamps else column["frame_number"],
        column["coord_x"],
        column["coord_y"],
        "seconds" if by_stamps else "frames",
        microns and microns / 1000,  # positions are in pixels, whatever xy_units says
        [{}],
        frame_rate=rate,
    )


def _columns(table: Any, limits: Limits) -> dict[str, Any]:
    names = table.dtype.names or ()
    if missing := [name for name in _NEEDED if name not in names]:
        raise InputError(
            f"{_TABLE} lacks {listed(missing)} among {listed(list(names))}. Track the film again."
        )
    (rows,), row_size = table.shape, table.dtype.itemsize
    limits.check("points", rows)
    limits.check("unpacked_bytes", max(rows, *table.chunks or (0,)) * row_size)
    if table.chunks and table.compression:
        _check_chunks(table, table.chunks[0] * row_size)
    found = {name: np.empty(rows) for name in (*_NEEDED, "timestamp_time") if name in names}
    step = max(_BYTES_AT_ONCE // row_size, *table.chunks or (1,))
    for start in range(0, rows, step):
        piece = table[start : min(start + step, rows)]
        for name, values in found.items():
            values[start : start + step] = piece[name]
    return found


def _check_chunks(table: Any, size: int) -> None:
    """pyfive would unpack a chunk to any size, whatever the file declares."""
    for place in table.id.index:
        is_unfiltered, packed = table.id.read_direct_chunk(place)
        most = size + 8  # with its checksum
        if not is_unfiltered and len(zlib.decompressobj().decompress(packed, most + 1)) > most:
            raise ValueError("a chunk is larger than it is declared to be")


def _stated(attributes: dict[str, Any], name: str, unit: str, unknown: str) -> float | None:
    """Where its user gave no value, Tierpsy writes 1, and `unknown` as the unit."""
    try:
        value = float(np.ravel(attributes[name])[0])
    except (LookupError, TypeError, ValueError):
        return None
    is_unknown = unknown in str(attributes[unit]) if unit in attributes else value == 1
    return None if is_unknown or not 0 < value < math.inf else value

import contextlib
import sqlite3

import pytest

from wormdash.web.compute.cache_disk import FILE_NAME, DiskCache


def test_a_sound_file_that_may_not_be_written_is_kept(tmp_path, monkeypatch):
    """As when another user made it in a shared folder, where it could still be deleted."""
    cache, connect = DiskCache(tmp_path, 10**6), sqlite3.connect
    cache.set("old", b"kept")
    monkeypatch.setattr(
        sqlite3, "connect", lambda file, **_: connect(f"{file.as_uri()}?mode=ro", uri=True)
    )
    with pytest.raises(sqlite3.OperationalError, match="readonly"):
        cache.set("new", b"lost")
    assert cache.get("old") == b"kept"


def test_a_header_damaged_so_that_it_forbids_writing_is_replaced(tmp_path):
    cache, file = DiskCache(tmp_path, 10**6), tmp_path / FILE_NAME
    cache.set("old", b"lost")
    sound = file.read_bytes()
    file.write_bytes(sound[:18] + b"\x09" + sound[19:])
    with contextlib.suppress(sqlite3.OperationalError):
        cache.set("new", b"lost")
    cache.set("new", b"kept")
    assert cache.get_many("old", "new") == [None, b"kept"]

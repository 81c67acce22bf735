"""A Flask-Caching backend for bytes: one SQLite file that stays under a size.

The stock FileSystemCache counts entries instead of bytes, deletes files that are not its own,
and spends a disk block and three system calls on each of our 200-byte pieces.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from flask_caching.backends.base import BaseCache

FILE_NAME = "wormdash-results.sqlite"
_KEYS_PER_QUERY = 500
_LOCK_SECONDS = 2
_SET_UP = """
    PRAGMA synchronous = OFF;  -- a power cut may damage the file, which is then replaced
    CREATE TABLE IF NOT EXISTS entries (key BLOB PRIMARY KEY, value BLOB NOT NULL);
"""
_BYTES_USED = """
    SELECT (page_count - freelist_count) * page_size
    FROM pragma_page_count, pragma_freelist_count, pragma_page_size
"""
_DROP_OLDEST = (
    "DELETE FROM entries WHERE rowid IN (SELECT rowid FROM entries ORDER BY rowid LIMIT ?)"
)
# Trouble around the file. Any other error comes from what is in it.
_NOT_DAMAGE = tuple(
    f"SQLITE_{name}"
    for name in ("BUSY", "CANTOPEN", "FULL", "IOERR", "LOCKED", "NOMEM", "PERM", "PROTOCOL")
)
_WRITE_VERSION = slice(18, 19)  # in the file's header; SQLite will only read if it is over 2


class DiskCache(BaseCache):
    """Entries never expire; the oldest go when the file is full."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        super().__init__()
        self._file = folder / FILE_NAME
        self._most_bytes = most_bytes

    @classmethod
    def factory(cls, app: Any, config: dict[str, Any], args: Any, kwargs: Any) -> "DiskCache":
        return cls(Path(config["CACHE_DIR"]), config["CACHE_MOST_BYTES"])

    def get(self, key: str) -> bytes | None:
        return self.get_many(key)[0]

    def get_many(self, *keys: str) -> list[bytes | None]:
        wanted = [key.encode() for key in keys]
        found: dict[bytes, bytes] = {}
        with self._open() as database:
            for start in range(0, len(wanted), _KEYS_PER_QUERY):
                some = wanted[start : start + _KEYS_PER_QUERY]
                marks = ",".join("?" * len(some))
                query = f"SELECT key, CAST(value AS BLOB) FROM entries WHERE key IN ({marks})"
                found.update(database.execute(query, some))
        return [found.get(key) for key in wanted]

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        if len(value) > self._most_bytes // 2:  # it would push out nearly everything else
            return False
        with self._open() as database, database:
            database.execute("REPLACE INTO entries VALUES (?, ?)", (key.encode(), value))
            count = 1
            while database.execute(_BYTES_USED).fetchone()[0] > self._most_bytes:
                if not database.execute(_DROP_OLDEST, (count,)).rowcount:
                    break
                count *= 2  # one large entry may need the room of thousands of small ones
        return True

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        """A connection per use is safe across threads and forks, and if the file is deleted."""
        is_new = not self._file.exists()
        if is_new:
            self._file.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(sqlite3.connect(self._file, timeout=_LOCK_SECONDS)) as database:
                if is_new:  # so that the file shrinks when its limit is lowered
                    database.execute("PRAGMA auto_vacuum = FULL")
                database.executescript(_SET_UP)
                yield database
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            if self._is_damage(error):
                self._file.unlink(missing_ok=True)
            raise

    def _is_damage(self, error: Exception) -> bool:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_READONLY":  # nearly always the permissions, but a bad header says so too
            with self._file.open("rb") as file:
                return file.read(_WRITE_VERSION.stop)[_WRITE_VERSION] > b"\x02"
        return not name.startswith(("SQLITE_READONLY", *_NOT_DAMAGE))

"""Results by key, shared between workers. Whatever goes wrong with it costs only speed."""

import hashlib
import logging
import mmap
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any
from weakref import WeakValueDictionary

from cachelib.serializers import BaseSerializer
from cachetools import LRUCache
from flask import Flask
from flask_caching import Cache

from wormdash.version import ENGINE_VERSION, __version__
from wormdash.web.server.settings import Settings

log = logging.getLogger(__name__)

MEMORY_BYTES = 32 * 2**20  # in each process; several times the pieces of the largest view
RETRY_SECONDS = 3.0  # a store that hangs must not cost every request its timeout
QUIET_SECONDS = 600.0  # trouble that returns within this time is the same outage
_SMALL_BYTES = 16_000  # a view has few larger entries, so the store is quick enough for those
_ENTRY_OVERHEAD = 400  # bytes that Python spends on an entry's key and bookkeeping
_REDIS_LIFETIME = 7 * 86_400  # s
_SEAL_BYTES = 16


class ResultCache:
    """A key always stands for the same bytes, so each process also keeps recent entries in
    memory. That spares the store most reads, and lets long jobs finish while it is down."""

    def __init__(self, server: Flask, settings: Settings) -> None:
        self._shared = Cache(server, with_jinja2_ext=False, config=_config(settings))
        self._place = "Redis" if settings.redis_url else str(settings.cache_dir)
        self._recent: LRUCache[str, bytes] = LRUCache(MEMORY_BYTES, _memory_cost)
        self._lock = threading.Lock()
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._retry_at = {"read": 0.0, "written": 0.0}  # apart: a full disk can still be read
        self._outage, self._damage = _Warning(), _Warning()

    def get_many(self, keys: Sequence[str]) -> list[bytes | None]:
        """The data under each key, or None if it is absent, damaged or out of reach."""
        with self._lock:
            found = {key: self._recent.get(key) for key in keys}
        missing = [key for key, data in found.items() if data is None]
        names = [_versioned(key) for key in missing]
        entries = self._attempt("read", self._shared.get_many, *names) if names else None
        for key, name, entry in zip(missing, names, entries or (), strict=False):
            if entry is None:
                continue
            seal, data = entry[:_SEAL_BYTES], entry[_SEAL_BYTES:]
            if seal == _seal(name, data):
                found[key] = data
                self._remember(key, data, stored=True)
            else:
                self._damage.give(f"The cache in {self._place} has damaged entries. Recomputing.")
        return [found[key] for key in keys]

    def set(self, key: str, data: bytes) -> None:
        name = _versioned(key)
        stored = self._attempt("written", self._shared.set, name, _seal(name, data) + data)
        self._remember(key, data, bool(stored))

    def get_or_compute(self, key: str, compute: Callable[[], bytes]) -> tuple[bytes, bool]:
        """The data, and whether this call computed it. When a class opens one link at the same
        moment, one thread of each process computes a piece and the others wait for it."""
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            (data,) = self.get_many([key])
            if data is not None:
                return data, False
            data = compute()
            self.set(key, data)
            return data, True

    def _remember(self, key: str, data: bytes, stored: bool) -> None:
        if len(data) <= (_SMALL_BYTES if stored else MEMORY_BYTES // 8):
            with self._lock:
                self._recent[key] = data

    def _attempt(self, how: str, action: Callable[..., Any], *arguments: Any) -> Any:
        if time.monotonic() < self._retry_at[how]:
            return None
        try:
            return action(*arguments)
        except Exception as error:  # the system, SQLite and Redis each raise their own kinds
            self._retry_at[how] = time.monotonic() + RETRY_SECONDS
            self._outage.give(
                f"The cache in {self._place} cannot be {how} ({error}). "
                "Results stay right, but are slower until it works again."
            )
            return None


class _Warning:
    """Logs once per spell of trouble, however many forked workers meet it."""

    def __init__(self) -> None:
        self._last_seen = memoryview(mmap.mmap(-1, 8)).cast("d")  # stays shared after a fork

    def give(self, message: str) -> None:
        before, self._last_seen[0] = self._last_seen[0], time.time()
        if time.time() - before > QUIET_SECONDS:
            log.warning(message)


class _Unchanged(BaseSerializer):
    """In place of pickle, which would run whatever someone put into Redis."""

    def dumps(self, value: Any, protocol: int = 0) -> Any:
        return value

    def loads(self, bvalue: Any) -> Any:
        return bvalue


def _config(settings: Settings) -> dict[str, Any]:
    if settings.redis_url is None:
        return {
            "CACHE_TYPE": "wormdash.web.compute.cache_disk.DiskCache",
            "CACHE_DIR": settings.cache_dir,
            "CACHE_MOST_BYTES": settings.cache_mb * 10**6,
        }
    import redis

    return {
        "CACHE_TYPE": "RedisCache",
        # A client in place of a host name, because only so can timeouts be set.
        "CACHE_REDIS_HOST": redis.from_url(
            settings.redis_url, socket_timeout=1, socket_connect_timeout=1
        ),
        "CACHE_KEY_PREFIX": "wormdash:",
        "CACHE_DEFAULT_TIMEOUT": _REDIS_LIFETIME,
        "CACHE_SERIALIZER": _Unchanged,
    }


def _versioned(key: str) -> str:
    """The engine decides the numbers in an entry, and the release how they are laid out."""
    return f"{ENGINE_VERSION}:{__version__}:{key}"


def _seal(name: str, data: bytes) -> bytes:
    """It covers the name too, so that sound data under the wrong key is caught."""
    return hashlib.sha256(name.encode() + b"\0" + data).digest()[:_SEAL_BYTES]


def _memory_cost(data: bytes) -> int:
    return len(data) + _ENTRY_OVERHEAD

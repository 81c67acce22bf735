"""One request's share of a computation: missing pieces for about half a second, then stop.

The page asks again until all is done. That gives progress, partial plots, cancel and fair
sharing without a job queue, and loses at most one slice if a worker dies.
"""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import TypeVar

import numpy as np

from wormdash.behaviour import occupancy
from wormdash.engine.threads import map_on_threads
from wormdash.engine.worms import SHORT_STEP, longest_step
from wormdash.errors import InputError
from wormdash.experiments.assay import TALLY, Assay, AssayResult, setup_of
from wormdash.experiments.pieces import Piece, assemble, pieces_of, tally
from wormdash.web.compute import limits
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.keys import key_of

log = logging.getLogger(__name__)

SLICE = 0.5  # s
_NICENESS = 7  # a fifth of the usual share of a busy core
_OVER_TIME = "-over-time"

Item = TypeVar("Item")


class Work:
    def __init__(self, cache: ResultCache, threads: int, seconds: float = SLICE) -> None:
        self._cache, self._threads = cache, threads
        self._started = time.perf_counter()
        self._seconds, self._deadline = seconds, 0.0
        self._asked = 0.0  # worm-seconds
        self._first: str | None = None  # the piece that is computed however late it is
        self.total = self.cached = self.computed = 0  # pieces

    @property
    def done(self) -> int:
        return self.cached + self.computed

    def results(self, assays: Sequence[Assay], timed: bool = False) -> list[AssayResult | None]:
        """The result of each assay, or None until it is ready. Earlier ones are computed first.

        With `timed`, worms that have to be run also leave their `counts_over_time` in the cache.
        """
        self._asked += sum(map(_work_of, assays))
        if self._asked > limits.WORK:
            raise InputError(
                f"The limit here on total work is {limits.WORK:,} worm-seconds. "
                "Lower the duration, worms or plates, or use the command line."
            )
        keyed = [_keyed_pieces(assay) for assay in assays]
        pieces = {key: piece for own in keyed for key, piece in own.items()}

        def compute(key: str) -> bytes:
            if not timed:
                return tally(pieces[key]).tobytes()
            tallies, counts = occupancy.count(pieces[key])
            self._cache.set(key + _OVER_TIME, counts.tobytes())
            return tallies.tobytes()

        found = self._gather(list(pieces), compute)

        def result(assay: Assay, own: dict[str, Piece]) -> AssayResult | None:
            parts = [data for key in own if (data := found[key]) is not None]
            tallies = (np.frombuffer(data, TALLY) for data in parts)
            return assemble(assay, tallies) if len(parts) == len(own) else None

        return list(map(result, assays, keyed))

    def counts_over_time(self, assay: Assay) -> occupancy.Counts | None:
        """Ask once the assay's result is in. Worms run again only if another page ran them."""
        pieces = {key + _OVER_TIME: piece for key, piece in _keyed_pieces(assay).items()}
        parts = self._cache.get_many(list(pieces))
        if None in parts:
            found = self._gather(
                list(pieces), lambda key: occupancy.count(pieces[key])[1].tobytes()
            )
            parts = list(found.values())
        return None if None in parts else occupancy.added(filter(None, parts))

    def combined(
        self,
        key: str,
        pieces: Sequence[Item],
        compute: Callable[[Item], bytes],
        combine: Callable[[Iterator[bytes]], bytes],
    ) -> bytes | None:
        """What many large pieces come to, or None until it is ready. It is cached too, so that
        they are read and combined only once."""
        (whole,) = self._cache.get_many([key])
        if whole is not None:
            self.total, self.cached = self.total + len(pieces), self.cached + len(pieces)
            return whole
        keyed = {f"{key}-{n}": piece for n, piece in enumerate(pieces)}
        parts = self._gather(list(keyed), lambda own: compute(keyed[own])).values()
        if None in parts:
            return None
        return self._cache.get_or_compute(key, lambda: combine(filter(None, parts)))[0]

    def remembered(self, key: str, compute: Callable[[], bytes]) -> bytes:
        """A piece that is quick enough to finish whatever the time."""
        self.total += 1
        return self._counted(*self._cache.get_or_compute(key, compute))

    def must_be_done(self) -> None:
        """An export holds all the results or none."""
        if self.done < self.total:
            raise InputError("The results are not all in yet. Let them finish, then export again.")

    def report(self, page: str) -> None:
        """One line a computation. It names no strain or value: those may come from an upload."""
        if self.total:
            outcome = "hit" if self.cached == self.total else "partial" if self.cached else "miss"
            log.info(
                "page=%s ms=%.0f cache=%s pieces=%d cached=%d computed=%d",
                *(page, 1000 * (time.perf_counter() - self._started), outcome),
                *(self.total, self.cached, self.computed),
            )

    def _gather(self, keys: list[str], compute: Callable[[str], bytes]) -> dict[str, bytes | None]:
        found = dict(zip(keys, self._cache.get_many(keys), strict=True))
        missing = [key for key, data in found.items() if data is None]
        self.total += len(keys)
        self.cached += len(keys) - len(missing)
        found.update(self._compute(missing, compute))
        return found

    def _compute(
        self, missing: list[str], compute: Callable[[str], bytes]
    ) -> Iterator[tuple[str, bytes]]:
        """Pieces until the deadline, but at least one, so that every request makes progress."""
        if missing and self._first is None:  # planning a large view must not use up its time
            self._first, self._deadline = missing[0], time.perf_counter() + self._seconds

        request_thread = threading.current_thread()

        def fetch(key: str) -> tuple[str, bytes, bool] | None:
            # The clock is read when a thread starts on a piece, not when the piece is queued.
            if key != self._first and time.perf_counter() > self._deadline:
                return None
            if threading.current_thread() is not request_thread:
                _give_way()
            return key, *self._cache.get_or_compute(key, partial(compute, key))

        for outcome in map_on_threads(fetch, missing, self._threads):
            if outcome is None:
                return
            key, data, computed = outcome
            yield key, self._counted(data, computed)

    def _counted(self, data: bytes, computed: bool) -> bytes:
        self.computed += computed
        self.cached += not computed
        return data


def _give_way() -> None:
    """Let requests that only draw cached results go ahead of this thread. Only Linux gives a
    thread its own priority, and it cannot be raised again: this is for threads that soon end."""
    if sys.platform == "linux":
        with suppress(OSError):
            usual = os.getpriority(os.PRIO_PROCESS, os.getpid())
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), usual + _NICENESS)


_key = lru_cache(maxsize=8192)(key_of)


@lru_cache(maxsize=8192)  # a staged analysis asks for the same assays on every request
def _work_of(assay: Assay) -> float:
    return limits.work_of(assay) * SHORT_STEP / longest_step(setup_of(assay))


def _keyed_pieces(assay: Assay) -> dict[str, Piece]:
    whole = _key(assay)
    return {f"{whole}-{p.worms.start}-{p.worms.stop}": p for p in pieces_of(assay)}

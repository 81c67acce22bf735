"""Spread work over this machine's cores. Kernels release the GIL, so plain threads do."""

import contextlib
import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

Item = TypeVar("Item")
Out = TypeVar("Out")

# By controller: version 2 of control groups has one tree, with no name.
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}


def usable_cores(
    cgroup: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> int:
    """The cores that this process may use, within the CPU quota of a container or a service."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for controller, files in _QUOTA_FILES.items():
        own = _own_group(controller, membership)
        for group in (own, *own.parents):  # a quota binds every group below it
            folder = cgroup / controller / group
            try:
                quota, period = map(int, " ".join((folder / f).read_text() for f in files).split())
            except (OSError, ValueError):  # no such file, or "max"
                continue
            if quota > 0:
                cores = min(cores, math.ceil(quota / period))
    return cores


def _own_group(controller: str, membership: Path) -> PurePosixPath:
    """This process's control group, below the root. Lines are `number:controllers:/path`."""
    with contextlib.suppress(OSError, ValueError):  # not Linux
        for line in os.fsdecode(membership.read_bytes()).splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                return PurePosixPath(path.lstrip("/"))
    return PurePosixPath()


def in_order(submit: Callable[[Item], Any], items: Iterable[Item], window: int) -> Iterator[Any]:
    """The results of the futures that `submit` makes. Only `window` exist at once, so memory
    stays level however many items there are, and little is wasted if the reader stops."""
    pending: deque[Any] = deque()
    try:
        for item in items:
            pending.append(submit(item))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def map_on_threads(
    function: Callable[[Item], Out], items: Iterable[Item], threads: int
) -> Iterator[Out]:
    if threads == 1:
        yield from map(function, items)
        return
    # A pool per call: one kept from before a fork would have no threads after it.
    with ThreadPoolExecutor(threads) as pool:
        yield from in_order(lambda item: pool.submit(function, item), items, window=4 * threads)

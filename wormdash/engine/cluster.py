"""Spread work over Dask distributed, which comes with the `cluster` extra."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from wormdash.engine.threads import Item, Out, in_order
from wormdash.errors import InputError, quoted

_BATCH = 8  # items a task: a piece takes about 10 ms, and Dask's overhead is over 1 ms


def connect(address: str) -> Any:
    """A client for the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. In the wormdash folder, run: pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {quoted(address, 80)}. "
            "Start one with `dask scheduler`, and give its address as tcp://HOST:8786."
        ) from None


def map_on_cluster(
    function: Callable[[Item], Out], items: Iterable[Item], client: Any
) -> Iterator[Out]:
    """`function` must be importable: a pickled kernel would lose its disk cache."""
    items = iter(items)
    batches = iter(lambda: list(itertools.islice(items, _BATCH)), [])
    # Room for workers that join later, as they do on a batch system.
    window = max(256, 4 * sum(client.nthreads().values()))
    for outs in in_order(lambda b: client.submit(_each, function, b, pure=False), batches, window):
        yield from outs


def _each(function: Callable[[Item], Out], batch: list[Item]) -> list[Out]:
    return [function(item) for item in batch]

"""Spread work over Dask distributed, which comes with the `cluster` extra."""

import contextlib
import itertools
import logging
import pickle
import pkgutil
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from wormdash import version
from wormdash.engine.threads import Item, Out, in_order
from wormdash.errors import InputError, quoted

log = logging.getLogger(__name__)

_BATCH = 8  # items a task: a piece takes about 10 ms, and Dask's overhead is over 1 ms
_PATIENCE = 2  # s without a result, after which the scheduler is asked about its workers
# The engine decides the numbers, and the release what a description means.
_VERSIONS = {"engine version": "ENGINE_VERSION", "wormdash version": "__version__"}
_SAME_EVERYWHERE = "Install the same wormdash on every machine, and restart Dask there."


def connect(address: str) -> Any:
    """A client for the scheduler at `address`, for the command line."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. In the wormdash folder, run: pip install ".[cluster]"'
        ) from None
    # Dask logs a traceback for each broken connection. What matters is said below.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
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
    cluster = _Cluster(client)
    with cluster.explained():
        # Room for workers that join later, as they do on a batch system.
        window = max(256, 4 * cluster.threads())
        cluster.check_versions()
    for outs in in_order(lambda batch: _Task(cluster, function, batch), batches, window):
        yield from outs


class _Cluster:
    """Says what is wrong with a cluster, in words."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self._address = getattr(client.scheduler, "address", "its address")
        self._is_empty = False

    def threads(self) -> int:
        """Having none is no error, since a batch system may start workers hours later."""
        count = sum(self.client.nthreads().values())
        if not count and not self._is_empty:
            log.warning(
                "The scheduler has no workers, so the run is waiting. Start one: dask worker %s",
                self._address,
            )
        self._is_empty = not count
        return count

    def check_versions(self) -> None:
        """It asks through the standard library, so a worker with any wormdash or none answers."""
        for label, name in _VERSIONS.items():
            where = f"{version.__name__}:{name}"
            answers = self.client.run(pkgutil.resolve_name, where, on_error="return")
            for worker, answer in answers.items():
                if isinstance(answer, ImportError):
                    raise InputError(f"The worker {worker} has no wormdash. {_SAME_EVERYWHERE}")
                if isinstance(answer, str):  # otherwise it is dying, and Dask will go round it
                    _compare(f"The worker {worker}", label, answer, getattr(version, name))

    @contextlib.contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # Dask raises many kinds, and passes on those of workers
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise InputError(
                    f"The Dask scheduler at {self._address} was lost. Start it again and repeat "
                    "the run. A sweep with --output goes on where it stopped."
                ) from error
            raise InputError(
                f"The cluster could not do the work ({type(error).__name__}: "
                f"{quoted(error, 120)}). {_SAME_EVERYWHERE}"
            ) from error


class _Task:
    """A batch on its way: a future that does not wait in silence."""

    def __init__(self, cluster: _Cluster, function: Callable[..., Any], batch: list[Any]) -> None:
        self._cluster = cluster
        work = pickle.dumps(_PickledWork(function, batch))
        with cluster.explained():
            self._future = cluster.client.submit(pickle.loads, work, pure=False)

    def result(self) -> Any:
        with self._cluster.explained():
            while not self._future.done():
                with contextlib.suppress(TimeoutError):
                    return self._future.result(timeout=_PATIENCE)
                self._cluster.threads()
            return self._future.result()

    def cancel(self) -> None:
        # Dask drops a task that nobody holds. Unlike its `cancel`, that needs no live scheduler.
        self._future.release()


class _PickledWork:
    """Unpickling this does the work. Dask hangs on a task that it cannot read itself, so it gets
    only bytes, and a missing module or class is an ordinary failure of the task."""

    def __init__(self, function: Callable[..., Any], batch: list[Any]) -> None:
        # Packed apart, so that a worker checks its versions before it meets classes that differ.
        self._work = pickle.dumps((function, batch))

    def __reduce__(self) -> tuple[Any, ...]:
        return _each, (_versions(), self._work)


def _versions() -> dict[str, str]:
    return {label: getattr(version, name) for label, name in _VERSIONS.items()}


def _compare(who: str, label: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InputError(
            f"{who} has {label} {theirs} and this run has {ours}, so their numbers may differ. "
            + _SAME_EVERYWHERE
        )


def _each(expected: dict[str, str], work: bytes) -> list[Any]:
    """Runs on a worker, which may have joined after the others were checked."""
    for label, found in _versions().items():
        _compare("A worker", label, found, expected[label])
    function, batch = pickle.loads(work)
    return [function(item) for item in batch]

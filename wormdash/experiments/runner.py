"""Run many assays, on threads or on a Dask cluster, with the same results."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from wormdash.engine.cluster import map_on_cluster
from wormdash.engine.threads import map_on_threads, usable_cores
from wormdash.experiments.assay import Assay, AssayResult, Tallies
from wormdash.experiments.pieces import assemble, pieces_of, tally
from wormdash.model.quantity import Quantity

THREADS = Quantity("threads", 1, "", 1, 1024, "Threads", whole=True)


def run_assays(
    assays: Iterable[Assay],
    threads: int | None = None,
    client: Any = None,
    progress: Callable[[int], object] | None = None,
) -> Iterator[AssayResult]:
    """Yield each result in order, as it is ready. `progress` gets each piece's count of worms."""
    ahead, behind = itertools.tee(assays)
    pieces = itertools.chain.from_iterable(map(pieces_of, ahead))
    if client is not None:
        tallies = map_on_cluster(tally, pieces, client)
    else:
        count = usable_cores() if threads is None else int(THREADS.check(threads))
        tallies = map_on_threads(tally, pieces, count)

    def reported() -> Iterator[Tallies]:
        for part in tallies:
            if progress:
                progress(int(part["n_total"].sum()))
            yield part

    parts = reported()
    for assay in behind:
        yield assemble(assay, parts)

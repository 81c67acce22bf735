"""`run`: from any description to its result."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, overload

from wormdash.errors import InputError
from wormdash.experiments.assay import TRACKS, Assay, AssayResult, record
from wormdash.experiments.compare import Comparison, ComparisonResult
from wormdash.experiments.result import Result
from wormdash.experiments.runner import run_assays
from wormdash.experiments.sensitivity import Sensitivity, SensitivityResult
from wormdash.experiments.step import Step, StepResult, respond
from wormdash.experiments.sweep import Sweep, SweepResult

Crawling = Assay | Comparison | Sweep | Sensitivity


@overload
def run(experiment: Assay, **options: Any) -> AssayResult: ...
@overload
def run(experiment: Step, **options: Any) -> StepResult: ...
@overload
def run(experiment: Sweep, **options: Any) -> SweepResult: ...
@overload
def run(experiment: Crawling, **options: Any) -> Result: ...
def run(  # type: ignore[misc]
    experiment: Crawling | Step,
    *,
    threads: int | None = None,
    client: Any = None,
    tracks: int = 0,
    progress: Callable[[int], object] | None = None,
) -> Result:
    """Run an Assay, Comparison, Step, Sweep or Sensitivity. No option changes the numbers.

    experiment: the description to run.
    threads: all usable cores by default.
    client: a Dask client to run on instead.
    tracks: record the paths of this many worms of an Assay, or of each one in a Comparison.
    progress: called with the number of worms just finished.

    >>> result = wd.run(wd.Assay(plates=2), tracks=10)
    >>> result.ci.shape, result.tracks.x.shape  # an index a plate; cm, for each worm and time
    ((2,), (10, 601))
    """
    if not isinstance(experiment, Crawling | Step):
        raise InputError(
            "run takes an Assay, Comparison, Step, Sweep or Sensitivity. "
            "A Behaviour goes to measure_behaviour."
        )
    count = int(TRACKS.check(tracks))
    if count and not isinstance(experiment, Assay | Comparison):
        raise InputError("Only an Assay or a Comparison has tracks. Leave tracks out.")
    if isinstance(experiment, Step):
        return StepResult(experiment, {s: respond(experiment, s) for s in experiment.strain})
    results = list(run_assays(experiment.assays(), threads, client, progress))
    if count:
        results = [dataclasses.replace(r, tracks=record(r.assay, count)) for r in results]
    return result_of(experiment, results)


def result_of(experiment: Crawling, results: Sequence[AssayResult]) -> Result:
    """The experiment's result, given the results of its `assays()`."""
    if isinstance(experiment, Sweep):
        return SweepResult(experiment, results)
    if isinstance(experiment, Sensitivity):
        return SensitivityResult(experiment, results)
    return results[0] if isinstance(experiment, Assay) else ComparisonResult(experiment, results)

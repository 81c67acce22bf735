"""Analyses whose later assays depend on earlier results.

A plan is a generator: it yields the assays it needs, is sent their results, and returns its
answer. It simulates nothing itself, so the page can replay it against the cache, a little
further on each request.
"""

from collections.abc import Generator
from typing import Any, TypeVar

from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.running.runner import run_assays

Answer = TypeVar("Answer")
Stages = Generator[list[Assay], list[AssayResult], Answer]


def carry_out(plan: Stages[Answer], **machine: Any) -> Answer:
    """Run a plan to its end, each assay once. `machine` is passed to `run_assays`."""
    done: dict[Assay, AssayResult] = {}
    try:
        needed = next(plan)
        while True:
            new = [assay for assay in dict.fromkeys(needed) if assay not in done]
            done.update(zip(new, run_assays(new, **machine), strict=True))
            needed = plan.send([done[assay] for assay in needed])
    except StopIteration as stop:
        answer: Answer = stop.value
        return answer

"""Analyses whose later assays depend on earlier results.

Such an analysis is a generator: at each stage it yields the assays it needs and is sent their
results, and at the end it returns its answer. It simulates nothing itself, so the page can replay
it against the cache, a little further on each request.
"""

from collections.abc import Callable, Generator, Iterable, Sequence
from typing import Any, TypeVar

from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.runner import run_assays

Answer = TypeVar("Answer")
Stages = Generator[list[Assay], list[AssayResult], Answer]


def together(analyses: Sequence[Stages[Answer]]) -> Stages[list[Answer]]:
    """Several analyses in step, so that all their work is known, and shared out, at once."""
    answers: dict[int, Answer] = {}
    due: dict[int, Any] = dict.fromkeys(range(len(analyses)))  # the results that each is owed
    while True:
        needs = {}
        for n, results in due.items():
            try:
                needs[n] = analyses[n].send(results)
            except StopIteration as stop:
                answers[n] = stop.value
        if not needs:
            return [answers[n] for n in range(len(analyses))]
        found = iter((yield [assay for needed in needs.values() for assay in needed]))
        due = {n: [next(found) for _ in needed] for n, needed in needs.items()}


class Driver:
    """Takes analyses as far as `results_of` allows, which gives None for what is not ready.
    Each assay is asked for once, however many stages or analyses need it."""

    def __init__(self, results_of: Callable[[list[Assay]], Iterable[AssayResult | None]]) -> None:
        self._results_of = results_of
        self._known: dict[Assay, AssayResult | None] = {}
        self.stages_done = 0  # by the latest analysis

    def answer(self, stages: Stages[Answer]) -> Answer | None:
        self.stages_done = 0
        try:
            needed = next(stages)
            while True:
                if new := [assay for assay in dict.fromkeys(needed) if assay not in self._known]:
                    self._known.update(zip(new, self._results_of(new), strict=True))
                results = [result for assay in needed if (result := self._known[assay])]
                if len(results) < len(needed):
                    return None
                self.stages_done += 1
                needed = stages.send(results)
        except StopIteration as stop:
            answer: Answer = stop.value
            return answer


def carry_out(stages: Stages[Answer], **machine: Any) -> Answer:
    """Run an analysis to its end. `machine` is passed to `run_assays`."""
    answer = Driver(lambda assays: run_assays(assays, **machine)).answer(stages)
    assert answer is not None
    return answer

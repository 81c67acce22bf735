"""The table of findings against a default bench assay: python -m benchmarks.evidence"""

import statistics
import time

import wormdash as wd
from benchmarks.report import finish, report
from wormdash.experiments.evidence import Evidence, disagreements, judged
from wormdash.experiments.runner import run_assays
from wormdash.experiments.stages import carry_out

WORK = (
    lambda: wd.run(wd.Assay(method="bench"), threads=1),
    lambda: judged(Evidence(), run_assays(Evidence().assays(), threads=1)),
    lambda: carry_out(disagreements(Evidence()), threads=1),
)


def one_round() -> list[float]:
    """The processor time of each, in turn."""
    times = []
    for work in WORK:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return times


if __name__ == "__main__":
    one_round()  # compiles, and solves the plates
    assay, table, search = map(
        statistics.median, zip(*(one_round() for _ in range(5)), strict=True)
    )
    report("A default bench assay, on one core", assay, "s")
    report(f"The table, of {len(Evidence().assays())} assays", table / assay, "times", most=20)
    report("The search for disagreements", search / assay, "times")
    finish()

"""The kernel, the command line and sweeps. Run alone: python -m benchmarks.speed"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from llvmlite import binding

import wormdash as wd
from benchmarks.report import finish, report
from tests import naive
from wormdash.engine.worms import SHORT_STEP

TICKS = 600 / naive.DT  # a worm-step is 0.01 s of one worm, however the kernel gets there
# A forked child starts with its parent's peak memory, so a small process does the measuring.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
"""


def seconds(*runs: Callable[[], object], rounds: int = 15) -> list[float]:
    """The best time of each run. They take turns, so that a slow spell hits all alike."""
    times = []
    for _ in range(rounds):
        marks = [time.perf_counter()]
        for run in runs:
            run()
            marks.append(time.perf_counter())
        times.append(np.diff(marks))
    return np.min(times, axis=0).tolist()


def command(line: str, **variables: str) -> tuple[float, float]:
    """The seconds and the peak MB of a wormdash command, start-up included."""
    words = [sys.executable, "-c", MEASURE, sys.executable, "-m", "wormdash", *line.split()]
    wall, peak = subprocess.check_output(words, env=os.environ | variables).split()
    return float(wall), float(peak)


def kernel() -> None:
    p, rng, many = naive.parameters(), np.random.default_rng(1), wd.Assay(plates=96)
    scalar, default, one, two = seconds(
        lambda: naive.crawl(p, 100.0, 0, 60, 600, 0.0, rng),
        lambda: wd.run(wd.Assay(), threads=1),
        lambda: wd.run(many, threads=1),
        lambda: wd.run(many, threads=2),
    )
    scalar_ns, kernel_ns = scalar / 60 / TICKS * 1e9, default / 600 / TICKS * 1e9
    wide = binding.get_host_cpu_features().get("avx512f") and "NUMBA_CPU_NAME" not in os.environ
    report("Scalar numba Euler loop, per worm-step", scalar_ns, "ns")
    report("Default assay on one thread, per worm-step", kernel_ns, "ns")
    report("Default assay on one thread", default * 1e3, "ms")
    report("Speed-up on one core", scalar_ns / kernel_ns, "×", least=40 if wide else 20)
    report("Two threads against one", one / two, "×", least=1.8)
    if wide:
        counted = subprocess.check_output([sys.executable, "-m", "benchmarks.instructions"])
        instructions, gigahertz = map(float, counted.split())
        cycles = one / (9600 / 16) / (600 / SHORT_STEP) * gigahertz * 1e9
        report("Clock", gigahertz, "GHz")
        report("Vector arithmetic instructions per step of 16 worms", instructions, "")
        report("Cycles per step of 16 worms", cycles, "")
        report(
            "Share of the limit of two such instructions a cycle", 50 * instructions / cycles, "%"
        )


def commands() -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, first_peak = command("assay", NUMBA_CACHE_DIR=folder)
        warm = [command("assay", NUMBA_CACHE_DIR=folder) for _ in range(5)]
    report("wormdash assay with its first compile", first, "s", most=15)
    report("  peak memory", first_peak, "MB", most=400)
    report("wormdash assay with a warm cache", statistics.median(t for t, _ in warm), "s", most=1.5)
    report("  peak memory", warm[0][1], "MB", most=400)
    report(
        "  peak memory at 100 times the duration",
        command("assay --duration 60000")[1],
        "MB",
        most=400,
    )
    report("wormdash assay --preset paper", command("assay --preset paper")[0], "s")


def sweeps() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            command(
                f"sweep --vary cultivation=0:150:{points} --vary beta_dag=0.1:2:21 --plates 1 "
                f"--threads 2 --output {Path(folder, str(points))}"
            )
            for points in (21, 210)
        )
    report("21 × 21 sweep of 100 worms a point, on two threads", small[0], "s", most=6)
    report("  time at ten times the size", large[0] / small[0], "×", most=11)
    report("  peak memory at ten times the size", large[1] / small[1], "×", most=1.1)


if __name__ == "__main__":
    print(f"Processor: {binding.get_host_cpu_name()}")
    kernel()
    commands()
    sweeps()
    finish()

"""Peaks and half-times of a step response."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wormdash.experiments.step import COLUMNS, Step, StepResult, Trace


class Peak(NamedTuple):
    value: float
    change: float  # from the value just before the salt changed
    time: float  # s after the salt changed
    half_time: float | None  # s from the peak until half the change is gone, if it is in time


def peaks(step: Step, trace: Trace, column: str) -> list[Peak | None]:
    """The largest excursion after each change of salt; None where nothing moves."""
    found: list[Peak | None] = []
    for part in np.split(np.arange(1, len(trace)), len(step.salt) - 1):
        before, values = (
            trace[part[0] - 1, COLUMNS.index(column)],
            trace[part, COLUMNS.index(column)],
        )
        time, change = trace[part, 0] - trace[part[0] - 1, 0], values - before
        top = int(np.abs(change).argmax())
        if abs(change[top]) < 1e-5:  # under the precision of the kernel's exp
            found.append(None)
            continue
        left = change[top:] / change[top]
        n = int(np.argmax(left <= 0.5))  # 0 if it never gets there
        half = np.interp(0.5, left[[n, n - 1]], time[top:][[n, n - 1]]) - time[top] if n else None
        found.append(Peak(float(values[top]), float(change[top]), float(time[top]), half))
    return found


PEAK_HEADER = ("Strain", "Step", "Signal", "Peak", "Change", "Peak at", "Half gone after")
_SIGNALS = {
    "ca_uM": ("Calcium", "µM"),
    "dag_uM": ("DAG", "µM"),
    "glu_mM": ("Glutamate", "mM"),
    "v_aib_mV": ("AIB voltage", "mV"),
}


def peak_table(result: StepResult) -> Iterator[list[str]]:
    """The peaks in words, under PEAK_HEADER."""
    salt = result.step.salt
    for strain, trace in result.traces.items():
        found = {column: peaks(result.step, trace, column) for column in _SIGNALS}
        for n in range(len(salt) - 1):
            for column, (signal, unit) in _SIGNALS.items():
                label, peak = (
                    [strain, f"{salt[n]:g} → {salt[n + 1]:g} mM", signal],
                    found[column][n],
                )
                if peak is None:
                    yield [*label, "no response", "", "", ""]
                    continue
                half = "not reached" if peak.half_time is None else f"{peak.half_time:.4g} s"
                size = [f"{peak.value:.4g} {unit}", f"{peak.change:+.4g} {unit}"]
                yield [*label, *size, f"{peak.time:.4g} s", half]

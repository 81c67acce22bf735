"""Peaks and half-times of the response to salt, and what may be said of them."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from wormdash.arrays import Floats
from wormdash.experiments.step import COLUMNS, Step, StepResult, Trace
from wormdash.model.quantity import number_text
from wormdash.model.rest import aib_voltage
from wormdash.model.strains import parse_strain

NEGATIVE_GLUTAMATE = (
    "The model lets low calcium take glutamate below zero, which no real concentration can do: "
    "read it as release that has shut off."
)
PEAK_HEADER = ("Strain", "Salt", "Signal", "Peak", "Change", "Peak at", "Half gone after")
_SIGNALS = {
    "ca_uM": ("Calcium", "µM"),
    "dag_uM": ("DAG", "µM"),
    "glu_mM": ("Glutamate", "mM"),
    "v_aib_mV": ("AIB voltage", "mV"),
}
_SINGLE = 2e-6  # relative error of the kernel's tanh and sigmoid, at two points, with room to spare
_DOUBLE = 1e-10  # relative error that a million steps can add up to
_SMALLEST = 1e-5  # µM, mM or mV: a change that is real, but of no interest
_LESSER = 0.05  # of the largest excursion: one the other way that is worth reporting too
_SLIGHT = 1  # mV


class Peak(NamedTuple):
    value: float
    change: float  # from the value just before the salt changed; under a stimulus, from rest
    time: float  # s after the salt changed; under a stimulus, from time 0
    half_time: float | None  # s from the peak until half the change is gone, if it is in time


def resolution(strain: str, trace: Trace, column: str) -> float:
    """The smallest change in a signal that counts. Rounding alone stays under it.

    The error of tanh is a share of calcium's level, and each later stage multiplies it by its gain.
    """
    p = parse_strain(strain).parameters
    signals = dict(zip(COLUMNS, trace.T, strict=True))
    ca = _SINGLE * np.abs(signals["ca_uM"]).max()
    glu = p["alpha_delta"] * ca
    if column == "v_aib_mV":
        # Where glutamate starts and where AIB peaks: elsewhere the curve may be far steeper.
        levels = signals["glu_mM"][[0, signals[column].argmin(), signals[column].argmax()]]
        passed_on = max(
            abs(aib_voltage(p, g + d) - aib_voltage(p, g)) for g in levels for d in (-glu, glu)
        )
        error = passed_on + _SINGLE * np.abs(signals[column] - p["v_rest"]).max()
    else:
        dag = p["beta_dag"] * min(signals["time_s"][-1], 1 / p["delta_dag"]) * ca
        error = {"ca_uM": ca, "dag_uM": dag, "glu_mM": glu}.get(column, 0)
    return float(max(_SMALLEST, error + _DOUBLE * np.abs(signals[column]).max()))


def peaks(result: StepResult, strain: str, column: str) -> list[list[Peak]]:
    """For each step, or for the whole of a stimulus: the largest rise and fall, earlier first.

    Neither is given if it could be rounding, nor the lesser if it is under a twentieth.
    """
    trace = result.traces[strain]
    time, salt, values = trace[:, 0], trace[:, 1], trace[:, COLUMNS.index(column)]
    least = resolution(strain, trace, column)
    found: list[list[Peak]] = []
    for part in np.split(np.arange(1, len(trace)), len(_parts(result.step))):
        before = part[0] - 1
        change = values[part] - values[before]
        # Until salt changes the circuit is at rest, even if rounding tips DAG over its threshold.
        salt_has_changed = (salt[: part[-1] + 1] != salt[0]).any()
        floor = max(least, _LESSER * np.abs(change).max())
        tops = [int((sign * change).argmax()) for sign in (1, -1) if (sign * change).max() >= floor]
        elapsed = time[part] - time[before]
        found.append(
            [_peak(elapsed, values[part], change, n) for n in sorted(tops) if salt_has_changed]
        )
    return found


def _peak(time: Floats, values: Floats, change: Floats, top: int) -> Peak:
    left = change[top:] / change[top]
    n = int(np.argmax(left <= 0.5))  # 0 if it never gets there
    half = np.interp(0.5, left[[n, n - 1]], time[top:][[n, n - 1]]) - time[top] if n else None
    return Peak(float(values[top]), float(change[top]), float(time[top]), half)


def _parts(step: Step) -> list[str]:
    steps = [f"{number_text(a)} → {number_text(b)} mM" for a, b in pairwise(step.salt)]
    return steps or ["stimulus"]


def peak_table(result: StepResult) -> Iterator[list[str]]:
    """The peaks in words, under PEAK_HEADER."""
    for strain in result.traces:
        found = {column: peaks(result, strain, column) for column in _SIGNALS}
        for n, part in enumerate(_parts(result.step)):
            for column, (signal, unit) in _SIGNALS.items():
                if not found[column][n]:
                    yield [strain, part, signal, "no response", "", "", ""]
                for peak in found[column][n]:
                    half = "not reached" if peak.half_time is None else f"{peak.half_time:.4g} s"
                    size = [f"{peak.value:.4g} {unit}", f"{peak.change:+.4g} {unit}"]
                    yield [strain, part, signal, *size, f"{peak.time:.4g} s", half]


def glutamate_goes_negative(result: StepResult) -> bool:
    return any(trace[:, COLUMNS.index("glu_mM")].min() < 0 for trace in result.traces.values())


def what_happens(result: StepResult, strain: str) -> str:
    """One sentence on calcium and AIB over the whole run, from the peaks in the table."""
    calcium, voltage = (
        [peak for part in peaks(result, strain, column) for peak in part]
        for column in ("ca_uM", "v_aib_mV")
    )
    # A stimulus has only its largest rise and fall, which tell nothing of the order of the others.
    ordered = not result.step.stimulus
    # On its way back to rest, AIB is neither excited nor inhibited.
    rest = result.traces[strain][0, COLUMNS.index("v_aib_mV")]
    away = [p for p in voltage if p.change * (p.value - rest) > 0]
    reach = [p.value - rest for p in away]
    notable = [r for r in reach if abs(r) >= _LESSER * max(map(abs, reach))]

    def moves(changes: list[float]) -> str:
        size = np.format_float_positional(max(map(abs, changes)), 2, False, False, "-")
        most = "up to " if len(changes) > 1 or not ordered else ""
        return f"{'rises' if changes[0] > 0 else 'falls'} by {most}{size} µM"

    def state(changes: list[float]) -> str:
        slightly = "slightly " if max(map(abs, changes)) < _SLIGHT else ""
        return slightly + ("excited" if changes[0] > 0 else "inhibited")

    if not calcium and not notable:
        return "Neither calcium nor AIB responds"
    joint, groups = _by_direction([p.change for p in calcium], ordered)
    first = joint.join(map(moves, groups)) or "does not respond"
    pause = "; " if len(groups) > 1 else ", and "
    joint, groups = _by_direction(notable, ordered)
    turns = " in turn" if joint == " and " and len(groups) > 1 else ""
    second = f"is {joint.join(map(state, groups))}{turns}" if groups else "does not respond"
    return f"Calcium {first}{pause}AIB {second}"


def _by_direction(changes: list[float], ordered: bool) -> tuple[str, list[list[float]]]:
    """The changes one way and the other, and the words that join them."""
    runs = [list(run) for _, run in groupby(changes, lambda change: change > 0)]
    if len(runs) > 2:
        return " and ", [[change for run in runs[n::2] for change in run] for n in (0, 1)]
    return ", then " if ordered else " and ", runs

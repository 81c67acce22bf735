"""The step response: hold the worm still, change the salt, and watch the circuit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, field_validator

from wormdash.engine import constants
from wormdash.errors import InputError
from wormdash.experiments.description import Description, Strains, declared, one_of, several
from wormdash.experiments.result import Result, Row
from wormdash.model.quantity import Quantity
from wormdash.model.rest import held, steady_state
from wormdash.model.strains import parse_strain

SALT = Quantity("salt", 50, "mM", 0, 1000, "Salt level")
STEP_DURATION = Quantity("duration", 60, "s", 0.1, 7200, "Duration")
BASAL = {"free": None, "low": False, "high": True}  # is basal glutamate held high?
MOST_LEVELS = 12
COLUMNS = ("time_s", "salt_mM", "cgmp_uM", "pkg_uM", "ca_uM", "dag_uM", "glu_mM", "v_aib_mV")

# (until this long after a change of salt in s, samples a second, steps a sample).
# Calcium peaks in seconds and DAG fades over minutes, so samples thin out.
_SAMPLING = ((10, 100, 10), (100, 10, 10), (math.inf, 1, 100))

Trace = NDArray[np.float64]  # (samples, COLUMNS); the first row is the rest before the step


class Step(Description):
    """The worm rests at the first salt level. The others follow from time 0, for equal times."""

    headline = ("strain", "salt")

    strain: Strains = ("wt",)
    salt: Annotated[tuple[float, ...], several("salt", SALT.check, repeats=True)] = Field(
        default=(50.0, 25.0),
        description="Levels in mM: rest at the first, then equal times at the others.",
    )
    duration: Annotated[float, BeforeValidator(STEP_DURATION.check)] = declared(STEP_DURATION)
    basal: Annotated[str, one_of("basal", BASAL)] = Field(
        default="free", description="Basal glutamate: free (set by DAG), or held low or high."
    )

    @field_validator("salt")
    @classmethod
    def _is_a_step(cls, levels: tuple[float, ...]) -> tuple[float, ...]:
        if not 2 <= len(levels) <= MOST_LEVELS:
            raise InputError(f"salt needs from 2 to {MOST_LEVELS} levels, as in 50,25.")
        return levels

    @property
    def protocol_line(self) -> str:
        levels = " → ".join(f"{level:g}" for level in self.salt)
        basal = "" if self.basal == "free" else f", basal glutamate held {self.basal}"
        return f"A simulated worm held still: salt {levels} mM, {self.duration:g} s{basal}."

    @property
    def hold(self) -> float:
        """Seconds at each level after the first."""
        return self.duration / (len(self.salt) - 1)


def respond(step: Step, strain: str) -> Trace:
    from wormdash.engine.clamp import hold  # numba is slow to import

    p, first, high = parse_strain(strain).parameters, step.salt[0], BASAL[step.basal]
    if high is not None:
        p = held(p, high)
    rest = steady_state(p, first)
    times, levels = [np.zeros(1)], [np.array([first])]
    states = [np.array([[*constants.start(p, rest, first), rest.glu]])]
    for index, level in enumerate(step.salt[1:]):
        for start, end, samples, steps in _stretches(step.hold):
            circuit = constants.circuit(p, first, (end - start) / samples / steps)
            states.append(np.empty((samples, 6)))
            hold(states[-2][-1], level - first, circuit, steps, states[-1])
            times.append(index * step.hold + np.linspace(start, end, samples + 1)[1:])
            levels.append(np.full(samples, level))
    cgmp, gap, ca, dag, v, glu = np.concatenate(states).T
    time, salt, cgmp = np.concatenate(times).round(9), np.concatenate(levels), cgmp + rest.cgmp
    return np.column_stack([time, salt, cgmp, cgmp - gap, ca, dag, glu, v + p["v_rest"]])


def _stretches(length: float) -> Iterator[tuple[float, float, int, int]]:
    start = 0.0
    for until, rate, steps in _SAMPLING:
        end = min(until, length)
        if end - start > 1e-6:
            yield start, end, max(1, round((end - start) * rate)), steps
        start = end


@dataclass(frozen=True, eq=False)
class StepResult(Result):
    step: Step
    traces: dict[str, Trace]  # by strain

    def rows(self) -> list[Row]:
        return [
            dict(zip(COLUMNS, sample, strict=True)) | {"strain": strain}
            for strain, trace in self.traces.items()
            for sample in trace.tolist()
        ]

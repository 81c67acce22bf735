"""The step response: hold the worm still, change the salt, and watch the circuit."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from wormdash.arrays import Floats
from wormdash.engine import constants
from wormdash.errors import InputError
from wormdash.experiments.description import Description, Strains, declared, one_of, several
from wormdash.experiments.result import Result, Row
from wormdash.experiments.stimulus import (
    CLOSEST,
    SALT,
    SECONDS,
    between_0_and,
    in_words,
    read_stimulus,
)
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.rest import held, steady_state
from wormdash.model.series import Pairs, pairs_text
from wormdash.model.strains import parse_strain

STEP_DURATION = Quantity("duration", 60, "s", 0.1, SECONDS.high, "Duration")
BASAL = {"free": None, "low": False, "high": True}  # is basal glutamate held high?
MOST_LEVELS = 12
COLUMNS = ("time_s", "salt_mM", "cgmp_uM", "pkg_uM", "ca_uM", "dag_uM", "glu_mM", "v_aib_mV")

# (until this long after a change of salt in s, samples a second, steps a sample).
# Calcium peaks in seconds and DAG fades over minutes, so samples thin out.
_SAMPLING = ((10, 100, 10), (100, 10, 10), (math.inf, 1, 100))
# After each point of a stimulus. There may be hundreds, so the shortest steps end sooner.
_STIMULUS_SAMPLING = ((1, 100, 10), (10, 100, 2), *_SAMPLING[1:])
_MOST_SAMPLES = 30_000  # about as many as the longest sequence of levels has

Trace = Floats  # (samples, COLUMNS); the first row is the rest before the step


def _levels(value: Any) -> Any:
    """A stimulus has no levels, which links, JSON and Python each spell in their own way."""
    if isinstance(value, str | list | tuple) and not value:
        return ()
    read: Any = several("salt", SALT.check, repeats=True).func
    return read(value)


class Step(Description):
    """The worm rests at the first salt level. The others follow from time 0, for equal times.

    Or salt follows a `stimulus`: the worm rests at its first level, and its last level is held.

    >>> trace = wd.run(wd.Step(salt=[50, 25], duration=60)).to_frame()
    >>> print(f"Calcium peaks at {trace.ca_uM.max():.2f} µM")
    Calcium peaks at 0.89 µM
    """

    headline = ("strain", "salt", "stimulus")

    strain: Strains = ("wt",)
    salt: Annotated[tuple[float, ...], BeforeValidator(_levels)] = Field(
        default=(50.0, 25.0),
        description="Levels in mM: rest at the first, then equal times at the others.",
    )
    stimulus: Annotated[str, BeforeValidator(lambda v: pairs_text(read_stimulus(v)))] = Field(
        default="",
        description="In place of salt: seconds:salt points joined by straight lines, as in "
        "0:50,10:50,70:25. The default duration grows to hold them.",
    )
    duration: Annotated[float, BeforeValidator(STEP_DURATION.check)] = declared(STEP_DURATION)
    basal: Annotated[str, one_of("basal", BASAL)] = Field(
        default="free", description="Basal glutamate: free (set by DAG), or held low or high."
    )

    @classmethod
    def implied(cls, values: Mapping[str, Any]) -> Mapping[str, Any]:
        points = read_stimulus(values.get("stimulus"))
        return {"salt": (), "duration": max(STEP_DURATION.default, points[-1][0])} if points else {}

    @model_validator(mode="after")
    def _has_one_course(self) -> Self:
        if self.stimulus and self.salt:
            raise InputError("Give salt or stimulus, not both: each sets the salt over time.")
        if not self.stimulus and not 2 <= len(self.salt) <= MOST_LEVELS:
            raise InputError(f"salt needs from 2 to {MOST_LEVELS} levels, as in 50,25.")
        return self

    def essentials(self) -> dict[str, Any]:
        unused = "salt" if self.stimulus else "stimulus"
        return {name: value for name, value in super().essentials().items() if name != unused}

    def replace(self, **changes: Any) -> Self:
        """New levels take the place of a stimulus, and a new stimulus that of the levels."""
        kept = self.essentials()
        if read_stimulus(changes.get("stimulus")):
            kept.pop("salt", None)
        if "salt" in changes and _levels(changes["salt"]):
            kept.pop("stimulus", None)
        return type(self)(**kept | changes)

    @property
    def points(self) -> Pairs:
        return read_stimulus(self.stimulus)

    @property
    def resting_salt(self) -> float:
        return self.points[0][1] if self.stimulus else self.salt[0]

    @property
    def hold(self) -> float:
        """Seconds at each level after the first."""
        return self.duration / max(1, len(self.salt) - 1)

    @property
    def lines(self) -> list[tuple[tuple[float, float], tuple[float, float]]]:
        """The salt from time 0 to the end, as the (seconds, salt) ends of straight lines."""
        if self.stimulus:
            return list(pairwise(between_0_and(self.duration, self.points)))
        levels = enumerate(self.salt[1:])
        return [((n * self.hold, salt), ((n + 1) * self.hold, salt)) for n, salt in levels]

    @property
    def cut_short(self) -> str:
        """A warning, if the run ends before the stimulus does."""
        if not self.stimulus or (end := self.points[-1][0]) <= self.duration:
            return ""
        return (
            f"The stimulus lasts {number_text(end)} s, and only its first "
            f"{number_text(self.duration)} s are run."
        )

    @property
    def protocol_line(self) -> str:
        levels = " → ".join(map(number_text, self.salt))
        salt = f"{in_words(self.points)}; run for" if self.stimulus else f"{levels} mM,"
        basal = "" if self.basal == "free" else f", basal glutamate held {self.basal}"
        line = f"A simulated worm held still: salt {salt} {self.duration:g} s{basal}."
        return f"{line} {self.cut_short}".strip()


class _Stretch(NamedTuple):
    """Evenly spaced samples along one straight line of salt."""

    times: Floats  # s
    seconds: float  # its length
    first: float  # mM
    last: float
    steps: int  # a sample


def respond(step: Step, strain: str) -> Trace:
    """Good to 1% of each signal's swing, but for glutamate and AIB just as DAG crosses its
    threshold. It is not all in double precision: `peaks.resolution` bounds the rounding."""
    from wormdash.engine.clamp import hold, ramp  # numba is slow to import

    p, resting, high = parse_strain(strain).parameters, step.resting_salt, BASAL[step.basal]
    if high is not None:
        p = held(p, high)
    rest = steady_state(p, resting)
    times, levels = [np.zeros(1)], [np.array([resting])]
    states = [np.array([[*constants.start(p, rest, resting), rest.glu]])]
    for at, seconds, first, last, steps in _ramps(step) if step.stimulus else _holds(step):
        circuit = constants.circuit(p, resting, seconds / len(at) / steps)
        state, samples = states[-1][-1], np.empty((len(at), 6))  # (sample, signal)
        if step.stimulus:
            ramp(state, first - resting, last - resting, circuit, steps, samples)
        else:
            hold(state, first - resting, circuit, steps, samples)
        states.append(samples)
        times.append(at)
        levels.append(np.linspace(first, last, len(at) + 1)[1:])
    cgmp, gap, ca, dag, v, glu = np.concatenate(states).T
    time, salt, cgmp = np.concatenate(times).round(9), np.concatenate(levels), cgmp + rest.cgmp
    return np.column_stack([time, salt, cgmp, cgmp - gap, ca, dag, glu, v + p["v_rest"]])


def _holds(step: Step) -> Iterator[_Stretch]:
    for (began, salt), _ in step.lines:
        for start, end, samples, steps in _spans(step.hold, _SAMPLING, 1e-6):
            times = began + np.linspace(start, end, samples + 1)[1:]
            yield _Stretch(times, end - start, salt, salt, steps)


def _ramps(step: Step) -> Iterator[_Stretch]:
    """Every point of the stimulus ends a step and a sample, so no pulse is too brief to count."""
    spans = [
        (line, span)
        for line in step.lines
        for span in _spans(line[1][0] - line[0][0], _STIMULUS_SAMPLING, CLOSEST / 10)
    ]
    thinning = math.ceil(sum(span[2] for _, span in spans) / _MOST_SAMPLES)
    for ((began, was), (ended, becomes)), (start, end, samples, steps) in spans:
        first, last = np.interp([start, end], [0, ended - began], [was, becomes]).tolist()
        kept = math.ceil(samples / thinning)
        times = began + np.linspace(start, end, kept + 1)[1:]
        yield _Stretch(times, end - start, first, last, math.ceil(steps * samples / kept))


def _spans(
    length: float, sampling: tuple[tuple[float, int, int], ...], shortest: float
) -> Iterator[tuple[float, float, int, int]]:
    """The start, end, samples and steps a sample of each part of `length` seconds."""
    start = 0.0
    for until, rate, steps in sampling:
        end = min(until, length)
        if end - start > shortest:
            yield start, end, max(1, round((end - start) * rate)), steps
        start = end


@dataclass(frozen=True, eq=False, repr=False)
class StepResult(Result):
    step: Step
    traces: dict[str, Trace]  # by strain

    def rows(self) -> list[Row]:
        return [
            dict(zip(COLUMNS, sample, strict=True)) | {"strain": strain}
            for strain, trace in self.traces.items()
            for sample in trace.tolist()
        ]

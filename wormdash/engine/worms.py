"""Run a batch of worms through the kernel, in ordinary units."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from wormdash.arrays import Floats
from wormdash.engine import constants
from wormdash.engine.history import state_after
from wormdash.engine.packs import empty_packs
from wormdash.model.parameters import WILD_TYPE, steers
from wormdash.model.rest import resting_cgmp
from wormdash.model.series import Pairs
from wormdash.plates.fields import Formula, SaltField
from wormdash.version import ENGINE_VERSION

SHORT_STEP = 0.05  # s
LONG_STEP = 0.25  # s


class Places(NamedTuple):
    """Sampled paths without the circuit. `t` has shape (samples,); the others (worms, samples)."""

    t: Floats  # s
    x: Floats  # cm
    y: Floats  # cm
    salt: Floats  # mM


class Tracks(NamedTuple):
    """Sampled paths, with the circuit's signals."""

    t: Floats  # s
    x: Floats  # cm
    y: Floats  # cm
    salt: Floats  # mM
    cgmp: Floats  # µM
    pkg: Floats  # µM
    ca: Floats  # µM
    dag: Floats  # µM
    glu: Floats  # mM
    v_aib: Floats  # mV

    def __repr__(self) -> str:
        return (
            f"<Tracks: {len(self.x):,} worms at {len(self.t):,} times; {', '.join(self._fields)}>"
        )


class Setup(NamedTuple):
    parameters: Mapping[str, float]
    field: SaltField
    cultivation: float  # mM
    history: Pairs  # (mM, s) of each stage before the plate
    duration: float  # s
    trap_radius: float  # cm
    per_plate: int
    seed: int


def engine_version(p: Mapping[str, float]) -> str:
    """The version that names this worm's numbers. Release 1.1.0 let a worm steer fully although
    its calcium was saturated or released no glutamate. The worms that were corrected get a suffix,
    so that stored results of all others stay valid."""
    corrected = p["gamma"] != p["delta_pkg"] or p["alpha_delta"] != WILD_TYPE["alpha_delta"]
    return f"{ENGINE_VERSION}b" if steers(p) and corrected else ENGINE_VERSION


def longest_step(setup: Setup) -> float:
    """The long step is for a worm that does little in it. The paper's worm on a formula's plate
    always takes the short one, since links promise its numbers."""
    p = setup.parameters
    gentle = (
        max(p["omega_low"], p["omega_high"]) <= 0.2  # 1/s
        and p["speed"] <= 0.03  # cm/s
        and max(abs(p["steer_high"]), abs(p["steer_low"])) <= 30  # °/mm
    )
    promised = isinstance(setup.field, Formula) and not steers(p)
    return LONG_STEP if gentle and not promised else SHORT_STEP


def places(setup: Setup, worms: range, samples: int = 1) -> Places:
    """Where `worms` are, numbered plate after plate. One sample is just the end."""
    return _run(setup, worms, samples, signals=False)[0]


def crawl(setup: Setup, worms: range, samples: int = 1) -> Tracks:
    """The same paths, with the circuit's signals along them."""
    path, (cgmp, gap, ca, dag, glu, v) = _run(setup, worms, samples, signals=True)
    cgmp += resting_cgmp(setup.parameters, setup.field.background)
    return Tracks(*path, cgmp, cgmp - gap, ca, dag, glu, v + setup.parameters["v_rest"])


def _run(setup: Setup, worms: range, samples: int, signals: bool) -> tuple[Places, list[Any]]:
    from wormdash.engine import kernel, local_salt  # numba is slow to import

    p, field, background = setup.parameters, setup.field, setup.field.background
    steps = math.ceil(setup.duration / longest_step(setup))
    step = setup.duration / steps
    sampled = np.unique(np.linspace(steps, 0, samples).round().astype(np.int64))
    columns = len(kernel.PLACE + kernel.SIGNALS if signals else kernel.PLACE)
    recorded = np.empty((len(sampled), len(worms), columns), np.float32)
    kernel.crawl(
        *empty_packs(len(worms)),
        setup.seed,
        worms.start,
        setup.per_plate,
        _single(constants.start(p, state_after(p, setup.cultivation, setup.history), background)),
        _single(constants.salt(field)),
        local_salt.cells_of(field),
        _single(constants.circuit(p, background, step)),
        _single(constants.steering(p, background, step)),
        _single(constants.motion(p, field.dish, setup.trap_radius, step)),
        sampled,
        recorded,
    )
    x, y, salt, *others = recorded.T.astype(float)  # each is (worm, sample)
    times = sampled * setup.duration / steps
    return Places(times, x, y, np.maximum(salt + background, 0.0)), others


def _single(values: Any) -> Any:
    return values._make(np.array(values, np.float32))

"""What the model predicts for every wild type that a control can be, with every lesion.

It depends on the protocol and the cultivations alone, so all strains, and all files, share its
runs. A wild type is the paper's with two parameters changed: `omega_high` sets the strength of its
preference and `theta` its bias. Coarse grids are simulated, and read between their nodes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wormdash.experiments.assay import Assay
from wormdash.experiments.pieces import pieces_of
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Stages
from wormdash.inference.lesions import LESIONS
from wormdash.inference.preferences import Preference, predict
from wormdash.model.parameters import WILD_TYPE
from wormdash.model.strains import Strain

Array = NDArray[np.float64]

THETAS = np.array(
    [-3, -2.5, -2, -1.6, -1.3, -1, -0.8, -0.6, -0.45, -0.3, -0.15,
     0, 0.15, 0.3, 0.45, 0.6, 0.8, 1, 1.25, 1.5]
)  # fmt: skip
STRENGTHS = 17  # of the wild type's preference
_STEPS = 3  # from one rung of a ladder to the next

_GENTLE, _BRISK = (0.035, 0.045, 0.06, 0.09, 0.15), (0.3, 0.7, 2.0, 50.3)  # omega_high, 1/s
_STRONG = 0.85  # an index that needs no brisker turning
# Steady DAG production only shifts DAG against theta, so this one wide row gives both DAG lesions.
_WILD_THETAS = (-60, -14, -10, -7, -5, -3, -2, -1, -0.4, 0, 0.4, 0.8, 1.5, 3, 5, 7, 10, 14, 60)
# A lesion that shrinks DAG's swings leaves theta's sign to decide, so it needs nodes close to 0.
_SHARP, _SMOOTH = (-3, -1.3, -0.3, 0, 0.3, 1.5), (-3, -1, 0.3, 1.5)
_THETA_NODES = {
    "sensing": _SHARP,
    "memory": _SHARP,
    "inhibitory": _SMOOTH,
    "excitatory": _SMOOTH,
    "movement": _SMOOTH,
}
_NODES = len(_WILD_THETAS) + sum(len(t) * len(LESIONS[k].ladder) for k, t in _THETA_NODES.items())


class Sheet(NamedTuple):
    """Arrays of shape (wild types, rungs, cultivations). Rung 0 is the wild type itself."""

    values: Array  # (rungs,): the parameter's
    ci: Array
    variance: Array
    at_start: Array


@dataclass(frozen=True, eq=False)
class Atlas:
    cultivations: tuple[float, ...]
    omegas: Array  # (STRENGTHS,)
    sheets: Mapping[str, Sheet]  # by lesion, for those with a ladder

    @property
    def wild(self) -> Sheet:
        return Sheet(np.zeros(1), *(values[:, :1] for values in self.sheets["dag-up"][1:]))

    def wild_type(self, n: int) -> Strain:
        omega, theta = self.omegas[n // len(THETAS)], THETAS[n % len(THETAS)]
        edits = {"omega_high": float(f"{omega:.2g}"), "theta": float(theta)}
        return Strain(edits=tuple((k, v) for k, v in edits.items() if v != WILD_TYPE[k]))

    def columns(self, cultivations: Sequence[float]) -> list[int]:
        return [self.cultivations.index(salt) for salt in cultivations]


def _sampled(protocol: Protocol, cultivations: int, times: int = 1) -> Protocol:
    """A node gets two fifths of an assay's worms; past five cultivations fewer, to bound work."""
    worms = protocol.worms * protocol.plates * 2 // max(cultivations, 5)
    return protocol.alone().replace(worms=min(max(worms, 32) * times, 10**6), plates=1)


def worms_needed(protocol: Protocol, cultivations: int) -> int:
    """About as many as `draw_atlas` runs, for a progress bar."""
    return 3 * (_NODES + len(_WILD_THETAS)) * cultivations * _sampled(protocol, cultivations).worms


def pieces_needed(protocol: Protocol, cultivations: int) -> int:
    sample = Assay(**_sampled(protocol, cultivations).protocol)
    return 3 * _NODES * cultivations * len(list(pieces_of(sample)))


def draw_atlas(
    protocol: Protocol, cultivations: tuple[float, ...], denominator: str, plate_size: float
) -> Stages[Atlas]:
    nodes, omegas = yield from _turning_rates(protocol)
    few, many = (_sampled(protocol, len(cultivations), times) for times in (1, 2))

    def run(omega: float, theta: float, size: Protocol, **edit: float) -> tuple[str, Protocol]:
        return str(Strain().edited(omega_high=omega, theta=theta, **edit)), size

    runs = [run(omega, theta, many) for omega in nodes for theta in _WILD_THETAS]
    for name, thetas in _THETA_NODES.items():
        edits = [{LESIONS[name].parameter: value} for value in LESIONS[name].ladder]
        runs += [run(o, theta, few, **edit) for o in nodes for theta in thetas for edit in edits]
    found = iter((yield from predict(runs, cultivations, denominator, plate_size)))

    def take(*shape: int) -> Array:
        """The next runs, as (index, variance and share at the start, *shape, cultivations)."""
        some: list[Preference] = [next(found) for _ in range(int(np.prod(shape)))]
        stacked = np.array([(p.ci, p.variance, p.at_start) for p in some])
        return np.moveaxis(stacked, 1, 0).reshape(3, *shape, -1)

    by_strength = _weights(np.linspace(0, 2, STRENGTHS), range(3))
    wild = _read(take(3, len(_WILD_THETAS)), by_strength, 1)
    sheets = {}
    for name, lesion in LESIONS.items():
        if not lesion.ladder:
            continue
        rungs = np.array([WILD_TYPE[lesion.parameter], *lesion.ladder])
        places = np.linspace(0, len(rungs) - 1, (len(rungs) - 1) * _STEPS + 1)
        if name in _THETA_NODES:
            thetas = _THETA_NODES[name]
            coarse = _read(take(3, len(thetas), len(lesion.ladder)), by_strength, 1)
            sound = _read(wild, _weights(THETAS, _WILD_THETAS), 2)[:, :, :, None]
            ladder = np.concatenate([sound, _read(coarse, _weights(THETAS, thetas), 2)], axis=3)
            fine = _read(ladder, _weights(places, range(len(rungs))), 3)
            values = np.exp(np.interp(places, range(len(rungs)), np.log(rungs)))
        else:
            values = np.interp(places, range(len(rungs)), rungs)
            shifted = THETAS[:, None] - values / WILD_TYPE["delta_dag"]
            fine = _read(wild, _weights(shifted.ravel(), _WILD_THETAS), 2)
        sheets[name] = Sheet(values, *fine.reshape(3, STRENGTHS * len(THETAS), len(values), -1))
    return Atlas(cultivations, omegas, sheets)


def _turning_rates(protocol: Protocol) -> Stages[tuple[list[float], Array]]:
    """Three rates that give a weak, a middling and a full preference under this protocol, and the
    rates at even steps of preference between them. A short assay needs brisker turning."""
    rates: list[float] = []
    strengths: list[float] = []
    for more in (_GENTLE, _BRISK):
        runs = [(f"omega_high={rate}", _sampled(protocol, 2, times=2)) for rate in more]
        found = yield from predict(runs, (25.0, 100.0), "moved", 100)
        rates += more
        strengths += [abs(each.ci[1] - each.ci[0]) / 2 for each in found]
        if max(strengths) >= _STRONG:
            break
    # Never falling, and never level, so that it can be read backward.
    rising = np.maximum.accumulate(strengths) + np.arange(len(rates)) * 1e-6
    top = max(int(np.argmax(rising >= 0.97 * rising[-1])), 2)
    middle = 1 + int(np.abs(rising[1:top] - (rising[0] + rising[top]) / 2).argmin())
    even = np.interp(np.linspace(0, 2, STRENGTHS), range(3), rising[[0, middle, top]])
    return [rates[n] for n in (0, middle, top)], np.exp(np.interp(even, rising, np.log(rates)))


def _weights(places: Array, nodes: Sequence[float]) -> Array:
    """(places, nodes): linear interpolation as a matrix."""
    return np.array([np.interp(places, nodes, unit) for unit in np.eye(len(nodes))]).T


def _read(table: Array, weights: Array, axis: int) -> Array:
    """Interpolate a table from `take` along an axis. Variances add with the squared weights."""
    parts = [
        np.moveaxis(np.tensordot(weights**power, values, (1, axis - 1)), 0, axis - 1)
        for values, power in zip(table, (1, 2, 1), strict=True)
    ]
    return np.array(parts)

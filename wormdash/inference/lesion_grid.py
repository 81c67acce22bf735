"""What the model predicts for the wild types that a control can be, and for their lesions.

A wild type is the paper's with two parameters changed: `omega_high` sets the strength of its
preference and `theta` its bias. All wild types are run first, on a coarse grid that is read between
its nodes. Lesions are then run only at the nodes near the fit to a control. The nodes are fixed, so
strains, conditions and files with like controls share their runs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wormdash.arrays import Floats
from wormdash.experiments.assay import Assay
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Stages, together
from wormdash.inference.lesions import LESIONS, RESPONSE
from wormdash.inference.preferences import predict
from wormdash.model.parameters import WILD_TYPE
from wormdash.model.strains import Strain

THETAS = np.array(
    [-3, -2.5, -2, -1.6, -1.3, -1, -0.8, -0.6, -0.45, -0.3, -0.15,
     0, 0.15, 0.3, 0.45, 0.6, 0.8, 1, 1.25, 1.5]
)  # fmt: skip
STRENGTHS = 17  # of the wild type's preference; wild types are numbered by strength, then theta
_LESION_STRENGTHS = np.array([1, 4, 8, 12, 16])  # those at which lesions may be run
_STEPS = 3  # from one rung of a ladder to the next
_NEAR = 0.15  # the share of the fit that must fall to a node of theta for it to be run

_GENTLE, _BRISK = (0.035, 0.045, 0.06, 0.09, 0.15), (0.3, 0.7, 2.0, 50.3)  # omega_high, 1/s
_STRONG = 0.85  # an index that needs no brisker turning
_WILD_THETAS = (-3, -2, -1, -0.4, 0, 0.4, 0.8, 1.5)
# Steady DAG production only shifts DAG against theta, so a wider row gives both DAG lesions.
_BELOW, _ABOVE = (-60, -14, -10, -7, -5), (3, 5, 7, 10, 14, 60)
# A lesion that shrinks DAG's swings leaves theta's sign to decide, so it needs nodes close to 0.
_SHARP, _SMOOTH = (-3, -1.3, -0.3, 0, 0.3, 1.5), (-3, -1, 0.3, 1.5)
_THETA_NODES = {
    "sensing": _SHARP,
    "memory": _SHARP,
    "inhibitory": _SMOOTH,
    "excitatory": _SMOOTH,
    "movement": _SMOOTH,
}


class Ladder(NamedTuple):
    """Arrays of shape (wild types, rungs, cultivations). Rung 0 is the wild type itself."""

    values: Floats  # (rungs,): the parameter's
    ci: Floats
    variance: Floats
    at_start: Floats


class Runs(NamedTuple):
    """How model strains are run and scored for one lab."""

    protocol: Protocol
    cultivations: tuple[float, ...]
    denominator: str
    plate_size: float

    def table(self, edits: Sequence[dict[str, float]], *shape: int) -> Stages[Floats]:
        """(index, variance and share at the start; *shape; cultivations)"""
        sample = sampled(self.protocol, len(self.cultivations))
        runs = [(str(Strain().edited(**each)), sample) for each in edits]
        found = yield from predict(runs, self.cultivations, self.denominator, self.plate_size)
        stacked = np.array([(p.ci, p.variance, p.at_start) for p in found])
        return np.moveaxis(stacked, 1, 0).reshape(3, *shape, -1)


@dataclass(frozen=True, eq=False)
class WildTypes:
    runs: Runs
    omegas: Floats  # (STRENGTHS,)
    strengths: Floats  # (STRENGTHS,): the mean size of the index at 25 and 100 mM
    table: Floats  # (3, STRENGTHS, _WILD_THETAS, cultivations)
    ladder: Ladder  # of one rung

    def strain(self, n: int, share: float = 1) -> Strain:
        """Wild type `n`, turning so that it keeps this share of its preference."""
        strengths, omegas = [0, *self.strengths], np.log([WILD_TYPE["omega_low"], *self.omegas])
        omega = np.exp(np.interp(share * self.strengths[n // len(THETAS)], strengths, omegas))
        edits = {"omega_high": float(f"{omega:.2g}"), "theta": float(THETAS[n % len(THETAS)])}
        return Strain(edits=tuple((k, v) for k, v in edits.items() if v != WILD_TYPE[k]))

    def columns(self, cultivations: Sequence[float]) -> list[int]:
        return [self.runs.cultivations.index(salt) for salt in cultivations]


def sampled(protocol: Protocol, cultivations: int, times: int = 1) -> Protocol:
    """A node gets two fifths of an assay's worms; past five cultivations fewer, to bound work."""
    worms = protocol.worms * protocol.plates * 2 // max(cultivations, 5)
    return protocol.alone().replace(worms=min(max(worms, 32) * times, 10**6), plates=1)


def usual_assays(protocol: Protocol, cultivations: int) -> list[Assay]:
    """About as much work as one control needs, with two nodes of theta; for a progress bar."""
    rungs = sum(len(LESIONS[name].ladder) for name in _THETA_NODES)
    strains = 3 * len(_WILD_THETAS) + len(_BELOW + _ABOVE) + 2 * rungs
    return [Assay(**sampled(protocol, cultivations).protocol)] * (strains * cultivations + 20)


def run_wild_types(runs: Runs) -> Stages[WildTypes]:
    nodes, omegas, strengths = yield from _turning_rates(runs.protocol)
    edits = [{"omega_high": omega, "theta": theta} for omega in nodes for theta in _WILD_THETAS]
    coarse = yield from runs.table(edits, len(nodes), len(_WILD_THETAS))
    table = _read(coarse, _weights(np.linspace(0, 2, STRENGTHS), range(3)), 1)
    ladder = _ladder(np.zeros(1), _read(table, _weights(THETAS, _WILD_THETAS), 2))
    return WildTypes(runs, omegas, strengths, table, ladder)


def run_lesions(wild: WildTypes, weights: Floats) -> Stages[dict[str, Ladder]]:
    """Each lesion's ladder, given the probability of each wild type. They are run at one strength
    of preference, and scaled to the others."""
    fit = weights.reshape(STRENGTHS, len(THETAS))
    centre = fit.sum(axis=1) @ np.arange(STRENGTHS)
    node = int(_LESION_STRENGTHS[np.abs(_LESION_STRENGTHS - centre).argmin()])
    omega = float(f"{wild.omegas[node]:.3g}")

    def run(edits: Sequence[dict[str, float]], *shape: int) -> Stages[Floats]:
        """(3, STRENGTHS, *shape, cultivations)"""
        table = yield from wild.runs.table([{"omega_high": omega} | e for e in edits], *shape)
        scaled = np.repeat(table[:, None], STRENGTHS, axis=1)
        scaled[0] = np.multiply.outer(wild.strengths / wild.strengths[node], table[0]).clip(-1, 1)
        return scaled

    def by_rungs(name: str) -> Stages[dict[str, Ladder]]:
        lesion, nodes = LESIONS[name], _THETA_NODES[name]
        shares = fit.sum(axis=0) @ _weights(THETAS, nodes)
        near = [theta for theta, share in zip(nodes, shares, strict=True) if share >= _NEAR]
        edits = [{"theta": t, lesion.parameter: value} for t in near for value in lesion.ladder]
        lesioned = _read(
            (yield from run(edits, len(near), len(lesion.ladder))), _weights(THETAS, near), 2
        )
        sound = _read(wild.table, _weights(THETAS, _WILD_THETAS), 2)[:, :, :, None]
        rungs = np.log([WILD_TYPE[lesion.parameter], *lesion.ladder])
        table = np.concatenate([sound, lesioned], axis=3)
        steps = _between(len(rungs))
        return {name: _ladder(np.exp(steps @ rungs), _read(table, steps, 3))}

    def by_theta() -> Stages[dict[str, Ladder]]:
        outer = yield from run(
            [{"theta": theta} for theta in _BELOW + _ABOVE], len(_BELOW + _ABOVE)
        )
        below, above = np.split(outer, [len(_BELOW)], axis=2)
        row, ladders = np.concatenate([below, wild.table, above], axis=2), {}
        for name in ("dag-up", "dag-down"):
            rungs = np.array([WILD_TYPE["alpha_dag"], *LESIONS[name].ladder])
            values = _between(len(rungs)) @ rungs
            shifted = THETAS[:, None] - values / WILD_TYPE["delta_dag"]
            read = _weights(shifted.ravel(), _BELOW + _WILD_THETAS + _ABOVE)
            ladders[name] = _ladder(values, _read(row, read, 2))
        return ladders

    found = yield from together([by_theta(), *map(by_rungs, _THETA_NODES)])
    return {RESPONSE: _weakened(wild.ladder)} | {k: v for own in found for k, v in own.items()}


def _weakened(wild: Ladder) -> Ladder:
    """Every index shrinks alike, which needs no run."""
    shares = np.array([1, *LESIONS[RESPONSE].ladder])
    shares = _between(len(shares)) @ shares
    each = shares[:, None]
    return Ladder(
        shares, each * wild.ci, each**2 * wild.variance, np.ones_like(each) * wild.at_start
    )


def _ladder(values: Floats, table: Floats) -> Ladder:
    return Ladder(values, *table.reshape(3, STRENGTHS * len(THETAS), len(values), -1))


def _turning_rates(protocol: Protocol) -> Stages[tuple[list[float], Floats, Floats]]:
    """Three rates that give a weak, a middling and a full preference under this protocol; then the
    rates at even steps between them, and their preferences. A short assay needs brisker turning."""
    rates: list[float] = []
    strengths: list[float] = []
    for more in (_GENTLE, _BRISK):
        runs = [(f"omega_high={rate}", sampled(protocol, 2, times=2)) for rate in more]
        found = yield from predict(runs, (25.0, 100.0), "moved", 100)
        rates += more
        strengths += [abs(each.ci[1] - each.ci[0]) / 2 for each in found]
        if max(strengths) >= _STRONG:
            break
    # Never 0, never falling and never level, so that it can be read backward.
    rising = np.maximum.accumulate(strengths) + np.arange(1, len(rates) + 1) * 1e-6
    top = max(int(np.argmax(rising >= 0.97 * rising[-1])), 2)
    middle = 1 + int(np.abs(rising[1:top] - (rising[0] + rising[top]) / 2).argmin())
    even = np.interp(np.linspace(0, 2, STRENGTHS), range(3), rising[[0, middle, top]])
    omegas = np.exp(np.interp(even, rising, np.log(rates)))
    return [rates[n] for n in (0, middle, top)], omegas, even


def _between(rungs: int) -> Floats:
    """The weights that put steps between the rungs of a ladder."""
    return _weights(np.linspace(0, rungs - 1, (rungs - 1) * _STEPS + 1), range(rungs))


def _weights(places: Floats, nodes: Sequence[float]) -> Floats:
    """(places, nodes): linear interpolation as a matrix."""
    return np.array([np.interp(places, nodes, unit) for unit in np.eye(len(nodes))]).T


def _read(table: Floats, weights: Floats, axis: int) -> Floats:
    """Interpolate a table along an axis. Variances add with the squared weights."""
    parts = [
        np.moveaxis(np.tensordot(weights**power, values, (1, axis - 1)), 0, axis - 1)
        for values, power in zip(table, (1, 2, 1), strict=True)
    ]
    return np.array(parts)

"""Simulated counts that look like a lab's: an imperfect control, days, and plates that stray."""

import random
from collections.abc import Mapping, Sequence

from wormdash.experiments.assay import Assay
from wormdash.experiments.description import USUAL_CULTIVATIONS
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import Stages
from wormdash.inference.measured import MeasuredPlate

# Each name says that it is simulated, since a name is all that travels with an exported row.
EXAMPLE = {
    "simulated control": "wt",
    "simulated mutant A": "pkc-1-lf",
    "simulated mutant B": "exc-lf",
    "simulated mutant C": "inh-lf",
    "simulated mutant D": "tau=0.15",  # a change that does not show
}
_DAYS, _PLATES_A_DAY = 3, 2
_SEED = 2024  # not the default, or the model would meet the very same worms
_DAY_SPREAD, _PLATE_SPREAD = 0.05, 0.08  # in index


def example_plates(protocol: Protocol) -> Stages[list[MeasuredPlate]]:
    """Under this protocol. The shorter the assay, the more a worm must turn to get anywhere."""
    turning = 0.06 if protocol.duration >= 1800 else 0.1 if protocol.duration >= 900 else 0.35
    strains = {name: f"{s}+omega_high={turning}+theta=-0.4" for name, s in EXAMPLE.items()}
    sized = protocol.alone().replace(worms=100, plates=_DAYS * _PLATES_A_DAY)
    plates = yield from simulated_plates(strains, sized.replace(seed=_SEED))
    draw = random.Random(_SEED)
    shifts = {(d, s): draw.gauss(0, _DAY_SPREAD) for d in range(_DAYS) for s in USUAL_CULTIVATIONS}
    rough = []
    for n, plate in enumerate(plates):
        day = n // _PLATES_A_DAY % _DAYS
        shift = shifts[day, plate.cultivation or 0] + draw.gauss(0, _PLATE_SPREAD)
        rough.append(_strayed(plate, shift, draw.uniform(0.7, 1.4), f"2026-03-{9 + 2 * day:02}"))
    return rough


def _strayed(plate: MeasuredPlate, shift: float, size: float, day: str) -> MeasuredPlate:
    counts = (plate.n_high, plate.n_low, plate.n_start, plate.n_total)
    high, low, start, total = (int(size * (count or 0)) for count in counts)
    moved = total - start
    changed = max(-high, min(low, round(shift * moved / 2)))  # worms that take the other side
    high, low = high + changed, low - changed
    ci = (high - low) / moved if moved else 0.0
    return MeasuredPlate(
        plate.strain, plate.cultivation, ci, high, low, start, total, moved, day=day
    )


def simulated_plates(
    strains: Mapping[str, str],
    protocol: Protocol,
    cultivations: Sequence[float] = USUAL_CULTIVATIONS,
) -> Stages[list[MeasuredPlate]]:
    """Plates of each model strain under its label. As in a lab, no two conditions share worms."""
    conditions = [(label, salt) for label in strains for salt in cultivations]
    results = yield [
        Assay(strain=strains[label], cultivation=salt, **protocol.protocol).replace(
            seed=protocol.seed + n
        )
        for n, (label, salt) in enumerate(conditions)
    ]
    return [
        MeasuredPlate(
            label,
            salt,
            row["ci"],
            **{name: row[name] for name in ("n_high", "n_low", "n_start", "n_total")},
            n_scored=row["n_total"] - row["n_start"],
        )
        for (label, salt), result in zip(conditions, results, strict=True)
        for row in result.rows()
    ]

"""Simulated counts in the form of a lab's own: the example, and what recovery is checked on."""

from collections.abc import Mapping, Sequence

from wormdash.experiments.assay import Assay
from wormdash.experiments.description import USUAL_CULTIVATIONS
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.running.stages import Stages
from wormdash.inference.measured import MeasuredPlate

# Each name says that it is simulated, since a name is all that travels with an exported row.
EXAMPLE = {
    "simulated mutant A": "dag-gf",
    "simulated mutant B": "alpha_dag=-0.004",
    "simulated mutant C": "pkg-lf",
    "simulated control": "wt",
}
EXAMPLE_SEED = 2024  # not the default, or the model would meet the very same worms


def simulated_plates(
    strains: Mapping[str, str] = EXAMPLE,
    seed: int = EXAMPLE_SEED,
    cultivations: Sequence[float] = USUAL_CULTIVATIONS,
    protocol: Protocol | None = None,
) -> Stages[list[MeasuredPlate]]:
    """Plates of each model strain under its label. As in a lab, no two conditions share worms."""
    conditions = [(label, salt) for label in strains for salt in cultivations]
    protocol = protocol or Protocol()
    results = yield [
        Assay(strain=strains[label], cultivation=salt, **protocol.replace(seed=seed + n).protocol)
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

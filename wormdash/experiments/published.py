"""The paper's mutant figure, to show beside the model's own results and never in their place.

Computed from the final positions published by Vidal-Saez, Vilarroya and Garcia-Ojalvo
(Biophysical Journal 123(12), 2024), with six plates of 100 worms a bar.
"""

import csv
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from wormdash.experiments.protocol import Protocol


class Published(NamedTuple):
    mean: float
    sd: float


@cache
def published() -> dict[tuple[str, float], Published]:
    """Chemotaxis indices by strain and cultivation."""
    lines = files(__package__).joinpath("published.csv").read_text("utf-8").splitlines()
    return {
        (row["strain"], float(row["cultivation_mM"])): Published(
            float(row["ci_mean"]), float(row["ci_sd"])
        )
        for row in csv.DictReader(lines)
    }


def follows_paper(protocol: Protocol) -> bool:
    """Whether only the sampling differs from the paper's assay, so that indices compare."""
    return protocol.method == "paper" and not protocol.edits_method

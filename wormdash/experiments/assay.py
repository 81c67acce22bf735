"""The chemotaxis assay: one strain, raised at one salt level, on some plates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wormdash.arrays import Floats
from wormdash.engine.worms import Setup, Tracks, crawl, engine_version
from wormdash.experiments.description import CULTIVATION, Cultivation, StrainText, declared
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.model.quantity import Quantity
from wormdash.model.strains import parse_strain
from wormdash.plates.scoring import COUNTS, Scoring

TRACKS = Quantity("tracks", 0, "", 0, 10_000, "Worms whose paths are recorded", whole=True)
TRACK_SAMPLES = 601  # one a second in the paper's ten minutes

SALT_UNIT = 1e-6  # mM. Salt is summed as integers, so the order of adding cannot matter.
TALLY = np.dtype([(name, "<i8") for name in (*COUNTS, "salt_sum")])  # of one plate

Tallies = NDArray[np.void]  # a TALLY for each plate


class Assay(Protocol):
    """A chemotaxis assay. Salt is in mM, time in s and radii in cm.

    >>> wd.run(wd.Assay(strain="dag-gf", cultivation=25))
    <AssayResult: simulated dag-gf raised at 25 mM, index +0.27 ± 0.02>
    """

    strain: StrainText = "wt"
    cultivation: Cultivation = declared(CULTIVATION)

    def assays(self) -> list["Assay"]:
        return [self]

    @property
    def engine_version(self) -> str:
        return engine_version(parse_strain(self.strain).parameters)


def setup_of(assay: Assay) -> Setup:
    return Setup(
        parse_strain(assay.strain).parameters,
        assay.field,
        assay.cultivation,
        assay.stages,
        assay.duration,
        assay.trap_radius,
        assay.worms,
        assay.seed,
    )


def record(assay: Assay, count: int) -> Tracks:
    """The paths of the first `count` worms, plate after plate: the very worms that are counted."""
    return crawl(setup_of(assay), range(min(count, assay.worms * assay.plates)), TRACK_SAMPLES)


@dataclass(frozen=True, eq=False, repr=False)
class AssayResult(Result):
    assay: Assay
    tallies: Tallies
    tracks: Tracks | None = None

    @property
    def ci(self) -> Floats:
        """The chemotaxis index of each plate."""
        return Scoring.index(self.tallies)

    @property
    def final_salt(self) -> Floats:
        """The mean salt (mM) under the worms of each plate at the end."""
        return (self.tallies["salt_sum"] / self.tallies["n_total"] * SALT_UNIT).round(6)

    @property
    def totals(self) -> dict[str, int]:
        """The COUNTS over all plates."""
        return {name: int(self.tallies[name].sum()) for name in COUNTS}

    @property
    def nobody_left(self) -> bool:
        """Whether every worm of every plate ended in the start area."""
        return bool((self.tallies["n_start"] == self.tallies["n_total"]).all())

    @property
    def caveat(self) -> str:
        """What must be said beside an index that is 0/0; empty if there is none."""
        stuck = int((self.tallies["n_start"] == self.tallies["n_total"]).sum())
        where = "" if self.nobody_left else f" on {stuck} of {len(self.tallies)} plates"
        return f"no worm left the start{where}" if stuck else ""

    def caveats(self) -> list[str]:
        assay = self.assay
        where = (
            f"{assay.strain} at {assay.cultivation:g} mM ({assay.gradient}, {assay.duration:g} s)"
        )
        return [f"{where}: {self.caveat}; 0/0 is reported as 0."] if self.caveat else []

    def rows(self) -> list[Row]:
        assay, protocol = self.assay, self.assay.protocol_column
        plates = zip(self.tallies, self.ci.tolist(), self.final_salt.tolist(), strict=True)
        return [
            {
                "strain": assay.strain,
                "cultivation_mM": assay.cultivation,
                "gradient": assay.gradient,
                "plate": plate,
                **{name: int(tally[name]) for name in COUNTS},
                "ci": ci,
                "final_salt_mM": salt,
                **protocol,
            }
            for plate, (tally, ci, salt) in enumerate(plates, start=1)
        ]

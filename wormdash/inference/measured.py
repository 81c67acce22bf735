"""A plate that a lab counted, and the ways labs turn counts into a chemotaxis index."""

from dataclasses import dataclass
from typing import Any

from wormdash.errors import InputError, quoted

# The index is (high − low) divided by one of these. The first is the paper's.
DENOMINATORS = {
    "moved": "worms that left the start",
    "all": "all worms on the plate",
    "ends": "worms in the two end areas",
}
DEFAULT_DENOMINATOR = next(iter(DENOMINATORS))


@dataclass(frozen=True, slots=True)
class MeasuredPlate:
    """One row of a lab's table. What the lab did not record is None."""

    strain: str  # the lab's own name: any text, not one of the model's strains
    cultivation: float | None  # mM
    ci: float
    n_high: int | None = None
    n_low: int | None = None
    n_start: int | None = None
    n_total: int | None = None
    n_scored: int | None = None  # the denominator of `ci`
    row: int | None = None  # as a spreadsheet numbers it
    condition: str = ""  # what sets this plate's experiment apart from others in the file
    day: str | None = None  # plates of one day may be off together
    # A row that gives a mean stands for this many plates, with this standard error if it says.
    plates: int = 1
    sem: float | None = None


def check_denominator(denominator: str) -> None:
    if denominator not in DENOMINATORS:
        raise InputError(
            f"Unknown denominator {quoted(denominator)}. Use one of: {', '.join(DENOMINATORS)}."
        )


def scored_worms(denominator: str, high: Any, low: Any, start: Any, total: Any) -> Any:
    """The number that high − low is divided by, for one plate or for arrays of plates."""
    if denominator == "ends":
        return high + low
    return total if denominator == "all" else total - start

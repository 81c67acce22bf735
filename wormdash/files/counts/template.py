"""Files to start from: an empty table to fill in, and simulated plates."""

from collections.abc import Iterable

from wormdash.experiments.description import USUAL_CULTIVATIONS
from wormdash.files.tables import to_csv
from wormdash.inference.measured import MeasuredPlate

_HEADER = ("Strain", "Cultivation (mM)", "High salt", "Low salt", "Start", "Total", "Date")


def template_csv() -> str:
    """The counts are blank, so that no made-up number can be left in by mistake."""
    blank = [MeasuredPlate(s, salt, 0) for s in ("N2", "my mutant") for salt in USUAL_CULTIVATIONS]
    return plates_csv(blank)


def plates_csv(plates: Iterable[MeasuredPlate]) -> str:
    rows = (
        (p.strain, p.cultivation, p.n_high, p.n_low, p.n_start, p.n_total, p.day) for p in plates
    )
    return to_csv((dict(zip(_HEADER, row, strict=True)) for row in rows), _HEADER)

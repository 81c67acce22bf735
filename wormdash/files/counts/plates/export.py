"""The table of plates that wormdash writes, which has to read back the same."""

from wormdash.inference.measured import MeasuredPlate

COLUMNS = (
    *("strain", "cultivation_mM", "n_high", "n_low", "n_start", "n_total", "ci"),
    *("condition", "day", "n_plates", "sem"),
)


def row_of(p: MeasuredPlate) -> dict[str, object]:
    counted = p.strain, p.cultivation, p.n_high, p.n_low, p.n_start, p.n_total, p.ci
    return dict(zip(COLUMNS, (*counted, p.condition, p.day, p.plates, p.sem), strict=True))


def is_export(header: tuple[str, ...]) -> bool:
    """In such a table nothing need be guessed: its conditions and its denominator are given."""
    return header[: len(COLUMNS)] == COLUMNS

"""What every format is read into."""

from dataclasses import dataclass

from wormdash.files.counts.cells import Cells


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: list[Cells] | None  # blank ones included; None when the sheet is past the limits
    hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    has_set_aside: bool = False  # so that the many sheets with no such cell are not searched
    is_prism: bool = False  # there, even a lone column is a group
    caveat: str = ""  # what the format did not let us see

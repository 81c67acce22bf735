"""How much the reader takes on. Past any of these it refuses instead of slowing down."""

from wormdash.errors import InputError
from wormdash.files.sheets import Limits
from wormdash.files.text import MEGABYTE

MAX_BYTES = 10 * MEGABYTE
TABLE = Limits(rows=200_000, columns=500, cells=5_000_000)
MAX_BLOCKS = 20_000  # titled tables, groups or columns of plates in one file
MAX_NAME_LENGTH = 500  # characters in the name of a strain or a condition
MAX_WORMS = 1_000_000  # on one plate; anything larger is a date or a barcode

TOO_MANY_BYTES = (
    f"The file is larger than {MAX_BYTES // MEGABYTE} MB. Save just the plate counts, or split it."
)


def check_size(rows: int, columns: int) -> None:
    if not TABLE.fit(rows, columns):
        raise TABLE.too_large()


def check_plates(count: int) -> None:
    if count > TABLE.rows:
        raise InputError(f"The table has room for more than {TABLE.rows:,} plates. Split it.")


def check_blocks(count: int) -> None:
    if count > MAX_BLOCKS:
        raise InputError(
            f"The file has more than {MAX_BLOCKS:,} blocks of plates. Give it one row a plate, or "
            "split it."
        )

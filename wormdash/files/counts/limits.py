"""How much the reader takes on. Past any of these it refuses instead of slowing down."""

from wormdash.files.raw import MEGABYTE

MAX_BYTES = 10 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE  # a workbook is a zip archive
MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000
MAX_SHEETS = 1000
MAX_BLOCKS = 20_000  # titled tables, groups or columns of plates in one file
MAX_XML_TAGS = 2_000_000  # in a Prism file, which is held whole
MAX_NAME_LENGTH = 500  # characters in a strain's name
MAX_WORMS = 1_000_000  # on one plate; anything larger is a date or a barcode
WORKBOOK_SECONDS = 20
WORKBOOK_MEMORY = 1024 * MEGABYTE

TOO_MANY_BYTES = (
    f"The file is larger than {MAX_BYTES // MEGABYTE} MB. Save just the plate counts, or split it."
)
TOO_MANY_SHEETS = f"The file has more than {MAX_SHEETS:,} sheets. Save just those with the counts."
TOO_MANY_PLATES = f"The table has room for more than {MAX_ROWS:,} plates. Split it."
TOO_MANY_BLOCKS = (
    f"The file has more than {MAX_BLOCKS:,} blocks of plates. Give it one row a plate, or split it."
)
TOO_MANY_CELLS = (
    f"The table is larger than {MAX_ROWS:,} rows, {MAX_COLUMNS} columns or {MAX_CELLS:,} cells. "
    "Delete stray cells far from the counts, or split it."
)

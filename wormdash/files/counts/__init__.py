"""Reading a lab's plate counts.

    bytes -> sheets -> blocks -> one long table -> roles -> plates -> conditions and days

`files.sheets` gives the cells. `plate_rows`, `index_columns` and `zone_rows` each cut a sheet of
one layout into `blocks`, and `table` stacks those, with their `headings` as columns. `roles` says
what the columns mean, `plates` reads the rows, and `labels` judges the columns that are left.
`reader` joins these steps. All words are in `vocabulary`, and all that the user is told in `notes`.
"""

from wormdash.files.counts.reader import Counts, read_counts

__all__ = ["Counts", "read_counts"]

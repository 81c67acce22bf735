"""Reading a lab's plate counts.

Bytes become sheets (`formats`), and a sheet in any layout a `table` with one row a plate
(`layouts`). Its columns get roles (`roles`, `mapping`), and each row becomes a plate or a note
(`plates`). `reader` joins these.
"""

from wormdash.files.counts.reader import Counts, read_counts

__all__ = ["Counts", "read_counts"]

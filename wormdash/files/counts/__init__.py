"""Reading a lab's plate counts.

Bytes become rows (`decoding`, `delimited`, `workbook`), rows a table with a header (`table`,
`header`), its columns get roles (`roles`, `mapping`, `layouts`), and each row becomes a plate or
a note (`cells`, `labels`, `scoring`, `plates`). `reader` joins these.
"""

from wormdash.files.counts.reader import Counts, read_counts

__all__ = ["Counts", "read_counts"]

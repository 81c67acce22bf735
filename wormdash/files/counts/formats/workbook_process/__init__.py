"""Reading a workbook, in a process of its own.

The workbook library allocates the whole rectangle that a sheet's cells span, and aborts the
process when it cannot. One stray cell far from the rest can cost 3 GB, so this runs apart from
the server. Its imports are relative and none is from wormdash, so that it starts in a few
hundredths of a second.

The library gives values only. `xlsx`, `xls` and `ods` find the `marks` that it does not report.
"""

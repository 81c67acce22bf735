"""A file's bytes to sheets of cells: text, workbooks and Prism. No cell has a meaning yet."""

"""The marks of an OpenDocument spreadsheet."""

import re
from itertools import product
from zipfile import ZipFile

from wormdash.files.sheets.sheet import UNSAVED, Marks, shown_unit, walk_xml

_SIGNS = (
    b'visibility="',
    b"line-through-style",
    b'"error"',
    b":formula=",
    b"number:text>",
    b"<!DOC",
)
_CELLS = ("table-cell", "covered-table-cell")


def read_marks(archive: ZipFile, shapes: dict[str, tuple[int, int]]) -> dict[str, Marks]:
    """`shapes` bounds each sheet, since one element may stand for a million empty rows."""
    names = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    parts = [archive.read(name) for name in names]
    reader = _Reader(shapes)
    if any(sign in part for part in parts for sign in _SIGNS):
        for part in parts:
            walk_xml(part, reader.start, reader.end, reader.text)
    return reader.found


class _Reader:
    def __init__(self, shapes: dict[str, tuple[int, int]]) -> None:
        self.shapes = shapes
        self.found: dict[str, Marks] = {}
        self.marks = Marks()
        self.height = self.width = 0
        self.strikes: dict[str | None, bool] = {}  # by style, for those that say either way
        self.style = ""
        self.column_styles: dict[int, str | None] = {}
        self.rows = self.columns = range(0)  # those that the open elements stand for
        self.cell: dict[str, str] = {}
        self.spans: list[bool | None] = [None]  # whether each open span is struck, if it says
        self.runs: list[tuple[str, bool | None]] = []
        self.in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag in _CELLS:
            self.cell, self.runs = attributes, []
            self.columns = _next(self.columns, attributes, "columns", self.width)
        elif tag == "span":
            self.spans.append(self.strikes.get(attributes.get("text:style-name"), self.spans[-1]))
        elif tag == "table-row":
            self.rows, self.columns = _next(self.rows, attributes, "rows", self.height), range(0)
            self.marks.hidden_rows.update(self.rows if hidden else ())
        elif tag == "table-column":
            self.columns = _next(self.columns, attributes, "columns", self.width)
            style = attributes.get("table:default-cell-style-name")
            self.column_styles |= dict.fromkeys(self.columns, style)
            self.marks.hidden_columns.update(self.columns if hidden else ())
        elif tag == "table":
            name = attributes.get("table:name", "")
            self.marks = self.found[name] = Marks()
            self.height, self.width = self.shapes.get(name, (0, 0))
            self.rows, self.columns, self.column_styles = range(0), range(0), {}
        elif tag == "style":
            self.style = attributes.get("style:name", "")
            if self.strikes.get(attributes.get("style:parent-style-name")):
                self.strikes[self.style] = True
        elif tag == "annotation":
            self.in_comment = True
        elif line := attributes.get("style:text-line-through-style"):
            self.strikes[self.style] = line != "none"

    def text(self, text: str) -> None:
        if not self.in_comment:
            self.runs.append((text, self.spans[-1]))

    def end(self, tag: str) -> None:
        if tag == "annotation":
            self.in_comment = False
        elif tag == "span":
            self.spans.pop()
        elif tag in _CELLS:
            self._mark_cell()

    def _mark_cell(self) -> None:
        cell, shown = self.cell, "".join(text for text, _ in self.runs).strip()
        error = ""
        if cell.get("calcext:value-type") == "error":
            error = shown if shown.startswith("#") else "#VALUE!"
        elif "table:formula" in cell and shown.startswith("#"):
            error = shown
        elif "table:formula" in cell and "office:value-type" not in cell and not self.runs:
            error = UNSAVED
        # The cell keeps the text that it showed, so its number format need not be read.
        is_number = cell.get("office:value-type") == "float"
        unit = shown_unit(re.sub(r"^[-+\d.,\s]+", "", shown)) if is_number else ""
        down, across = (int(cell.get(f"table:number-{k}-spanned", 1)) for k in ("rows", "columns"))
        for row, at in product(self.rows, self.columns):
            style = cell.get("table:style-name", self.column_styles.get(at))
            whole = self.strikes.get(style, False)
            runs = [(text, whole if own is None else own) for text, own in self.runs]
            self.marks.add((row, at), runs or [("", whole)], unit)
            if error:
                self.marks.errors[row, at] = error
            if down * across > 1:
                self.marks.merged.append(((row, at), (row + down - 1, at + across - 1)))


def _next(last: range, attributes: dict[str, str], kind: str, limit: int) -> range:
    repeats = max(int(attributes.get(f"table:number-{kind}-repeated", 1)), 0)
    return range(last.stop, min(last.stop + repeats, limit))

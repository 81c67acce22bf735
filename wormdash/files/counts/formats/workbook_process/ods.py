"""The marks of an OpenDocument spreadsheet."""

import re
from zipfile import ZipFile

from .marks import UNSAVED, Marks, Style, known_unit
from .plain_xml import check_prolog, walk

_SIGNS = (b'visibility="', b'line-through-style="s', b'"error"', b":formula=", b"number:text>")
_CELLS = ("table-cell", "covered-table-cell")


def read_marks(archive: ZipFile, shapes: dict[str, tuple[int, int]]) -> dict[str, Marks]:
    """`shapes` bounds each sheet, since one element may stand for a million empty rows."""
    names = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    parts = [archive.read(name) for name in names]
    for part in parts:
        check_prolog(part)
    reader = _Reader(shapes)
    if any(sign in part for part in parts for sign in _SIGNS):
        for part in parts:
            walk(part, reader.start, reader.end, reader.text)
    return reader.found


class _Reader:
    def __init__(self, shapes: dict[str, tuple[int, int]]) -> None:
        self.shapes = shapes
        self.found: dict[str, Marks] = {}
        self.marks = Marks()
        self.height = self.width = 0
        self.struck_styles: set[str] = set()
        self.style = ""
        self.column_styles: list[str] = []
        self.rows = self.columns = range(0)  # those that the open elements stand for
        self.cell: dict[str, str] = {}
        self.shown: list[str] = []
        self.in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag in _CELLS:
            self.cell, self.shown = attributes, []
            self.columns = _next(self.columns, attributes, "columns", self.width)
        elif tag == "table-row":
            self.rows, self.columns = _next(self.rows, attributes, "rows", self.height), range(0)
            if hidden:
                self.marks.hidden_rows.update(self.rows)
        elif tag == "table-column":
            self.columns = _next(self.columns, attributes, "columns", self.width)
            style = attributes.get("table:default-cell-style-name", "")
            self.column_styles += [style] * len(self.columns)
            if hidden:
                self.marks.hidden_columns.update(self.columns)
        elif tag == "table":
            name = attributes.get("table:name", "")
            self.marks = self.found[name] = Marks()
            self.height, self.width = self.shapes.get(name, (0, 0))
            self.rows, self.columns, self.column_styles = range(0), range(0), []
        elif tag == "style":
            self.style = attributes.get("style:name", "")
            if attributes.get("style:parent-style-name") in self.struck_styles:
                self.struck_styles.add(self.style)
        elif tag == "annotation":
            self.in_comment = True
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self.struck_styles.add(self.style)

    def text(self, text: str) -> None:
        if not self.in_comment:
            self.shown.append(text)

    def end(self, tag: str) -> None:
        if tag == "annotation":
            self.in_comment = False
        if tag not in _CELLS:
            return
        shown, error = "".join(self.shown).strip(), ""
        if self.cell.get("calcext:value-type") == "error":
            error = shown if shown.startswith("#") else "#VALUE!"
        elif "table:formula" in self.cell:
            if shown.startswith("#"):
                error = shown
            elif "office:value-type" not in self.cell and not self.shown:
                error = UNSAVED
        # The cell keeps the text that it showed, so its number format need not be read.
        unit = known_unit(re.sub(r"^[-+\d.,\s]+", "", shown))
        unit = unit if self.cell.get("office:value-type") == "float" else ""
        for at in self.columns:
            default = self.column_styles[at] if at < len(self.column_styles) else ""
            style = Style(self.cell.get("table:style-name", default) in self.struck_styles, unit)
            for row in self.rows:
                style.mark((row, at), self.marks)
                if error:
                    self.marks.errors[row, at] = error


def _next(last: range, attributes: dict[str, str], kind: str, limit: int) -> range:
    repeats = max(int(attributes.get(f"table:number-{kind}-repeated", 1)), 0)
    return range(last.stop, min(last.stop + repeats, limit))

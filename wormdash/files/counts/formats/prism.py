"""GraphPad Prism's .pzfx files to sheets, laid out as Prism shows them."""

import re
from collections.abc import Collection
from itertools import zip_longest
from xml.etree.ElementTree import Element

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.cells import Cell, Cells, SetAside
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.formats.workbook_process.plain_xml import RefusedXml, tree

_EXPORT = "In Prism, choose File > Save As and the type .pzfx, or export the data table as CSV."
_ROOT = "GraphPadPrismFile"
_STATISTICS = {
    "SDN": ("Mean", "SD", "N"),
    "SEN": ("Mean", "SEM", "N"),
    "CVN": ("Mean", "%CV", "N"),
    "SD": ("Mean", "SD"),
    "SE": ("Mean", "SEM"),
    "CV": ("Mean", "%CV"),
    "low-high": ("Mean", "Plus error", "Minus error"),
    "upper-lower-limits": ("Mean", "Upper limit", "Lower limit"),
}


def is_prism(data: bytes) -> bool:
    if data.startswith(b"PCFFGRA"):
        raise InputError(f"This is a binary Prism file (.pzf), which cannot be read. {_EXPORT}")
    top = data[:4096].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return top.startswith(b"<") and _ROOT.encode() in top


def refuse_prism_archive(parts: Collection[str]) -> None:
    if any(re.search(r"(^|/)(document\.json$|data/(tables|sheets)/)", part) for part in parts):
        raise InputError(f"This is a Prism archive (.prism), which cannot be read. {_EXPORT}")


def read_tables(data: bytes, keep_hidden: bool = False) -> list[Sheet]:
    if data.count(b"<") > limits.MAX_XML_TAGS:
        raise InputError(limits.TOO_MANY_CELLS)
    try:
        root = tree(data.lstrip())
    except RefusedXml as fault:
        raise InputError(f"The file {fault}. {_EXPORT}") from None
    tables = [table for table in root if table.tag in ("Table", "HugeTable")]
    if not tables:
        raise InputError("The Prism file has no data table.")
    if len(tables) > limits.MAX_SHEETS:
        raise InputError(limits.TOO_MANY_SHEETS)
    sheets: dict[str, Sheet] = {}
    cells_left = limits.MAX_CELLS
    for number, table in enumerate(tables, 1):
        name = _text(table.find("Title")) or f"Data {number}"
        name = f"{name} ({number})" if name in sheets else name
        rows = _rows(table, keep_hidden, cells_left)
        cells_left -= len(rows) * len(rows[0]) if rows else 0
        sheets[name] = Sheet(name, rows, has_set_aside=True, is_prism=True)
    return list(sheets.values())


def _text(element: Element | None) -> str:
    if element is None:
        return ""
    for line_break in element.iter("BR"):
        line_break.text = " "
    return " ".join("".join(element.itertext()).split())


def _cell(value: Element, keep_hidden: bool) -> Cell:
    text = _text(value)
    if re.fullmatch(r"-?\d+,\d*", text):  # Prism saves the decimal mark of its computer
        text = text.replace(",", ".")
    if text and value.get("Excluded") == "1" and not keep_hidden:
        return SetAside(text, "excluded in Prism")
    return text


def _rows(table: Element, keep_hidden: bool, most_cells: int) -> list[Cells] | None:
    titles, subtitles, columns = [], [], []
    statistics = _STATISTICS.get(table.get("YFormat", ""), ())
    for column in table:
        if column.tag not in ("RowTitlesColumn", "XColumn", "YColumn"):
            continue
        parts = column.findall("Subcolumn")
        for at, part in enumerate(parts if column.tag == "YColumn" else parts[:1]):
            cells = [_cell(value, keep_hidden) for value in part.iterfind("d")]
            if not any(cells):
                continue
            title, subtitle = _text(column.find("Title")), ""
            if column.tag == "YColumn":
                title = title or f"Data set {list(table).index(column)}"
                if at < len(statistics):
                    subtitle = statistics[at]
                elif len(parts) > 1:
                    subtitle = f"replicate {at + 1}"
            titles.append(title)
            subtitles.append(subtitle)
            columns.append(cells)
            if len(columns) > limits.MAX_COLUMNS:
                return None
    height = max(map(len, columns), default=0)
    if height > limits.MAX_ROWS or height * len(columns) > most_cells:
        return None
    header: list[Cells] = [row for row in (titles, subtitles) if any(row)]
    return [*header, *zip_longest(*columns, fillvalue="")]

"""The marks of an .xlsx workbook.

Parsing every cell again would double the time to read a long sheet. So the bytes are searched
for signs of a mark, and only the rows that show one are parsed.
"""

import posixpath
import re
from bisect import bisect_right
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from .marks import PLAIN, UNSAVED, Marks, Style, unit_in_format
from .plain_xml import check_prolog, tree

_TRUE = ("1", "true")
_MAX_COLUMN = 16_384


def read_marks(archive: ZipFile) -> dict[str, Marks]:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def read(name: str) -> bytes:
        return archive.read(parts[name.lower()])

    styles = _styles(tree(read("xl/styles.xml"))) if "xl/styles.xml" in parts else {}
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in tree(read("xl/_rels/workbook.xml.rels"))
    }
    found = {}
    for sheet in tree(read("xl/workbook.xml")).iter("sheet"):
        link = next((value for key, value in sheet.items() if key.endswith(":id")), None)
        if targets.get(link, "").lower() in parts:
            found[sheet.get("name", "")] = _sheet_marks(read(targets[link]), styles)
    return found


def _styles(root: Element) -> dict[str, Style]:
    """Only those that mark a cell, by their number."""
    units = {
        code.get("numFmtId"): unit_in_format(code.get("formatCode", ""))
        for code in root.iterfind("numFmts/numFmt")
    }
    struck = {
        str(number)
        for number, font in enumerate(root.iterfind("fonts/font"))
        if any(strike.get("val", "1") in _TRUE for strike in font.iter("strike"))
    }
    styles = (
        Style(style.get("fontId") in struck, units.get(style.get("numFmtId"), ""))
        for style in root.iterfind("cellXfs/xf")
    )
    return {str(number): style for number, style in enumerate(styles) if style != PLAIN}


def _sheet_marks(data: bytes, styles: dict[str, Style]) -> Marks:
    check_prolog(data)
    marks = Marks()
    opening = re.search(rb"<(\w{1,20}:|)sheetData", data)
    if opening is None:
        return marks
    prefix = opening[1]
    for tag in re.findall(rb"<%bcol\s[^<>]*>" % prefix, data[: opening.start()]):
        column = tree(tag.rstrip(b"/>") + b"/>")
        if column.get("hidden") in _TRUE:
            first, last = int(column.get("min", 1)), int(column.get("max", 1))
            marks.hidden_columns.update(range(max(first - 1, 0), min(last, _MAX_COLUMN)))
    for number, row in _marked_rows(data, prefix, styles):
        if row.get("hidden") in _TRUE:
            marks.hidden_rows.add(number)
        at = -1
        for cell in row.iterfind("c"):
            at = _column_of(cell.get("r", "")) if "r" in cell.attrib else at + 1
            styles.get(cell.get("s", "0"), PLAIN).mark((number, at), marks)
            saved = cell.findtext("v")
            if cell.get("t") == "e":
                marks.errors[number, at] = saved or "#N/A"
            elif cell.find("f") is not None and not saved:
                gave_empty_text = saved == "" and cell.get("t") == "str"
                if not gave_empty_text:
                    marks.errors[number, at] = UNSAVED
    return marks


def _marked_rows(
    data: bytes, prefix: bytes, styles: dict[str, Style]
) -> Iterator[tuple[int, Element]]:
    # Each pattern starts with fixed bytes, which makes the search fast.
    no_value = rb"(?!\s{0,99}<%bv>[^<])" % prefix
    signs = [
        rb"hidden=[\"'][1t]",
        rb'"e"',
        rb"'e'",
        rb"</%bf>%b" % (prefix, no_value),
        rb"<%bf\b[^<>]*/>%b" % (prefix, no_value),
    ]
    if styles:
        signs.append(rb"s=[\"'](?:%b)[\"']" % "|".join(styles).encode())
    hits = [hit.start() for sign in signs for hit in re.finditer(sign, data)]
    if not hits:
        return
    starts = [row.start() for row in re.finditer(rb"<%brow[\s>/]" % prefix, data)]
    starts.append(data.rfind(b"</%bsheetData" % prefix))
    for at in sorted({bisect_right(starts, hit) - 1 for hit in hits} - {-1, len(starts) - 1}):
        row = tree(data[starts[at] : starts[at + 1]])
        yield int(row.get("r", at + 1)) - 1, row


def _column_of(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper()[:3]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1

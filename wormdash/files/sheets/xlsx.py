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

from wormdash.files.sheets.sheet import UNSAVED, Marks, refuse_entities, unit_in_format, xml_tree

_Styles = dict[str, tuple[bool, str]]  # by number: whether it strikes out, and its unit
_TRUE = ("1", "true")
_MAX_COLUMN = 16_384


def read_marks(archive: ZipFile) -> dict[str, Marks]:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def read(name: str) -> bytes:
        return archive.read(parts[name.lower()]) if name.lower() in parts else b"<absent/>"

    if "xl/workbook.xml" not in parts:
        raise LookupError("a binary workbook")
    styles = _styles(xml_tree(read("xl/styles.xml")))
    texts, rich = read("xl/sharedStrings.xml"), {}
    if b"strike" in texts or any(struck for struck, _ in styles.values()):
        rich = {str(n): text for n, text in enumerate(xml_tree(texts)) if text.findall("r")}
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in xml_tree(read("xl/_rels/workbook.xml.rels"))
    }
    found = {}
    for sheet in xml_tree(read("xl/workbook.xml")).iter("sheet"):
        link = next((value for key, value in sheet.items() if key.endswith(":id")), None)
        found[sheet.get("name", "")] = _sheet_marks(read(targets.get(link, "")), styles, rich)
    return found


def _strikes(font: Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in font.iter("strike"))


def _styles(root: Element) -> _Styles:
    """Only those that mark a cell."""
    units = {
        code.get("numFmtId"): unit_in_format(code.get("formatCode", ""))
        for code in root.iterfind("numFmts/numFmt")
    }
    struck = {str(n) for n, font in enumerate(root.iterfind("fonts/font")) if _strikes(font)}
    styles = (
        (style.get("fontId") in struck, units.get(style.get("numFmtId"), ""))
        for style in root.iterfind("cellXfs/xf")
    )
    return {str(number): style for number, style in enumerate(styles) if any(style)}


def _sheet_marks(data: bytes, styles: _Styles, rich: dict[str, Element]) -> Marks:
    if b"<!DOCTYPE" in data[:65_536]:
        refuse_entities()
    marks = Marks()
    opening = re.search(rb"<(\w{1,20}:|)sheetData", data)
    if opening is None:
        return marks
    prefix = opening[1]
    for tag in re.findall(rb"<%bcol\s[^<>]*>" % prefix, data[: opening.start()]):
        column = xml_tree(tag.rstrip(b"/>") + b"/>")
        if column.get("hidden") in _TRUE:
            first, last = int(column.get("min", 1)), int(column.get("max", 1))
            marks.hidden_columns.update(range(max(first - 1, 0), min(last, _MAX_COLUMN)))
    struck_texts = [number for number, text in rich.items() if _strikes(text)]
    for number, row in _marked_rows(data, prefix, list(styles), struck_texts):
        if row.get("hidden") in _TRUE:
            marks.hidden_rows.add(number)
        at = -1
        for cell in row.iterfind("c"):
            at = _column_of(cell.get("r", "")) if "r" in cell.attrib else at + 1
            kind, saved = cell.get("t"), cell.findtext("v")
            is_struck, unit = styles.get(cell.get("s", "0"), (False, ""))
            text = rich.get(saved or "") if kind == "s" else cell.find("is")
            marks.add((number, at), _runs(text, is_struck), unit)
            gave_empty_text = saved == "" and kind == "str"
            if kind == "e":
                marks.errors[number, at] = saved or "#N/A"
            elif cell.find("f") is not None and not saved and not gave_empty_text:
                marks.errors[number, at] = UNSAVED
    return marks


def _runs(text: Element | None, is_struck: bool) -> list[tuple[str, bool]]:
    """A run with no font of its own has the cell's."""
    runs = [
        (run.findtext("t", ""), _strikes(run) if run.findall("rPr") else is_struck)
        for run in (text.findall("r") if text is not None else ())
    ]
    return runs or [("", is_struck)]


def _marked_rows(
    data: bytes, prefix: bytes, styles: list[str], texts: list[str]
) -> Iterator[tuple[int, Element]]:
    # Each pattern starts with fixed bytes, which makes the search fast.
    no_value = rb"(?!\s{0,99}<%bv>[^<])" % prefix
    signs = [rb"hidden=[\"'][1t]", rb'"e"', rb"'e'", rb"<%bstrike" % prefix]
    signs += [rb"</%bf>%b" % (prefix, no_value), rb"<%bf\b[^<>]*/>%b" % (prefix, no_value)]
    if styles:
        signs.append(rb"s=[\"'](?:%b)[\"']" % "|".join(styles).encode())
    if texts:
        signs.append(rb"<%bv>(?:%b)<" % (prefix, "|".join(texts).encode()))
    hits = [hit.start() for sign in signs for hit in re.finditer(sign, data)]
    if not hits:
        return
    starts = [row.start() for row in re.finditer(rb"<%brow[\s>/]" % prefix, data)]
    starts.append(data.rfind(b"</%bsheetData" % prefix))
    for at in sorted({bisect_right(starts, hit) - 1 for hit in hits} - {-1, len(starts) - 1}):
        row = xml_tree(data[starts[at] : starts[at + 1]])
        yield int(row.get("r", at + 1)) - 1, row


def _column_of(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper()[:3]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1

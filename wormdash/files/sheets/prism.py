"""GraphPad Prism's data tables, from .pzfx (XML) or .prism (a zip), laid out as on screen."""

import json
import re
import zlib
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element
from zipfile import BadZipFile

from wormdash.errors import InputError
from wormdash.files.sheets.delimited import split_rows
from wormdash.files.sheets.sheet import Cells, Limits, SetAside, Sheet, open_archive, xml_tree
from wormdash.files.text import MEGABYTE

_MAX_XML_TAGS = 2_000_000  # the file is held whole
_MAX_PART = 10 * MEGABYTE  # of an archive
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RuntimeError, BadZipFile, zlib.error)
_SAVE_AGAIN = "In Prism, choose File > Save As and the type .pzfx, or export the data table as CSV."
# The subcolumns of a table of means, by the name of its format in .pzfx and in .prism.
_STATISTICS = {
    format_: subcolumns
    for formats, subcolumns in {
        ("SDN", "y_sd_n"): ("Mean", "SD", "N"),
        ("SEN", "y_se_n"): ("Mean", "SEM", "N"),
        ("CVN", "y_cv_n"): ("Mean", "%CV", "N"),
        ("SD", "y_sd"): ("Mean", "SD"),
        ("SE", "y_se"): ("Mean", "SEM"),
        ("CV", "y_cv"): ("Mean", "%CV"),
        ("low-high", "y_plus_minus"): ("Mean", "Plus error", "Minus error"),
        ("upper-lower-limits", "y_high_low"): ("Mean", "Upper limit", "Lower limit"),
    }.items()
    for format_ in formats
}


class _Column(NamedTuple):
    title: str
    subtitle: str
    cells: list[str]
    excluded: set[int]  # rows


_Table = tuple[str, Iterator[_Column]]


def is_prism(data: bytes) -> bool:
    if data.startswith(b"PK\x03\x04"):  # a zip names its parts in the clear
        return b"document.json" in data
    top = data[:4096].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return data.startswith(b"PCFFGRA") or (top.startswith(b"<") and b"GraphPadPrismFile" in top)


def read_prism(data: bytes, limits: Limits, keep_hidden: bool) -> list[Sheet]:
    if data.startswith(b"PCFFGRA"):
        raise InputError(f"This is a binary Prism file (.pzf), which cannot be read. {_SAVE_AGAIN}")
    sheets: dict[str, Sheet] = {}
    try:
        is_archive = data.startswith(b"PK")
        tables = _archive_tables(data, limits) if is_archive else _xml_tables(data, limits)
        for number, (name, columns) in enumerate(tables, 1):
            name = f"{name} ({number})" if name in sheets else name or f"Data {number}"
            rows = _rows(columns, limits, keep_hidden)
            limits = limits._replace(cells=limits.cells - sum(map(len, rows or ())))
            sheets[name] = Sheet(name, rows, has_set_aside=True, is_prism=True)
    except InputError:
        raise
    except (*_DAMAGE, EOFError):
        raise InputError(
            f"The Prism file is damaged, or of an unknown kind. {_SAVE_AGAIN}"
        ) from None
    if not sheets:
        raise InputError("The Prism file has no data table.")
    return list(sheets.values())


def _rows(columns: Iterable[_Column], limits: Limits, keep_hidden: bool) -> list[Cells] | None:
    titles, subtitles, filled, height = [], [], [], 0
    for title, subtitle, texts, excluded in columns:
        if not any(texts):
            continue
        # Prism saves the decimal mark of its computer.
        cells = [re.sub(r"^(-?\d+),(\d*)$", r"\1.\2", text) for text in texts]
        for row in () if keep_hidden else excluded:
            cells[row] = cells[row] and SetAside(cells[row], "excluded in Prism")
        titles.append(title)
        subtitles.append(subtitle)
        filled.append(cells)
        if not limits.fit(height := max(height, len(cells)), len(filled)):
            return None
    header: list[Cells] = [row for row in (titles, subtitles) if any(row)]
    return [*header, *zip_longest(*filled, fillvalue="")]


def _subtitle(format_: str, at: int, count: int, typed: str) -> str:
    statistics = _STATISTICS.get(format_, ())
    if at < len(statistics):
        return statistics[at]
    return typed or (f"replicate {at + 1}" if count > 1 else "")


# .pzfx


def _xml_tables(data: bytes, limits: Limits) -> list[_Table]:
    if data.count(b"<") > _MAX_XML_TAGS:
        raise limits.too_large()
    tables = [table for table in xml_tree(data.lstrip()) if table.tag in ("Table", "HugeTable")]
    limits.check_sheets(len(tables))
    return [(_text(table.find("Title")), _xml_columns(table)) for table in tables]


def _text(element: Element | None) -> str:
    if element is None:
        return ""
    for line_break in element.iter("BR"):
        line_break.text = " "
    return " ".join("".join(element.itertext()).split())


def _xml_columns(table: Element) -> Iterator[_Column]:
    def column(title: str, subtitle: str, part: Element) -> _Column:
        values = part.findall("d")
        excluded = {row for row, value in enumerate(values) if value.get("Excluded") == "1"}
        return _Column(title, subtitle, list(map(_text, values)), excluded)

    for labels in (*table.findall("RowTitlesColumn"), *table.findall("XColumn")):
        for part in labels.findall("Subcolumn")[:1]:
            yield column(_text(labels.find("Title")), "", part)
    # For each position, one title for all data sets, or one for each.
    positions = table.findall("SubColumnTitles/Subcolumn")
    typed = [list(map(_text, position.findall("d"))) for position in positions]
    has_own = table.find("SubColumnTitles[@OwnSet='1']") is not None
    for number, data_set in enumerate(table.findall("YColumn")):
        title = _text(data_set.find("Title")) or f"Data set {number + 1}"
        parts, own = data_set.findall("Subcolumn"), number if has_own else 0
        for at, part in enumerate(parts):
            name = "".join(typed[at][own : own + 1]) if at < len(typed) else ""
            yield column(title, _subtitle(table.get("YFormat", ""), at, len(parts), name), part)


# .prism


def _archive_tables(data: bytes, limits: Limits) -> list[_Table]:
    archive = open_archive(data, limits)
    unread = limits.unpacked_bytes  # a part may be named any number of times

    def read(name: str) -> str:
        nonlocal unread
        size = archive.getinfo(name).file_size
        if size > _MAX_PART or (unread := unread - size) < 0:
            raise limits.too_large()
        return archive.read(name).decode("utf-8-sig")

    @cache
    def data_set(uid: str) -> Any:
        return json.loads(read(f"data/sets/{uid}.json"))

    def columns(table: Any) -> Iterator[_Column]:
        rows = split_rows(read(f"data/tables/{table['uid']}/data.csv"), ",", limits)
        if not limits.fit(len(rows), max(map(len, rows), default=0)):
            raise limits.too_large()
        cells = zip_longest(*rows, fillvalue="")
        subcolumns = _subcolumns(table, data_set)
        for (title, subtitle, about, at), own in zip(subcolumns, cells, strict=False):
            yield _Column(title, subtitle, list(map(str, own)), _excluded(about, at, len(rows)))

    uids = json.loads(read("document.json"))["sheets"].get("data", [])
    limits.check_sheets(len(uids))
    sheets = [json.loads(read(f"data/sheets/{uid}/sheet.json")) for uid in uids]
    return [(_title(sheet), columns(sheet["table"])) for sheet in sheets if "table" in sheet]


def _title(about: Any, key: str = "title") -> str:
    title = about.get(key) or ""
    return " ".join((title.get("string", "") if isinstance(title, dict) else title).split())


def _subcolumns(table: Any, data_set: Any) -> Iterator[tuple[str, str, Any, int]]:
    """For each column of the table's CSV: its two titles, its data set and its place in that."""
    if "rowTitlesDataSet" in table:
        yield "", "", {}, 0
    if uid := table.get("xDataSet"):
        yield _title(data_set(uid)), "", data_set(uid), 0
    uid = table.get("subcolumnTitlesDataSet")
    titled = data_set(uid).get("titles", []) if uid else []
    typed = {
        (column["column"], each["replicate"]): _title(each, "name")
        for column in titled
        for each in column.get("replicates", [])
    }
    format_ = table.get("dataFormat", "")
    count = len(_STATISTICS.get(format_, ())) or 1
    if format_.endswith("_replicates"):
        count = table.get("replicatesCount", 1)
    for number, about in enumerate(map(data_set, table["dataSets"])):
        title = _title(about) or f"Data set {number + 1}"
        for at in range(count):
            name = typed.get((number if len(titled) > 1 else 0, at), "")
            yield title, _subtitle(format_, at, count, name), about, at


def _span(text: object, most: int) -> range:
    """ "3~5" includes both ends."""
    first, _, last = str(text).partition("~")
    return range(max(int(first), 0), min(int(last or first) + 1, most))


def _excluded(about: Any, at: int, height: int) -> set[int]:
    ranges = about.get("replicate ranges", [])
    replicates = about.get("replicates", [])[at : at + 1]
    replicates += [each["replicate"] for each in ranges if at in _span(each["range"], at + 1)]
    spans = [
        _span(cells["rows"], height)
        for replicate in replicates
        for cells in replicate.get("cellAttributes", [])
        if "EXCLUDED" in cells.get("attributes", [])
    ]
    if sum(map(len, spans)) > height:
        raise ValueError("the excluded rows overlap")
    return {row for span in spans for row in span}

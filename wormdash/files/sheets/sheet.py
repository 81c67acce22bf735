"""What every type of file is read into, the limits on it, and the safe opening of zip and XML."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self, TypeGuard
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from wormdash.errors import InputError
from wormdash.files.text import MEGABYTE, Cell

Cells = Sequence[Cell]
Place = tuple[int, int]  # a row and a column, from 0

STRUCK, UNDER_STRUCK = "struck out", "its merged label is struck out"
DAMAGED = "The file is damaged, or is not a workbook. Save the table as CSV or .xlsx."
UNSAVED = "#NO_SAVED_VALUE!"  # a formula's; worded as an error cell, which is how it is treated
_MAX_XML_DEPTH = 64
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|([µμ°])')
_UNIT = re.compile(r"([mµμun]?M|[mµμu]?(mol|g)/m?[lL])( ?NaCl)?|%|°C|℃|min|h")


class Limits(NamedTuple):
    """Past any of these a reader refuses instead of slowing down."""

    rows: int
    columns: int
    cells: int  # in all the sheets together
    sheets: int = 1000
    unpacked_bytes: int = 100 * MEGABYTE  # a workbook is a zip archive
    seconds: int = 20  # for the process that opens a workbook
    memory: int = 1024 * MEGABYTE

    def fit(self, rows: int, columns: int) -> bool:
        return rows <= self.rows and columns <= self.columns and rows * columns <= self.cells

    def too_large(self) -> InputError:
        return InputError(
            f"The table is larger than {self.rows:,} rows, {self.columns:,} columns or "
            f"{self.cells:,} cells. Delete stray cells far from the rest, or split it."
        )

    def check_sheets(self, count: int) -> None:
        if count > self.sheets:
            raise InputError(f"The file has more than {self.sheets:,} sheets. Save fewer.")


class SetAside(str):
    """A cell that the lab hid, struck out or excluded.

    It keeps its text, so a layout is recognised as if it were there; its plate is then left out.
    """

    reason: str

    def __new__(cls, text: str, reason: str) -> Self:
        cell = super().__new__(cls, text)
        cell.reason = reason
        return cell


def is_struck(cell: Cell) -> TypeGuard[SetAside]:
    return isinstance(cell, SetAside) and cell.reason in (STRUCK, UNDER_STRUCK)


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: list[Cells] | None  # blank ones included; None when the sheet is past the limits
    hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    has_set_aside: bool = False  # so that the many sheets with no such cell are not searched
    is_prism: bool = False  # there, even a lone column is a group
    delimiter: str | None = None  # only text has one
    notes: tuple[str, ...] = ()  # what had to be guessed, or could not be seen


@dataclass
class Marks:
    """What a person sees in a worksheet besides its values."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Place] = field(default_factory=set)
    corrected: dict[Place, str] = field(default_factory=dict)  # what is left of a half-struck cell
    errors: dict[Place, str] = field(default_factory=dict)
    units: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last cell

    def add(self, place: Place, runs: Sequence[tuple[str, bool]], unit: str = "") -> None:
        """`runs` holds the pieces of the cell's text, each with whether it is struck out."""
        struck = {is_struck for text, is_struck in runs if not text.isspace()}
        if struck == {True}:
            self.struck.add(place)
        elif True in struck:
            self.corrected[place] = "".join(text for text, is_struck in runs if not is_struck)
        if unit:
            self.units[place] = unit


def shown_unit(text: str) -> str:
    """Only a unit that changes a number's meaning; other words in a format are decoration."""
    return text.strip() if _UNIT.fullmatch(text.strip()) else ""


def unit_in_format(code: str) -> str:
    """The unit that a number format such as `0.000 "M"` prints after the number."""
    positive = code[:255].split(";")[0]
    return shown_unit("".join("".join(parts) for parts in _LITERAL.findall(positive)))


def open_archive(data: bytes, limits: Limits) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(DAMAGED) from None
    if sum(part.file_size for part in archive.infolist()) > limits.unpacked_bytes:
        raise InputError(
            f"The file unpacks to more than {limits.unpacked_bytes // MEGABYTE} MB. "
            "Save just the sheet that you need as CSV."
        )
    return archive


class DamagedXml(InputError):
    pass


def refuse_entities(*_: object) -> None:
    raise InputError(
        "The file declares a DOCTYPE or XML entities, which are never expanded. Save it again."
    )


def walk_xml(
    data: bytes,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> None:
    """Report each element. Tags lose their prefixes, which differ between programs."""
    depth = 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_XML_DEPTH:
            raise InputError(f"The file nests XML more than {_MAX_XML_DEPTH} deep. Save it again.")
        start(tag.rpartition(":")[2], attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler = text
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError):  # the last two: an unknown encoding
        raise DamagedXml("The file is damaged XML. Save it again, or export it as CSV.") from None


def xml_tree(data: bytes) -> Element:
    builder = TreeBuilder()
    walk_xml(data, builder.start, builder.end, builder.data)
    return builder.close()

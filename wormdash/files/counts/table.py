"""A file to one long table: the right sheets, each cut by its layout, and the blocks stacked."""

import os
import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import IO

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.blocks import (
    ONE_ROW_A_PLATE,
    TOP,
    Arrangement,
    Block,
    Grid,
    Row,
    column_place,
    is_blank,
    skipped,
    texts_of,
)
from wormdash.files.counts.headings import BLOCK_TITLES, LOOSE_TITLE, heading_columns, parse
from wormdash.files.counts.index_columns import WITH_SPREAD, read_index_columns
from wormdash.files.counts.notes import Note, ask, listed
from wormdash.files.counts.plate_rows import read_plate_rows
from wormdash.files.counts.vocabulary import resembles_index, role_of, salt_unit, statistic_of
from wormdash.files.counts.zone_rows import read_zone_rows
from wormdash.files.sheets import SetAside, Sheet, is_struck, read_sheets
from wormdash.files.text import Cell, decimal_mark, is_missing, is_number, text_of

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

UNNAMED_SPREAD = "±"
_ABSENT = "NA"  # a blank would be taken from the block above
_SUMMARY = re.compile(r"\b(summary|all|combined|pooled|means?|averages?|stats|statistics)\b", re.I)
_SPREAD_KIND = re.compile(r"[ ,(]*(?:mean ?)?(?:±|\+/?-) ?(s\.?e\.?m?|s\.?d)\b\.?\)?", re.I)
_UNIT = re.compile(r"[mµμun]?M|[mµμu]?g|[mc]?m|[mµμu]?[lL]|kg|s|min|h|°C|a\.?u\.?|g/[lL]")


@dataclass
class Table:
    """One row a plate, held by column."""

    header: list[str]  # as written, and "" where there is none
    columns: list[list[Cell]]
    numbers: list[int]  # of each row, in its sheet
    places: list[str]  # for each row, its sheet or column if its number is not enough
    added: int  # the first columns, which were made from titles and sheet names
    apart: set[int]  # those of them that the file's layout keeps apart
    length: int  # of the header; a row of a text file may run past it
    layout: str
    captions: list[str]
    notes: list[Note]
    delimiter: str | None = None  # None for a workbook
    sheet: str | None = None  # the choice that reads the same again
    has_set_aside: bool = False
    names: list[str] = field(init=False)  # all different; "column C" where there is no header

    def __post_init__(self) -> None:
        uses, self.names = Counter(name.casefold() for name in self.header), []
        for at, name in enumerate(self.header):
            place = column_place(at - self.added) if at >= self.added else "from the headings"
            is_unique = uses[name.casefold()] == 1
            self.names.append(place if not name else name if is_unique else f"{name} ({place})")

    def named(self, positions: Collection[int]) -> tuple[str, ...]:
        return tuple(self.names[at] for at in positions)

    def sample(self, at: int) -> list[Cell]:
        """Up to 500 cells, from all the way down a column."""
        return self.columns[at][:: len(self.numbers) // 500 + 1]

    def filled(self, at: int) -> list[Cell]:
        """Those of the sample that hold anything."""
        return [c for c in self.sample(at) if not (is_missing(c) or vocabulary.is_ditto(c))]

    def decimal_mark(self, positions: list[int]) -> str | None:
        shown = decimal_mark(cell for at in positions for cell in set(self.columns[at]))
        return shown or ("." if self.delimiter in (",", None) else None)

    def note(self, position: int, text: str, skipped: bool = False) -> Note:
        place = self.places[position]
        return Note(self.numbers[position], f"{text} ({place})" if place else text, skipped)


def open_sheets(source: Source, encoding: str | None, keep_hidden: bool) -> list[Sheet]:
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                data: bytes | str = file.read(limits.MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or "not a file name"
            raise InputError(f"Cannot read {quoted(source, 80)}: {reason}.") from None
    else:
        data = source if isinstance(source, bytes) else source.read(limits.MAX_BYTES + 1)
    if len(data) > limits.MAX_BYTES:
        raise InputError(limits.TOO_MANY_BYTES)
    data = data.encode(errors="replace") if isinstance(data, str) else data
    return read_sheets(data, limits.TABLE, encoding, keep_hidden, is_header=role_of)


def sheet_choices(sheets: list[Sheet]) -> list[str]:
    """The last reads them all. No sheet can be called "*", but one can be called "all"."""
    names = [sheet.name for sheet in sheets if sheet.rows != []]
    return [*names, "*" if "all" in map(str.casefold, names) else "all"] if names[1:] else []


def table_of(
    sheets: list[Sheet], choice: str | int | None, wanted: Collection[str], keep_hidden: bool
) -> Table:
    """`wanted` holds the headers that the user named, which help to find the header row."""
    key = str(choice).strip().casefold()
    if not sheets:
        raise InputError("The workbook has no worksheet. Save the counts as CSV or .xlsx.")
    by_key = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_key |= {sheet.name.strip().casefold(): sheet for sheet in sheets}
    name: str | None
    if sheets[0].delimiter:
        if choice is not None and key != "all":
            raise InputError("The file is text and has no sheets. Leave the sheet out.")
        arranged, read, name = _arrange(sheets[0], wanted), sheets, None
    elif choice is None or key in by_key:
        ranks = {sheet: _rank(sheet, wanted) if sheets[1:] else () for sheet in sheets}
        read = [max(ranks, key=ranks.__getitem__) if choice is None else by_key[key]]
        arranged, name = _arrange(read[0], wanted), read[0].name
        if sheet_choices(sheets) and (choice is None or key == "all"):
            arranged.notes.insert(0, _about_other_sheets(read[0], ranks, asks=choice is None))
    elif key in ("all", "*"):
        (arranged, read), name = _every_sheet(sheets, wanted, keep_hidden), key
    else:
        names = listed(sheet.name for sheet in sheets)
        raise InputError(f"No sheet {quoted(choice)}. Choose from {names}, or 'all'.")
    table = _stack(arranged)
    table.notes[:0] = [Note(None, text) for text in dict.fromkeys(n for s in read for n in s.notes)]
    table.delimiter, table.sheet = read[0].delimiter, name
    table.has_set_aside = any(sheet.has_set_aside for sheet in read)
    return table


# One sheet


def _arrange(sheet: Sheet, wanted: Collection[str]) -> Arrangement:
    if sheet.rows is None:
        raise limits.TABLE.too_large()
    rows = [(number, row) for number, row in enumerate(sheet.rows, 1) if not is_blank(row)]
    if not rows:
        raise InputError("The table is empty. It needs a header row, then one row per plate.")
    width = max(len(row) for _, row in rows)
    limits.check_size(len(rows), width)
    notes = _drop_unit_row(rows)
    _rename_row_numbers(rows)
    grid = Grid(rows, width, sheet, wanted)
    arranged = read_zone_rows(grid) or read_index_columns(grid) or read_plate_rows(grid)
    arranged.notes += notes
    arranged.captions += [sheet.name] if sheet.name else []
    return arranged


def _drop_unit_row(rows: list[Row]) -> list[Note]:
    """It would pass for titles or for a plate. A cultivation's unit moves into its header."""
    for position in range(1, min(len(rows), 20)):
        header, units = texts_of(rows[position - 1][1]), texts_of(rows[position][1])
        given = {at: unit.strip("()[]") for at, unit in enumerate(units) if unit not in ("", "-")}
        if any(map(is_number, header)) or len(units) > len(header):
            continue
        if all(header[at] and _UNIT.fullmatch(unit) for at, unit in given.items()):
            for at, unit in given.items():
                is_new = unit != "mM" and not salt_unit(header[at])
                if is_new and role_of(header[at]) == "cultivation":
                    header[at] += f" ({unit})"
            rows[position - 1] = rows[position - 1][0], header
            return skipped([rows.pop(position)], "units, not a plate")
    return []


def _rename_row_numbers(rows: list[Row]) -> None:
    """pandas calls its row numbers "index", and the first two would pass for plates."""
    for position, (number, row) in enumerate(rows[:TOP]):
        for at in (at for at, cell in enumerate(row) if cell in ("index", "Index", "INDEX")):
            below = [t for _, r in rows[position + 1 :][:500] for t in texts_of(r[at:][:1]) if t]
            is_numbering = set(below) - {"0", "1"} or sorted(below) == ["0", "1"]
            if is_numbering and all(map(str.isdecimal, below)):
                rows[position] = number, [*row[:at], "row number", *row[at + 1 :]]


# Several sheets

_NOTHING, _NUMBERS, _MEANS, _INDICES, _COUNTS = range(5)  # what a sheet holds, worst first


def _holds(arranged: Arrangement, wanted: Collection[str]) -> int:
    block = arranged.blocks[0]
    rows = [row for _, row in block.rows[:200]]
    numeric = [name for at, name in enumerate(block.header) if any(is_number(r[at]) for r in rows)]
    roles, statistics = set(map(role_of, numeric)), set(map(statistic_of, numeric))
    if {"high", "low"} <= roles or sum(name.casefold() in wanted for name in numeric) > 1:
        return _COUNTS
    if "index" in roles or "mean" in statistics or any(map(resembles_index, numeric)):
        return _MEANS if statistics & {"mean", "sem", "sd"} else _INDICES
    return _NUMBERS if numeric else _NOTHING


def _rank(sheet: Sheet, wanted: Collection[str]) -> tuple[int, ...]:
    """Raw counts beat a summary of indices, and both beat a sheet of remarks."""
    top, holds = (sheet.rows or [])[:200], _NOTHING
    with suppress(InputError):
        holds = _holds(_arrange(replace(sheet, rows=top), wanted), wanted)
    has_numbers = sheet.rows is None or any(is_number(cell) for row in top for cell in row)
    named = max((sum(text_of(cell).casefold() in wanted for cell in row) for row in top), default=0)
    says_index = holds > _NUMBERS and any("index" in map(role_of, row) for row in top[:TOP])
    return has_numbers, not sheet.hidden, named, holds == _COUNTS, says_index, holds


def _about_other_sheets(read: Sheet, ranks: dict[Sheet, tuple[int, ...]], asks: bool) -> Note:
    *names, every = sheet_choices(list(ranks))
    others = listed(name for name in names if name != read.name)
    text = f"Read sheet {quoted(read.name)}, not {others}. "
    text += f"The sheet {quoted(every)} reads them together"
    alike = [each for each in ranks if ranks[each][-1] == ranks[read][-1] and not each.hidden]
    answers = {f"Only {quoted(read.name)}": read.name, "All of them": every}
    question = ask("Which sheets hold the plates?", "sheet", answers)
    return Note(None, text, question=question if asks and alike[1:] else None)


def _every_sheet(
    sheets: list[Sheet], wanted: Collection[str], keep_hidden: bool
) -> tuple[Arrangement, list[Sheet]]:
    filled = [sheet for sheet in sheets if sheet.rows != []] or sheets[:1]
    shown = [sheet for sheet in filled if keep_hidden or not sheet.hidden] or filled
    found, faults = {}, {}
    for sheet in shown:
        try:
            found[sheet] = _arrange(sheet, wanted)
        except InputError as error:
            faults[sheet] = str(error)
    holds = {sheet: _holds(arranged, wanted) for sheet, arranged in found.items()}
    # Indices beside a sheet of counts are, as a rule, those same plates again.
    alike = [sheet for sheet in found if holds[sheet] == max(holds.values())]
    read = [sheet for sheet in alike if not _SUMMARY.search(sheet.name)] or alike

    layouts = dict.fromkeys(["one sheet a group", *(found[sheet].layout for sheet in read)])
    joined = Arrangement(", ".join(name for name in layouts if name != ONE_ROW_A_PLATE), [], [])
    for sheet in shown:
        place = f"sheet {quoted(sheet.name)}"
        if sheet in read:
            joined.notes += [replace(n, text=f"{n.text} ({place})") for n in found[sheet].notes]
            joined.blocks += _on_sheet(found[sheet].blocks, sheet.name, place)
            limits.check_blocks(len(joined.blocks))
        elif sheet in found:
            why = "is a summary" if sheet in alike else "has no plates like the others'"
            joined.notes.append(Note(None, f"The {place} {why}, and is left out"))
        elif sheet.rows is None or not any(holds.values()):
            raise InputError(f"In {place}: {faults[sheet]}")
        else:
            joined.notes.append(Note(None, f"The {place} is left out. {faults[sheet].rstrip('.')}"))
    if hidden := [sheet.name for sheet in filled if sheet not in shown]:
        joined.notes.append(Note(None, f"Hidden sheets are left out: {listed(hidden)}"))
    everywhere = set.intersection(*(set(found[sheet].captions) for sheet in read))
    joined.captions = sorted(everywhere)
    return joined, read


def _on_sheet(blocks: list[Block], name: str, place: str) -> list[Block]:
    # Over a sheet's only table, which names its own strains, a title may be mere decoration.
    title, is_alone = blocks[0].headings.get(BLOCK_TITLES[0]), len(blocks) == 1
    has_strains = "strain" in map(role_of, blocks[0].header)
    if title and is_alone and has_strains and not parse(title).cultivation:
        blocks[0].headings[LOOSE_TITLE] = blocks[0].headings.pop(BLOCK_TITLES[0])
    for block in blocks:
        block.headings = {"sheet": name} | block.headings
        block.place = ", ".join(filter(None, (place, block.place)))
    return blocks


# Blocks to one table


def _stack(arranged: Arrangement) -> Table:
    """The blocks' columns go under one another, with their headings as columns in front."""
    blocks = list(map(_with_spreads_apart, arranged.blocks))
    if arranged.layout.startswith(ONE_ROW_A_PLATE) and len(blocks) == 1:
        blocks[0].headings = {}  # over a plain table, a title is only a title
    labels, apart, notes = heading_columns(blocks)
    header, sources = _common_header(blocks)
    beyond = max(0, *(len(block.rows[0][1]) - len(block.header) for block in blocks))
    width = len(labels) + len(header) + beyond
    limits.check_size(sum(len(block.rows) for block in blocks), width)

    columns: list[list[Cell]] = [[] for _ in range(width)]
    for which, block in enumerate(blocks):
        is_new = which > 0 and block.headings != blocks[which - 1].headings
        own, height = _own_columns(block, is_new), len(block.rows)
        parts: list[list[Cell]] = [[label[which] or _ABSENT] * height for label in labels.values()]
        parts += [[_ABSENT] * height if at is None else own[at] for at in sources[block.header]]
        parts += own[len(block.header) :] + [[""] * height] * beyond
        for column, part in zip(columns, parts, strict=False):
            column += part
    return Table(
        header=[*labels, *header, *[""] * beyond],
        columns=columns,
        numbers=[number for block in blocks for number, _ in block.rows],
        places=[block.place for block in blocks for _ in block.rows],
        added=len(labels),
        apart={at for at, name in enumerate(labels) if name in apart},
        length=width - beyond,
        layout=arranged.layout,
        captions=arranged.captions,
        notes=arranged.notes + notes,
    )


def _own_columns(block: Block, has_new_titles: bool) -> list[list[Cell]]:
    rows = [row for _, row in block.rows]
    columns = [[row[at] for row in rows] for at in range(len(rows[0]))]
    for column, name in zip(columns, block.header, strict=False) if has_new_titles else ():
        if role_of(name) in ("strain", "cultivation") and vocabulary.is_ditto(column[0]):
            column[0] = _ABSENT  # "same as above" does not reach across a title
    if any(map(is_struck, block.headings.values())):
        return [[SetAside(text_of(c), "its title is struck out") for c in own] for own in columns]
    return columns


def _common_header(blocks: list[Block]) -> tuple[list[str], dict[object, list[int | None]]]:
    """The header, and for each block's own header where each of its columns is found."""
    names: dict[object, str] = {}
    keyed: dict[tuple[str, ...], dict[object, int]] = {}
    for header in dict.fromkeys(block.header for block in blocks):
        roles, uses = list(map(role_of, header)), Counter[object]()
        for at, (name, role) in enumerate(zip(header, roles, strict=True)):
            # "High" and "N_high" are one column, but cultivations in mM and in M are not.
            is_only = role and roles.count(role) == 1
            kind = (role, salt_unit(name) or "mm") if is_only else name.casefold()
            uses[kind] += 1
            keyed.setdefault(header, {})[kind, uses[kind]] = at
            names.setdefault((kind, uses[kind]), name)
        limits.check_size(1, len(names))
    return list(names.values()), {own: list(map(keys.get, names)) for own, keys in keyed.items()}


def _with_spreads_apart(block: Block) -> Block:
    """Cells such as "0.52 ± 0.04 (12)" become a column each for the mean, its spread and n."""

    def parts(cell: Cell) -> list[Cell]:
        found = None if isinstance(cell, SetAside) else WITH_SPREAD.fullmatch(text_of(cell)[:80])
        return [found["mean"], found["spread"], found["n"] or ""] if found else [cell, "", ""]

    for at, name in enumerate(block.header):
        plain = _SPREAD_KIND.sub("", name[:200]) or "index"
        is_index = name and (role_of(plain) == "index" or resembles_index(plain))
        if is_index and any(parts(row[at])[1] for _, row in block.rows[:20]):
            said = _SPREAD_KIND.search(" ".join([name, *block.headings.values()])[:2000])
            spread = UNNAMED_SPREAD if not said else "SD" if "d" in said[1].lower() else "SEM"
            return Block(
                (*block.header[:at], plain, spread, "n plates", *block.header[at + 1 :]),
                [(n, [*row[:at], *parts(row[at]), *row[at + 1 :]]) for n, row in block.rows],
                {level: _SPREAD_KIND.sub("", text) for level, text in block.headings.items()},
                block.place,
            )
    return block

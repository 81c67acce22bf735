"""Which sheet of a workbook is read, or all of them as one."""

import re
from collections.abc import Collection
from dataclasses import replace

from wormdash.errors import InputError, quoted
from wormdash.files.counts.cells import is_number
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts import arrange
from wormdash.files.counts.layouts.blocks import (
    ONE_ROW_A_PLATE,
    Arrangement,
    Block,
    check_block_count,
)
from wormdash.files.counts.layouts.header import sheet_fit
from wormdash.files.counts.layouts.headings import TITLE_LEVELS, parse
from wormdash.files.counts.layouts.stack import LOOSE_TITLE
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.roles import resembles_index, role_of, statistic_of

ALL_SHEETS = "all"
ALL_SHEETS_ALWAYS = "*"  # for a workbook that has a sheet called "all"; no sheet can be called this
_SUMMARY = re.compile(r"\b(summary|all|combined|pooled|means?|averages?|stats|statistics)\b", re.I)


def read_sheet(
    sheets: list[Sheet], choice: str | int | None, wanted: Collection[str], keep_hidden: bool
) -> tuple[Arrangement, list[Sheet], str]:
    """The plates, the sheets that they came from, and the choice that gives those again."""
    if not sheets:
        raise InputError("The workbook has no worksheet. Save the counts as CSV or .xlsx.")
    key = str(choice).strip().casefold()
    by_key = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_key |= {sheet.name.strip().casefold(): sheet for sheet in sheets}
    if choice is not None and key not in by_key:
        if key in (ALL_SHEETS, ALL_SHEETS_ALWAYS):
            return *_every_sheet(sheets, wanted, keep_hidden), key
        names = listed(sheet.name for sheet in sheets)
        raise InputError(f"No sheet {quoted(choice)}. Choose from {names}, or 'all'.")
    chosen = _best_sheet(sheets, wanted) if choice is None else by_key[key]
    arranged = arrange(chosen, wanted)
    others = [sheet.name for sheet in sheets if sheet is not chosen and sheet.rows != []]
    if others and (choice is None or key == ALL_SHEETS):
        every = ALL_SHEETS_ALWAYS if ALL_SHEETS in by_key else ALL_SHEETS
        text = f"Read sheet {quoted(chosen.name)}, not {listed(others)}"
        arranged.notes.insert(
            0, Note(None, f"{text}. The sheet {quoted(every)} reads them together")
        )
    return arranged, [chosen], chosen.name


def _best_sheet(sheets: list[Sheet], wanted: Collection[str]) -> Sheet:
    def fit(sheet: Sheet) -> tuple[int, ...]:
        *plain, usable = sheet_fit(sheet, wanted)
        # Another layout shows its roles only once it is arranged.
        top = replace(sheet, rows=sheet.rows and sheet.rows[:200])
        worth = _worth(_arranged(top, wanted), wanted)
        return *plain, 2 if worth == 4 else usable, worth

    return max(sheets, key=fit) if len(sheets) > 1 else sheets[0]


def _arranged(sheet: Sheet, wanted: Collection[str]) -> Arrangement | InputError:
    try:
        return arrange(sheet, wanted)
    except InputError as error:
        return error


def _worth(arranged: Arrangement | InputError, wanted: Collection[str]) -> int:
    """4 for counts, 3 for indices, 2 for means, 1 for other numbers and 0 for none."""
    if isinstance(arranged, InputError):
        return 0
    block = arranged.blocks[0]
    numeric = [
        name
        for at, name in enumerate(block.header)
        if any(is_number(row[at]) for _, row in block.rows[:200])
    ]
    roles, statistics = set(map(role_of, numeric)), set(map(statistic_of, numeric))
    if {"high", "low"} <= roles or sum(name.casefold() in wanted for name in numeric) > 1:
        return 4
    if "index" in roles or "mean" in statistics or any(map(resembles_index, numeric)):
        return 2 if statistics & {"mean", "sem", "sd"} else 3
    return int(bool(numeric))


def _loosen_lone_title(blocks: list[Block]) -> None:
    """Over a sheet's only table, which names its own strains, a title may be mere decoration."""
    if len(blocks) == 1 and "strain" in map(role_of, blocks[0].header):
        headings = blocks[0].headings
        if TITLE_LEVELS[0] in headings and not parse(headings[TITLE_LEVELS[0]]).cultivation:
            headings[LOOSE_TITLE] = headings.pop(TITLE_LEVELS[0])


def _every_sheet(
    sheets: list[Sheet], wanted: Collection[str], keep_hidden: bool
) -> tuple[Arrangement, list[Sheet]]:
    filled = [sheet for sheet in sheets if sheet.rows != []] or sheets[:1]
    shown = [sheet for sheet in filled if keep_hidden or not sheet.hidden] or filled
    found = {sheet.name: _arranged(sheet, wanted) for sheet in shown}
    worth = {name: _worth(arranged, wanted) for name, arranged in found.items()}
    best = max(worth.values())
    # Indices beside a sheet of counts are, as a rule, those same plates again.
    alike = [sheet for sheet in shown if worth[sheet.name] == best]
    read = [sheet for sheet in alike if not _SUMMARY.search(sheet.name)] or alike

    joined = Arrangement("", [], [])
    layouts = []
    for sheet in shown:
        arranged, place = found[sheet.name], f"sheet {quoted(sheet.name)}"
        if isinstance(arranged, InputError):
            if sheet in read or sheet.rows is None:
                raise InputError(f"In {place}: {arranged}")
            joined.notes.append(Note(None, f"The {place} is left out. {str(arranged).rstrip('.')}"))
        elif sheet in read:
            layouts.append(arranged.layout)
            joined.notes += [
                replace(note, text=f"{note.text} ({place})") for note in arranged.notes
            ]
            _loosen_lone_title(arranged.blocks)
            for block in arranged.blocks:
                block.headings = {"sheet": sheet.name} | block.headings
                block.place = ", ".join(filter(None, (place, block.place)))
            joined.blocks += arranged.blocks
            check_block_count(len(joined.blocks))
        else:
            why = "has no plates like the others'" if worth[sheet.name] < best else "is a summary"
            joined.notes.append(Note(None, f"The {place} {why}, and is left out"))
    if hidden := [sheet.name for sheet in filled if sheet not in shown]:
        joined.notes.append(Note(None, f"Hidden sheets are left out: {listed(hidden)}"))
    others = [layout for layout in dict.fromkeys(layouts) if layout != ONE_ROW_A_PLATE]
    joined.layout = ", ".join(["one sheet a group", *others])
    return joined, read

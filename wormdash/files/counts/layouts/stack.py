"""Blocks to one table: their columns side by side, their headings as columns in front."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.cells import is_ditto, is_number
from wormdash.files.counts.layouts.blocks import Block, Row, check_block_count, column_place
from wormdash.files.counts.layouts.headings import Heading, parse, with_units
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.roles import role_of, unit_scale

ABSENT = "NA"  # a blank would be taken from the block above
LOOSE_TITLE = "line above"  # it may be a title or a remark, so only the plates can tell
_NUMBERED = re.compile(r"(sheet|tabelle|feuil|hoja|data|table|exp|expt|experiment|assay|set)\W*\d+")
_FIGURE = re.compile(r"(ext\w* data )?(fig|figure|panel)\b.{0,12}|figs?\d.{0,6}|[a-z]")


@dataclass
class Stacked:
    names: tuple[str, ...]
    header: tuple[str, ...]
    rows: list[Row]
    places: list[str] = field(default_factory=list)
    added: int = 0
    apart: tuple[int, ...] = ()
    notes: list[Note] = field(default_factory=list)


def stack(blocks: Sequence[Block]) -> Stacked:
    check_block_count(len(blocks))
    labels, apart, notes = _label_columns(blocks)
    header, positions = _common_header(blocks)
    beyond = max(len(block.rows[0][1]) - len(block.header) for block in blocks)
    width = len(labels) + len(header) + max(beyond, 0)
    height = sum(len(block.rows) for block in blocks)
    if height > limits.MAX_ROWS or width > limits.MAX_COLUMNS or height * width > limits.MAX_CELLS:
        raise InputError(limits.TOO_MANY_CELLS)
    names = _column_names([*labels, *header, *[""] * beyond], len(labels))
    if len(blocks) == 1 and not labels and not blocks[0].place:
        return Stacked(names, header, blocks[0].rows)

    rows: list[Row] = []
    places = []
    for which, block in enumerate(blocks):
        front = [column[which] or ABSENT for column in labels.values()]
        sources = positions[block.header]
        tail = [""] * (max(beyond, 0) - len(block.rows[0][1]) + len(block.header))
        for count, (number, row) in enumerate(block.rows):
            cells = [ABSENT if at is None else row[at] for at in sources]
            if count == 0 and which and block.headings != blocks[which - 1].headings:
                _end_dittos(cells, header)
            rows.append((number, [*front, *cells, *row[len(block.header) :], *tail]))
        places += [block.place] * len(block.rows)
    set_apart = tuple(at for at, name in enumerate(labels) if name in apart)
    return Stacked(names, (*labels, *header), rows, places, len(labels), set_apart, notes)


def _end_dittos(cells: list[str | float], header: tuple[str, ...]) -> None:
    for at, name in enumerate(header):
        if is_ditto(cells[at]) and role_of(name) in ("strain", "cultivation"):
            cells[at] = ABSENT


def _common_header(
    blocks: Sequence[Block],
) -> tuple[tuple[str, ...], dict[tuple[str, ...], list[int | None]]]:
    """The header, and for each block's own header where each of its columns is found."""
    names: dict[object, str] = {}
    keyed = {}
    for header in dict.fromkeys(block.header for block in blocks):
        roles = [role_of(name) for name in header]
        uses: Counter[object] = Counter()
        keys: dict[object, int] = {}
        for at, (name, role) in enumerate(zip(header, roles, strict=True)):
            # "High" and "N_high" are one column, but cultivations in mM and in M are not.
            kind = (role, unit_scale(name)) if role and roles.count(role) == 1 else name.casefold()
            uses[kind] += 1
            keys[kind, uses[kind]] = at
            names.setdefault((kind, uses[kind]), name)
        if len(names) > limits.MAX_COLUMNS:
            raise InputError(limits.TOO_MANY_CELLS)
        keyed[header] = keys
    where = {header: [keys.get(key) for key in names] for header, keys in keyed.items()}
    return tuple(names.values()), where


def _column_names(header: list[str], added: int) -> tuple[str, ...]:
    uses = Counter(name.casefold() for name in header)
    names = []
    for position, name in enumerate(header):
        place = column_place(position - added) if position >= added else "from the headings"
        names.append(
            place if not name else name if uses[name.casefold()] == 1 else f"{name} ({place})"
        )
    return tuple(names)


def _label_columns(blocks: Sequence[Block]) -> tuple[dict[str, list[str]], set[str], list[Note]]:
    """By name, a cell for each block; the names that part experiments; and what was assumed."""
    roles = {header: set(map(role_of, header)) for header in {block.header for block in blocks}}
    lacks_strain = ["strain" not in roles[block.header] for block in blocks]
    lacks_cultivation = any("cultivation" not in found for found in roles.values())
    levels = _parsed_levels(blocks, lacks_cultivation)
    names = {level: [heading.name for heading in found] for level, found in levels.items()}
    for level, found in names.items():  # plates' numbers among other row titles name nothing
        numbers = {name for name in found if is_number(name)}
        if level == "row title" and vocabulary.count_up(numbers) and set(found) - numbers:
            names[level] = ["" if name in numbers else name for name in found]
    names = {level: found for level, found in names.items() if any(found)}

    columns: dict[str, list[str]] = {}
    notes = []
    able = [level for level in names if _could_be_strains(names[level]) and level != LOOSE_TITLE]
    if any(lacks_strain) and able:
        level = max(able, key=lambda level: _strain_likeness(levels[level]))
        strains = [n if lacks else "" for n, lacks in zip(names[level], lacks_strain, strict=True)]
        columns["strain"] = strains
        shown = listed(dict.fromkeys(filter(None, strains)), 4)
        notes.append(Note(None, f"Each {level} is taken as a strain: {shown}"))
        names[level] = [n if not s else "" for n, s in zip(names[level], strains, strict=True)]
    for name in ("cultivation", "day"):
        cells = [
            next((text for found in levels.values() if (text := getattr(found[at], name))), "")
            for at in range(len(blocks))
        ]
        if any(cells):
            columns[name] = cells
    if "cultivation" in columns:
        shown = listed(dict.fromkeys(filter(None, columns["cultivation"])), 4)
        notes.append(Note(None, f"The amounts in the headings are taken as cultivations: {shown}"))
        if not all("cultivation" not in found for found in roles.values()):
            raise InputError(
                "Some blocks give their cultivation in a heading and others in a column. "
                f"Give every block a {quoted('Cultivation')} column."
            )
    columns |= {level: found for level, found in names.items() if any(found)}
    apart = {
        level
        for level, found in names.items()
        if level != LOOSE_TITLE and not _are_repeats([name for name in found if name])
    }
    return columns, apart, notes


def _parsed_levels(blocks: Sequence[Block], with_cultivation: bool) -> dict[str, list[Heading]]:
    every = [with_units(block.headings) for block in blocks]
    texts = {
        level: [headings.get(level, "") for headings in every]
        for level in dict.fromkeys(level for headings in every for level in headings)
    }

    def parsed(level: str, with_cultivation: bool) -> list[Heading]:
        each = {text: parse(text, with_cultivation) for text in set(texts[level])}
        return [each[text] for text in texts[level]]

    levels = {level: parsed(level, with_cultivation) for level in texts}
    # What stands over everything is the figure's title, unless it says or shows that it is more.
    for level, (first, *_) in list(levels.items()):
        if len(set(texts[level])) == 1 and not first.is_stated:
            is_a_group = level in ("column title", "row title") or (
                level == "upper title" and (first.cultivation or len(first.name.split()) == 1)
            )
            is_a_strain = len(first.name.split()) == 1 and vocabulary.looks_like_strain(first.name)
            if not (is_a_group or is_a_strain):
                del levels[level]
    # Of two amounts over one plate, only one that says so is known to be the cultivation.
    if any(
        sum(bool(h.cultivation) for h in over) > 1 for over in zip(*levels.values(), strict=True)
    ):
        for level, found in levels.items():
            if not any(heading.is_stated and heading.cultivation for heading in found):
                levels[level] = parsed(level, False)
    return levels


def _are_repeats(names: list[str]) -> bool:
    return vocabulary.count_up(names) or all(
        vocabulary.is_day(name)
        or vocabulary.is_replicate(name)
        or _NUMBERED.fullmatch(name.lower())
        for name in set(names)
    )


def _could_be_strains(names: list[str]) -> bool:
    found = list(set(names) - {""})
    return not _are_repeats(found) and not all(
        is_number(name) or vocabulary.is_setting(name) or _FIGURE.fullmatch(name.lower())
        for name in found
    )


def _strain_likeness(headings: list[Heading]) -> float:
    found = {heading for heading in headings if heading.name}
    return sum(h.is_stated or vocabulary.looks_like_strain(h.name) for h in found) / len(found)

"""Zones as rows: one row a zone with its count, or a column of counts for each plate."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.cells import Cell, Cells, is_ditto, is_number, text_of, value_of
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import (
    Arrangement,
    Block,
    Headings,
    Row,
    cell_at,
    check_block_count,
    column_place,
    padded,
    spread,
    texts_of,
)
from wormdash.files.counts.layouts.header import is_share
from wormdash.files.counts.layouts.headings import headings_from_titles
from wormdash.files.counts.layouts.row_labels import by_row_title, filled_down, is_label
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import COUNT_ROLES, role_of, statistic_of, words_of

_SEARCH = 200  # rows from each end, since a melted table lists one zone after another
_NUMBERED_ZONE = re.compile(
    r"(q|quad|quadrant|z|zone|band|area|sector|region) ?(\d+|\b[a-h])", re.I
)
_ZONE_HEADER = re.compile(r"zones?|quadrants?|bands?|areas?|sectors?|regions?|location|variable")
_COUNT_HEADER = {"n", "no", "number", "of", "count", "counts", "worms", "animals", "value", "tally"}


@dataclass
class _Section:
    titles: list[Row] = field(default_factory=list)
    header: list[Row] = field(default_factory=list)  # one cell a plate, over the zones
    zones: list[Row] = field(default_factory=list)


def read_zone_rows(
    rows: list[Row], width: int, sheet: Sheet, wanted: Collection[str]
) -> Arrangement | None:
    sample = padded(rows[:_SEARCH] + rows[_SEARCH:][-_SEARCH:], width)
    found = _zone_column(sample, wanted)
    if found is None:
        return None
    zone_at, known = found
    notes: list[Note] = []
    sections = _sections(padded(rows, width), zone_at, known, notes)
    check_block_count(len(sections))
    names = _column_names(sections[0], zone_at)
    counts = _count_columns(sections[0], names, zone_at)
    # Rows called high and low may be cultivations, with the counts of each plate across.
    if not counts or (
        {role_of(zone) for zone in known} <= {"high", "low"}
        and all(map(role_of, known))
        and any(
            names[at].casefold() in wanted or role_of(names[at]) == "total" for at in counts[1:]
        )
    ):
        return None
    titles = headings_from_titles([section.titles for section in sections])
    blocks: list[Block] = []
    for section, headings in zip(sections, titles, strict=True):
        notes += [Note(number, "not a plate", skipped=True) for number, _ in section.titles]
        blocks += _blocks(section, names, zone_at, headings, sheet)
        check_block_count(len(blocks))
    layout = "one row a zone" if len(counts) == 1 else "plates as columns"
    return Arrangement(layout, blocks, notes) if blocks else None


def _zone_column(rows: list[Row], wanted: Collection[str]) -> tuple[int, set[str]] | None:
    """The column that names the zones, and the names in it that are known to be zones."""
    role = cache(role_of)
    counted = []
    for _, row in rows:
        if any(map(is_number, row)):
            counted.append(row)
        elif len(counted) < 2:
            roles = set(map(role, row))
            if {"high", "low"} <= roles or ("index" in roles and len(roles) > 2):
                return None
    heads = [row for _, row in rows[:10] if not any(map(is_number, row))]
    for at in range(min(len(rows[0][1]), 30)):
        known = _known_zones(rows, counted, heads, at, wanted)
        zones = [row for row in counted if text_of(row[at]) in known] if known else []
        sides = [row for row in zones[:20] if role(row[at]) in ("high", "low")]
        if sides and not any(_is_count(cell) for row in sides for cell in row[at + 1 :]):
            continue  # indices of worms grown at high and at low salt
        if known and 4 * len(zones) >= len(counted):
            return at, known
    return None


def _is_count(cell: Cell) -> bool:
    value = value_of(cell)
    return value is not None and (value.is_integer() or value > 1)


def _known_zones(
    rows: list[Row], counted: list[Cells], heads: list[Cells], at: int, wanted: Collection[str]
) -> set[str]:
    """The names in a column that are zones, if it is a column of zones."""
    every = {text_of(row[at]) for row in counted} - {""}
    names = {name for name in every if not is_number(name)}
    if len(every) < 2 or (len(heads) == 1 and role_of(heads[0][at]) == "cultivation"):
        return set()
    named = set(wanted) - {text_of(cell).casefold() for row in heads for cell in row}
    sides = {name for name in names if role_of(name) in (*COUNT_ROLES, "index")}
    others = {
        name
        for name in names
        if _NUMBERED_ZONE.fullmatch(name) or (name.casefold() in named and not _names_plates(name))
    }
    if {"high", "low"} <= set(map(role_of, sides)) or len(others) > 1:
        return sides | others
    if len(every) <= 12 and any(_ZONE_HEADER.fullmatch(text_of(r[at]).casefold()) for r in heads):
        # An "Area" may be where a plate stood, if its counts are across.
        beside = [text_of(cell).casefold() for row in heads for cell in row[at + 1 :]]
        if not any(
            name in wanted or name == "total" or role_of(name) == "index" for name in beside
        ):
            return {name for name in every if not _names_plates(name)}
    if "index" in map(role_of, sides) and _is_transposed(rows, at):
        return sides if {"strain", "cultivation"} & {role_of(r[at]) for _, r in rows} else set()
    return set()


def _is_transposed(rows: list[Row], at: int) -> bool:
    return at == 0 and len(rows) <= 20 and not any(role_of(cell) for _, r in rows for cell in r[1:])


def _names_plates(name: str) -> bool:
    """The label of a row that says something about each plate, and counts no worms."""
    is_zone_header = _ZONE_HEADER.fullmatch(name.casefold()) is not None
    return is_zone_header or (is_label(name) and not _NUMBERED_ZONE.fullmatch(name))


def _sections(rows: list[Row], zone_at: int, known: set[str], notes: list[Note]) -> list[_Section]:
    sections = [_Section()]
    header_names: set[str] = set()
    names_plates = cache(_names_plates)
    for number, row in rows:
        section, name = sections[-1], text_of(row[zone_at])
        if name in known:
            is_zone = has_cells = True
        else:
            has_cells = any(map(text_of, row[zone_at + 1 :]))
            has_numbers = any(map(is_number, row[zone_at + 1 :]))
            is_new = bool(name) and name not in header_names
            follows = bool(section.zones) and (has_numbers or number == section.zones[-1][0] + 1)
            is_zone = (
                has_cells
                and is_new
                and (follows or (has_numbers and bool(section.header) and not names_plates(name)))
            )
            if section.zones and not name and has_numbers and number == section.zones[-1][0] + 1:
                notes.append(Note(number, "no zone is named", skipped=True))
                continue
        if is_zone:
            section.zones.append((number, row))
            continue
        if section.zones:
            sections.append(section := _Section())
        filled = [text for text in texts_of(row) if text]
        is_pair = len(filled) == 2 and filled[0].endswith(":")
        if (has_cells and not is_pair) or any(role_of(text) for text in filled[:zone_at]):
            section.header.append((number, row))
            header_names.add(name)
        else:
            section.titles.append((number, row))
    if not sections[-1].zones:
        last = sections.pop()
        notes += [Note(number, "not a plate", True) for number, _ in last.titles + last.header]
    for before, section in pairwise(sections):
        if not section.header:  # the plates keep their titles, but not the labels beside those
            section.header = [
                (number, [""] * zone_at + list(row[zone_at:])) for number, row in before.header
            ]
    return sections


def _column_names(section: _Section, zone_at: int) -> list[str]:
    """From the first header. A word that stands over blank labels is a label, not a header."""
    rows = [texts_of(row) for _, row in section.header]
    first = section.zones[0][1]
    names = []
    for at, cell in enumerate(first):
        over = [row[at] for row in rows if row[at]]
        known = [name for name in over if is_label(name)]
        if at < zone_at and (known or not text_of(cell)):
            names.append(known[0] if known else over[0] if len(over) > 1 else "")
        else:
            names.append(over[-1] if over else "")
    return names


def _count_columns(section: _Section, names: list[str], zone_at: int) -> list[int]:
    numeric = [
        at
        for at in range(len(names))
        if at != zone_at and any(is_number(row[at]) for _, row in section.zones[:_SEARCH])
    ]
    named = [at for at in numeric if names[at] and set(words_of(names[at])) <= _COUNT_HEADER]
    if named:
        return named
    right = [at for at in numeric if at > zone_at]
    plates = [at for at in right if not _is_about_rows(names[at])]
    return plates or [at for at in right if role_of(names[at]) == "total"]


def _is_about_rows(name: str) -> bool:
    """A column that labels the rows or sums them up, and so is no plate."""
    is_summary = statistic_of(name) is not None or role_of(name) in ("total", "index")
    is_a_label = is_label(name) and not re.search(r"\d", name)
    return bool(name) and (is_summary or is_a_label or is_share(name) or vocabulary.has_unit(name))


def _blocks(
    section: _Section, names: list[str], zone_at: int, titles: Headings, sheet: Sheet
) -> Iterator[Block]:
    header = [texts_of(row) for _, row in section.header]
    own = [next((row[at] for row in header[::-1] if row[at]), "") for at in range(len(names))]
    counts = _count_columns(section, own, zone_at)
    labels = [
        at
        for at, name in enumerate(names)
        if at != zone_at
        and at not in counts
        and (
            at < zone_at
            or (len(counts) == 1 and name and not is_share(name))
            or (name and is_label(name))
        )
        and not vocabulary.names_remarks(name)
    ]
    # A label may stand in the header's row, at the top of its block.
    seed = [own[at] if at < zone_at and own[at] != names[at] else "" for at in range(len(names))]
    fills = [at for at in labels if is_label(names[at]) or _is_written_once(section.zones, at)]
    rows = filled_down([(0, seed), *section.zones], fills)[1:]
    labels = [at for at in labels if _labels_plates(rows, at, zone_at, names[at])]
    plates = _plates(rows, labels, zone_at)
    zones = list({text_of(row[zone_at]).casefold(): None for _, row in rows})
    if len(zones) > limits.MAX_COLUMNS or len(zones) * len(plates) * len(counts) > limits.MAX_CELLS:
        raise InputError(limits.TOO_MANY_CELLS)
    spelled = {text_of(row[zone_at]).casefold(): text_of(row[zone_at]) for _, row in rows[::-1]}

    facts, over = _about_each_plate(header, zone_at, counts)
    for at in counts:
        found: list[Row] = []
        for plate in plates:
            number, first = next(iter(plate.values()))
            cells = [cell_at(plate[z][1], at, sheet) if z in plate else "" for z in zones]
            if not all(cell == "" for cell in cells):
                front = [*(first[label] for label in labels), *(row[at] for row in facts.values())]
                found.append((number, [*front, *cells]))
        block_header = (
            *(names[label] for label in labels),
            *facts,
            *map(spelled.__getitem__, zones),
        )
        headings = titles | {level: row[at] for level, row in over.items()}
        place = column_place(at) if len(counts) > 1 else ""
        yield from by_row_title(Block(block_header, found, headings, place), len(labels))


def _is_written_once(rows: list[Row], at: int) -> bool:
    """On the first row of a plate, and left blank on its other rows."""
    return not is_ditto(rows[0][1][at]) and len(rows) > 1 and is_ditto(rows[1][1][at])


def _labels_plates(rows: list[Row], at: int, zone_at: int, name: str) -> bool:
    """False for what differs between the zones of one plate, such as a row's number."""
    if role_of(name) in ("strain", "cultivation"):
        return True
    pairs = {(row[zone_at], row[at]) for _, row in rows}
    values = {value for _, value in pairs}
    zones = {zone for zone, _ in pairs}
    return len(values) == 1 or len(zones) < len(pairs) > len(values)


def _plates(rows: list[Row], labels: list[int], zone_at: int) -> list[dict[str, Row]]:
    """Each plate's rows by zone. Under equal labels, a zone that comes again is another plate."""
    groups: dict[tuple[str, ...], dict[str, list[Row]]] = {}
    key = cache(lambda cell: text_of(cell).casefold())
    for number, row in rows:
        group = groups.setdefault(tuple([key(row[at]) for at in labels]), {})
        group.setdefault(key(row[zone_at]), []).append((number, row))
    plates = []
    for group in groups.values():
        sizes = {len(found) for found in group.values()}
        if len(sizes) > 1:
            most, least = (f(group.values(), key=len) for f in (max, min))
            raise InputError(
                f"The table has one row a zone, but from row {most[0][0]} plates with the same "
                f"labels have {len(most)} rows of {quoted(most[0][1][zone_at])} and {len(least)} "
                f"of {quoted(least[0][1][zone_at])}. Number the plates in a column of their own."
            )
        plates += [
            dict(zip(group, each, strict=True)) for each in zip(*group.values(), strict=True)
        ]
    return sorted(plates, key=lambda plate: next(iter(plate.values()))[0])


def _about_each_plate(
    header: list[list[str]], zone_at: int, counts: list[int]
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The header's rows: those with a label of their own, such as Strain, and those without."""
    facts, unnamed = {}, []
    for row in header:
        name, cells = row[zone_at], ["" if at < counts[0] else t for at, t in enumerate(row)]
        if not any(cells[at] for at in counts) or set(words_of(cells[counts[0]])) <= _COUNT_HEADER:
            continue
        is_corner = not name or _ZONE_HEADER.fullmatch(name.casefold()) or any(row[:zone_at])
        if is_corner or (row is header[0] and len(header) == 1 and not is_label(name)):
            unnamed.append(cells)
        else:
            facts[name] = spread(cells) if is_label(name) else cells
    levels = ("column title", "upper title", "top title")
    over = {level: spread(row) for level, row in zip(levels, unnamed[::-1], strict=False)}
    if "column title" in over and len(counts) > 1:
        over["column title"] = _without_plate_numbers(over["column title"], counts)
    return facts, over


def _without_plate_numbers(titles: list[str], counts: list[int]) -> list[str]:
    """ "N2 1" and "N2 2" are two plates of N2, and BE1 to BE8 are plates of one group."""
    numbered = [re.fullmatch(r"(.*?)[ _#.]*(\d\d?)", titles[at][:200]) for at in counts]
    runs: dict[str, list[str]] = {}
    for title in filter(None, numbered):
        runs.setdefault(title[1], []).append(title[2])
    plain = list(titles)
    for at, found in zip(counts, numbered, strict=True):
        if found and len(set(runs[found[1]])) > 1 and vocabulary.count_up(runs[found[1]]):
            is_gene = re.fullmatch(r"[a-z]{3,4}-", found[1]) is not None
            is_plate = vocabulary.is_replicate(titles[at])
            plain[at] = titles[at] if is_gene else "" if is_plate else found[1].rstrip("-")
    return plain

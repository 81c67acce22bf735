"""Zones as rows: one row a zone with its count, or a column of counts for each plate."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from itertools import pairwise

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.blocks import (
    COLUMN_TITLES,
    Arrangement,
    Block,
    Grid,
    Headings,
    Row,
    Section,
    by_row_title,
    column_place,
    filled_down,
    from_the_middle,
    lines_of,
    skipped,
    spread,
    texts_of,
)
from wormdash.files.counts.header import MEASURES
from wormdash.files.counts.headings import headings_from
from wormdash.files.counts.notes import Note
from wormdash.files.counts.vocabulary import is_ditto, is_label, is_share, role_of, spelling_key
from wormdash.files.sheets import Cells
from wormdash.files.text import is_number, text_of, value_of

_SEARCH = 200  # rows from each end, since a melted table lists one zone after another
_COUNT_WORDS = {"n", "no", "number", "of", "count", "counts", "worms", "animals", "value", "tally"}
_NUMBERED_ZONE = re.compile(
    r"(q|quad|quadrant|z|zone|band|area|sector|region) ?(\d+|\b[a-h])", re.I
)
_ZONE_HEADER = re.compile(
    r"zones?|quadrants?|bands?|areas?|sectors?|regions?|location|variable", re.I
)


def read_zone_rows(grid: Grid) -> Arrangement | None:
    sample = grid.padded(grid.rows[:_SEARCH] + grid.rows[_SEARCH:][-_SEARCH:])
    zone_at, known = _find_zones([row for _, row in sample], grid.wanted)
    if not known:
        return None
    notes: list[Note] = []
    sections = _cut(grid.padded(grid.rows), zone_at, known, notes)
    names = _column_names(sections[0], zone_at)
    counts = _count_columns(sections[0], names, zone_at)
    # Rows called high and low may be cultivations, with the counts of each plate across.
    later = [names[at] for at in counts[1:]]
    are_across = any(name.casefold() in grid.wanted or role_of(name) == "total" for name in later)
    if not counts or (are_across and set(map(role_of, known)) <= {"high", "low"}):
        return None
    notes += skipped(row for section in sections for row in section.above)
    titles = headings_from([section.above + _corner(section, zone_at) for section in sections])
    blocks: list[Block] = []
    for section, headings in zip(sections, titles, strict=True):
        blocks += _pivot(grid, section, names, zone_at, headings)
        limits.check_blocks(len(blocks))
    layout = "one row a zone" if len(counts) == 1 else "plates as columns"
    return Arrangement(layout, blocks, notes, lines_of(sections[0].above)) if blocks else None


# Finding the column that names the zones


def _find_zones(rows: list[Cells], wanted: Collection[str]) -> tuple[int, set[str]]:
    """The column, and the names in it that are known to be zones."""
    counted = []
    for row in rows:
        if any(map(is_number, row)):
            counted.append(row)
        elif len(counted) < 2:
            roles = set(map(role_of, row))
            if {"high", "low"} <= roles or ("index" in roles and len(roles) > 2):
                return 0, set()
    heads = [texts_of(row) for row in rows[:10] if not any(map(is_number, row))]
    for at in range(min(len(rows[0]), 30)):
        names = {text_of(row[at]) for row in counted} - {""}
        known = _known_zones(names, heads, at, wanted) or _transposed_index(rows, names, at)
        zones = [row for row in counted if text_of(row[at]) in known]
        sides = [row for row in zones[:20] if role_of(row[at]) in ("high", "low")]
        values = [value_of(cell) for row in sides for cell in row[at + 1 :]]
        # Fractions there are the indices of worms grown at high and at low salt.
        has_counts = any(v is not None and (v.is_integer() or v > 1) for v in values)
        if known and 4 * len(zones) >= len(counted) and (has_counts or not sides):
            return at, known
    return 0, set()


def _known_zones(
    names: set[str], heads: list[list[str]], at: int, wanted: Collection[str]
) -> set[str]:
    if len(names) < 2 or (len(heads) == 1 and role_of(heads[0][at]) == "cultivation"):
        return set()
    words = {name for name in names if not is_number(name)}
    chosen = set(wanted) - {text.casefold() for row in heads for text in row}
    sides = {name for name in words if role_of(name) in MEASURES}
    others = {name for name in words if name.casefold() in chosen and not _names_plates(name)}
    others |= set(filter(_NUMBERED_ZONE.fullmatch, words))
    if {"high", "low"} <= set(map(role_of, sides)) or len(others) > 1:
        return sides | others
    # An "Area" may be where a plate stood, if its counts are across.
    beside = [text.casefold() for row in heads for text in row[at + 1 :]]
    are_across = any(t in wanted or t == "total" or role_of(t) == "index" for t in beside)
    is_named = any(_ZONE_HEADER.fullmatch(row[at]) for row in heads)
    if len(names) <= 12 and is_named and not are_across:
        return {name for name in names if not _names_plates(name)}
    return set()


def _transposed_index(rows: list[Cells], names: set[str], at: int) -> set[str]:
    """A row of strains over a row of indices."""
    if at > 0 or len(rows) > 20 or any(role_of(cell) for row in rows for cell in row[1:]):
        return set()
    roles = {role_of(row[0]) for row in rows}
    is_transposed = "index" in map(role_of, names) and roles & {"strain", "cultivation"}
    return {name for name in names if is_transposed and role_of(name) in MEASURES}


def _names_plates(name: str) -> bool:
    """The label of a row that says something about each plate, and counts no worms."""
    is_a_label = is_label(name) and not _NUMBERED_ZONE.fullmatch(name)
    return is_a_label or _ZONE_HEADER.fullmatch(name) is not None


# Cutting the rows into titles, headers and zones


def _cut(rows: list[Row], zone_at: int, known: set[str], notes: list[Note]) -> list[Section]:
    sections = [Section()]
    header_names = {""}
    for row in rows:
        section, name = sections[-1], text_of(row[1][zone_at])
        if name in known or (name not in header_names and _is_a_zone(row, zone_at, section)):
            section.rows.append(row)
        elif not name and _touches(row, section) and any(map(is_number, row[1][zone_at:])):
            notes += skipped([row], "no zone is named")
        else:
            if section.rows:
                sections.append(section := Section())
                limits.check_blocks(len(sections))
            if _is_a_header(row[1], zone_at):
                section.header.append(row)
                header_names.add(name)
            else:
                section.above.append(row)
    if not sections[-1].rows:
        last = sections.pop()
        notes += skipped(last.above + last.header)
    for before, section in pairwise(sections):
        # The plates keep their titles, but not the labels beside those.
        kept: list[Row] = [(n, [*[""] * zone_at, *cells[zone_at:]]) for n, cells in before.header]
        section.header = section.header or kept
    return sections


def _touches(row: Row, section: Section) -> bool:
    return bool(section.rows) and row[0] == section.rows[-1][0] + 1


def _is_a_zone(row: Row, zone_at: int, section: Section) -> bool:
    """For a row whose name is not that of a known zone."""
    name, *cells = texts_of(row[1][zone_at:])
    repeats_header = any(texts_of(own[zone_at + 1 :]) == cells for _, own in section.header)
    if not any(cells) or (section.rows and repeats_header):
        return False
    if any(map(is_number, cells)):
        return bool(section.rows) or (bool(section.header) and not _names_plates(name))
    are_strains = all(map(vocabulary.looks_like_strain, filter(None, cells)))
    return _touches(row, section) and not are_strains


def _is_a_header(row: Cells, zone_at: int) -> bool:
    filled = list(filter(None, texts_of(row)))
    is_pair = len(filled) == 2 and filled[0].endswith(":")
    has_cells = any(map(text_of, row[zone_at + 1 :]))
    return (has_cells and not is_pair) or any(map(role_of, filled[:zone_at]))


def _corner(section: Section, zone_at: int) -> list[Row]:
    """A word in the corner of a header of one row may be the block's title."""
    if len(section.header) != 1:
        return []
    number, row = section.header[0]
    is_title = not any(row[:zone_at]) and not _names_plates(text_of(row[zone_at]))
    return [(number, [row[zone_at]])] if is_title else []


def _column_names(section: Section, zone_at: int) -> list[str]:
    """From the first header. A word that stands over blank labels is a label, not a header."""
    rows, names = [texts_of(row) for _, row in section.header], []
    for at, cell in enumerate(section.rows[0][1]):
        over = [row[at] for row in rows if row[at]]
        known = list(filter(is_label, over))
        if at < zone_at and (known or not text_of(cell)):
            over = known[:1] or over[:-1][:1]
        names.append(over[-1] if over else "")
    return names


def _count_columns(section: Section, names: list[str], zone_at: int) -> list[int]:
    def is_about_rows(name: str) -> bool:
        """A column that labels the rows or sums them up, and so is no plate."""
        is_summary = vocabulary.statistic_of(name) or role_of(name) in ("total", "index")
        is_a_label = is_label(name) and not re.search(r"\d", name)
        is_amount = is_share(name) or vocabulary.has_unit(name)
        return bool(name and (is_summary or is_a_label or is_amount))

    rows = [row for _, row in section.rows[:_SEARCH]]
    others = [at for at in range(len(names)) if at != zone_at]
    numeric = [at for at in others if any(is_number(row[at]) for row in rows)]
    right = [at for at in numeric if at > zone_at]
    return (
        [at for at in numeric if names[at] and _says_counts(names[at])]
        or [at for at in right if not is_about_rows(names[at])]
        or [at for at in right if role_of(names[at]) == "total"]
    )


def _says_counts(name: str) -> bool:
    return set(vocabulary.words_of(name)) <= _COUNT_WORDS


# A section's zones to one row a plate


def _pivot(
    grid: Grid, section: Section, names: list[str], zone_at: int, titles: Headings
) -> Iterator[Block]:
    header = [texts_of(row) for _, row in section.header]
    own = [next((row[at] for row in header[::-1] if row[at]), "") for at in range(len(names))]
    counts = _count_columns(section, own, zone_at)
    # A label may stand in the header's row, at the top of its block.
    seed = [own[at] if at < zone_at and own[at] != names[at] else "" for at in range(len(names))]
    rows, labels = _labelled([(0, seed), *section.rows], names, zone_at, counts)
    plates = _plates(rows, labels, zone_at)
    zones: dict[str, str] = {}  # as first spelled
    for name in dict.fromkeys(text_of(row[zone_at]) for _, row in rows):
        zones.setdefault(spelling_key(name), name)
    limits.check_plates(len(plates) * len(counts))
    limits.check_size(len(plates) * len(counts), len(zones))

    facts, over = _about_each_plate(header, zone_at, counts) if counts else ({}, {})
    block_header = (*(names[label] for label in labels), *facts, *zones.values())
    for at in counts:
        found: list[Row] = []
        for plate in plates:
            number, first = next(iter(plate.values()))
            cells = [grid.cell(plate[zone][1], at) if zone in plate else "" for zone in zones]
            front = [*(first[label] for label in labels), *(row[at] for row in facts.values())]
            found += [(number, [*front, *cells])] if any(cell != "" for cell in cells) else []
        headings = titles | {level: row[at] for level, row in over.items()}
        place = column_place(at) if len(counts) > 1 else ""
        yield from by_row_title(Block(block_header, found, headings, place), len(labels))


def _labelled(
    rows: list[Row], names: list[str], zone_at: int, counts: list[int]
) -> tuple[list[Row], list[int]]:
    """The rows after the first with their labels filled in, and the columns that label plates."""

    def may_label(at: int, name: str) -> bool:
        is_named = name and (is_label(name) or (len(counts) == 1 and not is_share(name)))
        is_free = at not in (zone_at, *counts) and not vocabulary.says(name, vocabulary.REMARKS)
        return is_free and bool(at < zone_at or is_named)

    def is_written_once(at: int) -> bool:
        return [is_ditto(row[at]) for _, row in rows[1:3]] == [False, True]

    def labels_plates(at: int) -> bool:
        """False for what differs between the zones of one plate, such as a row's number."""
        pairs = {(row[zone_at], row[at]) for _, row in filled}
        zones, values = (len(set(side)) for side in zip(*pairs, strict=True))
        is_known = role_of(names[at]) in ("strain", "cultivation")
        return is_known or values == 1 or len(pairs) > max(zones, values)

    labels = [at for at, name in enumerate(names) if may_label(at, name)]
    fills = [at for at in labels if is_label(names[at]) or is_written_once(at)]
    filled = filled_down(rows, fills)[1:]
    return filled, list(filter(labels_plates, labels))


def _plates(rows: list[Row], labels: list[int], zone_at: int) -> list[dict[str, Row]]:
    """Each plate's rows by zone. Under equal labels, a zone that comes again is another plate."""
    groups: dict[tuple[str, ...], dict[str, list[Row]]] = {}
    key = cache(lambda cell: spelling_key(text_of(cell)))
    for number, row in rows:
        group = groups.setdefault(tuple([key(row[at]) for at in labels]), {})
        group.setdefault(key(row[zone_at]), []).append((number, row))
    plates: list[dict[str, Row]] = []
    for group in groups.values():
        most, least = max(group.values(), key=len), min(group.values(), key=len)
        if len(most) > len(least):
            raise InputError(
                f"The table has one row a zone, but from row {most[0][0]} plates with the same "
                f"labels have {len(most)} rows of {quoted(most[0][1][zone_at])} and {len(least)} "
                f"of {quoted(least[0][1][zone_at])}. Number the plates in a column of their own."
            )
        plates += (dict(zip(group, own, strict=True)) for own in zip(*group.values(), strict=True))
    return sorted(plates, key=lambda plate: next(iter(plate.values()))[0])


def _about_each_plate(
    header: list[list[str]], zone_at: int, counts: list[int]
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The header's rows: those with a label of their own, such as Strain, and those without."""
    facts, unnamed = {}, []
    for position, row in enumerate(header):
        name, cells = row[zone_at], [""] * counts[0] + row[counts[0] :]
        first = cells[counts[0]]
        if not any(cells[at] for at in counts) or (first and _says_counts(first)):
            continue
        cells = from_the_middle(cells, header[position + 1 :], counts)
        is_corner = not name or _ZONE_HEADER.fullmatch(name) or any(row[:zone_at])
        if is_corner or (len(header) == 1 and not is_label(name)):
            unnamed.append(cells)
        else:
            facts[name] = spread(cells) if is_label(name) else cells
    over = dict(zip(COLUMN_TITLES, map(spread, reversed(unnamed)), strict=False))
    if over and len(counts) > 1:
        over["column title"] = _without_plate_numbers(over["column title"], counts)
    return facts, over


def _without_plate_numbers(titles: list[str], counts: list[int]) -> list[str]:
    """ "N2 1" and "N2 2" are two plates of N2, and BE1 to BE8 are plates of one group."""
    numbered = {at: re.fullmatch(r"(.*?)[ _#.]*(\d\d?)", titles[at][:200]) for at in counts}
    stems = {at: found[1] for at, found in numbered.items() if found}
    plain = list(titles)
    for at, stem in stems.items():
        run = {found[2] for found in numbered.values() if found and found[1] == stem}
        if len(run) > 1 and vocabulary.count_up(run) and not re.fullmatch(r"[a-z]{3,4}-", stem):
            plain[at] = "" if vocabulary.is_replicate(titles[at]) else stem.rstrip("-")
    return plain

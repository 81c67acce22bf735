"""A section's zones to one row a plate."""

import re
from collections.abc import Iterator
from functools import cache

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.cells import (
    is_ditto,
    spelling_key,
    text_of,
)
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import (
    Block,
    Headings,
    Row,
    cell_at,
    check_plate_count,
    column_place,
    spread,
    texts_of,
)
from wormdash.files.counts.layouts.header import is_share
from wormdash.files.counts.layouts.row_labels import by_row_title, filled_down, is_label
from wormdash.files.counts.layouts.zone_rows.recognition import ZONE_HEADER
from wormdash.files.counts.layouts.zone_rows.sections import COUNT_HEADER, Section, count_columns
from wormdash.files.counts.roles import role_of, words_of


def section_blocks(
    section: Section, names: list[str], zone_at: int, titles: Headings, sheet: Sheet
) -> Iterator[Block]:
    header = [texts_of(row) for _, row in section.header]
    own = [next((row[at] for row in header[::-1] if row[at]), "") for at in range(len(names))]
    counts = count_columns(section, own, zone_at)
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
    spelled: dict[str, str] = {}
    for name in dict.fromkeys(text_of(row[zone_at]) for _, row in rows):
        spelled.setdefault(spelling_key(name), name)
    zones = list(spelled)
    if len(zones) > limits.MAX_COLUMNS or len(zones) * len(plates) * len(counts) > limits.MAX_CELLS:
        raise InputError(limits.TOO_MANY_CELLS)

    check_plate_count(len(plates) * len(counts))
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
    key = cache(lambda cell: spelling_key(text_of(cell)))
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
        if not any(cells[at] for at in counts) or set(words_of(cells[counts[0]])) <= COUNT_HEADER:
            continue
        is_corner = not name or ZONE_HEADER.fullmatch(name.casefold()) or any(row[:zone_at])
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

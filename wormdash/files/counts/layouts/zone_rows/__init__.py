"""Zones as rows: one row a zone with its count, or a column of counts for each plate."""

from collections.abc import Collection

from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import (
    Arrangement,
    Block,
    Row,
    check_block_count,
    padded,
)
from wormdash.files.counts.layouts.headings import headings_from_titles
from wormdash.files.counts.layouts.zone_rows.pivot import section_blocks
from wormdash.files.counts.layouts.zone_rows.recognition import find_zone_column
from wormdash.files.counts.layouts.zone_rows.sections import (
    SEARCH,
    column_names,
    count_columns,
    cut_sections,
)
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import role_of


def read_zone_rows(
    rows: list[Row], width: int, sheet: Sheet, wanted: Collection[str]
) -> Arrangement | None:
    sample = padded(rows[:SEARCH] + rows[SEARCH:][-SEARCH:], width)
    found = find_zone_column(sample, wanted)
    if found is None:
        return None
    zone_at, known = found
    notes: list[Note] = []
    sections = cut_sections(padded(rows, width), zone_at, known, notes)
    check_block_count(len(sections))
    names = column_names(sections[0], zone_at)
    counts = count_columns(sections[0], names, zone_at)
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
        blocks += section_blocks(section, names, zone_at, headings, sheet)
        check_block_count(len(blocks))
    layout = "one row a zone" if len(counts) == 1 else "plates as columns"
    return Arrangement(layout, blocks, notes) if blocks else None

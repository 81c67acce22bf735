"""One column of indices for each genotype or cultivation, as in Prism and journals' source data."""

from collections.abc import Collection

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import is_number
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts.blocks import (
    Arrangement,
    Block,
    Row,
    check_block_count,
    check_plate_count,
    padded,
    texts_of,
)
from wormdash.files.counts.layouts.header import HEADER_SEARCH
from wormdash.files.counts.layouts.headings import headings_from_titles, parse
from wormdash.files.counts.layouts.index_columns.melt import SUMMARY, section_blocks
from wormdash.files.counts.layouts.index_columns.recognition import (
    HEADER_LEVELS,
    are_groups,
    are_labels,
    header_rows,
    value_columns,
)
from wormdash.files.counts.layouts.index_columns.sections import (
    cut_sections,
    has_counts,
    is_fraction,
    is_statistic_title,
)
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import (
    role_of,
)


def read_index_columns(
    rows: list[Row], width: int, sheet: Sheet, wanted: Collection[str]
) -> Arrangement | None:
    """None unless every section of the sheet is in this layout."""
    # A long table of another layout is turned away on its first rows.
    if len(rows) > HEADER_SEARCH and not _read(rows[:HEADER_SEARCH], width, sheet, wanted):
        return None
    check_plate_count(sum(cell != "" for _, row in rows for cell in row[1:]))
    return _read(rows, width, sheet, wanted)


def _read(rows: list[Row], width: int, sheet: Sheet, wanted: Collection[str]) -> Arrangement | None:
    *sections, end = cut_sections(padded(rows, width))
    # Whole numbers alone are counts, and a row of them over the indices is a plate, not a title.
    if not any(is_fraction(cell) for s in sections for _, row in s.rows for cell in row):
        return None
    if any(sum(has_counts(row) for _, row in s.above) > 1 for s in [*sections, end]):
        return None
    check_block_count(len(sections))
    notes = [Note(number, "not a plate", skipped=True) for number, _ in end.above]
    header: list[Row] = []
    shapes = []
    for section in [s for s in sections[1:] if s.above and is_statistic_title(s.above[-1][1])]:
        sections.remove(section)
        notes += [Note(number, SUMMARY, True) for number, _ in section.above + section.rows]
    for section in sections:
        values, labels = value_columns(section, header)
        own = header_rows(section.above, values, bool(header))
        header = own or header
        section.above = [row for row in section.above if row not in own]
        notes += [Note(number, "not a plate", skipped=True) for number, _ in section.above]
        texts = [texts_of(row) for _, row in reversed(header)]
        may_be_alone = sheet.is_prism or len(sections) > 1
        if not (values and texts) or not are_groups(texts, values, may_be_alone, wanted):
            return None
        if not are_labels(section.rows, texts, values, labels):
            return None
        shapes.append((texts, values, labels))
    titles = headings_from_titles([section.above for section in sections])
    blocks: list[Block] = []
    for section, shape, headings in zip(sections, shapes, titles, strict=True):
        blocks += section_blocks(section.rows, *shape, headings, sheet, notes)
        check_block_count(len(blocks))
    if not blocks:
        return None
    return Arrangement(_layout(blocks), blocks, list(dict.fromkeys(notes)))


def _layout(blocks: list[Block]) -> str:
    over = [[parse(block.headings.get(level, "")) for level in HEADER_LEVELS] for block in blocks]
    names = {h.name for headings in over for h in headings} - {""}
    if names and all(map(is_number, names)) and not vocabulary.count_up(names):
        kind = "group"
    elif any(map(vocabulary.looks_like_strain, names)) or not any(
        "strain" in map(role_of, block.header) or "row title" in block.headings for block in blocks
    ):
        kind = "genotype" if names else "cultivation"
    elif any(heading.cultivation for headings in over for heading in headings):
        kind = "cultivation"
    else:
        repeats = vocabulary.count_up(names) or all(map(vocabulary.is_replicate, names))
        kind = "replicate" if repeats else "group"
    return f"one column a {kind}"

"""Plates as rows: under one header or several, with titles between them or over their columns."""

from collections.abc import Collection, Iterator

from wormdash.errors import InputError
from wormdash.files.counts.cells import text_of
from wormdash.files.counts.formats.sheet import Sheet
from wormdash.files.counts.layouts import header as headers
from wormdash.files.counts.layouts.blocks import (
    ONE_ROW_A_PLATE,
    Arrangement,
    Block,
    Headings,
    Row,
    cell_at,
    check_block_count,
    check_plate_count,
    column_place,
    is_blank,
    padded,
    texts_of,
)
from wormdash.files.counts.layouts.plate_rows.column_groups import ColumnGroup, find_groups
from wormdash.files.counts.layouts.plate_rows.sections import (
    SAMPLE,
    Section,
    cut_sections,
    drop_upper_rows,
    section_headings,
)
from wormdash.files.counts.layouts.row_labels import by_row_title, filled_down, is_label
from wormdash.files.counts.layouts.stack import LOOSE_TITLE
from wormdash.files.counts.notes import Note
from wormdash.files.counts.roles import role_of


def read_plate_rows(
    rows: list[Row], width: int, sheet: Sheet, wanted: Collection[str]
) -> Arrangement:
    top = padded(rows[: headers.HEADER_SEARCH + SAMPLE], width)
    position = headers.find_header([row for _, row in rows[: headers.HEADER_SEARCH]], wanted)
    if position is None:
        note = Note(None, "No header row was found, so columns go by their letters")
        return Arrangement(ONE_ROW_A_PLATE, [Block(("",) * width, padded(rows, width))], [note])
    position, has_two_rows = _last_header_row(top, position)
    header, body = texts_of(rows[position][1]), rows[position + 1 :]
    if not body:
        raise InputError("The table has a header but no plates. Add one row per plate under it.")
    if all(len(row) == len(header) + 1 and row[0] == str(n) for n, (_, row) in enumerate(body, 1)):
        header = ["", *header]  # R writes row numbers without a header cell for them
    length = width if has_two_rows else len(header)
    header += [""] * (width - len(header))
    names = headers.joined(texts_of(top[position - 1][1]), header) if has_two_rows else header[:]
    for _, row in reversed(top[max(position - 6, 0) : position]):  # a header of three rows or more
        for at, text in enumerate(texts_of(row)):
            if (
                not header[at]
                and not role_of(names[at])
                and role_of(text) in ("strain", "cultivation")
            ):
                is_free = role_of(text) not in map(role_of, names)
                if is_free and any(text_of(cells[at]) for _, cells in top[position + 1 :]):
                    names[at], length = text, max(length, at + 1)

    notes: list[Note] = []
    first = Section(top[:position])
    sections = cut_sections(first, top[position], header, names, padded(body, width), wanted, notes)
    check_block_count(len(sections))
    arranged = _side_by_side(sections, header, sheet, wanted, notes)
    if arranged is None:
        if has_two_rows:
            drop_upper_rows(sections, top[position - 1])
        titles = section_headings(sections, names)
        blocks = [
            Block(tuple(names[:length]), section.rows, headings)
            for section, headings in zip(sections, titles, strict=True)
        ]
        kinds = [ONE_ROW_A_PLATE, *["a two-row header"] * has_two_rows]
        if (
            len({tuple(headings.values()) for headings in titles if LOOSE_TITLE not in headings})
            > 1
        ):
            kinds.append("blocks under titles")
        arranged = Arrangement(", ".join(kinds), blocks, notes)
    for section in sections:
        for number, _ in section.above:
            is_above = number < top[position][0]
            notes.append(Note(number, "above the header" if is_above else "not a plate", True))
    return arranged


def _last_header_row(top: list[Row], position: int) -> tuple[int, bool]:
    """And whether the row over it is part of the header."""

    def below(at: int) -> list[list[str]]:
        return [texts_of(row) for _, row in top[at + 1 : at + 1 + SAMPLE]]

    found = texts_of(top[position][1])
    if position + 2 < len(top):
        lower = texts_of(top[position + 1][1])
        is_repeat = lower == found
        if not is_repeat and headers.continues_header(found, lower, below(position + 1)):
            return position + 1, True
    if position and top[position - 1][0] + 1 == top[position][0]:
        upper = texts_of(top[position - 1][1])
        has_shares = any(map(headers.is_share, upper)) and len(set(found) - {""}) < sum(
            map(bool, found)
        )
        return position, has_shares or headers.completes_header(upper, found, below(position))
    return position, False


def _side_by_side(
    sections: list[Section],
    header: list[str],
    sheet: Sheet,
    wanted: Collection[str],
    notes: list[Note],
) -> Arrangement | None:
    found: list[tuple[dict[int, str], list[ColumnGroup]]] = []
    for section in sections:
        # Titles over the groups touch the header. Lines further up stand over the whole block.
        near = padded(section.above[:-3:-1], len(header)) if section.has_header else []
        near = [row for row in near if any(texts_of(row[1])[1:])]
        own = find_groups(header, [texts_of(row) for _, row in near], wanted)
        if own is None and not found:
            return None
        found.append(own if own and section.has_header else found[-1])
        used = {n for n, _ in near}
        section.above = [row for row in section.above if row[0] not in used]
    blocks: list[Block] = []
    plates = 0
    for section, (shared, groups), titles in zip(
        sections, found, section_headings(sections, header), strict=True
    ):
        check_plate_count(plates := plates + len(section.rows) * len(groups))
        rows = filled_down(section.rows, [at for at, name in shared.items() if is_label(name)])
        for group in groups:
            blocks += _group_block(rows, shared, group, titles, sheet)
    return Arrangement("groups of columns side by side", blocks, notes) if blocks else None


def _group_block(
    rows: list[Row], shared: dict[int, str], group: ColumnGroup, titles: Headings, sheet: Sheet
) -> Iterator[Block]:
    own: list[Row] = [
        (number, [*(row[at] for at in shared), *(cell_at(row, at, sheet) for at in group.columns)])
        for number, row in rows
        if not is_blank([row[at] for at in group.columns])
    ]
    header = (*shared.values(), *group.columns.values())
    yield from by_row_title(
        Block(header, own, titles | group.headings, column_place(min(group.columns))), len(shared)
    )

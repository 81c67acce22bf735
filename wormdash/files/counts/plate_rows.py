"""Plates as rows: under one header or several, with titles between them or over their columns."""

import re

from wormdash.errors import InputError
from wormdash.files.counts import limits
from wormdash.files.counts.blocks import (
    ONE_ROW_A_PLATE,
    Arrangement,
    Block,
    ColumnGroup,
    Grid,
    Headings,
    Row,
    Section,
    filled_down,
    lines_of,
    melt,
    skipped,
    texts_of,
)
from wormdash.files.counts.header import MEASURES, SAMPLE, Header, find_groups, find_header
from wormdash.files.counts.headings import LOOSE_TITLE, headings_from, title_of
from wormdash.files.counts.notes import Note
from wormdash.files.counts.vocabulary import (
    is_ditto,
    is_label,
    looks_like_strain,
    role_of,
    statistic_of,
)
from wormdash.files.sheets import Cells
from wormdash.files.text import is_missing, is_number

_KEY = re.compile(r"(strain|genotype|cultivation)( \(mM\))?:? *$", re.IGNORECASE)


def read_plate_rows(grid: Grid) -> Arrangement:
    header = find_header(grid)
    if header is None:
        note = Note(None, "No header row was found, so columns go by their letters")
        block = Block(("",) * grid.width, grid.padded(grid.rows))
        return Arrangement(ONE_ROW_A_PLATE, [block], [note])
    cutter = _Cutter(grid, header)
    sections = cutter.cut()
    limits.check_blocks(len(sections))
    if blocks := _side_by_side(cutter, sections):
        layout = "groups of columns side by side"
    else:
        layout, blocks = _one_under_another(cutter, sections)
    notes, first = cutter.notes, grid.rows[header.position][0]
    for row in (row for section in sections for row in section.above):
        notes += skipped([row], "above the header" if row[0] < first else "not a plate")
    return Arrangement(layout, blocks, notes, lines_of(sections[0].above))


class _Cutter:
    """Cuts the rows under a header at each title, and at each repeat of the header."""

    def __init__(self, grid: Grid, header: Header) -> None:
        self.grid, self.header, self.notes = grid, header, list[Note]()
        *above, own = grid.padded(grid.rows[: header.position + 1])
        self.body = grid.padded(grid.rows[header.position + 1 :])
        self.sections = [Section(above, [own])]
        self.uppers = [texts_of(row) for _, row in above[-2:]]
        self.key = [text.casefold() for text in header.own]
        self.roles = [role_of(name) for name in header.names]
        self.measures = self._measures()
        self.has_title_under_header = False

    def _measures(self) -> list[int]:
        """The columns that a plate fills and a title leaves empty."""
        spare = [at for at, role in enumerate(self.roles) if role is None]
        numeric = [at for at in spare if any(is_number(row[at]) for _, row in self.body[:SAMPLE])]
        chosen = [at for at in numeric if self.header.names[at].casefold() in self.grid.wanted]
        known = [at for at, role in enumerate(self.roles) if role in MEASURES]
        return known + chosen or numeric[::-1] or [0]

    def cut(self) -> list[Section]:
        probe = self.measures[0]
        cells = {row[probe] for _, row in self.body}
        words = {cell for cell in cells if not (isinstance(cell, float) or is_number(cell))}
        keys = {c for c in {row[0] for _, row in self.body} if isinstance(c, str) and _KEY.match(c)}
        waiting: list[Row] = []  # lines that may stand over the next block
        for position, row in enumerate(self.body):
            is_plate = row[1][probe] not in words and row[1][0] not in keys
            if not is_plate and self._repeats_header(row, waiting):
                self.sections.append(Section(self._after_remarks(waiting, row[0]), [row]))
                waiting = []
            elif not is_plate and self._is_a_line(row[1], self.body[position + 1 : position + 3]):
                waiting.append(row)
            else:
                if waiting:
                    self._begin_block(waiting, row[0])
                    waiting = []
                self.sections[-1].rows.append(row)
        self.sections[-1].rows += waiting
        self.notes += skipped(row for s in self.sections if not s.rows for row in s.above)
        if not any(section.rows for section in self.sections):
            raise InputError(
                "The table has a header but no plates. Add one row per plate under it."
            )
        return [section for section in self.sections if section.rows]

    def _begin_block(self, titles: list[Row], number: int) -> None:
        if self.sections[-1].rows:
            self.sections.append(Section(self._after_remarks(titles, number)))
        else:
            self.sections[-1].above += titles
            self.has_title_under_header = self.has_title_under_header or len(self.sections) == 1

    def _repeats_header(self, row: Row, waiting: list[Row]) -> bool:
        """It may have the block's title in its corner, which then joins those `waiting`."""
        texts, key = [text.casefold() for text in texts_of(row[1])], self.key
        differing = [at for at, text in enumerate(texts) if text != key[at]]
        if not differing:
            self.notes += skipped([row], "a repeat of the header")
            return True
        at = differing[0]
        is_corner = len(differing) == 1 and not any(key[:at]) and sum(map(bool, key)) > 2
        if not (is_corner and key[at] and texts[at]) or role_of(key[at]) or role_of(texts[at]):
            return False
        if len(self.sections) == 1:  # the first block's title was in its header too
            number, cells = self.sections[0].header[0]
            self.sections[0].above.append((number, [cells[at]]))
            self.header.names[at] = ""
        waiting.append((row[0], [row[1][at]]))
        return True

    def _is_a_line(self, row: Cells, following: list[Row]) -> bool:
        """A title or a remark, and not a plate that lacks its counts."""
        filled = {at: text for at, text in enumerate(texts_of(row)) if text}
        are_words = not any(is_number(text) or is_missing(text) for text in filled.values())
        # Titles over groups of columns fill several cells, and are known by the header after them.
        after = [[text.casefold() for text in texts_of(cells)] for _, cells in following]
        if texts_of(row) in self.uppers or (are_words and self.key in after):
            return True
        (at, first), *others = filled.items()
        if role_of(first) in ("strain", "cultivation") and len(filled) in (2, 4):
            return not role_of(others[0][1])  # "Strain", "N2"
        if others:  # "N2", "25 mM"
            is_short = len(filled) < 4 and "strain" not in self.roles
            return is_short and are_words and looks_like_strain(first)
        if not are_words or is_ditto(first):
            return False
        if at in self.measures and (at > 0 or len(row) == 1 or statistic_of(first)):
            return looks_like_strain(first)  # otherwise a word in the place of a count
        # A strain on a line of its own is in its column already, and the rows below take it there.
        return not (self.roles[at] == "strain" and after and is_ditto(after[0][at]))

    def _after_remarks(self, waiting: list[Row], number: int) -> list[Row]:
        """A line that touches the block above, with a gap after it, is a remark on that block."""
        before = self.sections[-1].rows
        start = before[-1][0] + 1 if before else 0
        touching = sum(row[0] == start + n for n, row in enumerate(waiting))
        if not touching or [*waiting, (number, ())][touching][0] <= start + touching:
            return waiting
        before += waiting[:touching]
        return waiting[touching:]

    def headings(self, sections: list[Section]) -> list[Headings]:
        found = headings_from([section.above for section in sections])
        titled = [section for section in sections[1:] if any(map(title_of, section.above))]
        is_regular = self.has_title_under_header or any(section.header for section in titled)
        if not titled or is_regular or (found[0] and "strain" not in self.roles):
            return found
        return [{LOOSE_TITLE: ", ".join(headings.values())} for headings in found]


def _one_under_another(cutter: _Cutter, sections: list[Section]) -> tuple[str, list[Block]]:
    header, kinds = cutter.header, [ONE_ROW_A_PLATE]
    if header.has_two_rows:
        kinds.append("a two-row header")
        upper = cutter.uppers[-1]
        for section in sections:
            section.above = [row for row in section.above if texts_of(row[1]) != upper]
    titles = cutter.headings(sections)
    if len({tuple(headings.values()) for headings in titles if LOOSE_TITLE not in headings}) > 1:
        kinds.append("blocks under titles")
    names = tuple(header.names[: header.length])
    blocks = [Block(names, each.rows, own) for each, own in zip(sections, titles, strict=True)]
    return ", ".join(kinds), blocks


def _side_by_side(cutter: _Cutter, sections: list[Section]) -> list[Block]:
    grid, plates = cutter.grid, 0
    found: list[tuple[dict[int, str], list[ColumnGroup]]] = []
    for section in sections:
        # Titles over the groups touch the header. Lines further up stand over the whole block.
        near = grid.padded(section.above[:-3:-1]) if section.header else []
        near = [row for row in near if any(texts_of(row[1])[1:])]
        own = find_groups(cutter.header.own, near, grid.wanted)
        if own is None and not found:
            return []
        found.append(own if own and (section.header or not found) else found[-1])
        section.above = [row for row in section.above if row[0] not in dict(near)]
        limits.check_plates(plates := plates + len(section.rows) * len(found[-1][1]))
    blocks: list[Block] = []
    headings = cutter.headings(sections)
    for section, (shared, groups), titles in zip(sections, found, headings, strict=True):
        rows = filled_down(section.rows, [at for at, name in shared.items() if is_label(name)])
        blocks += [block for group in groups for block in melt(grid, rows, shared, group, titles)]
    return blocks

"""Cells such as "0.52 ± 0.04 (12)" to a column each for the mean, its spread and n."""

import re

from wormdash.files.counts.cells import Cell, SetAside, text_of
from wormdash.files.counts.layouts.blocks import Block, Row
from wormdash.files.counts.roles import resembles_index, role_of

WITH_SPREAD = re.compile(
    r"(?P<mean>[^\s±]+?) ?(?:±|\+/?-) ?(?P<spread>[\d.,]+%?)(?: ?\((?:n ?= ?)?(?P<n>\d+)\))?"
)
UNNAMED_SPREAD = "±"
_KIND = re.compile(r"[ ,(]*(?:mean ?)?(?:±|\+/?-) ?(s\.?e\.?m?|s\.?d)\b\.?\)?", re.IGNORECASE)


def with_spreads_apart(block: Block) -> Block:
    for at, name in enumerate(block.header):
        plain = _KIND.sub("", name[:200]) or "index"
        is_index = bool(name) and (role_of(plain) == "index" or resembles_index(plain))
        if is_index and any(WITH_SPREAD.fullmatch(text_of(r[at])[:80]) for _, r in block.rows[:20]):
            said = _KIND.search(" ".join([name, *block.headings.values()])[:2000])
            spread = UNNAMED_SPREAD if not said else "SD" if "d" in said[1].lower() else "SEM"
            header = (*block.header[:at], plain, spread, "n plates", *block.header[at + 1 :])
            rows: list[Row] = [
                (n, [*row[:at], *_parts(row[at]), *row[at + 1 :]]) for n, row in block.rows
            ]
            headings = {level: _KIND.sub("", text) for level, text in block.headings.items()}
            return Block(header, rows, headings, block.place)
    return block


def _parts(cell: Cell) -> list[Cell]:
    found = WITH_SPREAD.fullmatch(text_of(cell)[:80])
    if found is None or isinstance(cell, SetAside):
        return [cell, "", ""]
    return [found["mean"], found["spread"], found["n"] or ""]

"""The header over plates in rows: where it is, what its rows say together, and its groups."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from wormdash.files.counts.blocks import (
    COLUMN_TITLES,
    TOP,
    ColumnGroup,
    Grid,
    Headings,
    Row,
    spread,
    texts_of,
)
from wormdash.files.counts.vocabulary import (
    COUNT_ROLES,
    MEAN_ROLES,
    is_share,
    looks_like_strain,
    resembles_index,
    role_of,
    statistic_of,
)
from wormdash.files.sheets import Cells
from wormdash.files.text import is_missing, is_number, text_of, value_of

SAMPLE = 20  # rows that show what a column holds
MEASURES = (*COUNT_ROLES, "index")


class Header(NamedTuple):
    position: int  # of its last row, among the grid's
    own: list[str]  # that row
    names: list[str]  # for each column, from all its rows
    length: int  # a row of a text file may run past it
    has_two_rows: bool


def find_header(grid: Grid) -> Header | None:
    position = _likeliest([row for _, row in grid.rows[:TOP]], grid.wanted)
    if position is None:
        return None
    top = [(n, texts_of(row)) for n, row in grid.padded(grid.rows[: TOP + SAMPLE])]
    position, has_two_rows = _last_row(top, position)
    own, body = texts_of(grid.rows[position][1]), grid.rows[position + 1 :]
    if body and all(len(r) == len(own) + 1 and r[0] == str(n) for n, (_, r) in enumerate(body, 1)):
        own = ["", *own]  # R writes row numbers without a header cell for them
    length = grid.width if has_two_rows else len(own)
    own += [""] * (grid.width - len(own))
    names = own[:]
    if has_two_rows:
        upper = top[position - 1][1]
        names = [_joined(upper, own, at) for at in range(grid.width)]
    # In a header of three rows or more, the strain and the cultivation are named in the first.
    for at in (at for at, name in enumerate(names) if not own[at] and not role_of(name)):
        free = {"strain", "cultivation"} - set(map(role_of, names))
        over = [row[at] for _, row in top[:position][-6:] if role_of(row[at]) in free]
        if over and any(row[at] for _, row in top[position + 1 :]):
            names[at], length = over[-1], max(length, at + 1)
    return Header(position, own, names, length, has_two_rows)


def _likeliest(top: Sequence[Cells], wanted: Collection[str]) -> int | None:
    """The first row with the most known headers, among those that are wide and mostly words."""
    widths = [sum(bool(text_of(cell)) for cell in row) for row in top]
    usual = sorted(widths)[len(widths) // 2]
    scores = {}
    for position, row in enumerate(top):
        words = [cell for cell in row if not (is_missing(cell) or is_number(cell))]
        roles = {role_of(cell) for cell in words} - {None}
        named = sum(text_of(cell).casefold() in wanted for cell in row)
        wordy = len(words) > 0.75 * widths[position] and 2 * len(words) > usual
        if wordy or len(roles) + named > 1 or "index" in roles:
            # A second table further down must not hide the first one.
            enough = {"high", "low"} <= roles or ("index" in roles and wordy)
            scores[position] = (named, enough, *((0, 0) if enough else (len(roles), len(words))))
    return max(scores, key=scores.__getitem__, default=None)


def _last_row(top: list[tuple[int, list[str]]], position: int) -> tuple[int, bool]:
    """And whether the row over it is part of the header."""
    number, found = top[position]
    below = [row for _, row in top[position + 1 : position + 2 + SAMPLE]]
    if len(below) > 1 and below[0] != found and _continues(found, below[0], below[1:]):
        return position + 1, True
    if not position or top[position - 1][0] + 1 < number:
        return position, False
    upper = top[position - 1][1]
    has_shares = any(map(is_share, upper)) and len(set(found) - {""}) < sum(map(bool, found))
    # Merged cells name columns that the lower row leaves without a name.
    more = [t for at, t in enumerate(upper) if t and not found[at] and any(r[at] for r in below)]
    return position, has_shares or bool(more and (sum(map(bool, upper)) > 1 or role_of(more[0])))


def _continues(upper: list[str], lower: list[str], below: Sequence[Cells]) -> bool:
    """Whether `lower` is the header's second row, and not a title or a plate with no counts."""
    filled = {at: text for at, text in enumerate(lower) if text}
    telling = {at for at, text in filled.items() if role_of(text) or text.startswith("(")}
    numeric = {at for at in filled if any(is_number(row[at]) for row in below)}
    if any(value_of(text) is not None for text in filled.values()):
        return False
    if any(upper[at] not in ("", filled[at]) for at in filled.keys() - numeric - telling):
        return False
    over_numbers = sum(not is_missing(filled[at]) for at in numeric)
    return over_numbers > 1 or (over_numbers == 1 and bool(telling))


def _joined(upper: list[str], lower: list[str], at: int) -> str:
    """A column's name. "Worms counted" over "High" is High; "High" over "%" is not."""
    spanning = spread(upper)
    own, over, below = upper[at], spanning[at], lower[at]
    both, is_unique = f"{over} {below}".strip(), lower.count(below) == 1
    is_shared = sum(o == over and bool(b) for o, b in zip(spanning, lower, strict=True)) > 1
    if not below or below == own:
        return own
    if role_of(below) and is_unique and not is_share(over):
        return both if role_of(over) in ("high", "low") else below
    if statistic_of(below) and is_unique and role_of(over) not in COUNT_ROLES:
        return below
    if role_of(both) or not is_unique or is_share(below):
        return both
    if role_of(over) in (*MEASURES, "cultivation") and (own or is_shared):
        return both if is_shared or role_of(own) == "cultivation" else own
    return both if below.startswith("(") else below


# The same columns several times across a sheet, each time for another group of plates


def find_groups(
    header: list[str], near: Sequence[Row], wanted: Collection[str]
) -> tuple[dict[int, str], list[ColumnGroup]] | None:
    """The columns that all groups share, and the groups. `near` has the nearest row first."""
    above = [texts_of(row) for _, row in near]
    upper = above[0] if above else [""] * len(header)
    groups = (
        _repeated(header, above, wanted)
        or _under_each_count(upper, header)
        or _named_in_one_row(header, wanted)
        or _each_before_its_spread(header)
    )
    least = 2 if groups else 1
    groups = groups or _titled_mean(upper, header)
    grouped = {at for group in groups for at in group.columns}
    shared = {at: name or upper[at] for at, name in enumerate(header) if at not in grouped}
    groups = [group for group in groups if not any(map(is_share, group.headings.values()))]
    # One total for two groups means that they are parts of one plate.
    if len(groups) < least or any(role_of(name) in COUNT_ROLES for name in shared.values()):
        return None
    between = range(min(grouped), max(grouped))
    return {at: name for at, name in shared.items() if name or at not in between}, groups


def _repeated(
    header: list[str], above: Sequence[list[str]], wanted: Collection[str]
) -> list[ColumnGroup]:
    """High, Low, Total, High, Low, Total, under titles or each with its own strain column."""

    def is_measure(name: str) -> bool:
        is_known = role_of(name) in ("high", "low", "total", "index") or resembles_index(name)
        return is_known or statistic_of(name) == "mean" or name.casefold() in wanted

    keys = [name.casefold() for name in header]
    runs: list[dict[int, str]] = [{}]
    for at in (at for at, key in enumerate(keys) if key and keys.count(key) > 1):
        if any(keys[before] == keys[at] for before in runs[-1]):
            runs.append({})
        runs[-1][at] = header[at]
    if len(runs) < 2 or not all(any(map(is_measure, run.values())) for run in runs):
        return []
    groups = _titled_runs(runs, header, above)
    titled = len({tuple(group.headings.values()) for group in groups}) > 1
    labelled = all({"strain", "cultivation"} & set(map(role_of, run.values())) for run in runs)
    return groups if titled or labelled else []


def _titled_runs(
    runs: list[dict[int, str]], header: list[str], above: Sequence[list[str]]
) -> list[ColumnGroup]:
    # A word over a column that all groups share is that column's header, and no title.
    first = min(runs[0])
    rows = [
        ["" if at < first and (not header[at] or role_of(t)) else t for at, t in enumerate(row)]
        for row in above
    ]
    groups, start = [], 0
    headings: Headings = {}
    for run in runs:
        for level, row in zip(COLUMN_TITLES[1:], rows, strict=False):
            if titles := list(dict.fromkeys(filter(None, row[start : max(run) + 1]))):
                headings = headings | {level: ", ".join(titles) if titles[1:] else titles[0]}
        groups.append(ColumnGroup(run, headings))
        start = max(run) + 1
    return groups


def _titled_mean(upper: list[str], header: list[str]) -> list[ColumnGroup]:
    """Mean, SD and N, or the counts, under the name of the only strain, as Prism has them."""
    columns = {at: name for at, name in enumerate(header) if _is_part(name) or statistic_of(name)}
    titles = [upper[at] for at in columns]
    if len(columns) < 2 or not titles[0]:
        return []
    is_over_each = len(set(titles)) == 1 and not role_of(titles[0])
    is_mean = statistic_of(header[min(columns)]) == "mean"
    is_strain, has_strains = looks_like_strain(titles[0]), "strain" in map(role_of, header)
    names_counts = is_over_each and is_strain and not has_strains
    is_title = (is_over_each or is_strain) if is_mean else names_counts
    return [ColumnGroup(columns, {"column title": titles[0]})] if is_title else []


def _under_each_count(upper: list[str], header: list[str]) -> list[ColumnGroup]:
    """High over N2 and a mutant, then Low over N2 and the mutant."""
    parts = [
        (at, name, title)
        for at, (name, title) in enumerate(zip(spread(upper), header, strict=True))
        if role_of(name) in MEASURES and title and header.count(title) > 1
    ]
    if any(is_share(title) or statistic_of(title) or role_of(title) for _, _, title in parts):
        return []
    return _whole_groups(parts)


def _named_in_one_row(header: list[str], wanted: Collection[str]) -> list[ColumnGroup]:
    """N2 high, N2 low, mutant high, mutant low."""
    unknown = {at: name[:200] for at, name in enumerate(header) if role_of(name) is None}
    if any(name.casefold() in wanted for name in unknown.values()):
        return []
    parts = []
    for at, name in unknown.items():
        ends = (
            re.fullmatch(r"(?P<title>.+?)[ _.:]+(?P<count>[a-zA-Z]+)", name),
            re.fullmatch(r"(?P<count>[a-zA-Z]+?)([ _.:]+|(?=\d))(?P<title>.+)", name),
        )
        parts += [(at, e["count"], e["title"]) for e in ends if e and _is_part(e["count"])][:1]
    return _whole_groups(parts)


def _each_before_its_spread(header: list[str]) -> list[ColumnGroup]:
    """N2, SEM, n, mutant, SEM, n."""
    groups: list[ColumnGroup] = []
    for at, (before, name) in enumerate(pairwise(header), 1):
        if statistic_of(name) in ("sem", "sd") and before and not _is_part(before):
            groups.append(ColumnGroup({at - 1: "mean"}, {"column title": before}))
        if groups and statistic_of(name) in MEAN_ROLES and at - 1 in groups[-1].columns:
            groups[-1].columns[at] = name
    return groups


def _is_part(word: str) -> bool:
    return role_of(word) in MEASURES or statistic_of(word) in ("mean", *MEAN_ROLES)


def _whole_groups(parts: list[tuple[int, str, str]]) -> list[ColumnGroup]:
    """From each column's position, name and title; or none, unless every group can be scored."""
    groups: dict[str, ColumnGroup] = {}
    for at, name, title in parts:
        group = groups.setdefault(title.casefold(), ColumnGroup({}, {"column title": title}))
        group.columns[at] = name
    for group in groups.values():
        kinds = {role_of(name) or statistic_of(name) for name in group.columns.values()}
        if not any(need <= kinds for need in ({"high", "low"}, {"mean", "sem"}, {"mean", "sd"})):
            return []
    return list(groups.values())

"""The same columns several times across a sheet, each time for another group of plates."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from wormdash.files.counts.layouts.blocks import Headings, spread
from wormdash.files.counts.layouts.header import is_share
from wormdash.files.counts.roles import (
    COUNT_ROLES,
    MEAN_ROLES,
    resembles_index,
    role_of,
    statistic_of,
)
from wormdash.files.counts.vocabulary import looks_like_strain


@dataclass
class ColumnGroup:
    columns: dict[int, str]  # position: its name within the group
    headings: Headings


def find_groups(
    header: list[str], above: Sequence[list[str]], wanted: Collection[str]
) -> tuple[dict[int, str], list[ColumnGroup]] | None:
    """The columns that all groups share, and the groups. `above` is nearest row first."""
    upper = above[0] if above else [""] * len(header)
    groups = (
        _repeated(header, above, wanted)
        or _under_each_count(upper, header)
        or _named_in_one_row(header, wanted)
        or _each_before_its_spread(header)
    )
    lone = [] if groups else _titled_mean(upper, header)
    groups += lone
    grouped = {at for group in groups for at in group.columns}
    shared = {at: name or upper[at] for at, name in enumerate(header) if at not in grouped}
    groups = [group for group in groups if not any(map(is_share, group.headings.values()))]
    # One total for two groups means that they are parts of one plate.
    if (len(groups) < 2 and not lone) or any(
        role_of(name) in COUNT_ROLES for name in shared.values()
    ):
        return None
    last = max(grouped)
    first = min(grouped)
    return {at: name for at, name in shared.items() if name or not first < at < last}, groups


def _is_measure(name: str, wanted: Collection[str]) -> bool:
    return (
        role_of(name) in ("high", "low", "total", "index")
        or resembles_index(name)
        or statistic_of(name) == "mean"
        or name.casefold() in wanted
    )


def _repeated(
    header: list[str], above: Sequence[list[str]], wanted: Collection[str]
) -> list[ColumnGroup]:
    """High, Low, Total, High, Low, Total, under titles or each with its own strain column."""
    keys = [name.casefold() for name in header]
    runs: list[dict[int, str]] = [{}]
    for at, key in enumerate(keys):
        if key and keys.count(key) > 1:
            if any(keys[before] == key for before in runs[-1]):
                runs.append({})
            runs[-1][at] = header[at]
    if len(runs) < 2 or not all(any(_is_measure(n, wanted) for n in run.values()) for run in runs):
        return []
    first = min(runs[0])
    # A word over a column that all groups share is that column's header, and no title.
    rows = [
        ["" if at < first and (not header[at] or role_of(t)) else t for at, t in enumerate(row)]
        for row in above[:2]
    ]
    groups = []
    headings: Headings = {}
    start = 0
    for run in runs:
        for level, row in zip(("upper title", "top title"), rows, strict=False):
            if title := ", ".join(dict.fromkeys(filter(None, row[start : max(run) + 1]))):
                headings = headings | {level: title}
        groups.append(ColumnGroup(run, headings))
        start = max(run) + 1
    titled = len({tuple(group.headings.values()) for group in groups}) > 1
    labelled = all({"strain", "cultivation"} & set(map(role_of, run.values())) for run in runs)
    return groups if titled or labelled else []


def _titled_mean(upper: list[str], header: list[str]) -> list[ColumnGroup]:
    """Mean, SD and N under the name of the table's only strain, as Prism has them."""
    columns = {at: name for at, name in enumerate(header) if statistic_of(name)}
    titles = [upper[at] for at in columns]
    if len(columns) < 2 or statistic_of(header[min(columns)]) != "mean" or not titles[0]:
        return []
    is_title = looks_like_strain(titles[0]) or (len(set(titles)) == 1 and not role_of(titles[0]))
    return [ColumnGroup(columns, {"column title": titles[0]})] if is_title else []


def _under_each_count(upper: list[str], header: list[str]) -> list[ColumnGroup]:
    """High over N2 and a mutant, then Low over N2 and the mutant."""
    groups: dict[str, ColumnGroup] = {}
    for at, (name, title) in enumerate(zip(spread(upper), header, strict=True)):
        is_measure = role_of(name) in (*COUNT_ROLES, "index")
        if is_measure and title and header.count(title) > 1:
            if is_share(title) or statistic_of(title) or role_of(title):
                return []
            groups.setdefault(title, ColumnGroup({}, {"column title": title})).columns[at] = name
    return _if_each_is_whole(list(groups.values()))


def _named_in_one_row(header: list[str], wanted: Collection[str]) -> list[ColumnGroup]:
    """N2 high, N2 low, mutant high, mutant low."""
    if any(name.casefold() in wanted for name in header if role_of(name) is None):
        return []
    groups: dict[str, ColumnGroup] = {}
    for at, name in enumerate(header):
        ends = (
            re.fullmatch(r"(?P<title>.+?)[ _.:]+(?P<count>[a-zA-Z]+)", name[:200]),
            re.fullmatch(r"(?P<count>[a-zA-Z]+?)([ _.:]+|(?=\d))(?P<title>.+)", name[:200]),
        )
        parts = next((e for e in ends if e and _is_part(e["count"])), None)
        if parts and role_of(name) is None:
            title = parts["title"]
            group = groups.setdefault(title.casefold(), ColumnGroup({}, {"column title": title}))
            group.columns[at] = parts["count"]
    return _if_each_is_whole(list(groups.values()))


def _is_part(word: str) -> bool:
    return role_of(word) in (*COUNT_ROLES, "index") or statistic_of(word) in ("mean", *MEAN_ROLES)


def _each_before_its_spread(header: list[str]) -> list[ColumnGroup]:
    """N2, SEM, n, mutant, SEM, n."""
    groups: list[ColumnGroup] = []
    for at, (before, name) in enumerate(pairwise(header), 1):
        if statistic_of(name) in ("sem", "sd") and before and not _is_part(before):
            groups.append(ColumnGroup({at - 1: "mean"}, {"column title": before}))
        if groups and statistic_of(name) in MEAN_ROLES and at - 1 in groups[-1].columns:
            groups[-1].columns[at] = name
    return groups


def _if_each_is_whole(groups: list[ColumnGroup]) -> list[ColumnGroup]:
    def is_whole(names: Collection[str]) -> bool:
        statistics = set(map(statistic_of, names))
        has_sides = {"high", "low"} <= set(map(role_of, names))
        return has_sides or ("mean" in statistics and bool(statistics & {"sem", "sd"}))

    return groups if all(is_whole(group.columns.values()) for group in groups) else []

"""Which column plays which role: the user's choices first, then the obvious headers."""

import re
from collections.abc import Mapping, Sequence

from wormdash.errors import InputError, quoted
from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import is_missing, is_number, text_of
from wormdash.files.counts.layouts.blocks import ONE_ROW_A_PLATE, column_letter
from wormdash.files.counts.layouts.spreads import UNNAMED_SPREAD
from wormdash.files.counts.notes import ColumnError, Note, listed
from wormdash.files.counts.roles import (
    COUNT_ROLES,
    MEAN_ROLES,
    ROLES,
    SINGLE_ROLES,
    resembles_index,
    role_of,
    statistic_of,
    words_of,
)
from wormdash.files.counts.table import Table

Choices = Mapping[str, str | Sequence[str] | None]  # role: header, headers, or None for "not used"
Columns = dict[str, tuple[int, ...]]  # role: positions
_A_LEVEL = re.compile(r"[\d.,]+ ?mM", re.IGNORECASE)


def _as_list(choice: str | Sequence[str] | None) -> list[str]:
    names = [choice] if isinstance(choice, str) else list(choice or ())
    return [text_of(name) for name in names if text_of(name)]


def wanted_headers(choices: Choices) -> set[str]:
    """Those that help to find the header. A condition or a day says nothing of the layout."""
    telling = (choice for role, choice in choices.items() if role not in ("condition", "day"))
    names = [name.casefold() for choice in telling for name in _as_list(choice)]
    return {*names, *(part.strip() for name in names for part in name.split("+"))} - {""}


def _find(table: Table, name: str) -> list[int]:
    """By header, by "column C", or by several of those joined with a plus."""
    own = range(table.added, len(table.names))
    known = {f"column {column_letter(at - table.added).lower()}": at for at in own}
    known |= {header.casefold(): at for at, header in enumerate(table.names)}
    parts = [name] if name.casefold() in known else name.split("+")
    for part in parts:
        if part.strip().casefold() not in known:
            has = f"The file has {listed(table.names, 20)}."
            raise ColumnError(f"No column {quoted(part)}. {_how_laid_out(table)}{has}")
    return [known[part.strip().casefold()] for part in parts]


def _how_laid_out(table: Table) -> str:
    if table.layout == ONE_ROW_A_PLATE:
        return ""
    return f"The layout ({table.layout}) was turned into one row a plate. "


def candidates(table: Table, choices: Choices) -> Columns:
    """The columns for each role. A role that the user did not choose may have rivals here."""
    columns: Columns = {}
    for role, choice in choices.items():
        if role not in ROLES:
            raise InputError(f"Unknown role {quoted(role)}. Use one of: {', '.join(ROLES)}.")
        columns[role] = tuple(at for name in _as_list(choice) for at in _find(table, name))
    taken = {at for positions in columns.values() for at in positions}
    for at, header in enumerate(table.header):
        found = role_of(header)
        if found is None or found in choices or at in taken:
            continue
        if words_of(header) == ["index"] and _numbers_the_rows(table, at):
            continue
        if not all(is_missing(row[at]) for _, row in table.rows):
            columns[found] = (*columns.get(found, ()), at)
    taken = {at for positions in columns.values() for at in positions}
    spare = [at for at in range(len(table.header)) if at not in taken]
    if "strain" not in choices and "strain" not in columns:
        columns["strain"] = tuple(at for at in spare if _holds_strains(table, at))[:1]
    if "index" not in choices and not columns.get("index") and not columns.get("high"):
        columns["index"] = _loosely_named_index(table, spare)
    if columns.get("index"):
        columns = _mean_columns(table, columns["index"][0], spare, choices) | columns
    return {role: columns[role] for role in ROLES if columns.get(role)}


def _filled(table: Table, at: int) -> int:
    return sum(not is_missing(row[at]) for _, row in table.rows[:500])


def _holds_strains(table: Table, at: int) -> bool:
    """By its values, under a header such as "Group" or "dsRNA". Plates' ids never come twice."""
    cells = [text_of(row[at]) for _, row in table.rows[:: len(table.rows) // 500 + 1]]
    names = {cell for cell in cells if not is_missing(cell)}
    strains = sum(map(vocabulary.looks_like_strain, names))
    repeats = len(names) < len(cells) or bool({"N2", "WT"} & {name.upper() for name in names})
    is_remark = vocabulary.names_remarks(table.header[at])
    return len(names) > 1 and 2 * strains >= len(names) and repeats and not is_remark


def _loosely_named_index(table: Table, spare: list[int]) -> tuple[int, ...]:
    """A plate's own index comes before a mean of several."""
    numeric = [at for at in spare if any(is_number(row[at]) for _, row in table.rows[:500])]
    means = [at for at in numeric if statistic_of(table.header[at]) == "mean"]
    named = [at for at in numeric if resembles_index(table.header[at])]
    named = [at for at in named if role_of(table.header[at]) is None]
    has_spread = any(statistic_of(table.header[at]) in MEAN_ROLES for at in spare)
    return tuple([at for at in named if at not in means] or named or (means if has_spread else []))


def _mean_columns(table: Table, index: int, spare: list[int], choices: Choices) -> Columns:
    """The spread and n, where each row is a mean and they do not merely stand beside plates."""
    kinds = {at: statistic_of(table.header[at]) for at in spare if at != index}
    if "mean" in kinds.values():
        return {}
    found: Columns = {}
    for at, kind in kinds.items():
        # An export has a spread on its means alone, and says of every row how many plates it is.
        least = 1 if "n_plates" in table.header else _filled(table, index) / 2 + 0.1
        if kind in MEAN_ROLES and kind not in choices and _filled(table, at) >= least:
            found.setdefault(kind, (at,))
    # A bare "n" is as often the worms on a plate.
    is_mean = statistic_of(table.header[index]) == "mean" or UNNAMED_SPREAD in table.header
    has_spread = any(role in found or choices.get(role) for role in ("sem", "sd"))
    if "plates" in found and not (is_mean or has_spread):
        words = set(words_of(table.header[found["plates"][0]]))
        if not words & {"plates", "assays"}:
            del found["plates"]
    return found


def _numbers_the_rows(table: Table, at: int) -> bool:
    """pandas calls its row numbers "index", and the first two would pass for plates."""
    first = [text_of(row[at]) for _, row in table.rows[:2]]
    return first in (["0", "1"], ["1", "2"])


def choose_columns(
    table: Table, choices: Choices, denominator: str | None
) -> tuple[Columns, list[Note]]:
    """Columns that are enough to score a plate, or an error that says what is missing."""
    columns, notes = candidates(table, choices), []
    if choices.get("index") and not any(choices.get(role) for role in ("high", "low")):
        columns = _without_counts(columns)  # the user asked for the ready index
    for role, positions in list(columns.items()):
        names = listed(table.names[at] for at in positions)
        if len(positions) == 1 or (role in choices and role not in SINGLE_ROLES):
            continue
        own = [table.header[at].casefold() for at in positions if at >= table.added]
        if role != "strain" or (len(own) > 1 and len(set(own)) == 1):
            raise ColumnError(f"Several columns could be {quoted(role)}: {names}. Choose one.")
        notes.append(_settle_strain(table, columns, choices))

    used = [at for positions in columns.values() for at in positions]
    if twice := [at for at in used if used.count(at) > 1]:
        raise ColumnError(
            f"Column {quoted(table.names[twice[0]])} is used twice. Give it one role."
        )

    sides = "high" in columns and "low" in columns
    if sides and (denominator == "ends" or "total" in columns or "elsewhere" in columns):
        if "n_plates" not in table.header:  # counts are of one plate, whatever stands beside them
            columns = {r: at for r, at in columns.items() if r in choices or r not in MEAN_ROLES}
        return columns, notes
    if "index" not in columns or choices.get("high") or choices.get("low"):
        raise _incomplete(table, columns)
    if any(role in columns for role in COUNT_ROLES):
        notes.append(Note(None, "The counts are incomplete, so the file's own index is used"))
    return _without_counts(columns), notes + _unused_statistics(table, columns, choices)


def _unused_statistics(table: Table, columns: Columns, choices: Choices) -> list[Note]:
    used = {at for positions in columns.values() for at in positions}
    notes = []
    for at, name in enumerate(table.header):
        if at in used or not _filled(table, at):
            continue
        if name.casefold() in (UNNAMED_SPREAD, "error", "err"):
            text = f"The file does not say whether {quoted(name)} is the s.e.m. or the SD"
            notes.append(Note(None, f"{text}, so it is not used. Choose it as 'sem' or as 'sd'"))
        elif statistic_of(name) == "plates" and "plates" not in choices:
            text = f"Each row is taken as one plate. If it is a mean of {quoted(name)} plates"
            notes.append(Note(None, f"{text}, choose that column as 'plates'"))
    return notes


def _settle_strain(table: Table, columns: Columns, choices: Choices) -> Note:
    """Of strain and genotype, both name the worm, unless the strain is what the worm was fed."""
    positions = columns["strain"]
    names = listed(table.names[at] for at in positions)
    for at in positions:
        if "strain" in words_of(table.header[at]) and at >= table.added:
            others = tuple(other for other in positions if other != at)
            if _is_food(table, at, others):
                columns["strain"] = others
                if "condition" not in choices:
                    columns["condition"] = (*columns.get("condition", ()), at)
                column = quoted(table.names[at])
                return Note(None, f"Of {names}, {column} does not tell the genotypes apart")
    first = sorted(positions, key=lambda at: "strain" not in words_of(table.header[at]))
    columns["strain"] = tuple(first)
    return Note(None, f"{names} are joined to name the strain")


def _is_food(table: Table, at: int, others: tuple[int, ...]) -> bool:
    """True for bacteria, and for any value that several genotypes share."""
    genotypes: dict[str, set[tuple[str, ...]]] = {}
    for value, *rest in {tuple([row[i] for i in (at, *others)]) for _, row in table.rows}:
        if not is_missing(value) and not all(map(is_missing, rest)):
            genotype = tuple(text_of(cell).casefold() for cell in rest)
            genotypes.setdefault(text_of(value).casefold(), set()).add(genotype)
    is_genotype = any("genotype" in words_of(table.header[other]) for other in others)
    is_shared = is_genotype and all(len(found) > 1 for found in genotypes.values())
    return bool(genotypes) and (is_shared or all(map(vocabulary.is_food, genotypes)))


def _without_counts(columns: Columns) -> Columns:
    return {role: at for role, at in columns.items() if role not in (*COUNT_ROLES, "side")}


def _incomplete(table: Table, columns: Columns) -> InputError:
    if len(table.names) == 1:
        return InputError(
            "Only one column was found. Separate the cells with commas, semicolons or tabs."
        )
    used = {at for positions in columns.values() for at in positions}
    for at, header in enumerate(table.header):
        role = role_of(header)
        needed = role in ("high", "low") or (role == "total" and "low" in columns)
        if needed and all(is_missing(row[at]) for _, row in table.rows):
            return ColumnError(
                f"Column {quoted(header)} has no counts. Fill it in; if it holds formulas, "
                "open the file in a spreadsheet and save it again."
            )
    if len(wide := [name for name in table.names if _A_LEVEL.fullmatch(name)]) > 1:
        return ColumnError(
            f"Each cultivation has a column of its own ({listed(wide, 3)}), but the cells are not "
            "indices between -1 and 1. Give those, or one row per plate with its counts."
        )
    spare = [
        name
        for at, name in enumerate(table.names)
        if at not in used and any(is_number(row[at]) for _, row in table.rows[:200])
    ]
    offer = f" Unused columns with numbers: {listed(spare, 12)}." if spare else ""
    if len(spare) == len(table.names) and any(map(vocabulary.looks_like_strain, spare)):
        return ColumnError(
            f"Each genotype seems to have a column of its own ({listed(spare, 3)}), but the cells "
            "are not indices between -1 and 1. Divide percentages by 100; if these are counts, "
            "choose the high and low column."
        )
    if missing := [role for role in ("high", "low") if role not in columns]:
        return ColumnError(
            f"{_how_laid_out(table)}No header says which worms were at "
            f"{' salt and which at '.join(missing)} salt, and a side is never guessed. "
            f"Choose the {' and '.join(missing)} column, or an index column.{offer}"
        )
    return ColumnError(
        f"{_how_laid_out(table)}No column gives the total or the worms elsewhere. Choose one, or "
        f"use the denominator 'ends' (high + low).{offer}"
    )

"""Which column plays which role: the user's choices first, then the headers that say so."""

import re
from collections.abc import Iterator, Mapping, Sequence

from wormdash.errors import InputError, quoted
from wormdash.files.counts import vocabulary
from wormdash.files.counts.blocks import ONE_ROW_A_PLATE, column_place
from wormdash.files.counts.cultivation import judge_cultivation
from wormdash.files.counts.notes import Answer, ColumnError, Note, Question, ask, listed
from wormdash.files.counts.table import UNNAMED_SPREAD, Table
from wormdash.files.counts.vocabulary import (
    COUNT_ROLES,
    MEAN_ROLES,
    role_of,
    says,
    statistic_of,
    words_of,
)
from wormdash.files.text import Cell, is_missing, is_number, text_of, value_of

ROLES = {
    "strain": "Strain",
    "cultivation": "Cultivation salt",
    "high": "Worms at high salt",
    "low": "Worms at low salt",
    "start": "Worms at the start",
    "elsewhere": "Worms elsewhere",
    "total": "All worms",
    "index": "Chemotaxis index",
    "side": "Which side is high",
    "condition": "Condition",
    "day": "Day",
    "plate_id": "Recounted plate",
    "plates": "Plates in a mean",
    "sem": "S.e.m. of a mean",
    "sd": "SD of a mean",
}
# The others may add up or join several columns.
SINGLE_ROLES = ("cultivation", "index", "side", "day", *MEAN_ROLES)
_PLATES = frozenset({"plates", "assays"})

Choices = Mapping[str, str | Sequence[str] | None]  # role: header, headers, or None for "not used"
Columns = dict[str, tuple[int, ...]]  # role: positions


def _as_list(choice: str | Sequence[str] | None) -> list[str]:
    return list(filter(None, map(text_of, [choice] if isinstance(choice, str) else choice or ())))


def wanted_headers(choices: Choices) -> set[str]:
    """Those that help to find the header. A label says nothing of the layout."""
    telling = (c for role, c in choices.items() if role not in ("condition", "day", "plate_id"))
    names = [name.casefold() for choice in telling for name in _as_list(choice)]
    return {*names, *(part.strip() for name in names for part in name.split("+"))} - {""}


def spare_columns(table: Table, columns: Columns) -> list[int]:
    used = {at for positions in columns.values() for at in positions}
    return [at for at in range(len(table.names)) if at not in used]


def _find(table: Table, name: str) -> list[int]:
    """By header, by "column C", or by several of those joined with a plus."""
    own = range(table.added, len(table.names))
    known = {column_place(at - table.added).casefold(): at for at in own}
    known |= {header.casefold(): at for at, header in enumerate(table.names)}
    parts = [name] if name.casefold() in known else name.split("+")
    for part in parts:
        if part.strip().casefold() not in known:
            has = f"The file has {listed(table.names, 20)}."
            raise ColumnError(f"No column {quoted(part)}. {_how_laid_out(table)}{has}")
    return [known[part.strip().casefold()] for part in parts]


def _how_laid_out(table: Table) -> str:
    is_plain = table.layout == ONE_ROW_A_PLATE
    return "" if is_plain else f"The layout ({table.layout}) was turned into one row a plate. "


def _is_empty(table: Table, at: int) -> bool:
    return all(map(is_missing, table.columns[at]))


def candidates(table: Table, choices: Choices) -> Columns:
    """The columns for each role. A role that the user did not choose may have rivals here."""
    if unknown := [role for role in choices if role not in ROLES]:
        raise InputError(f"Unknown role {quoted(unknown[0])}. Use one of: {', '.join(ROLES)}.")
    columns = {
        role: tuple(at for name in _as_list(choice) for at in _find(table, name))
        for role, choice in choices.items()
    }
    for at in spare_columns(table, columns):
        role = role_of(table.header[at])
        if role and role not in choices and not _is_empty(table, at):
            columns[role] = (*columns.get(role, ()), at)
    spare = spare_columns(table, columns)
    if "strain" not in columns:
        columns["strain"] = _strains_by_values(table, spare)
    if "index" not in columns and not columns.get("high"):
        columns["index"] = _loosely_named_index(table, spare)
    if columns.get("index"):
        has_spread = bool(choices.get("sem") or choices.get("sd"))
        columns = _mean_columns(table, columns["index"][0], spare, has_spread) | columns
    return {role: columns[role] for role in ROLES if columns.get(role)}


def _strains_by_values(table: Table, spare: list[int]) -> tuple[int, ...]:
    """Under a header such as "Group" or "dsRNA". Plates' ids never come twice."""
    for at in spare:
        cells = list(map(text_of, table.sample(at)))
        names = {cell for cell in set(cells) if not is_missing(cell)}
        repeats = len(names) < len(cells) or {"N2", "WT"} & set(map(str.upper, names))
        is_other = says(table.header[at], vocabulary.REMARKS | vocabulary.BATCHES)
        strains = sum(map(vocabulary.looks_like_strain, names))
        if 2 * strains >= len(names) > 1 and repeats and not is_other:
            return (at,)
    return ()


def _loosely_named_index(table: Table, spare: list[int]) -> tuple[int, ...]:
    """A plate's own index comes before a mean of several."""
    numeric = {at: table.header[at] for at in spare if any(map(is_number, table.sample(at)))}
    means = [at for at, header in numeric.items() if statistic_of(header) == "mean"]
    named = [at for at, h in numeric.items() if vocabulary.resembles_index(h) and not role_of(h)]
    has_spread = any(statistic_of(table.header[at]) in MEAN_ROLES for at in spare)
    return tuple([at for at in named if at not in means] or named or (means if has_spread else []))


def _mean_columns(table: Table, index: int, spare: list[int], has_spread: bool) -> Columns:
    """The spread and n, where each row is a mean and they do not merely stand beside plates."""
    kinds = {at: statistic_of(table.header[at]) for at in spare if at != index}
    # An export has a spread on its means alone, and says of every row how many plates it is.
    most = -1 if "n_plates" in table.header else len(table.filled(index)) / 2
    found: Columns = {}
    for at, kind in kinds.items():
        if kind in MEAN_ROLES and len(table.filled(at)) > most and not _is_empty(table, at):
            found.setdefault(kind, (at,))
    is_mean = statistic_of(table.header[index]) == "mean" or UNNAMED_SPREAD in table.header
    if list(found) == ["plates"] and not (is_mean or has_spread):
        # A bare "n" is as often the worms on a plate.
        return found if says(table.header[found["plates"][0]], _PLATES) else {}
    return {} if "mean" in kinds.values() else found


def choose_columns(
    table: Table, choices: Choices, denominator: str | None
) -> tuple[Columns, list[Note]]:
    """Columns that are enough to score a plate, or an error that says what is missing."""
    columns, has_sides = candidates(table, choices), choices.get("high") or choices.get("low")
    if choices.get("index") and not has_sides:  # the user asked for the ready index
        columns = _without(columns, (*COUNT_ROLES, "side"))
    notes = [] if "strain" in choices else _settle_strain(table, columns, "condition" in choices)
    for at in columns.pop("cultivation", ()):
        is_salt, said = judge_cultivation(table, at, "cultivation" in choices)
        columns |= {"cultivation": (*columns.get("cultivation", ()), at)} if is_salt else {}
        notes += said
    _check_each_is_used_once(table, columns, choices)
    is_whole = denominator == "ends" or "total" in columns or "elsewhere" in columns
    if is_whole and "high" in columns and "low" in columns:
        if "side" not in choices:
            _check_sides_are_fixed(table, columns)
        # Counts are of one plate, whatever stands beside them.
        beside = [r for r in MEAN_ROLES if r not in choices and "n_plates" not in table.header]
        return _without(columns, beside), notes
    if "index" not in columns or has_sides:
        raise _incomplete(table, columns)
    _check_indices(table, columns["index"][0])
    if any(role in columns for role in COUNT_ROLES):
        notes.append(Note(None, "The counts are incomplete, so the file's own index is used"))
    notes += _unused_statistics(table, columns, choices)
    return _without(columns, (*COUNT_ROLES, "side")), notes


def _without(columns: Columns, roles: Sequence[str]) -> Columns:
    return {role: positions for role, positions in columns.items() if role not in roles}


def _check_each_is_used_once(table: Table, columns: Columns, choices: Choices) -> None:
    for role, positions in columns.items():
        own = [table.header[at].casefold() for at in positions if at >= table.added]
        are_names = role == "strain" and len(set(own)) == len(own)
        if positions[1:] and (role in SINGLE_ROLES or not (role in choices or are_names)):
            names = table.named(positions)
            question = ask("Which is it?", role, {quoted(name): [name] for name in names[:4]})
            raise ColumnError(f"Several columns could be {role!r}: {listed(names)}.", question)
    used = [at for positions in columns.values() for at in positions]
    if twice := [table.names[at] for at in used if used.count(at) > 1]:
        raise ColumnError(f"Column {quoted(twice[0])} is used twice. Give it one role.")


def _check_indices(table: Table, at: int) -> None:
    """Among percentages or counts, the few that fall between -1 and 1 are no indices either."""
    values = [value for value in map(value_of, table.sample(at)) if value is not None]
    if 2 * sum(abs(value) > 1 for value in values) > len(values):
        raise ColumnError(
            f"Most numbers under {quoted(table.names[at])} are not between -1 and 1, so they are "
            "not chemotaxis indices. Divide percentages by 100, or choose the high and low column."
        )


def _unused_statistics(table: Table, columns: Columns, choices: Choices) -> Iterator[Note]:
    for name in table.named(list(filter(table.filled, spare_columns(table, columns)))):
        if name.casefold() in (UNNAMED_SPREAD, "error", "err") and not {"sem", "sd"} & {*choices}:
            text = f"The file does not say whether {quoted(name)} is the s.e.m. or the SD"
            kinds = Answer("The s.e.m.", "sem", (name,)), Answer("The SD", "sd", (name,))
            question = Question("Which is it?", (Answer("Leave it out", "sem", ()), *kinds))
            yield Note(None, text, question=question)
        elif statistic_of(name) == "plates" and "plates" not in choices:
            answers = {"No, one plate": [], "Yes, a mean": [name]}
            question = ask(f"Is it a mean of {quoted(name)} plates?", "plates", answers)
            yield Note(None, "Each row is taken as one plate", question=question)


# The strain


def _settle_strain(table: Table, columns: Columns, has_conditions: bool) -> list[Note]:
    """Of strain and genotype, both name the worm, unless the strain is what the worm was fed."""
    positions = columns.get("strain", ())
    if len(positions) < 2:
        return []
    names = listed(table.named(positions))
    first = [at for at in positions if "strain" in words_of(table.header[at])]
    for at in first:
        others = tuple(other for other in positions if other != at)
        if at >= table.added and _is_food(table, at, others):
            columns |= {"strain": others} | ({} if has_conditions else {"condition": (at,)})
            name = quoted(table.names[at])
            return [Note(None, f"Of {names}, {name} does not tell the genotypes apart")]
    columns["strain"] = tuple(dict.fromkeys([*first, *positions]))
    return [Note(None, f"{names} are joined to name the strain")]


def _is_food(table: Table, at: int, others: tuple[int, ...]) -> bool:
    """True for bacteria, and for any value that several genotypes share."""
    genotypes: dict[str, set[tuple[str, ...]]] = {}
    for value, *rest in set(zip(*(table.columns[each] for each in (at, *others)), strict=True)):
        if not is_missing(value) and not all(map(is_missing, rest)):
            genotype = tuple(text_of(cell).casefold() for cell in rest)
            genotypes.setdefault(text_of(value).casefold(), set()).add(genotype)
    is_genotype = any("genotype" in words_of(table.header[other]) for other in others)
    is_shared = is_genotype and all(len(found) > 1 for found in genotypes.values())
    are_bacteria = any(map(vocabulary.is_food, genotypes)) and not {"n2", "wt"} & set(genotypes)
    return bool(genotypes) and (is_shared or are_bacteria)


# The counts


def side_named(cell: Cell, table: Table, columns: Columns) -> str | None:
    """ "high" or "low": the role of the count column that a cell such as "top" or "L" names."""
    words = set(words_of(cell))
    high, low = (set(words_of(" ".join(table.named(columns[r])))) for r in ("high", "low"))
    named = [
        role
        for role, own in (("high", high - low), ("low", low - high))
        if words & own or words in [{word[0]} for word in own]
    ]
    return named[0] if len(named) == 1 else None


def _check_sides_are_fixed(table: Table, columns: Columns) -> None:
    """Refuse when another column says, row by row, which of the two counts is the salt side."""
    if role_of(table.names[columns["high"][0]]) == "high":
        return
    for at in spare_columns(table, columns):
        values = [c for c in list(dict.fromkeys(table.columns[at]))[:20] if not is_missing(c)]
        named = [side_named(cell, table, columns) for cell in values]
        if {"high", "low"} <= set(named) and named.count(None) <= 1:
            first, second = (text_of(values[named.index(role)]) for role in ("high", "low"))
            raise ColumnError(
                f"Column {quoted(table.names[at])} says {quoted(first)} in some rows and "
                f"{quoted(second)} in others, so the high side seems to change by row.",
                ask("Does it name the high side?", "side", {"Yes": [table.names[at]], "No": []}),
            )


def _incomplete(table: Table, columns: Columns) -> InputError:
    if len(table.names) == 1:
        return InputError(
            "Only one column was found. Separate the cells with commas, semicolons or tabs."
        )
    needed = ("high", "low", "total") if "low" in columns else ("high", "low")
    empty = [
        h for at, h in enumerate(table.header) if role_of(h) in needed and _is_empty(table, at)
    ]
    if empty:
        return ColumnError(
            f"Column {quoted(empty[0])} has no counts. Fill it in; if it holds formulas, open the "
            "file in a spreadsheet and save it again."
        )
    numeric = [at for at in spare_columns(table, columns) if any(map(is_number, table.sample(at)))]
    spare = table.named(numeric)
    levels = [name for name in spare if re.fullmatch(r"[\d.,]+ ?mM", name, re.IGNORECASE)]
    are_strains = len(spare) == len(table.names) and any(map(vocabulary.looks_like_strain, spare))
    if levels[1:] or are_strains:
        return ColumnError(
            f"Each {'cultivation' if levels[1:] else 'genotype'} has a column of its own "
            f"({listed(spare, 3)}), but the cells are not indices between -1 and 1. Divide "
            "percentages by 100; if these are counts, choose the high and low column."
        )
    offer = f" Unused columns with numbers: {listed(spare, 12)}." if spare else ""
    if missing := [role for role in ("high", "low") if role not in columns]:
        return ColumnError(
            f"{_how_laid_out(table)}No header says which worms were at "
            f"{' salt and which at '.join(missing)} salt, and a side is never guessed. "
            f"Choose the {' and '.join(missing)} column, or an index column.{offer}"
        )
    return ColumnError(
        f"{_how_laid_out(table)}No column gives the total or the worms elsewhere. Choose one, or "
        f"use the denominator 'ends' (high + low).{offer}",
        ask("Is the index over the two end areas alone?", "denominator", {"Yes": "ends"}),
    )

"""Which column plays which role: the user's choices first, then the obvious headers."""

import re
from collections.abc import Mapping, Sequence

from wormdash.errors import InputError, quoted
from wormdash.files.counts.cells import is_missing, is_number, text_of
from wormdash.files.counts.header import column_letter
from wormdash.files.counts.notes import ColumnError, Note, listed
from wormdash.files.counts.roles import COUNT_ROLES, ROLES, SINGLE_ROLES, role_of, words_of
from wormdash.files.counts.table import Table

Choices = Mapping[str, str | Sequence[str] | None]  # role: header, headers, or None for "not used"
Columns = dict[str, tuple[int, ...]]  # role: positions
_A_LEVEL = re.compile(r"[\d.,]+ ?mM", re.IGNORECASE)


def _as_list(choice: str | Sequence[str] | None) -> list[str]:
    names = [choice] if isinstance(choice, str) else list(choice or ())
    return [text_of(name) for name in names if text_of(name)]


def wanted_headers(choices: Choices) -> set[str]:
    names = [name.casefold() for choice in choices.values() for name in _as_list(choice)]
    return {*names, *(part.strip() for name in names for part in name.split("+"))} - {""}


def _find(table: Table, name: str) -> list[int]:
    """By header, by "column C", or by several of those joined with a plus."""
    known = {f"column {column_letter(at).lower()}": at for at in range(len(table.names))}
    known |= {header.casefold(): at for at, header in enumerate(table.names)}
    parts = [name] if name.casefold() in known else name.split("+")
    for part in parts:
        if part.strip().casefold() not in known:
            raise ColumnError(f"No column {quoted(part)}. The file has {listed(table.names, 20)}.")
    return [known[part.strip().casefold()] for part in parts]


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
    return {role: columns[role] for role in ROLES if columns.get(role)}


def _numbers_the_rows(table: Table, at: int) -> bool:
    """pandas calls its row numbers "index", and the first two would pass for plates."""
    first = [text_of(row[at]) for _, row in table.rows[:2]]
    return first in (["0", "1"], ["1", "2"])


def choose_columns(table: Table, choices: Choices, denominator: str) -> tuple[Columns, list[Note]]:
    """Columns that are enough to score a plate, or an error that says what is missing."""
    columns, notes = candidates(table, choices), []
    if choices.get("index") and not any(choices.get(role) for role in ("high", "low")):
        columns = _without_counts(columns)  # the user asked for the ready index
    for role, positions in columns.items():
        names = listed(table.names[at] for at in positions)
        if len(positions) == 1 or (role in choices and role not in SINGLE_ROLES):
            continue
        if role != "strain" or len({table.header[at].casefold() for at in positions}) == 1:
            raise ColumnError(f"Several columns could be {quoted(role)}: {names}. Choose one.")
        first = min(positions, key=lambda at: "strain" not in words_of(table.header[at]))
        columns[role] = (first,)
        notes.append(Note(None, f"Of {names}, {quoted(table.names[first])} names the strain"))

    used = [at for positions in columns.values() for at in positions]
    if twice := [at for at in used if used.count(at) > 1]:
        raise ColumnError(
            f"Column {quoted(table.names[twice[0]])} is used twice. Give it one role."
        )

    sides = "high" in columns and "low" in columns
    if sides and (denominator == "ends" or "total" in columns or "elsewhere" in columns):
        return columns, notes
    if "index" not in columns or choices.get("high") or choices.get("low"):
        raise _incomplete(table, columns)
    if any(role in columns for role in COUNT_ROLES):
        notes.append(Note(None, "The counts are incomplete, so the file's own index is used"))
    return _without_counts(columns), notes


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
            f"Each cultivation has a column of its own ({listed(wide, 3)}). Stack them: one row "
            "per plate, with a cultivation column and an index column."
        )
    spare = [
        name
        for at, name in enumerate(table.names)
        if at not in used and any(is_number(row[at]) for _, row in table.rows[:200])
    ]
    offer = f" Unused columns with numbers: {listed(spare, 12)}." if spare else ""
    if missing := [role for role in ("high", "low") if role not in columns]:
        return ColumnError(
            f"No header says which worms were at {' salt and which at '.join(missing)} salt, and a "
            f"side is never guessed. Choose the {' and '.join(missing)} column, or an index "
            f"column.{offer}"
        )
    return ColumnError(
        "No column gives the total or the worms elsewhere. Choose one, or use the denominator "
        f"'ends' (high + low).{offer}"
    )

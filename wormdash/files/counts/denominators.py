"""Which worms the index is over, in the file and so in the model."""

from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from wormdash.files.counts import vocabulary
from wormdash.files.counts.notes import Note, ask
from wormdash.files.counts.plates import ROUNDING
from wormdash.files.counts.roles import Columns
from wormdash.files.counts.table import Table
from wormdash.files.counts.vocabulary import COUNT_ROLES, role_of
from wormdash.files.text import value_of
from wormdash.inference.measured import DEFAULT_DENOMINATOR, DENOMINATORS

_Numbers = NDArray[np.float64]  # one for each row of a sample
_MOST_COLUMNS = 8  # that are tried
_AGREEING = 0.8  # of the rows; the rest may be slips of the pen


def choose_denominator(
    table: Table, columns: Columns, chosen: str | None
) -> tuple[str, str, list[Note]]:
    """Its name, the reason for it, and notes."""
    fitting, notes = fitting_denominators(table, columns), []
    name = chosen or DEFAULT_DENOMINATOR
    reason = "you chose it" if chosen else "that is the default"
    if "high" in columns and name == "moved" and "start" not in columns:
        name, reason = "all", "no column counts the worms at the start"
        notes.append(Note(None, "No column counts the start, so the index is over all worms"))
    elif "high" not in columns and not chosen and fitting:
        name, reason = fitting[0], "the file's index is what its counts give over those worms"
        reason += f"; {fitting[1]!r} fits them as well" if fitting[1:] else ""
    elif "high" not in columns and not chosen:
        reason += ", and the file does not show which its index is over"
    if fitting and name not in fitting:
        text = f"The file's own index is over {DENOMINATORS[fitting[0]]}"
        answers = {DENOMINATORS[each].capitalize(): each for each in (name, fitting[0])}
        question = ask("Which worms should the index be over?", "denominator", answers)
        notes.append(Note(None, text, question=None if chosen else question))
    return name, reason, notes


def fitting_denominators(table: Table, columns: Columns) -> list[str]:
    """Those with which some columns of counts give the file's index, the likeliest first."""
    if "index" not in columns:
        return []
    index = _numbers(table, columns["index"][0])
    counts = _count_columns(table, columns, index)
    roles = {role_of(table.header[at]): counts[at] for at in counts}
    for role in COUNT_ROLES:
        if role in columns and set(columns[role]) <= set(counts):
            roles[role] = np.sum([counts[at] for at in columns[role]], axis=0)
    parts = [v for at, v in counts.items() if role_of(table.header[at]) != "total"][:_MOST_COLUMNS]
    if len(parts) < 2 or not np.any(np.abs(index) > ROUNDING):
        return []
    total = roles.get("total", sum(parts))
    moved = {"moved": total - roles["start"]} if "start" in roles else {}
    is_known = "high" in roles and "low" in roles
    errors: dict[str, float] = {}
    for high, low in [(roles["high"], roles["low"])] if is_known else _possible_sides(parts):
        # Where they agree, "ends" is the likeliest: a real plate has worms outside its end areas.
        for name, scored in {"ends": high + low, **moved, "all": total}.items():
            with np.errstate(all="ignore"):
                misses = np.abs((high - low) / scored - index)
            misses = misses[np.isfinite(misses)]
            if misses.size and np.mean(misses <= ROUNDING) >= _AGREEING:
                error = float(np.mean(np.minimum(misses, ROUNDING)))
                errors[name] = min(errors.get(name, 1), round(error, 9))
    return sorted(errors, key=errors.__getitem__)


def _numbers(table: Table, at: int) -> _Numbers:
    return np.array(list(map(value_of, table.sample(at))), float)


def _count_columns(table: Table, columns: Columns, index: _Numbers) -> dict[int, _Numbers]:
    labels = {at for role in columns if role not in COUNT_ROLES for at in columns[role]}
    counts = {}
    for at, name in enumerate(table.header):
        if not (at in labels or vocabulary.names_replicates(name) or vocabulary.names_days(name)):
            values = _numbers(table, at)
            known = values[np.isfinite(values) & np.isfinite(index)]
            if known.size and np.all((known >= 0) & (known == known.round())):
                counts[at] = values
    return counts


def _possible_sides(parts: list[_Numbers]) -> list[tuple[_Numbers, _Numbers]]:
    """A side may be one zone, or two quadrants."""
    pairs = permutations(combinations(range(min(len(parts), 6)), 2), 2)
    fours = [(a, b, c, d) for (a, b), (c, d) in pairs if len({a, b, c, d}) == 4]
    quadrants = [(parts[a] + parts[b], parts[c] + parts[d]) for a, b, c, d in fours]
    return [*permutations(parts, 2), *quadrants]

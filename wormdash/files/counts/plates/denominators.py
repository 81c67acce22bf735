"""Which worms the index is over, in the file and so in the model."""

from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from wormdash.files.counts import vocabulary
from wormdash.files.counts.cells import value_of
from wormdash.files.counts.mapping import Columns
from wormdash.files.counts.notes import Note
from wormdash.files.counts.plates.scoring import ROUNDING
from wormdash.files.counts.roles import COUNT_ROLES, role_of
from wormdash.files.counts.table import Table
from wormdash.inference.measured import DEFAULT_DENOMINATOR, DENOMINATORS

_ROWS, _MOST_COLUMNS = 200, 8  # that are tried
_AGREEING = 0.8  # of the rows; the rest may be slips of the pen


class Denominator(NamedTuple):
    name: str
    reason: str  # follows "because"
    notes: tuple[Note, ...] = ()

    @property
    def sentence(self) -> str:
        over = f"{DENOMINATORS[self.name]} ({self.name!r})"
        return f"The model is scored over {over}, because {self.reason}."


def choose_denominator(table: Table, columns: Columns, chosen: str | None) -> Denominator:
    fitting = fitting_denominators(table, columns)
    notes: tuple[Note, ...] = ()
    if "high" in columns:
        name, reason = (
            chosen or DEFAULT_DENOMINATOR,
            "you chose it" if chosen else "that is the default",
        )
        if name == "moved" and "start" not in columns:
            name, reason = "all", "no column counts the worms at the start"
            notes = (Note(None, "No column counts the start, so the index is over all worms"),)
    elif chosen:
        name, reason = chosen, "you chose it"
    elif fitting:
        name, reason = fitting[0], "the file's index is what its counts give over those worms"
        if len(fitting) > 1:
            reason += f"; {fitting[1]!r} fits them as well"
    else:
        name = DEFAULT_DENOMINATOR
        reason = "that is the default, and the file does not show which its index is over"
    if fitting and name not in fitting:
        text = f"The file's own index is over {DENOMINATORS[fitting[0]]}"
        notes += (Note(None, f"{text}. To score that way, choose the denominator {fitting[0]!r}"),)
    return Denominator(name, reason, notes)


def fitting_denominators(table: Table, columns: Columns) -> list[str]:
    """Those with which some columns of counts give the file's index, the likeliest first."""
    if "index" not in columns:
        return []
    labels = {at for role in columns if role not in COUNT_ROLES for at in columns[role]}
    rows = [row for _, row in table.rows[:: len(table.rows) // _ROWS + 1]]

    def numbers(at: int) -> np.ndarray:
        return np.array([value_of(row[at]) for row in rows], float)

    index = numbers(columns["index"][0])
    counts = {}
    for at, name in enumerate(table.header):
        if at not in labels and not (
            vocabulary.names_replicates(name) or vocabulary.names_days(name)
        ):
            values = numbers(at)
            known = values[np.isfinite(values) & np.isfinite(index)]
            if known.size and np.all((known >= 0) & (known == known.round())):
                counts[at] = values
    roles = {role_of(table.header[at]): counts[at] for at in counts}
    for role in COUNT_ROLES:
        if role in columns and set(columns[role]) <= set(counts):
            roles[role] = np.sum([counts[at] for at in columns[role]], axis=0)
    parts = [v for at, v in counts.items() if role_of(table.header[at]) != "total"][:_MOST_COLUMNS]
    if len(parts) < 2 or not np.any(np.abs(index) > ROUNDING):
        return []
    total = roles.get("total", sum(parts))

    if "high" in roles and "low" in roles:
        sides = [(roles["high"], roles["low"])]
    else:  # a side may be one zone, or two quadrants
        sides = list(permutations(parts, 2))
        pairs = combinations(range(min(len(parts), 6)), 2)
        sides += [
            (parts[a] + parts[b], parts[c] + parts[d])
            for (a, b), (c, d) in permutations(pairs, 2)
            if len({a, b, c, d}) == 4
        ]
    errors: dict[str, float] = {}
    for high, low in sides:
        # Where they agree, "ends" is the likeliest: a real plate has worms outside its end areas.
        worms = {"ends": high + low}
        if "start" in roles:
            worms["moved"] = total - roles["start"]
        worms["all"] = total
        for name, scored in worms.items():
            with np.errstate(all="ignore"):
                misses = np.abs((high - low) / scored - index)
            misses = misses[np.isfinite(misses)]
            if misses.size and np.mean(misses <= ROUNDING) >= _AGREEING:
                error = float(np.mean(np.minimum(misses, ROUNDING)))
                errors[name] = min(errors.get(name, 1), round(error, 9))
    return sorted(errors, key=errors.__getitem__)

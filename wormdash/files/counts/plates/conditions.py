"""Which columns tell experiments apart, and which gives the day.

Pooling two experiments is the worse mistake, so a label that varies is never pooled in silence.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.cells import is_error, is_number
from wormdash.files.counts.mapping import Choices, Columns
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.plates.factors import (
    Factor,
    Kind,
    kind_by_header,
    kind_by_values,
    label_values,
)
from wormdash.files.counts.plates.rows import ReadRow
from wormdash.files.counts.plates.separation import Codes, Evidence, codes_of, crossed, evidence
from wormdash.files.counts.table import Table

_SAMPLE = 300  # rows that show what a column holds
_MOST_TESTED = 30  # columns; the rest are named as pooled
_USUAL_COUNTING = 0.007  # the variance of an index of 100 worms, for plates with no counts
_LARGE_STEP = 0.5  # more than replicates differ by
_REMEDY = "To keep them apart, choose it as a condition"


@dataclass
class Grouping:
    conditions: list[str]  # for each plate
    days: list[str | None]
    columns: Columns = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)


def group_plates(
    table: Table, columns: Columns, choices: Choices, read: Sequence[ReadRow]
) -> Grouping:
    plates = _Plates(table, read)
    used = {at for positions in columns.values() for at in positions}
    kinds = {
        at: kind_by_header(plates.header(at), [row[at] for _, row in plates.sample])
        for at in range(len(table.names))
        if at not in used
    }
    days = columns.get("day", ())
    if "day" not in choices and not days:
        found = [at for at, kind in kinds.items() if kind is Kind.DAY and plates.is_filled(at)]
        days = tuple(sorted(found, key=lambda at: not vocabulary.names_days(plates.header(at)))[:1])

    chosen = [plates.factor(at) for at in columns.get("condition", ())]
    notes: list[Note] = []
    settings, unknown, replicates = _sorted_factors(plates, kinds, table.apart)
    if "condition" not in choices:
        given = len(chosen)
        chosen += plates.needed(settings, chosen)
        chosen += plates.separating(unknown[:_MOST_TESTED], chosen)
        chosen[given:] = sorted(chosen[given:], key=lambda factor: factor.at)
        for factor in chosen:
            if len(factor.levels()) > 1:
                text = f"{plates.about(factor)} are kept apart, as conditions"
                if "cultivation" not in columns and _are_amounts(factor):
                    text += ". If they were grown at these, choose it as the cultivation"
                notes.append(Note(None, text))
    for factor in settings + unknown + replicates:
        if text := _pooling(plates, factor, chosen, factor in replicates, factor in settings):
            notes.append(Note(None, f"{plates.about(factor)} {text}. {_REMEDY}"))

    roles = {"condition": tuple(factor.at for factor in chosen), "day": days}
    day = [value or None for value in plates.factor(days[0], True).values] if days else []
    return Grouping(
        _names(table, chosen, len(read)),
        [None if value and is_error(value) else value for value in day] or [None] * len(read),
        {role: positions for role, positions in roles.items() if positions},
        notes,
    )


def _are_amounts(factor: Factor) -> bool:
    return all(is_number(level.removesuffix("mM")) for level in factor.levels())


def _sorted_factors(
    plates: "_Plates", kinds: dict[int, Kind | None], apart: tuple[int, ...]
) -> tuple[list[Factor], list[Factor], list[Factor]]:
    """Those that vary: the lab's settings, the labels of unknown kind, and the replicates."""
    found: dict[Kind, list[Factor]] = {kind: [] for kind in Kind}
    for at, kind in kinds.items():
        if at in apart:
            kind = Kind.SETTING
        if kind is Kind.OUTCOME or (kind is not Kind.SETTING and plates.is_unique(at)):
            continue
        header = plates.header(at)
        fill = True if kind in (Kind.DAY, Kind.REPLICATE) else None
        factor = plates.factor(at, False if vocabulary.names_remarks(header) else fill)
        if len(set(factor.values)) > 1:
            found[kind or kind_by_values(header, factor)].append(factor)
        elif kind is None and factor.values[0] and header:
            # Written once, at the top: it may hold for every plate, or for that one alone.
            factor = plates.factor(at, False)
            found[Kind.UNKNOWN] += [factor] if len(set(factor.values)) > 1 else []
    # Of two columns that say the same, the one in words makes the better name.
    unknown = sorted(found[Kind.UNKNOWN], key=lambda factor: is_number(max(factor.values)))
    return found[Kind.SETTING], unknown, found[Kind.DAY] + found[Kind.REPLICATE]


def _pooling(
    plates: "_Plates", factor: Factor, chosen: list[Factor], is_replicate: bool, is_setting: bool
) -> str:
    """What to say of a label that was not made a condition, if anything."""
    if factor in chosen:
        return ""
    if not plates.divides(factor, chosen):
        if chosen or not (is_setting and vocabulary.names_setting(plates.header(factor.at))):
            return ""
        other = "strain" if plates.follows(factor, [plates.strain]) else "cultivation"
        return f"also differ in {other}, and are compared as one experiment"
    found = plates.evidence([factor], chosen)
    if is_replicate:
        is_odd = found.separates and found.step > _LARGE_STEP
        is_odd = is_odd and 2 * len(set(factor.values)) <= len(factor.values)
        return "are pooled as replicates, though their indices are far apart" if is_odd else ""
    if found.separates:
        return "are pooled, though their indices differ"
    return (
        "are pooled" if is_setting else "are pooled, since their indices differ no more than chance"
    )


def _names(table: Table, chosen: list[Factor], count: int) -> list[str]:
    if not chosen:
        return [""] * count
    names = {}
    rows = list(zip(*(factor.values for factor in chosen), strict=True))
    for values in set(rows):
        parts = []
        for factor, value in zip(chosen, values, strict=True):
            column = table.names[factor.at]
            # "10" and "yes" say nothing without their header.
            is_bare = is_number(value) or value.lower() in (
                "yes",
                "no",
                "y",
                "n",
                "true",
                "false",
                "+",
                "-",
            )
            is_bare = is_bare and column.casefold() != "condition"
            if value or len(chosen) > 1:
                parts.append(f"{column} = {value}" if is_bare else value or f"no {column}")
        names[values] = " / ".join(parts)
        if len(names[values]) > limits.MAX_NAME_LENGTH:
            raise InputError(
                f"A condition in {listed(table.names[factor.at] for factor in chosen)} is longer "
                f"than {limits.MAX_NAME_LENGTH} characters. Choose another condition, or none."
            )
    return [names[values] for values in rows]


class _Plates:
    """The plates that were read, and what a label does to them."""

    def __init__(self, table: Table, read: Sequence[ReadRow]) -> None:
        self.table = table
        self.positions = [row.position for row in read]
        self.sample = [table.rows[at] for at in self.positions[:: len(read) // _SAMPLE + 1]]
        self.ci = np.array([row.score.ci for row in read])
        worms = [row.score.n_scored for row in read[:: len(read) // _SAMPLE + 1]]
        self.counting = float(np.mean([0.7 / n if n else _USUAL_COUNTING for n in worms]))
        self.strain = codes_of([row.strain for row in read])
        self.cultivation = codes_of([row.cultivation for row in read])
        self.groups = crossed(self.strain, self.cultivation)

    def header(self, at: int) -> str:
        return self.table.header[at] if at < len(self.table.header) else ""

    def is_filled(self, at: int) -> bool:
        return any(label_values([row[at] for _, row in self.sample]))

    def is_unique(self, at: int) -> bool:
        """In a long file, a number that never comes twice is an id or a reading."""
        if len(self.positions) <= _SAMPLE or not is_number(self.sample[0][1][at]):
            return False
        return len({row[at] for _, row in self.table.rows}) > 0.9 * len(self.table.rows)

    def factor(self, at: int, fill: bool | None = None) -> Factor:
        # Skipped rows are read too, since one may hold the label of those below it.
        values = label_values([row[at] for _, row in self.table.rows], fill)
        return Factor(at, [values[position] for position in self.positions])

    def about(self, factor: Factor) -> str:
        name = quoted(self.table.names[factor.at])
        return f"Plates that differ in {name} ({listed(factor.levels(), 3)})"

    def follows(self, factor: Factor, others: list[Codes]) -> bool:
        known = crossed(*others)
        return bool(crossed(known, factor.codes).max() == known.max())

    def divides(self, factor: Factor, chosen: list[Factor]) -> bool:
        return not self.follows(factor, [self.groups, *(other.codes for other in chosen)])

    def evidence(self, factors: Sequence[Factor], chosen: Sequence[Factor]) -> Evidence:
        groups = crossed(self.groups, *(factor.codes for factor in chosen))
        return evidence(self.ci, self.counting, groups, crossed(*(f.codes for f in factors)))

    def needed(self, settings: list[Factor], chosen: list[Factor]) -> list[Factor]:
        """The settings, less those that only say the strain or another setting again."""
        kept = list(chosen)
        for factor in settings:
            again = [
                [self.strain],
                [self.cultivation],
                *([[f.codes for f in kept]] if kept else []),
            ]
            if vocabulary.is_stimulus(self.header(factor.at), set(factor.values)):
                again = again[2:]
            if self.divides(factor, kept) or not any(self.follows(factor, c) for c in again):
                kept.append(factor)
        return kept[len(chosen) :]

    def separating(self, unknown: list[Factor], chosen: list[Factor]) -> list[Factor]:
        """Take the best label while any separates, then drop those that others explain."""
        kept: list[Factor] = []
        while rest := [f for f in unknown if f not in kept and self.divides(f, chosen + kept)]:
            found = self._best([(factor,) for factor in rest], chosen + kept)
            # Two labels can hide each other, since each passes for noise in the other's test.
            found = found or self._best(list(combinations(rest[:6], 2)), chosen + kept)
            if not found:
                break
            kept += found
        for factor in reversed(kept[:]):
            others = [other for other in kept if other is not factor]
            alone = self.evidence([factor], chosen + others)
            if others and alone.surprise > 5 and self.evidence(others, chosen).separates:
                kept = others
        return kept

    def _best(self, tries: list[tuple[Factor, ...]], chosen: list[Factor]) -> tuple[Factor, ...]:
        # Each further label tried is a further chance of a false split.
        scores = [self.evidence(factors, chosen).surprise * len(tries) for factors in tries]
        return tries[scores.index(min(scores))] if scores and min(scores) < 1 else ()

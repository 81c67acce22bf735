"""The rows of a table to plates. Every row that is left out or changed gets a note."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from itertools import pairwise, repeat
from typing import Any, NamedTuple

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits
from wormdash.files.counts.cultivation import concentration, salt_scale
from wormdash.files.counts.index_columns import SUMMARY
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.roles import Columns, side_named
from wormdash.files.counts.table import Table
from wormdash.files.counts.vocabulary import (
    COUNT_ROLES,
    MEAN_ROLES,
    REMARKS,
    is_ditto,
    names_setting,
    role_of,
    says,
    spelling_key,
)
from wormdash.files.sheets import SetAside
from wormdash.files.sheets.sheet import UNDER_STRUCK
from wormdash.files.text import (
    Cell,
    Unreadable,
    decimal_mark,
    is_error,
    is_missing,
    is_number,
    number,
    text_of,
    value_of,
)
from wormdash.inference.measured import scored_worms

UNNAMED = "unnamed"
ROUNDING = 0.0101  # an index typed with two decimals is this close to its counts
_STATISTIC = r"(mean|average|avg|median|(grand |sub)?totals?|sum|s\.?d|s\.?e\.?m|stdev|std)\.?:?"
# Whole words only: sem-4 and sum-1 are genes.
_SUMMARY_NAME = rf"{_STATISTIC}( .*)?|.* \(?{_STATISTIC}\)?"
_GENE_AS_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(mar|apr|jun|sep|oct|dec)", re.IGNORECASE)


class Score(NamedTuple):
    """The fields of a measured plate that follow its strain and cultivation."""

    ci: float
    n_high: int | None = None
    n_low: int | None = None
    n_start: int | None = None
    n_total: int | None = None
    n_scored: int | None = None


class Plate(NamedTuple):
    """A plate, but for its condition and day, which take all the plates to tell."""

    position: int  # in the table's rows
    strain: str
    cultivation: float | None
    score: Score
    plates: int = 1
    sem: float | None = None


class _Skip(ValueError):
    """The row is no plate. The message says why."""


def blank_means_above(texts: list[str]) -> bool:
    """True if a label is written only where it changes. Otherwise a blank is "none"."""
    written = list(filter(None, texts))
    if not texts[0] or (len(written) > 1 and len(set(written)) == 1):
        return False
    return not any(text and text == after for text, after in pairwise(texts))


def read_plates(table: Table, columns: Columns, denominator: str) -> tuple[list[Plate], list[Note]]:
    reader = _Reader(table, columns, denominator)
    plates = list(reader.plates())
    notes = [(at, table.note(at, text, skipped=True)) for at, text in reader.skips.items()]
    notes += [(at, table.note(at, text)) for at, text in reader.remarks if at not in reader.skips]
    ordered = [note for _, note in sorted(notes, key=lambda pair: pair[0])]
    if reader.has_set_aside:
        text = "To keep the plates that are hidden, struck out or excluded, choose 'keep hidden'"
        ordered.append(Note(None, text))
    return plates, ordered


class _Reader:
    """Works down one column at a time. A long file repeats few values, and each is read once."""

    def __init__(self, table: Table, columns: Columns, denominator: str) -> None:
        self.table, self.columns, self.denominator = table, columns, denominator
        self.skips: dict[int, str] = {}  # by position, the first reason that was found
        self.remarks: list[tuple[int, str]] = []
        self.has_set_aside = False
        self.numeric = [at for role in (*COUNT_ROLES, "index") for at in columns.get(role, ())]
        self.labels = [*columns.get("strain", ()), *columns.get("cultivation", ())]
        amounts = (*self.numeric, *columns.get("cultivation", ()))
        cells = (cell for at in amounts for cell in set(table.columns[at]))
        self.mark = decimal_mark(cells) or ("." if table.delimiter in (",", None) else None)

    def plates(self) -> Iterator[Plate]:
        self._skip_other_rows()
        not_data = set(self.skips)  # the labels of rows that are skipped later still hold below
        strains, salts = self._strains(not_data), self._cultivations(not_data)
        self._skip_set_aside()
        counted = [role for role in COUNT_ROLES if role in self.columns]
        counts = zip(*map(self._counts, counted), strict=True) if counted else repeat(())
        sums = _Sums(self._unlabelled())
        has_means = any(role in self.columns for role in MEAN_ROLES)
        rows = zip(strains, salts, counts, self._indices(), self._sides(), strict=False)
        for at, (strain, salt, numbers, index, side) in enumerate(rows):
            if at in self.skips:
                continue
            worms = dict(zip(counted, numbers, strict=True))
            if side == "low":
                worms["high"], worms["low"] = worms["low"], worms["high"]
            try:
                score = self._score(at, worms, index)
                sums.check(at, strain, salt, score)
                yield Plate(at, strain, salt, score, *(self._mean(at) if has_means else ()))
            except _Skip as reason:
                self.skips[at] = str(reason)

    def _where(self, at: int, test: Callable[[Cell], object]) -> list[int]:
        found = set(filter(test, set(self.table.columns[at])))
        return (
            [n for n, cell in enumerate(self.table.columns[at]) if cell in found] if found else []
        )

    def _skip(self, positions: list[int], reason: str) -> None:
        self.skips = dict.fromkeys(positions, reason) | self.skips if positions else self.skips

    def _parsed(self, at: int, cells: list[Cell], parse: Callable[[Cell], Any]) -> list[Any]:
        """Each cell's value. A cell that cannot be read gives None, and its row is skipped."""

        @lru_cache(None, typed=True)  # typed, since TRUE equals 1
        def read(cell: Cell) -> tuple[Any, str]:
            try:
                return parse(cell), ""
            except Unreadable as fault:
                return None, f"{quoted(self.table.names[at])} {fault}"

        found = list(map(read, cells))
        self.skips = {n: fault for n, (_, fault) in enumerate(found) if fault} | self.skips
        return [value for value, _ in found]

    # Rows that are no plates

    def _skip_other_rows(self) -> None:
        table, first = self.table, self.table.added
        own = table.columns[first:]
        header = [name.casefold() for name in table.header[first : table.length]]
        for at in self._where(
            self.columns.get("high", self.numeric)[0], lambda c: not is_number(c)
        ):
            texts = [text_of(column[at]).casefold() for column in own]
            has_numbers = any(map(is_number, texts))
            if texts[: len(header)] == header:
                self.skips[at] = "a repeat of the header"
            elif texts[0].startswith("#") and not has_numbers:
                self.skips[at] = "a comment"
            elif (
                not has_numbers and len({t for t in texts if t and (t in header or role_of(t))}) > 1
            ):
                raise InputError(
                    f"Row {table.numbers[at]} starts a second table with other columns. "
                    "Give both the same header, or put them in separate files."
                )
        self._skip(self._where(first, lambda cell: str(cell).startswith("# ")), "a comment")
        strain = self.columns.get("strain", (first,))
        for at in {*range(first, min(self.numeric)), *self.columns.get("strain", ())}:
            pattern = re.compile(_SUMMARY_NAME if at in strain else _STATISTIC, re.IGNORECASE)
            self._skip(self._where(at, partial(_is_summary, pattern)), SUMMARY)
        # A remark past the last header is harmless; a number pushed there means shifted cells.
        is_used = any(table.length - 1 in positions for positions in self.columns.values())
        last = table.columns[table.length if is_used else table.length - 1 :]
        for at in range(table.length, len(table.columns)):
            shifted = [n for n in self._where(at, text_of) if any(is_number(c[n]) for c in last)]
            self._skip(
                shifted, "more cells than the header; put quotes around cells with a separator"
            )

    def _skip_set_aside(self) -> None:
        """A merged cell withdraws its rows from any column but one of remarks."""
        deciding = {*self.numeric, *self.labels, *self.columns.get("condition", ())}
        for at, header in enumerate(self.table.header) if self.table.has_set_aside else ():
            decides = at in deciding or names_setting(header)
            for position, cell in enumerate(self.table.columns[at]):
                if isinstance(cell, SetAside) and (
                    decides or (cell.reason == UNDER_STRUCK and not says(header, REMARKS))
                ):
                    self.skips.setdefault(position, cell.reason)
                    self.has_set_aside = True

    def _unlabelled(self) -> set[int]:
        """The rows that leave all their own labels empty, in a file that has labels."""
        blanks = [set(self._where(at, is_ditto)) for at in self.labels if at >= self.table.added]
        if blanks:
            return set.intersection(*blanks)
        return set(range(len(self.table.numbers))) if self.labels else set()

    # The strain and the cultivation

    def _from_above(self, at: int, not_data: set[int], is_none: set[int]) -> list[Cell]:
        """A blank is the same as above, except in the rows where it `is_none`."""
        cells, name = list(self.table.columns[at]), quoted(self.table.names[at])
        blanks = set(self._where(at, is_ditto))
        above: Cell = ""
        for position in range(len(cells)) if blanks else ():
            if position in not_data:
                continue
            if position not in blanks or position in is_none:
                above = cells[position]
                continue
            cells[position] = above
            if above != "":
                self.remarks.append((position, f"{name} is blank and was taken from above"))
        return self._parsed(at, cells, _no_error)

    def _strains(self, not_data: set[int]) -> list[str]:
        positions = self.columns.get("strain", ())
        if not positions:
            return [UNNAMED] * len(self.table.numbers)
        # Beside a strain's name, a blank allele or genotype may be one that it does not have.
        whole = set.intersection(*(set(self._where(at, is_ditto)) for at in positions))
        parts = []
        for at in positions:
            own = set(self._where(at, lambda cell: not text_of(cell))) - whole
            fills = own and blank_means_above(list(map(text_of, self.table.columns[at])))
            parts.append(self._from_above(at, not_data, set() if fills else own))
        name_of, spellings = cache(_name_of), dict[str, str]()
        names = [name_of(cells) for cells in zip(*parts, strict=True)]
        read = {name: _spelled(name, spellings) for name in dict.fromkeys(names)}
        self.remarks += [(at, read[name][1]) for at, name in enumerate(names) if read[name][1]]
        too_long = [at for at, name in enumerate(names) if len(name) > limits.MAX_NAME_LENGTH]
        self._skip(
            too_long, f"the strain's name is longer than {limits.MAX_NAME_LENGTH} characters"
        )
        return [read[name][0] for name in names]

    def _cultivations(self, not_data: set[int]) -> list[float | None]:
        for at in self.columns.get("cultivation", ()):
            cells = [
                cell if cell is not None else "" for cell in self._from_above(at, not_data, set())
            ]
            scale = salt_scale(self.table.names[at])
            salts = self._parsed(at, cells, partial(concentration, mark=self.mark, scale=scale))
            self.remarks += [(n, "no cultivation") for n, salt in enumerate(salts) if salt is None]
            return salts
        return [None] * len(self.table.numbers)

    # The numbers

    def _counts(self, role: str) -> list[int | None]:
        def count(cell: Cell) -> int | None:
            # A total may be a formula without its value; the parts may still give it.
            return None if role == "total" and is_error(cell) else _count(cell, self.mark)

        addends = [self._parsed(at, self.table.columns[at], count) for at in self.columns[role]]
        if len(addends) == 1:
            return addends[0]
        return [None if None in parts else sum(parts) for parts in zip(*addends, strict=True)]

    def _indices(self) -> Iterator[float | str | None]:
        """A text is the reason that the index cannot be read, which counts may make up for."""

        @lru_cache(None, typed=True)
        def index(cell: Cell) -> float | str | None:
            try:
                return _index(cell)
            except Unreadable as fault:
                return f"{quoted(self.table.names[self.columns['index'][0]])} {fault}"

        return (
            map(index, self.table.columns[self.columns["index"][0]])
            if "index" in self.columns
            else repeat(None)
        )

    def _sides(self) -> Iterator[str | None]:
        """For each row, which of the two count columns is at high salt."""
        if "side" not in self.columns:
            return repeat("high")
        cells = self.table.columns[self.columns["side"][0]]
        sides = {cell: side_named(cell, self.table, self.columns) for cell in set(cells)}
        for at, cell in enumerate(cells):
            if sides[cell] is None:
                self.skips.setdefault(
                    at, f"the side {quoted(text_of(cell))} names neither count column"
                )
            elif sides[cell] == "low":
                text = f"the high side is {quoted(text_of(cell))}, so the counts were swapped"
                self.remarks.append((at, text))
        return map(sides.get, cells)

    def _score(self, at: int, worms: dict[str, int | None], index: float | str | None) -> Score:
        """`worms` has a key for each role with a column."""
        high, low, start = worms.get("high"), worms.get("low"), worms.get("start")
        if high is None and low is None:
            if not isinstance(index, float):
                raise _Skip(index or ("no counts" if worms else "no index"))
            if worms:
                self.remarks.append((at, "no counts, so the file's own index is used"))
            return Score(index)
        if high is None or low is None:
            raise self._blank(at, "high" if high is None else "low")
        total = self._total(at, worms, high + low)
        if start is None and self.denominator == "moved":
            raise self._blank(at, "start")
        if not (total or high + low):
            raise _Skip("an empty plate")
        scored = scored_worms(self.denominator, high, low, start, total)
        if scored == 0:
            where = "reached an end area" if self.denominator == "ends" else "left the start"
            self.remarks.append((at, f"no worm {where}, so the index is 0/0; it is reported as 0"))
        ci = (high - low) / scored if scored else 0.0
        if isinstance(index, str):
            self.remarks.append((at, "the file's index cannot be read; the counts are used"))
        elif index is not None and abs(index - ci) > ROUNDING:
            text = "the file's index differs from its counts, which are used; check the denominator"
            self.remarks.append((at, text))
        return Score(ci, high, low, start, total, scored)

    def _total(self, at: int, worms: dict[str, int | None], ends: int) -> int | None:
        total, elsewhere = worms.get("total"), worms.get("elsewhere")
        parts = ends + (worms.get("start") or 0) + (elsewhere or 0)
        if total is None and (elsewhere is None or worms.get("start", 0) is None):
            if self.denominator == "ends":
                return None
            raise self._blank(
                at, "total" if "total" in worms else "elsewhere" if elsewhere is None else "start"
            )
        if total is None:
            if "total" in worms:
                self.remarks.append((at, "no total, so the other counts were added up"))
            return parts
        # Some labs count the worms at the start among those "elsewhere" as well.
        if elsewhere is not None and ends + elsewhere == total and parts - total <= elsewhere:
            return total
        if parts > total:
            raise _Skip(f"the parts add up to {parts}, above the total of {total}")
        if elsewhere is not None and parts < total:
            self.remarks.append((at, "the parts add up to less than the total, which is used"))
        return total

    def _blank(self, at: int, role: str) -> _Skip:
        reason = f"the {role} count is blank, an error, or a formula with no saved value"
        addends = self.columns.get(role, ())
        empty = self.table.named([n for n in addends if is_missing(self.table.columns[n][at])])
        if len(addends) > 1 and empty:
            verb = "is" if len(empty) == 1 else "are"
            reason += f": {listed(empty)} {verb} empty. Write 0 where there were no worms"
        return _Skip(reason)

    def _mean(self, at: int) -> tuple[int, float | None]:
        """The number of plates that a row stands for, and the standard error of their mean."""
        given = {}
        for role in filter(self.columns.__contains__, MEAN_ROLES):
            (column,) = self.columns[role]
            text = text_of(self.table.columns[column][at])
            if is_missing(text):
                continue
            value = given[role] = value_of(text.lstrip("± "))
            if role == "plates" and not (
                value and value.is_integer() and 0 < value <= limits.MAX_WORMS
            ):
                raise _Skip(
                    f"{quoted(self.table.names[column])} is not a number of plates ({quoted(text)})"
                )
            if role != "plates" and (value is None or not 0 <= value <= 2):
                fault = f"is not the spread of an index ({quoted(text)})"
                raise _Skip(f"{quoted(self.table.names[column])} {fault}")
        plates, sem, sd = map(given.get, MEAN_ROLES)
        if given and not plates:
            self.remarks.append((at, "a mean with no number of plates, so it counts as one"))
        if sem is None and sd is not None and plates:
            sem = sd / math.sqrt(plates)
        return int(plates or 1), sem


class _Sums:
    """A row of totals with no label would otherwise pass for "same as above"."""

    def __init__(self, unlabelled: set[int]) -> None:
        self.unlabelled = unlabelled
        self.sums: dict[object, tuple[int, ...]] = {}  # plates, high, low and scored worms so far

    def check(self, at: int, strain: str, salt: float | None, score: Score) -> None:
        if not self.unlabelled or score.n_high is None or score.n_low is None or not score.n_scored:
            return
        worms = score.n_high, score.n_low, score.n_scored
        groups = "all", "since the last sum", (strain,), (strain, salt)
        sums = {group: self.sums.get(group, (0, 0, 0, 0)) for group in groups}
        # With a handful of worms a plate equals the sum of two others by chance.
        is_sum = score.n_scored >= 50 and any(s[0] > 1 and s[1:] == worms for s in sums.values())
        if is_sum and at in self.unlabelled:
            self.sums.pop("since the last sum", None)
            raise _Skip("the sum of the rows above, not a plate")
        for group, (plates, high, low, scored) in sums.items():
            self.sums[group] = plates + 1, high + worms[0], low + worms[1], scored + worms[2]


def _is_summary(pattern: re.Pattern[str], cell: Cell) -> bool:
    return (
        isinstance(cell, str)
        and not cell.isdigit()
        and bool(pattern.fullmatch(text_of(cell)[:200]))
    )


def _no_error(cell: Cell) -> Cell:
    if is_error(cell):
        raise Unreadable(f"is an error or a formula with no saved value ({quoted(cell)})")
    return cell


def _name_of(parts: tuple[Cell | None, ...]) -> str:
    # "none" and "null" are missing numbers, but good names for a treatment or an allele.
    texts = (text_of(part) for part in parts if part is not None)
    return " / ".join(
        dict.fromkeys(t for t in texts if not is_missing(t) or t.lower() in ("none", "null"))
    )


def _spelled(name: str, spellings: dict[str, str]) -> tuple[str, str]:
    """The strain's name, and a remark if it is not simply what the cell says."""
    if not name:
        return UNNAMED, f"no strain, so it is called {quoted(UNNAMED)}"
    if (first := spellings.setdefault(spelling_key(name), name)) != name:
        return first, f"{quoted(name)} was taken as {quoted(first)}"
    if _GENE_AS_DATE.fullmatch(name):
        return name, f"{quoted(name)} looks like a gene name that Excel turned into a date"
    return name, ""


def _count(cell: Cell, mark: str | None) -> int | None:
    if is_missing(cell):
        return None
    value, unit = number(cell, mark)
    if unit.lower() not in ("", "worm", "worms", "animals") or abs(value - round(value)) > 1e-9:
        raise Unreadable(f"is not a whole number of worms ({quoted(text_of(cell))})")
    if value < 0:
        raise Unreadable(f"is a negative count ({value:g})")
    if value > limits.MAX_WORMS:
        raise Unreadable(f"is more than {limits.MAX_WORMS:,} worms ({value:g})")
    return round(value)


def _index(cell: Cell) -> float | None:
    if not isinstance(cell, float) and is_missing(cell):
        return None
    value, unit = number(cell, None, grouped=False)
    if unit == "*":
        raise Unreadable("has an asterisk, which is how Prism marks an excluded value")
    if unit == "%":
        value = round(value / 100, 12)
    if unit not in ("", "%") or abs(value) > 1:
        raise Unreadable(f"is not an index between -1 and 1 ({quoted(text_of(cell))})")
    return value

"""The rows of a table to plates. Every row that is left out or changed gets a note."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.cultivation import concentration, salt_scale
from wormdash.files.counts.index_columns import SUMMARY
from wormdash.files.counts.notes import Note, listed
from wormdash.files.counts.roles import Columns, side_named
from wormdash.files.counts.table import Table
from wormdash.files.counts.vocabulary import COUNT_ROLES, is_ditto
from wormdash.files.sheets.sheet import UNDER_STRUCK, SetAside
from wormdash.files.text import Cell, Unreadable, is_error, is_missing, is_number, number, text_of
from wormdash.inference.measured import scored_worms

UNNAMED = "unnamed"
ROUNDING = 0.0101  # an index typed with two decimals is this close to its counts
_STATISTIC = r"(mean|average|avg|median|(grand |sub)?totals?|sum|s\.?d|s\.?e\.?m|stdev|std)\.?:?"
_SUMMARY_CELL = re.compile(_STATISTIC, re.IGNORECASE)
# Whole words only: sem-4 and sum-1 are genes.
_SUMMARY_NAME = re.compile(rf"{_STATISTIC}( .*)?|.* \(?{_STATISTIC}\)?", re.IGNORECASE)
_GENE_AS_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(mar|apr|jun|sep|oct|dec)", re.IGNORECASE)
_SHIFTED = "more cells than the header; put quotes around cells with a separator"


class Plate(NamedTuple):
    """A plate, but for its condition and day, which take all the plates to tell."""

    position: int  # in the table's rows
    strain: str
    cultivation: float | None
    ci: float
    n_high: int | None
    n_low: int | None
    n_start: int | None
    n_total: int | None
    n_scored: int | None
    plates: int
    sem: float | None


class _Skip(ValueError):
    """The row is no plate. The message says why."""


def blank_means_above(cells: Iterable[Cell]) -> bool:
    """True if a label is written only where it changes. Otherwise a blank is "none"."""
    texts = list(map(text_of, cells))
    written = list(filter(None, texts))
    if not texts[0] or (len(written) > 1 and len(set(written)) == 1):
        return False
    return not any(text and text == after for text, after in pairwise(texts))


def read_plates(table: Table, columns: Columns, denominator: str) -> tuple[list[Plate], list[Note]]:
    reader = _Reader(table, columns, denominator)
    plates = reader.without_sums(list(reader.plates()))
    said = [(at, text, True) for at, text in reader.skips.items()]
    said += [(at, text, False) for at, text in reader.remarks if at not in reader.skips]
    notes = [table.note(*each) for each in sorted(said, key=lambda each: each[0])]
    if reader.has_set_aside:
        text = "To keep the plates that are hidden, struck out or excluded, choose 'keep hidden'"
        notes.append(Note(None, text))
    return plates, notes


class _Reader:
    """Works down one column at a time. A long file repeats few values, and each is read once."""

    def __init__(self, table: Table, columns: Columns, denominator: str) -> None:
        self.table, self.columns, self.denominator = table, columns, denominator
        self.skips: dict[int, str] = {}  # by position, the first reason that was found
        self.remarks: list[tuple[int, str]] = []
        self.has_set_aside = False
        self.absent: list[Any] = [None] * len(table.numbers)  # for a role that has no column
        self.numeric = [at for role in (*COUNT_ROLES, "index") for at in columns.get(role, ())]
        self.labels = [*columns.get("strain", ()), *columns.get("cultivation", ())]
        self.mark = table.decimal_mark([*self.numeric, *columns.get("cultivation", ())])

    def plates(self) -> Iterator[Plate]:
        self._skip_headers_and_comments()
        self._skip_summaries_and_shifted_rows()
        not_data = set(self.skips)  # the labels of rows that are skipped later still hold below
        labels = zip(self._strains(not_data), self._cultivations(not_data), strict=True)
        self._skip_set_aside()
        high, low, *others = map(self._counts, COUNT_ROLES)
        counts = zip(*self._oriented(high, low), *others, strict=True)
        rows = zip(labels, counts, self._indices(), self._means(), strict=True)
        for at, (label, worms, index, mean) in enumerate(rows):
            try:
                if at not in self.skips:
                    yield Plate._make((at, *label, *self._score(at, index, *worms), *mean))
            except _Skip as reason:
                self.skips[at] = str(reason)

    def _where(self, at: int, test: Callable[[Cell], object]) -> list[int]:
        cells = self.table.columns[at]
        found = set(filter(test, set(cells)))
        return [n for n, cell in enumerate(cells) if cell in found] if found else []

    def _skip(self, positions: Iterable[int], reason: str) -> None:
        for position in positions:
            self.skips.setdefault(position, reason)

    def _parsed(self, at: int, parse: Callable[[Any], Any], cells: Sequence[Any] = ()) -> list[Any]:
        """A column's values. A cell that cannot be read gives None, and its row is skipped."""
        cells, faults = cells or self.table.columns[at], {}
        values = dict.fromkeys(cells)
        for cell in values:
            try:
                values[cell] = parse(cell)
            except Unreadable as fault:
                faults[cell] = f"{quoted(self.table.names[at])} {fault}"
        if faults:
            self.skips = {n: faults[c] for n, c in enumerate(cells) if c in faults} | self.skips
        return list(map(values.get, cells))

    # Rows that are no plates

    def _skip_headers_and_comments(self) -> None:
        table, probe = self.table, self.columns.get("high", self.numeric)[0]
        header = [name.casefold() for name in table.header[table.added : table.length]]
        for at in self._where(probe, lambda cell: not is_number(cell)):
            texts = [text_of(column[at]).casefold() for column in table.columns[table.added :]]
            known = {t for t in texts if t and (t in header or vocabulary.role_of(t))}
            if texts[: len(header)] == header:
                self.skips[at] = "a repeat of the header"
            elif any(map(is_number, texts)):
                continue
            elif texts[0].startswith("#"):
                self.skips[at] = "a comment"
            elif len(known) > 1:
                raise InputError(
                    f"Row {table.numbers[at]} starts a second table with other columns. "
                    "Give both the same header, or put them in separate files."
                )
        self._skip(self._where(table.added, lambda cell: str(cell).startswith("# ")), "a comment")

    def _skip_summaries_and_shifted_rows(self) -> None:
        table, strain = self.table, self.columns.get("strain", ())
        for at in {*range(table.added, min(self.numeric)), *strain}:
            pattern = _SUMMARY_NAME if at in (strain or [table.added]) else _SUMMARY_CELL
            self._skip(self._where(at, partial(_matches, pattern)), SUMMARY)
        # A remark past the last header is harmless; a number pushed there means shifted cells.
        is_used = any(table.length - 1 in positions for positions in self.columns.values())
        last = table.columns[table.length if is_used else table.length - 1 :]
        extra = range(table.length, len(table.names))
        beyond = {position for at in extra for position in self._where(at, text_of)}
        self._skip((n for n in beyond if any(is_number(column[n]) for column in last)), _SHIFTED)

    def _skip_set_aside(self) -> None:
        """A merged cell withdraws its rows from any column but one of remarks."""
        deciding = {*self.numeric, *self.labels, *self.columns.get("condition", ())}
        for at, header in enumerate(self.table.header) if self.table.has_set_aside else ():
            decides = at in deciding or vocabulary.names_setting(header)
            reaching = None if vocabulary.says(header, vocabulary.REMARKS) else UNDER_STRUCK
            for position, cell in enumerate(self.table.columns[at]):
                if isinstance(cell, SetAside) and (decides or cell.reason == reaching):
                    self._skip([position], cell.reason)
                    self.has_set_aside = True

    def without_sums(self, plates: list[Plate]) -> list[Plate]:
        """A row of totals with no label would otherwise pass for "same as above"."""
        blanks = [set(self._where(at, is_ditto)) for at in self.labels if at >= self.table.added]
        sums: dict[object, tuple[int, ...]] = {}  # plates, high, low and scored worms so far
        for p in plates if self.labels and all(blanks) else ():
            worms = p.n_high or 0, p.n_low or 0, p.n_scored or 0
            groups = "all", "since the last sum", (p.strain,), (p.strain, p.cultivation)
            own = {group: sums.get(group, (0, 0, 0, 0)) for group in groups}
            # With a handful of worms a plate equals the sum of two others by chance.
            is_sum = worms[2] >= 50 and any(s[0] > 1 and s[1:] == worms for s in own.values())
            if is_sum and all(p.position in rows for rows in blanks):
                sums.pop("since the last sum", None)
                self.skips[p.position] = "the sum of the rows above, not a plate"
            else:
                sums |= {g: tuple(map(sum, zip(own[g], (1, *worms), strict=True))) for g in own}
        return [plate for plate in plates if plate.position not in self.skips]

    # The strain and the cultivation

    def _from_above(self, at: int, not_data: set[int], is_none: set[int]) -> list[Cell]:
        """A blank is the same as above, except in the rows where it `is_none`."""
        cells, blanks = list(self.table.columns[at]), set(self._where(at, is_ditto)) - is_none
        remark = f"{quoted(self.table.names[at])} is blank and was taken from above"
        above: Cell = ""
        for position in sorted(set(range(len(cells))) - not_data) if blanks else ():
            if position in blanks and above != "":
                self.remarks.append((position, remark))
            above = cells[position] = above if position in blanks else cells[position]
        return ["" if cell is None else cell for cell in self._parsed(at, _no_error, cells)]

    def _strains(self, not_data: set[int]) -> list[str]:
        if not (positions := self.columns.get("strain", ())):
            return [UNNAMED] * len(self.absent)
        # Beside a strain's name, a blank allele or genotype may be one that it does not have.
        whole = set.intersection(*(set(self._where(at, is_ditto)) for at in positions))
        parts = []
        for at in positions:
            own = set(self._where(at, lambda cell: not text_of(cell))) - whole
            fills = own and blank_means_above(self.table.columns[at])
            parts.append(self._from_above(at, not_data, set() if fills else own))
        rows = list(zip(*parts, strict=True))
        read = self._parsed(positions[0], partial(_name_of, {}), rows)
        self.remarks += [(at, found[1]) for at, found in enumerate(read) if found and found[1]]
        return [found[0] if found else "" for found in read]

    def _cultivations(self, not_data: set[int]) -> list[float | None]:
        if "cultivation" not in self.columns:
            return self.absent
        (at,) = self.columns["cultivation"]
        parse = partial(concentration, mark=self.mark, scale=salt_scale(self.table.names[at]))
        salts = self._parsed(at, parse, self._from_above(at, not_data, set()))
        self.remarks += [(n, "no cultivation") for n, salt in enumerate(salts) if salt is None]
        return salts

    # The numbers

    def _counts(self, role: str) -> list[Any]:
        parse = partial(_total if role == "total" else _count, mark=self.mark)
        addends = [self._parsed(at, parse) for at in self.columns.get(role, ())] or [self.absent]
        if len(addends) == 1:
            return addends[0]
        return [None if None in parts else sum(parts) for parts in zip(*addends, strict=True)]

    def _oriented(self, high: list[Any], low: list[Any]) -> tuple[list[Any], list[Any]]:
        def side_of(cell: Cell) -> str:
            if side := side_named(cell, self.table, self.columns):
                return side
            raise Unreadable(f"names neither count column ({quoted(text_of(cell))})")

        for at in self.columns.get("side", ()):
            for n in (n for n, side in enumerate(self._parsed(at, side_of)) if side == "low"):
                high[n], low[n] = low[n], high[n]
                side = quoted(text_of(self.table.columns[at][n]))
                self.remarks.append((n, f"the high side is {side}, so the counts were swapped"))
        return high, low

    def _indices(self) -> list[float | str | None]:
        """A text is the reason that the index cannot be read, which counts may make up for."""

        def index_or_fault(cell: Cell) -> float | str | None:
            try:
                return _index(cell)
            except Unreadable as fault:
                return f"{quoted(self.table.names[self.columns['index'][0]])} {fault}"

        return self._values("index", index_or_fault)

    def _values(self, role: str, parse: Callable[[Cell], Any]) -> list[Any]:
        return self._parsed(self.columns[role][0], parse) if role in self.columns else self.absent

    def _means(self) -> Iterator[tuple[int, float | None]]:
        """The number of plates that each row stands for, and the standard error of their mean."""
        sizes = self._values("plates", _plates)
        spreads = self._values("sem", _spread), self._values("sd", _spread)
        for at, (n, sem, sd) in enumerate(zip(sizes, *spreads, strict=True)):
            if n and sem is None and sd is not None:
                sem = sd / math.sqrt(n)
            elif not n and (sem is not None or sd is not None):
                self.remarks.append((at, "a mean with no number of plates, so it counts as one"))
            yield n or 1, sem

    def _score(self, at: int, index: float | str | None, *worms: Any) -> tuple[Any, ...]:
        """The index, then the worms: high, low, at the start, in all, and scored."""
        high, low, start, elsewhere, total = worms
        if high is None and low is None:
            if not isinstance(index, float):
                raise _Skip(index or ("no counts" if "high" in self.columns else "no index"))
            if "high" in self.columns:
                self.remarks.append((at, "no counts, so the file's own index is used"))
            return index, None, None, None, None, None
        if high is None or low is None:
            raise self._blank(at, "high" if high is None else "low")
        total = self._checked_total(at, high + low, start, elsewhere, total)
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
        return ci, high, low, start, total, scored

    def _checked_total(self, at: int, ends: int, start: Any, elsewhere: Any, total: Any) -> Any:
        parts = ends + (start or 0) + (elsewhere or 0)
        if total is None and (elsewhere is None or (start is None and "start" in self.columns)):
            if self.denominator == "ends":
                return None
            part = "elsewhere" if elsewhere is None else "start"
            raise self._blank(at, "total" if "total" in self.columns else part)
        if total is None:
            if "total" in self.columns:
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


# One cell


def _matches(pattern: re.Pattern[str], cell: Cell) -> object:
    return isinstance(cell, str) and not cell.isdigit() and pattern.fullmatch(text_of(cell)[:200])


def _no_error(cell: Cell) -> Cell:
    if is_error(cell):
        raise Unreadable(f"is an error or a formula with no saved value ({quoted(cell)})")
    return cell


def _name_of(spellings: dict[str, str], parts: tuple[Cell, ...]) -> tuple[str, str]:
    """The strain's name, and a remark if it is not simply what the cells say."""
    # "none" and "null" are missing numbers, but good names for a treatment or an allele.
    texts = [t for t in map(text_of, parts) if not is_missing(t) or t.lower() in ("none", "null")]
    if not (name := " / ".join(dict.fromkeys(texts))):
        return UNNAMED, f"no strain, so it is called {quoted(UNNAMED)}"
    if len(name) > limits.MAX_NAME_LENGTH:
        raise Unreadable(f"is longer than {limits.MAX_NAME_LENGTH} characters")
    if (first := spellings.setdefault(vocabulary.spelling_key(name), name)) != name:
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


def _total(cell: Cell, mark: str | None) -> int | None:
    """It may be a formula without its value; the parts may still give it."""
    return None if re.match(r"=.*[a-zA-Z]", text_of(cell)) else _count(cell, mark)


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


def _plates(cell: Cell) -> int | None:
    if (count := _count(cell, ".")) == 0:
        raise Unreadable("is not a number of plates (0)")
    return count


def _spread(cell: Cell) -> float | None:
    if is_missing(cell):
        return None
    value, unit = number(text_of(cell).lstrip("± "), None, grouped=False)
    if not 0 <= (value := value / 100 if unit == "%" else value) <= 2:
        raise Unreadable(f"is not the spread of an index ({quoted(text_of(cell))})")
    return value

"""The columns that have no role: which are conditions, which gives the day, and which are neither.

A label is judged by what it holds, and if that leaves it open, by how it lies against the strains,
days and plates. The order of the rows and of the columns plays no part.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from wormdash.errors import InputError, quoted
from wormdash.files.counts import limits, vocabulary
from wormdash.files.counts.notes import Note, ask, listed
from wormdash.files.counts.plates import Plate, blank_means_above
from wormdash.files.counts.roles import Choices, Columns, spare_columns
from wormdash.files.counts.table import Table
from wormdash.files.counts.vocabulary import is_ditto, is_setting, is_stimulus, says
from wormdash.files.text import Cell, is_error, is_missing, is_number, text_of, value_of
from wormdash.inference.controls import is_plain_control

Codes = NDArray[np.intp]  # for each plate, the number of its group

_MOST_LEVELS = 2000  # more are ids or readings
_MOST_DOSES = 20
_MOST_WEIGHED = 30  # columns of unknown kind; the rest are pooled
_SPREAD = 0.1  # the assumed standard deviation between plates, beyond counting
_LARGE_STEP = 0.5  # in index: more than replicates differ by
_ROUND = re.compile(r"([01235]\.0|[127]\.5|1\.25)0*e.*")  # as doses are: 0, 1, 2.5, 30, 75
_CODE = re.compile(rf"(?<![a-z]{{3}}-)(?<!\d)[ _#.-]*{vocabulary.CODE}$", re.IGNORECASE)
_NEEDS_HEADER = {"yes", "no", "y", "n", "true", "false", "+", "-"}


class Kind(Enum):
    DAY = auto()
    REPLICATE = auto()  # plates, batches and scorers
    REMARK = auto()
    OUTCOME = auto()  # counted or measured on the plate: it may follow the index, but is no cause
    SETTING = auto()  # plainly something that the lab chose, whatever came of it
    UNKNOWN = auto()


@dataclass(eq=False)
class Label:
    at: int
    header: str
    values: list[str]  # for each plate; "" for none
    kind: Kind
    levels: list[str] = field(init=False)  # the values that are written
    codes: Codes = field(init=False)

    def __post_init__(self) -> None:
        self.levels = list(filter(None, dict.fromkeys(self.values)))
        self.codes = codes_of(self.values)

    @property
    def has_blanks(self) -> bool:
        return self.codes.max() >= len(self.levels)


def codes_of(values: Sequence[object]) -> Codes:
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return np.array(list(map(numbers.__getitem__, values)), np.intp)


def crossed(first: Codes, *others: Codes) -> Codes:
    for other in others:
        first = np.unique(first * (other.max() + 1) + other, return_inverse=True)[1]
    return first


def follows(codes: Codes, known: Codes) -> bool:
    """True if `codes` divides none of the groups that are `known`."""
    return bool(crossed(known, codes).max() == known.max())


def squares(values: NDArray[np.float64], groups: Codes) -> float:
    means = np.bincount(groups, values) / np.bincount(groups)
    return float(np.sum((values - means[groups]) ** 2))


# What a column holds


def read_labels(table: Table, columns: Columns, plates: Sequence[Plate]) -> dict[int, Label]:
    """Each column that has no role, or that of a label."""
    given = [at for role in ("condition", "day", "plate_id") for at in columns.get(role, ())]
    labels = {}
    for at in sorted([*spare_columns(table, columns), *given]):
        header, cells = table.header[at], dict.fromkeys(table.columns[at])
        is_plate = says(header, vocabulary.PLATES) and 2 * len(cells) <= len(plates)
        is_known = is_plate or vocabulary.names_setting(header) or vocabulary.names_days(header)
        if len(cells) > _MOST_LEVELS and not (is_known or at in {*given, *table.apart}):
            continue
        texts = dict.fromkeys(map(text_of, islice(cells, _MOST_LEVELS)))
        levels = [text for text in texts if not (is_ditto(text) or is_missing(text))]
        kind = Kind.SETTING if at in table.apart else _kind(header, levels, "" in texts)
        # Skipped rows are read too, since one may hold the label of those below it.
        values = _values(table.columns[at], kind)
        labels[at] = Label(at, header, [values[plate.position] for plate in plates], kind)
        if kind is Kind.UNKNOWN and at not in given:
            labels[at] = _without_numbering(labels[at])
    return labels


def _values(cells: list[Cell], kind: Kind) -> list[str]:
    """One spelling for each value: "10mM" is "10 mM", and "nacl" is "NaCl"."""
    texts = {cell: text_of(cell) for cell in dict.fromkeys(cells)}
    fills = kind in (Kind.DAY, Kind.REPLICATE)
    if "" in texts.values() and kind is not Kind.REMARK:
        fills = fills or blank_means_above(cells)
    spellings: dict[object, str] = {}
    read: dict[Cell, str | None] = {}  # None is the same as above
    for cell, text in texts.items():
        if is_ditto(text) and (text or fills):
            read[cell] = None
        elif is_missing(text) and not is_error(text) and text.lower() not in ("none", "null", "-"):
            read[cell] = ""
        else:
            value = value_of(text) if is_number(text) else None
            key = vocabulary.spelling_key(text).replace(" ", "") if value is None else value
            read[cell] = spellings.setdefault(key, text)
    above = ""
    return [above := above if found is None else found for found in map(read.get, cells)]


def _most(test: Callable[[str], bool], levels: list[str]) -> bool:
    return 2 * sum(map(test, levels)) > len(levels)


def _kind(header: str, levels: list[str], has_blanks: bool) -> Kind:
    """By the first rule that fits."""
    are_numbers = all(map(is_number, levels))
    are_settings = _most(is_setting, levels) or sum(map(is_stimulus, levels)) > 1 + len(levels) // 4
    are_codes = are_numbers or all(len(level) < 3 or _CODE.fullmatch(level) for level in levels)
    are_bare = not has_blanks and all(map(vocabulary.is_bare_setting, levels))
    are_readings = are_numbers and not _are_steps(levels)
    rules = (
        (Kind.DAY, vocabulary.names_days(header) or _most(vocabulary.is_day, levels)),
        (Kind.REMARK, says(header, vocabulary.REMARKS) and not are_bare),
        (Kind.REPLICATE, vocabulary.names_scorers(header)),
        (Kind.REPLICATE, all(map(vocabulary.is_replicate, levels))),
        (Kind.REPLICATE, vocabulary.names_replicates(header) and are_codes),
        (Kind.SETTING, are_settings),
        (Kind.OUTCOME, vocabulary.names_outcome(header)),
        (Kind.REPLICATE, says(header, vocabulary.BATCHES)),
        (Kind.SETTING, vocabulary.names_setting(header) and not are_readings),
        (Kind.REMARK, 2 * sum(map(vocabulary.is_remark, levels)) >= len(levels)),
    )
    return next((kind for kind, fits in rules if fits), Kind.UNKNOWN)


def _sizes(levels: list[str]) -> list[float]:
    return sorted({abs(value_of(level) or 0) for level in levels})


def _are_steps(levels: list[str]) -> bool:
    """Doses are steps apart. Readings of a thermometer are not."""
    sizes = _sizes(levels)
    return len(sizes) <= _MOST_DOSES and all(high >= 1.09 * low for low, high in pairwise(sizes))


def _are_doses(levels: list[str]) -> bool:
    sizes = _sizes(levels)
    if vocabulary.count_up(levels):
        return sizes == [0, 1]
    is_series = all(_ROUND.fullmatch(f"{size:e}") for size in sizes) and sizes[-1] >= 2 * sizes[0]
    return _are_steps(levels) and (sizes[0] == 0 or is_series)


def _are_names(levels: list[str]) -> bool:
    """False for codes such as "set A" and "set B", and for phrases that differ in many words."""
    shared = set.intersection(*(set(vocabulary.words_of(level)) for level in levels))
    are_codes = len(levels) > 1 and len({_CODE.sub("", level[:200]) for level in levels}) == 1
    are_phrases = _most(lambda level: len({*vocabulary.words_of(level)} - shared) > 3, levels)
    return not (are_codes or are_phrases)


def _without_numbering(label: Label) -> Label:
    """Where nearly each plate has its own value, "fed 3" names the group "fed"."""
    stems = {level: _CODE.sub("", level[:200]) for level in label.levels}
    if len(stems) <= 0.75 * len(label.values) or not 1 < len(set(stems.values())) <= len(stems) / 2:
        return label
    return replace(label, values=[stems.get(value, "") for value in label.values])


# How a label lies


class Design:
    """The plates that were read, with the conditions that have been found so far."""

    def __init__(self, plates: Sequence[Plate], day: Label | None) -> None:
        self.day = day
        self.ci = np.array([plate.ci for plate in plates])
        self.sizes = np.array([plate.plates for plate in plates])
        # The variance that an index has from its number of worms alone; 100 if they are not given.
        self.counting = float(np.mean([0.7 / (plate.n_scored or 100) for plate in plates]))
        names = [plate.strain for plate in plates]
        controls = set(filter(is_plain_control, set(names)))
        self.is_control = np.array([name in controls for name in names])
        self.strain = codes_of(names)
        self.cultivation = codes_of([plate.cultivation for plate in plates])
        self.groups = crossed(self.strain, self.cultivation)
        self.experiments = self.cultivation  # within which strains are compared
        self.conditions: list[Label] = []

    def add(self, label: Label) -> None:
        self.conditions.append(label)
        self.groups = crossed(self.groups, label.codes)
        self.experiments = crossed(self.experiments, label.codes)

    def divides(self, label: Label) -> bool:
        return not follows(label.codes, self.groups)

    def says_more(self, label: Label) -> bool:
        """False for a setting that only says the strain, or another setting, again."""
        again = [crossed(*(each.codes for each in self.conditions))] if self.conditions else []
        are_stimuli = all(map(is_stimulus, label.levels)) and not label.has_blanks
        if not (are_stimuli or says(label.header, vocabulary.STIMULI)):
            again += [self.strain, self.cultivation]
        return self.divides(label) or not any(follows(label.codes, codes) for codes in again)

    def doubts(self, label: Label) -> int:
        """How many signs there are that the label is no condition."""
        cells = np.bincount(crossed(self.groups, label.codes), self.sizes)
        if all(map(is_number, label.levels)):
            is_everywhere = len(cells) == (self.groups.max() + 1) * (label.codes.max() + 1)
            could_name = _are_doses(label.levels) and is_everywhere
        else:
            could_name = _are_names(label.levels)
        signs = (
            not could_name,
            label.has_blanks,
            np.mean(cells == 1) > 0.5,  # groups of one plate
            self._without_control(label.codes) > self._without_control(0 * label.codes) + 0.2,
            self.day is not None and len(label.levels) > 2 and follows(self.day.codes, label.codes),
        )
        return sum(map(bool, signs))

    def _without_control(self, codes: Codes) -> float:
        """The share of the other strains' plates that have no control beside them."""
        experiments = crossed(self.experiments, codes)
        lacking = ~np.isin(experiments, experiments[self.is_control])
        return float(lacking.sum() / max((~self.is_control).sum(), 1))

    def is_planned(self, label: Label) -> bool:
        """Words, of which each of several groups has each about as often: a lab laid this out."""
        shape = (self.groups.max() + 1, label.codes.max() + 1)  # (group, level)
        if shape[0] < 2 or 2 * math.prod(shape) > len(self.ci) or all(map(is_number, label.levels)):
            return False
        plates = np.zeros(shape, int)
        np.add.at(plates, (self.groups, label.codes), 1)
        return bool(plates.min() > 1 and np.ptp(plates, axis=1).sum() < shape[0] / 2)

    def effect(self, label: Label, others: Sequence[Label] = ()) -> tuple[float, float]:
        """An analysis of variance: p over the level that it has to pass, and the step in index.

        The spread between plates starts from an assumed value, so that it is defined with one
        plate a group and is not tiny by luck with two.
        """
        groups = crossed(self.groups, *(other.codes for other in others))
        finer = crossed(groups, label.codes)
        gained, left = int(finer.max() - groups.max()), int(len(self.ci) - finer.max() - 1)
        if gained == 0:
            return math.inf, 0.0
        within = squares(self.ci, finer)
        between = max(squares(self.ci, groups) - within, 0.0)
        # The assumption counts as four plates. With no second plate anywhere, it is all there is.
        weight, level = (4, 0.01) if left else (30, 0.05)
        variance = (within + weight * (_SPREAD**2 + self.counting)) / (left + weight)
        p = f_tail(between / gained / variance, gained, left + weight)
        return p / level, 2 * math.sqrt(between / len(self.ci))

    def is_condition(self, label: Label, rivals: Sequence[Label]) -> bool:
        """For a label of unknown kind. Each sign against it asks for more from the indices."""
        doubts = self.doubts(label)
        # Two labels can hide each other, since each passes for noise in the other's test.
        tests = [self.effect(label), *(self.effect(label, [rival]) for rival in rivals[:5])]
        surprise, step = min(tests)
        differs = surprise * len(tests) < 1
        if doubts == 0:
            return differs or self.is_planned(label)
        return doubts == 1 and differs and step > _LARGE_STEP


def f_tail(f: float, above: int, below: int) -> float:
    """The chance of an F this large, by Paulson's approximation: SciPy takes long to import."""
    a, b, root = 2 / (9 * above), 2 / (9 * below), f ** (1 / 3)
    z = ((1 - b) * root - (1 - a)) / math.sqrt(a + b * root**2)
    return math.erfc(z / math.sqrt(2)) / 2


# The decisions


def find_day(labels: dict[int, Label], columns: Columns, choices: Choices) -> Label | None:
    if "day" in choices or "day" in columns:
        return labels[columns["day"][0]] if "day" in columns else None
    free = [each for each in labels.values() if each.at not in columns.get("condition", ())]
    days = [label for label in free if label.kind is Kind.DAY and label.levels]
    return max(days, key=lambda label: vocabulary.names_days(label.header), default=None)


def find_conditions(
    design: Design, labels: dict[int, Label], table: Table, columns: Columns, choices: Choices
) -> list[Note]:
    """Adds them to the design, and says what was kept apart and what was pooled."""
    for at in columns.get("condition", ()):
        design.add(labels[at])
    taken = {*columns.get("condition", ()), *columns.get("day", ()), *columns.get("plate_id", ())}
    varying = [each for each in labels.values() if each.codes.any() and each.at not in taken]
    varying = [label for label in varying if label.kind is not Kind.OUTCOME]
    if "condition" not in choices:
        for label in varying:
            if label.kind is Kind.SETTING and design.says_more(label):
                design.add(label)
        unknown = [label for label in varying if label.kind is Kind.UNKNOWN][:_MOST_WEIGHED]
        # Of two columns that say the same, the one in words makes the better name.
        unknown.sort(key=lambda u: (design.effect(u)[0], is_number(u.levels[0]), u.header))
        for label in unknown:
            rivals = [each for each in unknown if each is not label and design.divides(each)]
            if design.divides(label) and design.is_condition(label, rivals):
                design.add(label)
        design.conditions.sort(key=lambda label: (label.at not in taken, label.at))
    settled = {*choices, *(columns.keys() & {"cultivation"})}
    notes = (_about(label, design, table, settled) for label in varying)
    return [note for note in notes if note]


def _about(label: Label, design: Design, table: Table, settled: set[str]) -> Note | None:
    """`settled` holds the roles that need no question."""
    name, is_apart = table.names[label.at], label in design.conditions
    how, is_doubtful = "are kept apart, as conditions", label.kind is Kind.UNKNOWN
    if not is_apart:
        how, is_doubtful = _how_pooled(label, design)
    question = None
    if is_apart and "cultivation" not in settled and _could_be_salt(label):
        question = ask("Were the worms raised at these?", "cultivation", {"No": [], "Yes": [name]})
    elif is_doubtful and "condition" not in settled:
        others = table.named([each.at for each in design.conditions if each is not label])
        answers = {"Pool them": others, "Keep them apart": (*others, name)}
        question = ask("Are they different experiments?", "condition", answers, int(is_apart))
    levels = listed([value or "blank" for value in dict.fromkeys(label.values)], 3)
    text = f"Plates that differ in {quoted(name)} ({levels}) {how}"
    return Note(None, text, question=question) if how else None


def _could_be_salt(label: Label) -> bool:
    is_named = says(label.header, vocabulary.SALT) or all(v.endswith("mM") for v in label.levels)
    return is_named and all(is_number(level.removesuffix("mM")) for level in label.levels)


def _how_pooled(label: Label, design: Design) -> tuple[str, bool]:
    """What to say of a label that is no condition, if anything, and whether to ask about it."""
    if not design.divides(label):
        other = "strain" if follows(label.codes, design.strain) else "cultivation"
        is_told = not design.conditions and vocabulary.names_setting(label.header)
        how = f"also differ in {other}, and are compared as one experiment"
        return how if is_told else "", False
    surprise, step = design.effect(label)
    is_odd = surprise < 1 and step > _LARGE_STEP and 2 * len(label.levels) <= len(label.values)
    if label.kind in (Kind.DAY, Kind.REPLICATE):
        return "are pooled, though their indices are far apart" if is_odd else "", is_odd
    is_open = label.kind is Kind.UNKNOWN and design.doubts(label) < (2 if surprise < 1 else 1)
    if surprise < 1:
        return "are pooled, though their indices differ", is_open or is_odd
    return "" if label.kind is Kind.REMARK else "are pooled", is_open


def condition_names(conditions: list[Label], table: Table) -> list[str]:
    """For each plate. "10" and "yes" say nothing without their header."""

    def part(value: str, column: str) -> str:
        is_bare = is_number(value) or value.lower() in _NEEDS_HEADER
        if is_bare and column.casefold() != "condition":
            return f"{column} = {value}"
        return value or (f"no {column}" if len(conditions) > 1 else "")

    columns = table.named([label.at for label in conditions])
    rows = list(zip(*(label.values for label in conditions), strict=True))
    names = {values: " / ".join(map(part, values, columns)) for values in set(rows)}
    if max(map(len, names.values())) > limits.MAX_NAME_LENGTH:
        raise InputError(
            f"A condition in {listed(columns)} is longer than {limits.MAX_NAME_LENGTH} characters. "
            "Choose another condition, or none."
        )
    return [names[values] for values in rows]

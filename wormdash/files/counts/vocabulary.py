"""Words and values that give away what a label is: a day, a replicate, a setting or a strain.

These only settle the plain cases. A column that none of them fits is judged by its plates.
"""

import re
from collections.abc import Collection

from wormdash.files.counts.cells import Cell
from wormdash.files.counts.roles import words_of

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
DATE = re.compile(
    r"(?:\d{4}[-/._]\d\d?[-/._]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    r"|20\d\d(?:0[1-9]|1[0-2])[0-3]\d|\d{4}年\d\d?月\d\d?日"
    rf"|\d\d?[- ]{_MONTH}(?:[-, ]+\d{{2,4}})?|{_MONTH} \d\d?(?:,? \d{{4}})?)"
    r"(?:[ T]\d\d?:\d\d[\d:.]*(?: ?[ap]m|Z)?)?",
    re.IGNORECASE,
)
_NUMBERED_DAY = re.compile(r"(day|week|wk|session)[ _#-]*\d+|(mon|tues|wednes|thurs|fri)day", re.I)
_CLOCK = re.compile(r"([6-9]|[0-2]\d):[0-5]\d(:\d\d)?( ?[ap]m)?", re.I)  # 1:10 is a dilution
_REPLICATES = "plate|dish|well|rep|repl|replicate|replica|repeat|trial|run|batch"
NUMBERED_REPLICATE = re.compile(
    rf"(?:(?:bio(?:logical)?|tech(?:nical)?) ?)?(?:{_REPLICATES}|[rp#])[ ._#-]*(?:no\.? ?)?\d+",
    re.IGNORECASE,
)
_UNIT = r"[mµμun]?M|[mµμu]?g/m?[lL]|[mµμu]?mol/[lL]|°C|℃|min|h|hrs?|hours?|days?|s|cm"
_WITH_UNIT = re.compile(rf"[\d.,]+ ?({_UNIT})( .*)?")
_UNIT_IN_HEADER = re.compile(rf".*[ _(\[]({_UNIT})[)\]]?")
_SALT = re.compile(r"(Na|K|Li|NH4|Mg|Ca|Cs|Cu)2?[ -]?(Cl2?|Br|I|O?Ac|SO4|NO3|acetate|gluconate)")
_STRAIN = re.compile(
    r"\b(?i:n2|wt|wild[ -]?type|ctrl|mutant|rescue)\b|\b[a-z]{3,4}-\d+|\b[A-Z]{2,3}\d{2,5}\b"
)
_FOOD = re.compile(r"(e\. ?coli )?(op50|hb101|ht115|na22|da837|pa14|bw25113)\b.*", re.IGNORECASE)

_NUMBERING = {"no", "nr", "num", "number", "id", "of", "the", "name", "code"}
_DAY_WORDS = {"date", "day", "week", "session", "datum", "fecha", "timestamp"}
_OF_THE_ASSAY = {"assay", "experiment", "exp", "expt", "test", "run"}
_REPLICATE_WORDS = {*_REPLICATES.split("|"), "biological", "technical", "bio", "tech", "row"}
_SCORER_WORDS = re.compile(
    r"scorer|experimenter|operator|observer|person|initials|counter|user|student|who|researcher"
)
_DONE_BY = re.compile(r"((scored|counted|done|run|performed|assayed|entered) )?by")
_REMARK_WORDS = re.compile(r"notes?|comments?|remarks?|observations?")
_STIMULUS_WORDS = re.compile(
    r"gradient|cue|odou?r(ant)?|attractant|repellent|tastant|stimulus|drug|compound|chemical"
)
_SETTING_WORDS = re.compile(
    rf"{_STIMULUS_WORDS.pattern}|treatment|condition|food|fed|feeding|diet|starved|starvation|dose"
    r"|conc|concentration|dilution|salt|rnai|dsrna|stage|age|sex|temp|temperature|species"
    r"|training|trained"
)


def _words(header: Cell) -> set[str]:
    return set(words_of(header)) - _NUMBERING


def names_days(header: Cell) -> bool:
    """ "Assay date" does; "Day of adulthood" does not."""
    words = _words(header) - _OF_THE_ASSAY
    return "date" in words or (bool(words) and words <= _DAY_WORDS)


def names_replicates(header: Cell) -> bool:
    return bool(words_of(header) or header == "#") and _words(header) <= _REPLICATE_WORDS


def names_scorers(header: Cell) -> bool:
    words = words_of(header)
    return any(map(_SCORER_WORDS.fullmatch, words)) or bool(_DONE_BY.fullmatch(" ".join(words)))


def names_remarks(header: Cell) -> bool:
    return any(map(_REMARK_WORDS.fullmatch, words_of(header)))


def names_setting(header: str) -> bool:
    """Something that the lab chose, such as a drug or anything with a unit."""
    words = words_of(header)
    if {"lot", "batch", "bottle"} & set(words):
        return False
    return any(map(_SETTING_WORDS.fullmatch, words)) or has_unit(header)


def is_stimulus(header: str, values: Collection[str]) -> bool:
    """What the worms were tested with, which is never another name for their strain."""
    is_named = any(map(_STIMULUS_WORDS.fullmatch, words_of(header)))
    return is_named or all(_SALT.fullmatch(value) or is_food(value) for value in values)


def has_unit(header: str) -> bool:
    return _UNIT_IN_HEADER.fullmatch(header[:200]) is not None


def is_day(text: str) -> bool:
    return bool(DATE.fullmatch(text) or _NUMBERED_DAY.fullmatch(text))


def is_replicate(text: str) -> bool:
    return bool(NUMBERED_REPLICATE.fullmatch(text) or _CLOCK.fullmatch(text))


def is_setting(text: str) -> bool:
    """An amount with its unit, a salt or a food."""
    return bool(_WITH_UNIT.fullmatch(text[:200]) or _SALT.fullmatch(text) or is_food(text))


def is_food(text: str) -> bool:
    return _FOOD.fullmatch(text) is not None


def looks_like_strain(text: str) -> bool:
    return bool(_STRAIN.search(text[:200])) and not is_food(text)


def count_up(texts: Collection[str]) -> bool:
    """1, 2, 3 in any order, or from 0 as pandas has it."""
    if not texts or not all(text.isdecimal() and len(text) < 9 for text in texts):
        return False
    numbers = set(map(int, texts))
    return min(numbers) <= 1 and max(numbers) - min(numbers) == len(numbers) - 1

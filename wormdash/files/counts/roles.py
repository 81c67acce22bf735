"""What a column can mean, and the headers that say so beyond doubt."""

import re
import unicodedata

from wormdash.files.counts.cells import TO_MILLIMOLAR, Cell, text_of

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
    "plates": "Plates in a mean",
    "sem": "S.e.m. of a mean",
    "sd": "SD of a mean",
}
COUNT_ROLES = ("high", "low", "start", "elsewhere", "total")
MEAN_ROLES = ("plates", "sem", "sd")
# The others may add up or join several columns.
SINGLE_ROLES = ("cultivation", "index", "side", "day", *MEAN_ROLES)

# "A", "test", "cue", "left" and "control" are missing on purpose: labs disagree on their side.
_SPELLINGS = {
    "strain": "strain strainname strainid genotype mutant line allele",
    "cultivation": "cultivation cultivated cult ccult culture cultured conditioning conditioned "
    "grown growth raised reared rearing preexposure",
    "high": "high hi higher",
    "low": "low lo lower",
    "start": "start starting startpoint startingpoint origin ori centre center",
    "elsewhere": "elsewhere else other others outside rest neither remaining",
    "total": "total tot all sum totalplate totalcounted",
    "index": "ci index chemotaxisindex chemotaxisindexci cichemotaxisindex "
    "chemotacticindex ctxindex",
}
_ROLE_OF = {word: role for role, words in _SPELLINGS.items() for word in words.split()}
_FILLER = re.compile(
    r"n|nr|no|num|number|of|counts?|worms?|animals?|at|in|on|the|nacl|salt|side|area|zone|spot|region"
)
_AMOUNT = {"conc", "concentration", "level", "mmol", "mol", "l", *TO_MILLIMOLAR}
_MEAN = ("mean", "average", "avg", "ave")
_OF_THE_INDEX = {"ci", "chemotaxis", "index", "of", "the"}
_LOOSE_INDEX = re.compile(
    r"(chemo\w*|ctx|preference|pref|attraction|performance|choice)(index|idx|indices|score)(ci|pi)?"
    r"|(ci|index)(value|score)?|ctx|chemotaxis"
)
_STATISTICS = {
    "mean": re.compile("|".join(_MEAN)),
    "sem": re.compile(r"sem?|(std?|standard)err(or)?(mean)?"),
    "sd": re.compile(r"sd|std|(std?|standard)dev(iation)?"),
    "plates": re.compile(r"(n|no|num|number)?(plates|assays|replicates|trials|values)n?|n"),
    "other": re.compile(
        r"median|min(imum)?|max(imum)?|range|sum|count|%?cv|var(iance)?|p(val(ue)?)?|ttest|95%.*"
        r"|(plus|minus)?err(or)?|(upper|lower)(limit|95%.*)|\d+%percentile"
    ),
}


def words_of(header: Cell) -> list[str]:
    """`N_high`, `nHigh` and `N (high)` all give n, high. A percent sign counts as a word."""
    text = re.sub(
        r"nacl", " nacl ", unicodedata.normalize("NFKC", text_of(header)[:200]), flags=re.IGNORECASE
    )
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z])(?=mM)", " ", text)
    text = re.sub(r"\b([muµμ])[\W_]m\b", r"\1m", text.replace("_", " "), flags=re.I)  # "m M" is mM
    return re.findall(r"[^\W_]+|%", text.casefold())


def role_of(header: Cell) -> str | None:
    every = words_of(header)
    words = [word for word in every if not _FILLER.fullmatch(word)]
    if not words:  # "Worms" is a total, but "N" may be the plate's number
        is_total = {"worms", "animals"} & set(every) and not {"nacl", "salt", "side"} & set(every)
        return "total" if is_total else None
    if _ROLE_OF.get("".join(word for word in words if word not in _AMOUNT)) == "cultivation":
        return "cultivation"
    joined = "".join(words)
    if joined == "lower" and "salt" not in every and "nacl" not in every:
        return None  # the lower half of the plate
    return _ROLE_OF.get(joined) or _ROLE_OF.get(joined.removeprefix("n"))


def resembles_index(header: Cell) -> bool:
    """A looser name for the index, taken only when no column has the usual one."""
    words = words_of(header)
    if re.match(r"(ci|chemotaxis index) ?[(=].*/", text_of(header)[:200], re.IGNORECASE):
        return True  # with its formula
    kept = (word for word in words if word not in _MEAN and not _FILLER.fullmatch(word))
    return _LOOSE_INDEX.fullmatch("".join(kept)) is not None


def statistic_of(header: Cell) -> str | None:
    """What a column or a row of a summary holds: "mean", "sem", "sd", "plates" or "other"."""
    words = [word for word in words_of(header) if word not in _OF_THE_INDEX]
    joined = "".join(words)
    return next((kind for kind, pattern in _STATISTICS.items() if pattern.fullmatch(joined)), None)


def unit_scale(header: str) -> float:
    """The factor to mM for a cultivation column; mM unless the header names another unit."""
    words = words_of(header)
    if "mol" in words:
        return TO_MILLIMOLAR["mol/l"]
    return next((TO_MILLIMOLAR[word] for word in words[1:] if word in TO_MILLIMOLAR), 1.0)

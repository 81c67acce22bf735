"""The words that give away what a header or a label is.

They only settle the plain cases. A column that none of them fits is judged by how it lies.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from wormdash.files.text import Cell, text_of
from wormdash.files.units import millimolar


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


COUNT_ROLES = ("high", "low", "start", "elsewhere", "total")
MEAN_ROLES = ("plates", "sem", "sd")

# Headers that give a role. "A", "test", "cue", "left" and "control" are missing on purpose: labs
# disagree on their side.
_ROLE_OF = {
    word: role
    for role, words in {
        "strain": "strain strainname strainid genotype mutant line allele",
        "cultivation": "cultivation cultivated cult ccult culture cultured conditioning "
        "conditioned grown growth raised reared rearing preexposure",
        "high": "high hi higher",
        "low": "low lo lower",
        "start": "start starting startpoint startingpoint origin ori centre center",
        "elsewhere": "elsewhere else other others outside rest neither remaining",
        "total": "total tot all sum totalplate totalcounted",
        "index": "ci index chemotaxisindex chemotaxisindexci cichemotaxisindex chemotacticindex "
        "ctxindex",
    }.items()
    for word in words.split()
}
_FILLER = _set(
    "n nr no num number of count counts worm worms animal animals at in on the nacl salt side area "
    "zone spot region"
)
_AMOUNT = _set("conc concentration level l")
_MEAN = _set("mean average avg ave")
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

# Words in the headers of labels
SALT = _set("nacl salt")
CONDITIONING = _set("exposure preexposure conditioning conditioned")  # to salt or to anything else
NOT_AMOUNTS = _set(
    "temp temperature deg degrees celsius time duration min mins minute minutes h hr hrs hour "
    "hours day days sec seconds osm mosm od"
)
PLATES = _set("plate plates dish well")
BATCHES = _set(
    "rep repl replicate replica repeat trial run batch block lot incubator cohort round prep "
    "preparation bottle shelf rack tray box tube pour biorep techrep charge"
)
RECOUNTS = _set("count counting recount reading read scoring tally pass")
SCORERS = _set(
    "scorer experimenter experimentalist operator observer person initials counter user student "
    "who researcher investigator technician rater"
)
REMARKS = _set(
    "note notes comment comments remark remarks observation observations obs memo annotation "
    "annotations qc quality flag issue issues problem problems excluded exclude outlier "
    "bemerkung bemerkungen kommentar notiz notizen remarque remarques commentaire commentaires "
    "notas observaciones comentarios 備考 メモ 备注"
)
STIMULI = _set(
    "gradient cue odor odour odorant odourant attractant repellent repellant tastant stimulus drug "
    "compound chemical"
)
SETTINGS = STIMULI | _set(
    "treatment condition food fed feeding diet bacteria starved starvation dose conc concentration "
    "dilution salt rnai dsrna stage age sex temp temperature species training trained exposure "
    "cultivation cultivated raised reared rearing grown conditioning"
)
OUTCOMES = _set(
    "n no number count counts counted worms animals total ci index mean sum score ratio rate "
    "percent percentage % pct fraction frac proportion share result outcome verdict significance "
    "motility mobility moved moving dead alive survival paralysed paralyzed lost missing burrowed "
    "censored eggs speed"
)
_AMBIENT = _set("room ambient humidity rh")
_NUMBERING = _set("no nr num number id of the name code label")
_DAYS = _set("date day week session datum fecha timestamp")
_OF_THE_ASSAY = _set("assay experiment exp expt test run")
_OF_REPLICATES = _set("biological technical bio tech row")

# Words in labels and titles
_CHEMICALS = _set(
    "diacetyl etoh iaa ia bz da bu pz tmt dmso sds acid alcohol lysine histidine glycine cysteine "
    "methionine biotin camp quinine nicotine caffeine serotonin glycerol sorbitol copper ammonium "
    "sodium indole phenol linalool geraniol menthol camphor ascaroside pheromone acetoin acetone "
    "thiazole limonene benzene toluene pyridine aniline urea cadaverine putrescine"
)
_CHEMICAL = re.compile(
    r"\w{3,}(anol|enol|diol|anone|enone|dione|anal|azine|azole|amine|yl|cose|rose|tose|chloride"
    r"|oate|onate|yrate|ylate)|\w*(aldehyde|acetate|acetophenone)"
)
_SALT = re.compile(
    r"\b(Na|K|Li|NH4|Mg|Ca|Cs|Cu)2?[ -]?(Cl2?|Br|I|O?Ac|SO4|NO3|acetate|gluconate)\b|\b(?i:nacl)\b"
)
_FOOD = re.compile(r"(e\. ?coli )?(op50|hb101|ht115|na22|da837|pa14|bw25113)\b.*", re.IGNORECASE)
_TREATMENTS = _set(
    "fed unfed starved fasted naive naïve trained untrained conditioned adapted exposed preexposed "
    "treated untreated mock vehicle water buffer male males hermaphrodite hermaphrodites l1 l2 l3 "
    "l4 adult adults dauer"
)
_REMARK_WORDS = _set(
    "ok okay good fine bad poor normal dry dried wet late few many some bit slightly very too "
    "contaminated contamination mould mold fungus cracked bubbles clumped redo redone repeated "
    "recounted check checked unsure discard pass passed fail failed"
)
_OF_CHEMOTAXIS = re.compile(r"chemota\w+|ctx|ci|pi|index|indices|preference|attraction|avoidance")
_OTHER_MEASURES = re.compile(
    r"fractions?|proportions?|percent\w*|ratios?|probabilit\w+|frequenc\w+|rates?|surviv\w+|alive"
    r"|viability|mortality|lethality|lifespan|paraly[sz]\w+|speeds?|velocit\w+|length|width|size"
    r"|distance|intensity|fluorescence|expression|mrna|fold|relative|normali[sz]ed|absorbance"
    r"|od600|amplitude|[δ∆d][fr]|reversals?|pumping|thrash\w*|bends|brood|eggs?|hatch\w*|occupancy"
    r"|thermotaxis|correlation|duration|latency|penetrance|efficiency"
)

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
DATE = re.compile(
    r"(?:\d{4}[-/._]\d\d?[-/._]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    r"|20\d\d(?:0[1-9]|1[0-2])[0-3]\d|\d{4}年\d\d?月\d\d?日"
    rf"|\d\d?[- ]{_MONTH}(?:[-, ]+\d{{2,4}})?|{_MONTH} \d\d?(?:,? \d{{4}})?)"
    r"(?:[ T]\d\d?:\d\d[\d:.]*(?: ?[ap]m|Z)?)?",
    re.IGNORECASE,
)
_NUMBERED_DAY = re.compile(r"(day|week|wk|session)[ _#-]*\d+|(mon|tues|wednes|thurs|fri)day", re.I)
CODE = r"(?:\d+[a-z]?|(?<![a-z])(?:[a-z](?:\d+[a-z]?)?|i{2,3}|iv|vi{1,3}))"  # 3, 6b, A, B12, iv
_REPLICATE = re.compile(
    rf"((bio(logical)?|tech(nical)?) ?)?({'|'.join(PLATES | BATCHES)})[ ._#-]*(no\.? ?)?{CODE}"
    r"|[rp#][ ._#-]*\d+|([6-9]|[0-2]\d):[0-5]\d(:\d\d)?( ?[ap]m)?"  # 1:10 is a dilution
    r"|(first|second|third|fourth|fifth|\d+(st|nd|rd|th))( \w+)?",
    re.IGNORECASE,
)
_UNIT = r"[mµμun]?M|[mµμu]?g/m?[lL]|[mµμu]?mol/[lL]|°C|℃|min|h|hrs?|hours?|days?|s|cm"
_WITH_UNIT = re.compile(rf"[\d.,]+ ?({_UNIT})( .*)?")
_UNIT_IN_HEADER = re.compile(rf".*[ _(\[]({_UNIT})[)\]]?")
_STRAIN = re.compile(
    r"\b(?i:n2|wt|wild[ -]?type|ctrl|mutant|rescue)\b|\b[a-z]{3,4}-\d+|\b[A-Z]{2,3}\d{2,5}\b"
)


def words_of(cell: Cell) -> tuple[str, ...]:
    """`N_high`, `nHigh` and `N (high)` all give n, high. A percent sign counts as a word."""
    return _words(text_of(cell)[:200])


@lru_cache(4096)
def _words(text: str) -> tuple[str, ...]:
    text = re.sub(r"nacl", " nacl ", unicodedata.normalize("NFKC", text), flags=re.IGNORECASE)
    text = text.replace("°", " degrees ")
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z])(?=mM)", " ", text)
    text = re.sub(r"\b([muµμ])[\W_]m\b", r"\1m", text.replace("_", " "), flags=re.I)  # "m M" is mM
    return tuple(re.findall(r"[^\W_]+|%", text.casefold()))


def says(text: Cell, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(text))


def spelling_key(text: str) -> str:
    """Equal for names that differ only in case, in full-width letters or in a last full stop."""
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".")


def is_ditto(cell: Cell) -> bool:
    """A blank, or another way to write "same as above"."""
    marks = ("", '"', "''", "〃", "”", "“", "″", "ditto", "same", "same as above", "as above")
    return text_of(cell).casefold() in marks


# Headers


def role_of(header: Cell) -> str | None:
    every = words_of(header)
    words = [word for word in every if word not in _FILLER]
    if not words:  # "Worms" is a total, but "N" may be the plate's number
        is_total = {"worms", "animals"} & set(every) and not {*SALT, "side"} & set(every)
        return "total" if is_total else None
    bare = (word for word in words if word not in _AMOUNT and not millimolar(word))
    if _ROLE_OF.get("".join(bare)) == "cultivation":
        return "cultivation"
    joined = "".join(words)
    if joined == "lower" and SALT.isdisjoint(every):
        return None  # the lower half of the plate
    return _ROLE_OF.get(joined) or _ROLE_OF.get(joined.removeprefix("n"))


def resembles_index(header: Cell) -> bool:
    """A looser name for the index, taken only when no column has the usual one."""
    if re.match(r"(ci|chemotaxis index) ?[(=].*/", text_of(header)[:200], re.IGNORECASE):
        return True  # with its formula
    kept = (word for word in words_of(header) if word not in _MEAN and word not in _FILLER)
    return _LOOSE_INDEX.fullmatch("".join(kept)) is not None


def statistic_of(header: Cell) -> str | None:
    """What a column or a row of a summary holds: "mean", "sem", "sd", "plates" or "other"."""
    kept = (w for w in words_of(header) if w not in ("ci", "chemotaxis", "index", "of", "the"))
    joined = "".join(kept)
    return next((kind for kind, pattern in _STATISTICS.items() if pattern.fullmatch(joined)), None)


def salt_unit(header: str) -> str:
    """The unit of concentration that a header names, as in "M NaCl" or "salt_g_per_L"; or ""."""
    words = re.sub(r" (?:per )?([md]?l)\b", r"/\1", " ".join(words_of(header))).split()
    return next((word for word in words if millimolar(word, is_nacl=True)), "")


def has_unit(header: str) -> bool:
    return _UNIT_IN_HEADER.fullmatch(header[:200]) is not None


def is_share(text: str) -> bool:
    return any(word in text.casefold() for word in ("%", "percent", "fraction", "proportion"))


def names_days(header: Cell) -> bool:
    """ "Assay date" does; "Day of adulthood" does not."""
    words = set(words_of(header)) - _NUMBERING - _OF_THE_ASSAY
    return "date" in words or (bool(words) and words <= _DAYS)


def names_replicates(header: Cell) -> bool:
    words = set(words_of(header))
    return bool(words or header == "#") and words <= _NUMBERING | _OF_REPLICATES | PLATES | BATCHES


def names_scorers(header: str) -> bool:
    return says(header, SCORERS) or words_of(header)[-1:] == ("by",)


def names_setting(header: str) -> bool:
    """Something that the lab chose, such as a drug, or an amount that is no result."""
    if says(header, BATCHES):
        return False
    is_chosen = says(header, SETTINGS) or role_of(header) == "cultivation" or chemicals_in(header)
    return bool(is_chosen) or (has_unit(header) and not says(header, OUTCOMES))


def names_outcome(header: str) -> bool:
    """Something counted or measured, on the plate or in the room."""
    is_result = role_of(header) in (*COUNT_ROLES, "index") or statistic_of(header)
    is_measured = bool(is_result) or says(header, OUTCOMES)
    return says(header, _AMBIENT) or (is_measured and not names_setting(header))


def is_label(header: str) -> bool:
    """A column in which a blank can only mean "same as above"."""
    is_known = role_of(header) in ("strain", "cultivation") or names_days(header)
    return not header or is_known or names_replicates(header)


# Labels and titles


def is_day(text: str) -> bool:
    return bool(DATE.fullmatch(text) or _NUMBERED_DAY.fullmatch(text))


def is_replicate(text: str) -> bool:
    return _REPLICATE.fullmatch(text[:200]) is not None


def is_food(text: str) -> bool:
    return _FOOD.fullmatch(text) is not None


def is_salt(text: str) -> bool:
    return _SALT.fullmatch(text) is not None


def chemicals_in(text: str) -> set[str]:
    """Odours, salts and drugs, by name or by a chemist's ending."""
    named = {word for word in words_of(text) if word in _CHEMICALS or _CHEMICAL.fullmatch(word)}
    return named | {salt[0].casefold() for salt in _SALT.finditer(text[:200])}


def is_odour(text: str) -> bool:
    """Or any other chemical that is no salt."""
    is_named = says(text, _set("odor odour odorant odourant olfactory"))
    return is_named or bool(chemicals_in(_SALT.sub("", text[:200])))


def is_stimulus(text: str) -> bool:
    """What worms are tested with or fed, which is never another name for their strain."""
    return bool(chemicals_in(text)) or is_food(text)


def is_bare_setting(text: str) -> bool:
    """ "isoamyl alcohol" and "6 cm NGM", and not "ethanol spilled"."""
    are_chemicals = all(word.isdigit() or chemicals_in(word) for word in words_of(text))
    return are_chemicals or is_amount(text) or is_salt(text) or is_food(text)


def is_amount(text: str) -> bool:
    return _WITH_UNIT.fullmatch(text[:200]) is not None


def is_setting(text: str) -> bool:
    return is_amount(text) or is_stimulus(text) or says(text, _TREATMENTS | STIMULI)


def is_remark(text: str) -> bool:
    return says(text, _REMARK_WORDS)


def names_another_measure(titles: Collection[str]) -> str | None:
    """The title that says that numbers are something else, unless one speaks of chemotaxis."""

    def with_word(pattern: re.Pattern[str]) -> str | None:
        # The words of a gene's name, as in egg-1, mean nothing.
        plain = ((t, re.sub(r"[a-z]{3,4}-\d+", "", t[:200])) for t in titles)
        return next((t for t, rest in plain if any(map(pattern.fullmatch, words_of(rest)))), None)

    return None if with_word(_OF_CHEMOTAXIS) else with_word(_OTHER_MEASURES)


def looks_like_strain(text: str) -> bool:
    return bool(_STRAIN.search(text[:200])) and not is_food(text)


def count_up(texts: Collection[str]) -> bool:
    """1, 2, 3 in any order, or from 0 as pandas has it."""
    if not texts or not all(text.isdecimal() and len(text) < 9 for text in texts):
        return False
    numbers = set(map(int, texts))
    return min(numbers) <= 1 and max(numbers) - min(numbers) == len(numbers) - 1

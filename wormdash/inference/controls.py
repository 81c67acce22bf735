"""Which strain each group of plates is compared with. The order of the plates plays no part.

A control's name has a word such as N2 or ctrl. Whatever else it says, such as a dose or RNAi, a
strain must say too to be compared with it, and the control that shares the most is taken.
"""

import re
from collections.abc import Collection, Iterable

from wormdash.errors import InputError, quoted
from wormdash.inference.measured import MeasuredPlate

NO_CONTROL = "none"

_WILD_TYPE = {"n2", "wt", "wild", "wildtype", "bristol"}
_CONTROL = {"control", "controls", "ctrl", "ctl", "cntrl"}
_RNAI_CONTROL = {"l4440", "ev", "vector", "ppd129.36"}
_HARMLESS_RNAI = {"gfp", "lacz", "luciferase", "scrambled", "mock"}  # controls only beside "RNAi"
_UNTREATED = {"op50", "op50-1", "untreated", "vehicle", "mock", "naive", "naïve", "0"}
_FILLER = {"type", "strain", "simulated", "worms", "animals", "lab", "empty", "on", "with", "in"}
_SAME_AS_RNAI = {"dsrna", "kd", "knockdown"}
_WORD = re.compile(r"[a-z]{3,4}-\d[\d.]*|op50-1|\d+(?:[.,:]\d+)*|[^\W_]+(?:\.\d+)?")
_MOST_CANDIDATES = 500  # each is tried against every strain

Group = tuple[str, str]  # a strain and a condition


def controls_of(plates: Iterable[MeasuredPlate], chosen: str | None = None) -> dict[Group, str]:
    """The control of each group that has one, in the same condition. A control is its own.

    `chosen` is the user's control, or "none".
    """
    if (chosen or "").casefold() == NO_CONTROL:
        return {}
    by_condition: dict[str, list[str]] = {}
    for strain, condition in dict.fromkeys((plate.strain, plate.condition) for plate in plates):
        by_condition.setdefault(condition, []).append(strain)
    controls: dict[Group, str] = {}
    for condition, names in by_condition.items():
        found = _chosen_among(names, chosen) if chosen else _recognised_among(names)
        controls |= {(name, condition): control for name, control in found.items()}
    if chosen and not controls:
        raise InputError(f"No plate has the strain {quoted(chosen)}. Check its spelling.")
    return controls


def called(asked: str, names: Collection[str]) -> list[str]:
    """`CB1` also finds `CB1 / abc-1`, where a strain and its genotype were joined."""
    whole = [name for name in names if name.casefold() == asked.casefold()]
    return whole or [name for name in names if asked.casefold() in name.casefold().split(" / ")]


def is_plain_control(name: str) -> bool:
    """True for "N2" and "ctrl RNAi", and false for "N2 + serotonin"."""
    return _treatment(_words(name)) in (set(), {"rnai"})


def _chosen_among(names: list[str], chosen: str) -> dict[str, str]:
    found = called(chosen, names)
    if len(found) > 1:
        raise InputError(
            f"The control could be {quoted(found[0])} or {quoted(found[1])}. Give one."
        )
    return dict.fromkeys(names, found[0]) if found else {}


def _words(name: str) -> set[str]:
    words = set(_WORD.findall(name.casefold()))
    if words & (_SAME_AS_RNAI | _RNAI_CONTROL):
        words.add("rnai")
    return words - _SAME_AS_RNAI - _FILLER


def _treatment(words: set[str]) -> set[str] | None:
    """What a name says besides being a control, or None if it does not say that."""
    marks = _WILD_TYPE | _CONTROL | _RNAI_CONTROL
    if "rnai" in words:
        marks = marks | _HARMLESS_RNAI
    return words - marks if words & marks else None


def _recognised_among(names: list[str]) -> dict[str, str]:
    words = {name: _words(name) for name in names}
    treatments = {
        name: treatment for name in names if (treatment := _treatment(words[name])) is not None
    }
    candidates = sorted(treatments, key=lambda name: (len(treatments[name]), name))
    del candidates[_MOST_CANDIDATES:]

    def best_for(name: str, among: Iterable[str]) -> str | None:
        likeliest = (_RNAI_CONTROL | _CONTROL) if "rnai" in words[name] else _WILD_TYPE
        fitting = [
            (-len(treatments[control]), not words[control] & likeliest, len(control), control)
            for control in among
            if treatments[control] <= words[name]
            and (treatments[control] != treatments.get(name) or is_plain_control(control))
        ]
        return min(fitting)[-1] if fitting else None

    # "N2 + drug" is a control only if some strain goes with it. Otherwise it goes with N2.
    found = {name: control for name in names if (control := best_for(name, candidates))}
    found |= {control: control for control in found.values()}
    if not found:
        last = _last_resort(words)
        return dict.fromkeys(names, last) if last else {}
    # Knock-downs need not say so: beside L4440 alone, the names are those of genes.
    plain = sorted(filter(is_plain_control, set(found.values())))
    return (dict.fromkeys(names, plain[0]) if plain else {}) | found


def _last_resort(words: dict[str, set[str]]) -> str | None:
    """The only name with a control as one part, as "ZZ1 / wild type" has; or the untreated one."""
    joined = [name for name in words if any(map(is_plain_control, re.split(r" / |[()]", name)))]
    if len(joined) == 1:
        return joined[0]
    untreated = [name for name in words if words[name] & _UNTREATED]
    fewest = min((len(words[name]) for name in untreated), default=0)
    plainest = [name for name in untreated if len(words[name]) == fewest]
    return plainest[0] if len(plainest) == 1 and len(words) > 1 else None

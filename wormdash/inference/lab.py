"""A lab's plates, ready for the model: its strains, and the control of each condition."""

import re
from collections.abc import Collection, Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from wormdash.errors import InputError, quoted
from wormdash.experiments.description import CULTIVATION
from wormdash.inference.measured import MeasuredPlate, check_denominator
from wormdash.inference.preferences import Measured, Summary, measure

MOST_STRAINS = 200  # each condition of a strain counts
MOST_CULTIVATIONS = 20  # each costs a run of every candidate
NO_CONTROL = "none"

_WILD = {"n2", "wt", "wild", "wildtype", "control", "ctrl", "ctl", "bristol", "l4440", "ev"}
_FILLER = {"type", "strain", "simulated", "worms", "animals", "rnai", "lab"}


def _known(denominator: str) -> str:
    check_denominator(denominator)
    return denominator


class Lab(Summary):
    strains: tuple[Measured, ...] = Field(min_length=1, max_length=MOST_STRAINS)
    controls: dict[str, Measured]  # by condition, for those that have one
    denominator: Annotated[str, AfterValidator(_known)]
    calibrates: bool  # False when the user has asked for the paper's own strains

    @property
    def cultivations(self) -> tuple[float, ...]:
        everyone = (*self.strains, *self.controls.values())
        return tuple(sorted({salt for each in everyone for salt in each.cultivations}))

    @property
    def plate_size(self) -> float:
        return sum(each.plate_size for each in self.strains) / len(self.strains)

    def is_control(self, measured: Measured) -> bool:
        control = self.controls.get(measured.condition)
        return control is not None and control.strain == measured.strain


def lab_of(
    plates: Sequence[MeasuredPlate],
    denominator: str,
    cultivation: object = None,
    strains: Collection[str] = (),
    control: str | None = None,
) -> Lab:
    """`cultivation` is for the plates that give none. `strains` picks some, and still uses the
    control. `control` is a strain's name, or "none"; by default it is recognised by its name."""
    calibrates = (control or "").casefold() != NO_CONTROL
    control = control if calibrates else None
    names = dict.fromkeys(plate.strain for plate in plates)
    if unknown := [asked for asked in (*strains, control) if asked and not _called(asked, names)]:
        raise InputError(f"No plate has the strain {quoted(unknown[0])}. Check its spelling.")

    by_condition: dict[str, dict[str, None]] = {}
    for plate in plates if calibrates else ():
        by_condition.setdefault(plate.condition, {})[plate.strain] = None
    chosen = {condition: _control_among(own, control) for condition, own in by_condition.items()}
    wanted = {name for asked in strains for name in _called(asked, names)} or set(names)
    kept = [p for p in plates if p.strain in wanted or p.strain == chosen.get(p.condition)]
    assumed = None if cultivation is None else CULTIVATION.check(cultivation)
    _check_size([p for p in kept if p.cultivation is not None or assumed is not None], assumed)

    # All the strains of a file tell of its spread, unless it is too large to be compared whole.
    whole = len({(p.condition, p.strain) for p in plates}) <= MOST_STRAINS
    everyone = measure(plates if whole else kept, assumed)
    shown = tuple(each for each in everyone if each.strain in wanted)
    if not shown:
        raise InputError(
            "The plates give no cultivation, and the model needs one. Give the salt that the worms "
            "were raised at; standard NGM has about 50 mM."
        )
    conditions = {each.condition for each in shown}
    controls = {
        each.condition: each
        for each in everyone
        if each.condition in conditions and each.strain == chosen.get(each.condition)
    }
    return Lab(strains=shown, controls=controls, denominator=denominator, calibrates=calibrates)


def _check_size(plates: Sequence[MeasuredPlate], assumed: float | None) -> None:
    groups = {(plate.condition, plate.strain) for plate in plates}
    levels = {assumed if p.cultivation is None else p.cultivation for p in plates}
    if len(groups) > MOST_STRAINS or len(levels) > MOST_CULTIVATIONS:
        raise InputError(
            f"A comparison takes at most {MOST_STRAINS} strains and {MOST_CULTIVATIONS} "
            f"cultivations, not {len(groups)} and {len(levels)}. Check the columns, or use fewer."
        )
    for level in levels:
        CULTIVATION.check(level)


def _called(asked: str, names: Collection[str]) -> list[str]:
    """`CB1` also finds `CB1 / abc-1`, where a strain and its genotype were joined."""
    whole = [name for name in names if name.casefold() == asked.casefold()]
    return whole or [name for name in names if asked.casefold() in name.casefold().split(" / ")]


def _control_among(names: Collection[str], chosen: str | None) -> str | None:
    if chosen:
        if len(found := _called(chosen, names)) > 1:
            raise InputError(
                f"The control could be {quoted(found[0])} or {quoted(found[1])}. Give one."
            )
        return found[0] if found else None
    if plain := [name for name in names if _is_wild(name)]:
        return plain[0]
    # "ZZ1 / wild type", from a strain and a genotype. If several have such a part, none is known.
    joined = [name for name in names if any(map(_is_wild, re.split(r" / |[()]", name)))]
    return joined[0] if len(joined) == 1 else None


def _is_wild(name: str) -> bool:
    words = set(re.findall(r"[^\W_]+", name.casefold()))
    return bool(words & _WILD) and words <= _WILD | _FILLER

"""A lab's plates, ready for the model: its strains, each with its control."""

from collections.abc import Collection, Mapping, Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from wormdash.errors import InputError, quoted
from wormdash.experiments.description import CULTIVATION
from wormdash.inference.assay_kind import ASSAY_KINDS, assay_kind
from wormdash.inference.controls import NO_CONTROL, called, controls_of
from wormdash.inference.measured import MeasuredPlate, check_denominator
from wormdash.inference.preferences import Measured, Summary, label_of, measure
from wormdash.model import notation

MOST_STRAINS = 200  # each condition of a strain counts
MOST_CULTIVATIONS = 20  # each costs a run of every candidate

Context = Mapping[str, Sequence[tuple[str, str]]]  # by condition: the file's headers and texts


def _known(denominator: str) -> str:
    check_denominator(denominator)
    return denominator


class Lab(Summary):
    strains: tuple[Measured, ...] = Field(min_length=1, max_length=MOST_STRAINS)
    controls: dict[str, Measured]  # of those strains, by label
    denominator: Annotated[str, AfterValidator(_known)]
    calibrates: bool  # False when the user has asked for the paper's own strains

    @property
    def cultivations(self) -> tuple[float, ...]:
        everyone = (*self.strains, *self.controls.values())
        return tuple(sorted({salt for each in everyone for salt in each.cultivations}))

    @property
    def plate_size(self) -> float:
        return sum(each.plate_size for each in self.strains) / len(self.strains)

    def control_of(self, measured: Measured) -> Measured | None:
        return self.controls.get(label_of(measured.control or "", measured.condition))


def strains_called(asked: Collection[str], plates: Sequence[MeasuredPlate]) -> set[str]:
    """All of them, if none is asked for."""
    names = {plate.strain for plate in plates}
    if unknown := [name for name in asked if not called(name, names)]:
        raise InputError(f"No plate has the strain {quoted(unknown[0])}. Check its spelling.")
    return {name for each in asked for name in called(each, names)} or names


def lab_of(
    plates: Sequence[MeasuredPlate],
    denominator: str,
    cultivation: object = None,
    strains: Collection[str] = (),
    control: str | None = None,
    assay: str | None = None,
    context: Context | None = None,
) -> Lab:
    """`cultivation` is for the plates that give none. `strains` picks some, and still uses the
    control. `control` is a strain's name, or "none"; by default it is recognised by its name.
    `assay` is one of ASSAY_KINDS; by default it is judged from the names and the `context`."""
    wanted, chosen = strains_called(strains, plates), controls_of(plates, control)
    needed = {(name, condition) for (strain, condition), name in chosen.items() if strain in wanted}
    kept = [p for p in plates if p.strain in wanted or (p.strain, p.condition) in needed]
    assumed = None if cultivation is None else CULTIVATION.check(cultivation)
    _check_size([p for p in kept if p.cultivation is not None or assumed is not None], assumed)
    kind = assay and notation.known(assay, ASSAY_KINDS, "assay")

    def placed(each: Measured) -> Measured:
        labels = [("", each.strain), ("", each.condition), *(context or {}).get(each.condition, ())]
        control = chosen.get((each.strain, each.condition))
        return each.model_copy(update={"control": control, "assay": kind or assay_kind(labels)})

    # All the strains of a file tell of its spread, unless it is too large to be compared whole.
    whole = len({(p.condition, p.strain) for p in plates}) <= MOST_STRAINS
    everyone = list(map(placed, measure(plates if whole else kept, assumed)))
    shown = tuple(each for each in everyone if each.strain in wanted)
    if not shown:
        raise InputError(
            "The plates give no cultivation, and the model needs one. Give the salt that the worms "
            "were raised at; standard NGM has about 50 mM."
        )
    controls = {each.label: each for each in everyone if (each.strain, each.condition) in needed}
    calibrates = (control or "").casefold() != NO_CONTROL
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

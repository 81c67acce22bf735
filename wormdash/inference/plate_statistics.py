"""What goes into a lab's paper: each group's mean and spread, and Dunnett's test against its
control. Nothing here is simulated or assumed."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from wormdash.experiments.description import CULTIVATION
from wormdash.experiments.result import Row
from wormdash.inference import dunnett
from wormdash.inference.controls import controls_of
from wormdash.inference.measured import DENOMINATORS, MeasuredPlate
from wormdash.inference.preferences import Summary, label_of
from wormdash.inference.spread import Plates, mean_index, plate_and_day
from wormdash.version import __version__

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("strain", "condition", "cultivation_mM", "n_plates", "n_days", "mean", "sd", "sem"),
    *("control", "difference", "low", "high", "p"),
)
MOST_DOTS = 60  # plates that are drawn for one bar
MOST_FOR_SCIPY = 12  # comparisons in a file, which SciPy's routine makes in a moment


class PlateGroup(Summary):
    """The plates of one strain, condition and cultivation. What cannot be said is None."""

    strain: str
    condition: str
    cultivation: float | None  # mM
    n_plates: int
    n_days: int | None
    mean: float
    sd: float | None
    sem: float | None
    dots: tuple[Annotated[float, Field(ge=-1, le=1)], ...] = Field(max_length=MOST_DOTS)
    none_scored: bool  # every index is 0/0
    is_control: bool = False
    control: str | None = None  # of any other strain
    shares_a_day: bool | None = None  # with the control
    could_be_days: bool = False  # significant, but not once the spread between days is added
    difference: float | None = None
    low: float | None = None
    high: float | None = None
    p: float | None = None

    @property
    def label(self) -> str:
        return label_of(self.strain, self.condition)

    @property
    def is_significant(self) -> bool:
        return self.p is not None and self.p < dunnett.LEVEL

    @property
    def stars(self) -> str:
        if self.p is None:
            return ""
        return "*" * sum(self.p < level for level in (dunnett.LEVEL, 0.01, 0.001)) or "ns"


class Statistics(Summary):
    groups: tuple[PlateGroup, ...]  # condition by condition, each control before its strains
    methods: str  # for a paper's Methods section

    def rows(self) -> list[Row]:
        dumped = (g.model_dump() | {"cultivation_mM": g.cultivation} for g in self.groups)
        return [{name: row[name] for name in COLUMNS} for row in dumped]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        numbers = ("cultivation_mM", "sd", "sem", "difference", "low", "high", "p")
        return pd.DataFrame(self.rows()).astype(dict.fromkeys(numbers, float) | {"n_days": "Int64"})

    @property
    def is_tested(self) -> bool:
        return any(group.p is not None for group in self.groups)

    def only(self, strains: Collection[str]) -> "Statistics":
        """These strains and their controls. The tests remain those of the whole file."""
        controls = {(g.control, g.condition) for g in self.groups if g.strain in strains}
        kept = (
            g for g in self.groups if g.strain in strains or (g.strain, g.condition) in controls
        )
        return Statistics(groups=tuple(kept), methods=self.methods)

    def by_strain(self) -> dict[str, list[PlateGroup]]:
        """Each strain's cultivations, under its label."""
        found: dict[str, list[PlateGroup]] = {}
        for group in self.groups:
            found.setdefault(group.label, []).append(group)
        return found


def statistics_of(
    plates: Sequence[MeasuredPlate],
    denominator: str,
    control: str | None = None,
    cultivation: object = None,
) -> Statistics:
    """`control` and `cultivation` are as for `lab_of`. One test is made among the strains that
    share a condition, a cultivation and a control."""
    assumed = None if cultivation is None else CULTIVATION.check(cultivation)
    controls = controls_of(plates, control)
    families: dict[tuple[str, str | None, float | None], dict[str, list[MeasuredPlate]]] = {}
    for plate in plates:
        salt = assumed if plate.cultivation is None else plate.cultivation
        key = plate.condition, controls.get((plate.strain, plate.condition)), salt
        families.setdefault(key, {}).setdefault(plate.strain, []).append(plate)

    comparisons = sum(len(own) - 1 for (_, name, _), own in families.items() if name in own)
    scipy = comparisons <= MOST_FOR_SCIPY and all(plate.plates == 1 for plate in plates)
    groups = [
        group
        for (_, name, salt), own in families.items()
        for group in _compared(own, name, salt, scipy)
    ]
    conditions = _places([plate.condition for plate in plates])
    strains = _places([plate.strain for plate in plates])
    groups.sort(
        key=lambda g: (
            *(conditions[g.condition], strains[g.control or g.strain]),
            *(not g.is_control, strains[g.strain], g.cultivation is None, g.cultivation),
        )
    )
    return Statistics(groups=tuple(groups), methods=_methods(plates, denominator, groups, scipy))


def _places(names: Sequence[str]) -> dict[str, int]:
    return {name: n for n, name in enumerate(dict.fromkeys(names))}


def _described(plates: Plates, salt: float | None) -> PlateGroup:
    """A row that is a mean brings the scatter that its standard error stands for."""
    size, mean = sum(plate.plates for plate in plates), mean_index(plates)
    sd, sem = None, plates[0].sem if len(plates) == 1 else None
    if size > 1 and all(plate.plates == 1 or plate.sem is not None for plate in plates):
        squares = sum(
            p.plates * ((p.ci - mean) ** 2 + (p.plates - 1) * (p.sem or 0) ** 2) for p in plates
        )
        sd = round(math.sqrt(squares / (size - 1)), 12)  # or equal plates would show a spread
        sem = sd / math.sqrt(size)
    return PlateGroup(
        strain=plates[0].strain,
        condition=plates[0].condition,
        cultivation=salt,
        n_plates=size,
        n_days=len(_days(plates)) or None,
        mean=round(mean, 12),
        sd=sd,
        sem=sem,
        dots=tuple(round(p.ci, 3) for p in plates[:MOST_DOTS] if p.plates == 1 and p.sem is None),
        none_scored=all(plate.n_scored == 0 for plate in plates),
    )


def _days(plates: Plates) -> Counter[str]:
    """The number of plates on each day."""
    days: Counter[str] = Counter()
    for plate in plates:
        if plate.day is not None:
            days[plate.day] += plate.plates
    return days


def _compared(
    plates: dict[str, list[MeasuredPlate]], control: str | None, salt: float | None, scipy: bool
) -> list[PlateGroup]:
    groups = {name: _described(own, salt) for name, own in plates.items()}
    if control not in groups:
        return [group.model_copy(update={"control": control}) for group in groups.values()]
    first, its_days = groups.pop(control), _days(plates[control])
    tests = _tests([first, *groups.values()], plates, scipy)
    day_variance = plate_and_day([list(plates.values())])[1] if tests else 0.0
    found = [first.model_copy(update={"is_control": True})]
    for name, group in groups.items():
        difference, days = round(group.mean - first.mean, 12), _days(plates[name])
        more: Row = {"control": control, "difference": difference}
        if days and its_days:
            more["shares_a_day"] = bool(days & its_days)
        if name in tests:
            p, margin, error = tests[name]
            more |= {"low": difference - margin, "high": difference + margin, "p": p}
            # A day's shift cancels as far as the two have the same share of their plates on it.
            unshared = sum(
                (days[day] / group.n_plates - its_days[day] / first.n_plates) ** 2
                for day in days | its_days
            )
            widened = margin * math.sqrt(1 + unshared * day_variance / error**2)
            more["could_be_days"] = margin < abs(difference) <= widened
        found.append(group.model_copy(update=more))
    return found


def _tests(
    groups: Sequence[PlateGroup], plates: dict[str, list[MeasuredPlate]], scipy: bool
) -> dict[str, list[float]]:
    """The p, margin and standard error of each strain's difference; the control comes first. A
    single plate takes the spread of the others, but a mean with no size or spread is left out."""
    known = [g for g in groups if g.sd is not None or (g.dots and g.n_plates == 1)]
    if len(known) < 2 or known[0] is not groups[0] or not any(group.sd for group in known):
        return {}
    sizes, means, sds = np.array([(g.n_plates, g.mean, g.sd or 0) for g in known]).T
    pooled = math.sqrt(np.average(sds**2, weights=sizes - 1))
    errors = pooled * np.sqrt(1 / sizes[1:] + 1 / sizes[0])
    p, margins = dunnett.by_integration(sizes, means, errors)
    if scipy:
        p = dunnett.p_by_scipy([[plate.ci for plate in plates[g.strain]] for g in known])
    tests = np.transpose([p, margins, errors]).tolist()
    return dict(zip((group.strain for group in known[1:]), tests, strict=True))


def _methods(plates: Plates, denominator: str, groups: Sequence[PlateGroup], scipy: bool) -> str:
    from scipy import __version__ as scipy_version

    counted = {plate.n_scored is not None for plate in plates}
    index = (
        "The chemotaxis index of a plate was the number of worms in the test (high) area less that "
        f"in the opposite (low) area, divided by the number of {DENOMINATORS[denominator]}"
    ).replace("number of all worms", "number of worms")
    if True not in counted:
        index = "Chemotaxis indices were taken as recorded"
    elif False in counted:
        index += ", or was taken as recorded where there were no counts"
    said = f"{index}. Values are means ± s.e.m., with a plate as the unit"
    if not (tested := [group for group in groups if group.p is not None]):
        return f"{said} (wormdash {__version__})."
    controls = {group.control for group in tested}
    against = controls.pop() if len(controls) == 1 else "their controls"
    varied = [
        word
        for word in ("condition", "cultivation")
        if len({getattr(group, word) for group in groups}) > 1
    ]
    within = f" within each {' and '.join(varied)}" if varied else ""
    software = f"wormdash {__version__}" + (f", with SciPy {scipy_version}" if scipy else "")
    return (
        f"{said}. Strains were compared with {against}{within} by Dunnett's two-sided test, with "
        f"simultaneous 95% confidence intervals ({software})."
    )

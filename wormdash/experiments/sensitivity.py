"""Lower and raise each parameter in turn, and rank the parameters by what that does."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator

from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.compare import by_condition, difference
from wormdash.experiments.description import Cultivations, StrainText, declared
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.model.parameters import PARAMETERS, in_use
from wormdash.model.quantity import Quantity
from wormdash.model.strains import parse_strain

PERCENT = Quantity("percent", 20, "%", 1e-4, 100, "Change to each parameter")

_SCALES = ", ".join(f"{q.scale:g} {q.unit} for {q.name}" for q in PARAMETERS.values() if q.scale)
_VOLTAGES = " and ".join(q.name for q in PARAMETERS.values() if q.measured_from)
SIZES_NOTE = (
    f"A parameter at 0 moves by the percentage of its wild-type value, or else of {_SCALES}. "
    f"A voltage has no natural zero, so {_VOLTAGES} move by the percentage of the gap between "
    "them. Values stay within their allowed ranges. Steering is varied only in worms that steer."
)


RANKING_NOTE = (
    "A change has its 95% interval over paired plates, and ranks only by what lies beyond that. "
    "0/0 marks a run in which no worm left the start of a plate; it has no index, and no rank."
)
WAYS = ("lowered", "raised")
UNITS = {"ci": "", "final_salt": "_mM"}  # the ends of each measure's column names


class Sensitivity(Protocol):
    """The strain as it is, and with each parameter lowered and raised by `percent`.

    >>> wd.run(wd.Sensitivity(percent=10, cultivation=100, worms=16, plates=1))
    <SensitivityResult: simulated wt, with each parameter moved by 10%>
    """

    headline = ("percent", "strain", "cultivation")

    strain: StrainText = "wt"
    cultivation: Cultivations = (25.0, 100.0)
    percent: Annotated[float, BeforeValidator(PERCENT.check)] = declared(PERCENT)

    @property
    def varied(self) -> list[str]:
        return in_use(parse_strain(self.strain).parameters)

    def changed_values(self, name: str) -> tuple[float, float]:
        p, limits = parse_strain(self.strain).parameters, PARAMETERS[name]
        change = limits.size_in(p) * self.percent / 100
        lowered, raised = (float(f"{p[name] + c:.15g}") for c in (-change, change))
        return float(max(limits.low, lowered)), float(min(limits.high, raised))

    def changed_strains(self, name: str) -> list[str]:
        strain = parse_strain(self.strain)
        return [str(strain.edited(**{name: value})) for value in self.changed_values(name)]

    def assay_at(self, name: str, way: str, cultivation: float) -> Assay:
        """The assay with a parameter changed in one of the WAYS."""
        strain = self.changed_strains(name)[WAYS.index(way)]
        return Assay(strain=strain, cultivation=cultivation, **self.protocol)

    def assays(self) -> Iterator[Assay]:
        changed = [strain for name in self.varied for strain in self.changed_strains(name)]
        for strain in [self.strain, *changed]:
            for cultivation in self.cultivation:
                yield Assay(strain=strain, cultivation=cultivation, **self.protocol)


def effects(
    sensitivity: Sensitivity, results: Iterable[AssayResult | None], measure: str = "ci"
) -> list[Row]:
    """A row per parameter and cultivation that has finished, by the largest effect on `measure`."""
    done, p = by_condition(results), parse_strain(sensitivity.strain).parameters
    groups: list[list[Row]] = []
    for name in sensitivity.varied:
        strains = [sensitivity.strain, *sensitivity.changed_strains(name)]
        lowered, raised = sensitivity.changed_values(name)
        group: list[Row] = []
        for cultivation in sensitivity.cultivation:
            if any((strain, cultivation) not in done for strain in strains):
                continue
            row: Row = {"parameter": name, "cultivation_mM": cultivation, "value": p[name]}
            row |= {"value_lowered": lowered, "value_raised": raised}
            for key, unit in UNITS.items():
                base, down, up = (float(getattr(done[s, cultivation], key).mean()) for s in strains)
                row |= {
                    f"{key}{unit}": base,
                    f"{key}_lowered{unit}": down,
                    f"{key}_raised{unit}": up,
                }
                row[f"{key}_effect{unit}"] = max(abs(down - base), abs(up - base))
            unedited, *edited = (done[strain, cultivation] for strain in strains)
            row["caveat"] = unedited.caveat
            for way, result in zip(WAYS, edited, strict=True):
                row[f"caveat_{way}"] = result.caveat
                for key, unit in UNITS.items():
                    change = difference(getattr(result, key), getattr(unedited, key))
                    row[f"{key}_{way}_margin{unit}"] = change.margin
            group.append(row | sensitivity.protocol_column)
        groups.append(group)
    effect = "ci_effect" if measure == "ci" else "final_salt_effect_mM"
    groups.sort(key=lambda group: -max((row[effect] for row in group), default=0))
    return [row for group in groups for row in group]


class Shift(NamedTuple):
    """What lowering or raising a parameter does to a measure."""

    change: float
    margin: float | None  # half its 95% interval, over paired plates
    undefined: bool  # an index of 0/0 is involved, so the change is no change of preference

    def text(self, style: str) -> str:
        if self.undefined:
            return "0/0"
        error = "" if self.margin is None else f" ± {self.margin:{style.lstrip('+z')}}"
        return f"{self.change:{style}}{error}"

    @property
    def sure_size(self) -> float:
        """How large the change is at the least."""
        return 0.0 if self.undefined else max(abs(self.change) - (self.margin or 0.0), 0.0)


def shift_in(row: Row, way: str, measure: str = "ci") -> Shift:
    unit = UNITS[measure]
    undefined = measure == "ci" and bool(row["caveat"] or row[f"caveat_{way}"])
    change = row[f"{measure}_{way}{unit}"] - row[measure + unit]
    return Shift(change, row[f"{measure}_{way}_margin{unit}"], undefined)


def ranked(rows: Sequence[Row], measure: str = "ci") -> list[Row]:
    """For reading: by each parameter's largest change that is neither noise nor 0/0."""
    sizes: dict[str, float] = {}
    for row in rows:
        own = (shift_in(row, way, measure).sure_size for way in WAYS)
        sizes[row["parameter"]] = max(sizes.get(row["parameter"], 0.0), *own)
    return sorted(rows, key=lambda row: -sizes[row["parameter"]])


@dataclass(frozen=True, eq=False, repr=False)
class SensitivityResult(Result):
    sensitivity: Sensitivity
    results: Sequence[AssayResult]

    def rows(self) -> list[Row]:
        return effects(self.sensitivity, self.results)

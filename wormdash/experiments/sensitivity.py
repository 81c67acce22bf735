"""Lower and raise each parameter in turn, and rank the parameters by what that does."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import BeforeValidator

from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.compare import by_condition
from wormdash.experiments.description import Cultivations, StrainText, declared
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.model.parameters import PARAMETERS, in_use
from wormdash.model.quantity import Quantity
from wormdash.model.strains import parse_strain

PERCENT = Quantity("percent", 20, "%", 1e-4, 100, "Change to each parameter")

_SCALES = ", ".join(f"{q.scale:g} {q.unit} for {q.name}" for q in PARAMETERS.values() if q.scale)
_VOLTAGES = " and ".join(q.name for q in PARAMETERS.values() if q.measured_from)
METHOD = (
    f"A parameter at 0 moves by the percentage of its wild-type value, or else of {_SCALES}. "
    f"A voltage has no natural zero, so {_VOLTAGES} move by the percentage of the gap between "
    "them. Values stay within their allowed ranges. Steering is varied only in worms that steer."
)


class Sensitivity(Protocol):
    """The strain as it is, and with each parameter lowered and raised by `percent`."""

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

    def assay_at(self, name: str, side: int, cultivation: float) -> Assay:
        """The assay with a parameter lowered (side 0) or raised (side 1)."""
        return Assay(
            strain=self.changed_strains(name)[side], cultivation=cultivation, **self.protocol
        )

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
            for key, unit in (("ci", ""), ("final_salt", "_mM")):
                base, down, up = (float(getattr(done[s, cultivation], key).mean()) for s in strains)
                row |= {
                    f"{key}{unit}": base,
                    f"{key}_lowered{unit}": down,
                    f"{key}_raised{unit}": up,
                }
                row[f"{key}_effect{unit}"] = max(abs(down - base), abs(up - base))
            group.append(row | sensitivity.protocol_column)
        groups.append(group)
    effect = "ci_effect" if measure == "ci" else "final_salt_effect_mM"
    groups.sort(key=lambda group: -max((row[effect] for row in group), default=0))
    return [row for group in groups for row in group]


@dataclass(frozen=True, eq=False)
class SensitivityResult(Result):
    sensitivity: Sensitivity
    results: Sequence[AssayResult]

    def rows(self) -> list[Row]:
        return effects(self.sensitivity, self.results)

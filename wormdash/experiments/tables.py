"""Results as tables to read. The command line aligns them as text, and the pages make HTML."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from wormdash.experiments.assay import Assay, AssayResult
from wormdash.experiments.compare import Comparison, difference
from wormdash.experiments.result import Row
from wormdash.experiments.sensitivity import UNITS, WAYS, Sensitivity, shift_in
from wormdash.experiments.statistics import mean_text
from wormdash.experiments.sweep import SweepResult
from wormdash.plates.scoring import AREAS

MEASURE_TITLES = {"ci": "Chemotaxis index", "final_salt": "Mean final salt (mM)"}
_STYLES = {"ci": "+.2f", "final_salt": ".1f"}


class Cell(NamedTuple):
    text: str
    opens: Assay | Comparison | None = None  # what gave this value, for a link to it
    notes: tuple[str, ...] = ()  # in small print, with *gene names* starred
    is_strain: bool = False
    share: float | None = None  # drawn as a bar behind the text


class Table(NamedTuple):
    header: list[str]
    rows: list[list[Cell]]
    caption: str = ""


def mean_cell(result: AssayResult, measure: str = "ci", note: str = "") -> Cell:
    """The mean ± s.e.m. over plates, with any caveat on the index."""
    text = mean_text(getattr(result, measure), _STYLES[measure])
    notes = (note, result.caveat) if measure == "ci" else (note,)
    return Cell(text, result.assay, tuple(filter(None, notes)))


def assay_table(results: Iterable[AssayResult]) -> Table:
    header = ["Strain", "Raised at", "Gradient", *MEASURE_TITLES.values()]
    rows = [
        [
            Cell(result.assay.strain, is_strain=True),
            Cell(f"{result.assay.cultivation:g} mM"),
            Cell(result.assay.gradient),
            *(mean_cell(result, measure) for measure in MEASURE_TITLES),
            *(Cell(str(result.totals[f"n_{name}"])) for name in AREAS),
        ]
        for result in results
    ]
    return Table([*header, *AREAS], rows, "Mean ± s.e.m. over plates.")


def difference_table(
    comparison: Comparison, done: Mapping[tuple[str, float], AssayResult], measure: str = "ci"
) -> Table:
    """Strains × cultivations, each against the first strain."""

    def cell(strain: str, salt: float) -> Cell:
        result, reference = done[strain, salt], done[comparison.strain[0], salt]
        if result is reference:
            return mean_cell(result, measure, "reference")
        if measure == "ci" and (result.caveat or reference.caveat):
            return mean_cell(result, measure, "no Δ with 0/0")
        change, margin = difference(getattr(result, measure), getattr(reference, measure))
        note = f"Δ {change:+z.2f}"
        if margin is not None:
            note += f" ({change - margin:+z.2f} to {change + margin:+z.2f})"
        return mean_cell(result, measure, note)

    rows = [
        [Cell(strain, is_strain=True), *(cell(strain, salt) for salt in comparison.cultivation)]
        for strain in comparison.strain
    ]
    interval = "with its 95% interval over paired plates"
    if comparison.plates == 1:
        interval = "(an interval needs two plates)"
    return Table(
        ["Strain", *(f"{salt:g} mM" for salt in comparison.cultivation)],
        rows,
        f"{MEASURE_TITLES[measure]} ± s.e.m. by cultivation, then the difference Δ {interval}.",
    )


def sweep_table(result: SweepResult) -> Table:
    names = [f"{axis.quantity.name} ({axis.quantity.unit})" for axis in result.sweep.axes]
    rows = [
        [
            Cell(point.strain, is_strain=True),
            *(Cell(f"{value:.6g}") for value in point.values.values()),
            *(mean_cell(each, measure) for measure in MEASURE_TITLES),
        ]
        for point, each in zip(result.sweep.points(), result.results, strict=True)
    ]
    return Table(["Strain", *names, *MEASURE_TITLES.values()], rows, "Mean ± s.e.m. over plates.")


def sensitivity_table(sensitivity: Sensitivity, rows: Iterable[Row], measure: str = "ci") -> Table:
    """`rows` are those of `sensitivity.effects`, in the order to show."""

    def cells(row: Row) -> list[Cell]:
        name, salt = row["parameter"], row["cultivation_mM"]
        unedited = f"{row[measure + UNITS[measure]]:z.2f}"
        if measure == "ci" and row["caveat"]:
            unedited = "0/0"
        changed = [
            Cell(
                f"{shift_in(row, way, measure).text('+z.2f')} at {row[f'value_{way}']:.5g}",
                sensitivity.assay_at(name, way, salt),
            )
            for way in WAYS
        ]
        return [Cell(name), Cell(f"{salt:g} mM"), Cell(unedited), *changed]

    header = ["Parameter", "Cultivation", MEASURE_TITLES[measure], "Change if lowered", "If raised"]
    return Table(header, [cells(row) for row in rows])

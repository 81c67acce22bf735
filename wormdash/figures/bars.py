"""The model's bars: one strain across cultivations, or strains side by side."""

from collections.abc import Mapping, Sequence

from wormdash.experiments import statistics
from wormdash.experiments.assay import AssayResult
from wormdash.experiments.published import Published
from wormdash.figures import grouped, style
from wormdash.figures.grouped import Bar, Group, Placed
from wormdash.figures.style import Figure
from wormdash.files.links import href_to
from wormdash.model.strains import parse_strain

Done = Mapping[tuple[str, float], AssayResult]
ERRORS = {"sem": "s.e.m.", "sd": "SD"}
_HEADINGS = {
    "tested": "Simulated: known strains",
    "prediction": "Simulated: predictions",
    "addition": "Simulated: wormdash's addition",
    "demonstration": "Demonstration",
}
_PUBLISHED = {"name": "The paper's simulation (Vidal-Saez et al. 2024)", "symbol": "diamond-open"}


def cultivation_bars(
    strain: str, cultivations: Sequence[float], chosen: float | None, done: Done
) -> Figure:
    data, spots = [], []
    for x, salt in enumerate(cultivations):
        bars = [_bar(done[strain, salt], "ci", "sem", "<br>")] if (strain, salt) in done else []
        data += grouped.series(salt, [Placed(x, Group("", "", {}), bar) for bar in bars], 0.56)
        spots += [(float(x), 0.9, bar) for bar in bars]
    ticks = [f"<b>{salt:g}</b>" if salt == chosen else f"{salt:g}" for salt in cultivations]
    return style.figure(
        [*data, grouped.caveats(spots)],
        xaxis=grouped.slot_axis("Raised at (mM salt)", ticks),
        yaxis=grouped.measure_axis("ci"),
        barmode="overlay",
        margin=style.fixed_margin(62, 16, 6, 42),
    )


def strain_bars(
    strains: Sequence[str],
    cultivations: Sequence[float],
    done: Done,
    measure: str = "ci",
    error: str = "sem",
    published: Mapping[tuple[str, float], Published] | None = None,
) -> Figure:
    """Strains that the paper compares with experiments come first, set apart from the others."""
    evidence = {strain: parse_strain(strain).evidence for strain in strains}
    marks = {condition: value.mean for condition, value in (published or {}).items()}
    groups = [
        Group(
            style.strain_label(strain, 14),
            _HEADINGS[evidence[strain]],
            {
                salt: _bar(done[strain, salt], measure, error)._replace(
                    mark=marks.get((strain, salt))
                )
                for salt in cultivations
                if (strain, salt) in done
            },
        )
        for strain in sorted(strains, key=lambda strain: list(_HEADINGS).index(evidence[strain]))
    ]
    axis = grouped.measure_axis(measure, f" ± {ERRORS[error]}")
    return grouped.grouped_bars(groups, cultivations, axis, _PUBLISHED)


def _bar(result: AssayResult, measure: str, error: str, gap: str = " ") -> Bar:
    plates, assay = getattr(result, measure), result.assay
    caveat = f"no worm left{gap}the start" if result.nobody_left else f"a plate{gap}was 0/0"
    return Bar(
        float(plates.mean()),
        getattr(statistics, error)(plates),
        plates,
        f"{style.strain_label(assay.strain)} raised at {assay.cultivation:g} mM<br>"
        f"{statistics.mean_text(plates, '.3f')} (s.e.m.) {result.caveat}",
        href_to(assay),
        caveat if result.caveat and measure == "ci" else "",
    )

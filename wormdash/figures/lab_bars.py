"""A lab's plates as groups of bars, alone and beside the model's."""

import html
import textwrap
from collections.abc import Mapping, Sequence

from wormdash.figures import grouped
from wormdash.figures.grouped import NOT_GIVEN, Bar, Group
from wormdash.figures.style import Figure
from wormdash.inference.plate_statistics import PlateGroup, Statistics
from wormdash.inference.preferences import ALL_STAYED, Measured, Preference

MOST_GROUPS = 40  # in one figure
STARS = "*p<0.05, **p<0.01, ***p<0.001; ns, not significant."


def as_text(name: str, width: int = 14) -> str:
    """A lab's own words, folded short. Plotly would otherwise read tags in them."""
    lines = textwrap.wrap(name, width, max_lines=3, placeholder="…", break_on_hyphens=False)
    return "<br>".join(html.escape(line, quote=False) for line in lines)


def _counted(own: Sequence[PlateGroup], heading: str, stars: bool = False) -> Group:
    bars = {
        NOT_GIVEN if each.cultivation is None else each.cultivation: Bar(
            each.mean,
            each.sem,
            each.dots,
            f"{each.mean:+.2f}, from {each.n_plates} plate{'s' if each.n_plates > 1 else ''}",
            caveat="0/0" if each.none_scored else "",
            stars=each.stars if stars else "",
        )
        for each in own
    }
    return Group(as_text(own[0].strain), heading, bars)


def strain_groups(statistics: Statistics, stars: bool) -> list[Group]:
    return [
        _counted(own, as_text(own[0].condition, 28).partition("<br>")[0], stars)
        for own in statistics.by_strain().values()
    ]


def strains_figure(statistics: Statistics, stars: bool) -> Figure:
    legend = f" {STARS}" if stars and statistics.is_tested else ""
    return bars_figure(strain_groups(statistics, stars), statistics.methods + legend)


def beside_model(
    own: Sequence[PlateGroup], measured: Measured, models: Mapping[str, Preference]
) -> list[Group]:
    """One strain's plates, and then each simulated strain, hatched and marked with their means."""
    groups = [_counted([each for each in own if each.cultivation is not None], "Plates")]
    for label, model in models.items():
        columns = zip(measured.levels, model.ci.tolist(), model.at_start, strict=True)
        bars = {
            level.salt: Bar(
                round(ci, 4),
                None,
                hover=f"Simulated, raised at {level.salt:g} mM: {ci:+.2f}",
                caveat="0/0" if stayed > ALL_STAYED else "",
                mark=level.ci,
            )
            for level, ci, stayed in columns
        }
        groups.append(Group(as_text(label), "Model", bars, hatched=True))
    return groups


def cultivations_of(groups: Sequence[Group]) -> list[float]:
    return sorted({salt for group in groups for salt in group.bars})


def bars_figure(groups: Sequence[Group], caption: str = "") -> Figure:
    """`caption` stands over an exported figure in place of the model's protocol."""
    groups = groups[:MOST_GROUPS]
    axis = grouped.measure_axis("ci", " ± s.e.m.")
    look = {"name": "Mean of the plates", "symbol": "diamond-open"}
    figure = grouped.grouped_bars(groups, cultivations_of(groups) or [50.0], axis, look)
    if caption:
        figure["layout"]["meta"] = {"caption": caption}
    return figure

"""A lab's plates as groups of bars, alone and beside the model's."""

import html
import textwrap
from collections.abc import Sequence

from wormdash.figures import grouped
from wormdash.figures.grouped import Bar, Group
from wormdash.figures.style import Figure
from wormdash.inference.calibration import Calibration
from wormdash.inference.diagnosis import Diagnosis
from wormdash.inference.lab import Lab
from wormdash.inference.nearest.fit import Fit
from wormdash.inference.preferences import ALL_STAYED, Measured, Preference
from wormdash.inference.wording import WORTH_DETAIL, percent

MOST_GROUPS = 40  # in one figure
_CANDIDATES = 3


def as_text(name: str, width: int = 14) -> str:
    """A lab's own words, folded short. Plotly would otherwise read tags in them."""
    lines = textwrap.wrap(name, width, max_lines=3, placeholder="…", break_on_hyphens=False)
    return "<br>".join(html.escape(line, quote=False) for line in lines)


def _counted(measured: Measured, heading: str, beside: Measured | None = None) -> Group:
    marks = {level.salt: level.ci for level in beside.levels} if beside else {}
    bars = {
        level.salt: Bar(
            level.ci,
            level.variance**0.5,
            level.dots,
            f"Raised at {level.salt:g} mM: {level.ci:+.2f}, from {level.plates} plates",
            caveat="0/0" if (level.at_start or 0) > ALL_STAYED else "",
            mark=marks.get(level.salt),
        )
        for level in measured.levels
    }
    return Group(as_text(measured.strain), heading, bars)


def _simulated(label: str, preference: Preference, beside: Measured) -> Group:
    bars = {
        salt: Bar(
            round(ci, 4),
            None,
            hover=f"Simulated, raised at {salt:g} mM: {ci:+.2f}",
            caveat="0/0" if stayed > ALL_STAYED else "",
            mark=theirs,
        )
        for salt, ci, stayed, theirs in zip(
            beside.cultivations,
            preference.ci.tolist(),
            preference.at_start,
            beside.ci.tolist(),
            strict=True,
        )
    }
    return Group(as_text(label), "Model", bars, hatched=True)


def lab_groups(lab: Lab) -> list[Group]:
    """Condition by condition, the control first. A mark repeats its mean over the others."""
    groups = []
    for condition in dict.fromkeys(each.condition for each in lab.strains):
        control, heading = lab.controls.get(condition), as_text(condition, 28).partition("<br>")[0]
        groups += [_counted(control, heading)] if control else []
        own = (m for m in lab.strains if m.condition == condition and not lab.is_control(m))
        groups += [_counted(measured, heading, control) for measured in own]
    return groups


def calibration_groups(calibration: Calibration) -> list[Group]:
    if (control := calibration.control) is None:
        return []
    return [_counted(control, "Plates"), _simulated("fitted wild type", calibration.fit, control)]


def diagnosis_groups(diagnosis: Diagnosis) -> list[Group]:
    measured = diagnosis.measured
    likeliest = [
        _simulated(f"{v.lesion} {percent(v.probability)}", v.preference, measured)
        for v in diagnosis.verdicts[:_CANDIDATES]
        if v.preference and v.probability >= WORTH_DETAIL
    ]
    return [_counted(measured, "Plates"), *likeliest]


def nearest_groups(measured: Measured, fits: Sequence[Fit]) -> list[Group]:
    names = ["wild type" if fit.strain == "wt" else fit.strain.replace("=", " = ") for fit in fits]
    models = [_simulated(n, fit.preference, measured) for n, fit in zip(names, fits, strict=True)]
    return [_counted(measured, "Plates"), *models]


def cultivations_of(groups: Sequence[Group]) -> list[float]:
    return sorted({salt for group in groups for salt in group.bars})


def measured_bars(groups: Sequence[Group], mark: str = "Mean of the plates") -> Figure:
    groups = groups[:MOST_GROUPS]
    axis = grouped.measure_axis("ci", " ± s.e.")
    look = {"name": mark, "symbol": "diamond-open"}
    return grouped.grouped_bars(groups, cultivations_of(groups) or [50.0], axis, look)

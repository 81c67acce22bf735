"""The response to salt as stacked traces, and AIB's U-shaped curve."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wormdash.experiments.peaks import resolution
from wormdash.experiments.step import COLUMNS, StepResult, Trace
from wormdash.figures import style
from wormdash.figures.style import Figure
from wormdash.model.rest import aib_voltage, held, steady_state
from wormdash.model.strains import parse_strain


class _Signal(NamedTuple):
    title: str
    unit: str
    columns: tuple[str, ...]  # a second is drawn broad and pale
    threshold: str | None = None  # a parameter


_SIGNALS = (
    _Signal("cGMP, PKG", "µM", ("cgmp_uM", "pkg_uM")),
    _Signal("Calcium", "µM", ("ca_uM",)),
    _Signal("DAG", "µM", ("dag_uM",), "theta"),
    _Signal("Glutamate", "mM", ("glu_mM",)),
    _Signal("AIB", "mV", ("v_aib_mV",), "v_low"),
)
_BUCKETS = 400  # a line keeps the lowest and the highest sample of each
_LEAD_IN = 0.06  # of the duration: the rest before the step
_SPREAD = 4  # resting levels may stretch an axis this many times before they are subtracted
_FLAT = 0.08  # of a panel's height: a response under this also gets a magnified copy
_NOTE_WIDTH, _NOTE_HEIGHT = 40, 0.022  # characters that fit a phone; of the figure, a line
_MARGIN = {"xref": "paper", "xanchor": "left", "align": "left", "font": {"size": 11}}


class _Panel(NamedTuple):
    title: str
    lines: list[dict[str, Any]]
    notes: list[str]
    thresholds: list[tuple[float, str]]


def responses(result: StepResult) -> Figure:
    """Strains share each axis, but none is flattened by another's level or size."""
    step, ends = result.step, [end for line in result.step.lines for end in line]
    start = -_LEAD_IN * step.duration
    time, salt = zip((start, step.resting_salt), (0, step.resting_salt), *ends, strict=True)
    course = {"x": style.numbers(time, 7), "y": style.numbers(salt, 7), "name": "Salt"}
    panels = [_Panel("Salt<br>(mM)", [course | {"line": style.strain_line(0)}], [], [])]
    panels += [_panel(result, signal, start) for signal in _SIGNALS]

    notes = [[ln for n in p.notes for ln in textwrap.wrap(n, _NOTE_WIDTH)] for p in panels]
    gaps = [0, *(0.015 + _NOTE_HEIGHT * max(0.4, len(lines)) for lines in notes[1:])]
    gaps = [gap * min(1, 0.5 / sum(gaps)) for gap in gaps]
    height, top = (1 - sum(gaps)) / len(panels), 1.0
    data, shapes, axes = [], [], {}
    labels = [style.note("PKG is<br>the broad,<br>pale line", 1, 0.5, yref="y2 domain", **_MARGIN)]
    for row, (panel, lines, gap) in enumerate(zip(panels, notes, gaps, strict=True), start=1):
        y, top = "y" if row == 1 else f"y{row}", top - gap
        axes[y.replace("y", "yaxis")] = style.axis(panel.title, domain=[max(0, top - height), top])
        top -= height
        common = {"type": "scatter", "mode": "lines", "yaxis": y, "showlegend": False}
        data += [common | line for line in panel.lines]
        shapes += [style.level(value, y) for value, _ in panel.thresholds]
        labels += [style.level_label(value, text, y) for value, text in panel.thresholds]
        if lines:
            above = {"yref": f"{y} domain", "yanchor": "bottom", "borderpad": 0}
            labels.append(style.note("<br>".join(lines), 0, 1, **above, **_MARGIN))
    return style.figure(
        data,
        xaxis=style.axis("Time (s)", anchor=f"y{len(panels)}", range=[start, step.duration]),
        shapes=shapes,
        annotations=labels,
        showlegend=True,
        margin={"l": 72, "r": 64, "t": 8, "b": 42},
        meta={"width": 900, "height": 960},
        **axes,
    )


def _panel(result: StepResult, signal: _Signal, start: float) -> _Panel:
    values = {strain: _values(strain, trace, signal) for strain, trace in result.traces.items()}
    changes = {strain: v - v[0] for strain, v in values.items()}
    moved = np.ptp(np.concatenate(list(changes.values())))
    from_rest = bool(0 < _SPREAD * moved < np.ptp(np.concatenate(list(values.values()))))
    drawn = changes if from_rest else values
    everything = np.concatenate(list(drawn.values()))
    low, high = everything.min(), everything.max()

    thresholds = _thresholds(signal, values, from_rest, low, high)
    low, high = min([low, *thresholds]), max([high, *thresholds])
    lines, magnified = [], []
    for n, (strain, trace) in enumerate(result.traces.items()):
        look, swing = style.strain_line(n), np.ptp(changes[strain], axis=0).max()
        named = {"name": style.strain_label(strain), "legendgroup": strain}
        time, (own, *others) = np.append(start, trace[:, 0]), drawn[strain].T
        listed = {"showlegend": signal.columns == ("ca_uM",)}
        lines.append(_line(time, own) | named | listed | {"line": look})
        pale = {"line": look | {"width": 4}, "opacity": 0.4, "name": "PKG"}
        lines += [_line(time, other) | named | pale for other in others]
        if 0 < swing < _FLAT * (high - low):
            factor = _round_down(0.5 * (high - low) / swing)
            magnified.append(f"{_short(strain)} ×{factor:,.12g}")
            thin = {"line": look | {"width": 1}, "hoverinfo": "skip", "meta": "magnified"}
            copies = drawn[strain][0] + factor * changes[strain]
            lines += [_line(time, copy) | named | thin for copy in copies.T]

    notes = [_rest_note(signal, values)] if from_rest else []
    notes += ["Thin line: change in " + ", ".join(magnified)] if magnified else []
    if signal.columns == ("glu_mM",) and min(v.min() for v in values.values()) < 0:
        notes.append("The model allows values below 0")
    title = f"{signal.title}<br>({'Δ ' * from_rest}{signal.unit})"
    return _Panel(title, lines, notes, list(thresholds.items()))


def _values(strain: str, trace: Trace, signal: _Signal) -> Trace:
    """(samples, columns), with the rest twice for the lead-in. What only drifts by rounding is
    made flat, or an axis would magnify it."""
    columns = []
    for column in signal.columns:
        values = np.append(trace[0, COLUMNS.index(column)], trace[:, COLUMNS.index(column)])
        moves = np.ptp(trace[:, 1]) and np.ptp(values) >= resolution(strain, trace, column)
        columns.append(values if moves else np.full_like(values, values[0]))
    return np.column_stack(columns)


def _thresholds(
    signal: _Signal, values: dict[str, Trace], from_rest: bool, low: float, high: float
) -> dict[float, str]:
    """The label, by its height, of the first threshold near enough not to flatten the traces.
    A panel has no room for more."""
    if signal.threshold is None:
        return {}
    own = {
        strain: parse_strain(strain).parameters[signal.threshold] - from_rest * float(v[0, 0])
        for strain, v in values.items()
    }
    reach, shared = 2 * (high - low) or math.inf, len(set(own.values())) == 1
    for strain, level in own.items():
        if low - reach <= level <= high + reach:
            return {level: "threshold" if shared else f"threshold,<br>{_short(strain, 9)}"}
    return {}


def _rest_note(signal: _Signal, values: dict[str, Trace]) -> str:
    if len(signal.columns) > 1 or len(values) > 3:
        return "Δ: change from each line's own rest"
    rests = (f"{_short(strain)} {v[0, 0]:.4g}" for strain, v in values.items())
    return "Δ from rest: " + ", ".join(rests)


def _short(strain: str, most: int = 16) -> str:
    return strain if len(strain) <= most else strain[: most - 1] + "…"


def _round_down(factor: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(factor))
    return max(n * power for n in (1, 2, 5) if n == 1 or n * power <= factor)


def _line(time: Trace, values: Trace) -> dict[str, Any]:
    """Few enough samples to send, with every peak, however brief."""
    size = -(-len(values) // _BUCKETS)
    buckets = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
    firsts = size * np.arange(len(buckets))
    extremes = [*(firsts + buckets.argmin(axis=1)), *(firsts + buckets.argmax(axis=1))]
    # So that a flat stretch stays flat until the moment that it ends.
    flat = np.diff(values) == 0
    corners = np.flatnonzero(flat[:-1] & ~flat[1:])[:_BUCKETS] + 1
    kept = np.unique([0, 1, *extremes, *corners, len(values) - 1])
    digits = max(4, 3 - math.floor(math.log10(np.ptp(values) or 1)))
    return {"x": style.numbers(time[kept]), "y": style.numbers(values[kept], digits)}


def u_curve(strains: Sequence[str], salt: float) -> Figure:
    """Where AIB settles for each level of glutamate, with its two resting points at `salt`."""
    parameters = [parse_strain(strain).parameters for strain in strains]
    rests = [[steady_state(held(p, high), salt) for high in (False, True)] for p in parameters]
    levels = [rest.glu for pair in rests for rest in pair]
    negative = min(levels) < 0
    glu = np.linspace(min(levels) - 0.1 if negative else 0, max(1.5, *levels) + 0.3, 500)
    data: list[dict[str, Any]] = []
    for n, (strain, p, pair) in enumerate(zip(strains, parameters, rests, strict=True)):
        line, name = style.strain_line(n), style.strain_label(strain)
        curve = {"x": style.numbers(glu), "y": style.numbers([aib_voltage(p, g) for g in glu])}
        points = {"x": [rest.glu for rest in pair], "y": [rest.v_aib for rest in pair]}
        marker = {"size": 10, "color": line["color"], "symbol": ["circle", "square"]}
        hover = "rest: %{x:.4f} mM, %{y:.4f} mV"
        data += [
            {"type": "scatter", "mode": "lines", "name": name, "line": line, **curve},
            {"type": "scatter", "mode": "markers", "name": name, "marker": marker, **points}
            | {"hovertemplate": hover, "showlegend": False},
        ]
    thresholds = sorted({p["v_low"] for p in parameters})
    return style.figure(
        data,
        xaxis=style.axis("Glutamate (mM; not floored at 0)" if negative else "Glutamate (mM)"),
        yaxis=style.axis("AIB voltage (mV)"),
        shapes=list(map(style.level, thresholds)),
        annotations=[style.level_label(v, "turning<br>threshold") for v in thresholds],
        margin={"l": 52, "r": 62, "t": 12, "b": 42},
        showlegend=len(strains) > 1,
    )


def reaches_below_zero(curve: Figure) -> bool:
    """Whether a `u_curve` shows negative glutamate."""
    return any(min(trace["x"]) < 0 for trace in curve["data"])

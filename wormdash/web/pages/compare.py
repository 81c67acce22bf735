"""The Compare page: strains × cultivations as bars, their differences, and plates side by side."""

from functools import partial
from typing import Annotated, Any

import dash_mantine_components as dmc
from dash import html
from pydantic import BeforeValidator

from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.experiments.compare import Comparison, by_condition, difference
from wormdash.experiments.description import CULTIVATION, as_text, one_of
from wormdash.experiments.published import follows_paper, published
from wormdash.experiments.tables import difference_table
from wormdash.figures import bars, plate
from wormdash.files import links
from wormdash.model import notation
from wormdash.model.strains import parse_strain
from wormdash.web.components import blocks, controls
from wormdash.web.components.export_menu import code_card, export_menu, movie_button
from wormdash.web.components.protocol_controls import protocol_controls
from wormdash.web.compute.playback import counts_of, packed_tracks, playback
from wormdash.web.compute.work import Work
from wormdash.web.page import Display, Drawn, Page, View
from wormdash.web.pages.downloads import result_files

_MOST_PLAYED = 4
_TRACKS = 20  # on each played plate


def _condition(strain: str, cultivation: float) -> str:
    return f"{strain}@{as_text(cultivation)}"


def _read_played(text: str) -> tuple[str, ...]:
    items = [item.partition("@") for item in text.split(",") if item.strip()]
    if len(items) > _MOST_PLAYED or not all(at for _, at, _ in items):
        raise InputError(f"play takes up to {_MOST_PLAYED} conditions, as in wt@25,wt@100.")
    named = (_condition(str(parse_strain(s)), CULTIVATION.check(c)) for s, _, c in items)
    return tuple(dict.fromkeys(named))


class _Display(Display):
    measure: Annotated[str, one_of("measure", controls.MEASURES)] = "ci"
    error: Annotated[str, one_of("error", bars.ERRORS)] = "sem"
    published: Annotated[
        str, BeforeValidator(lambda t: t and notation.known(t, ["show"], "published"))
    ] = ""
    play: Annotated[tuple[str, ...], BeforeValidator(lambda text: _read_played(as_text(text)))] = ()


_View = View[Comparison, _Display]


def _played(view: _View) -> dict[str, Assay]:
    """The conditions to play that are in the comparison, by the name of their figure."""
    comparison, assays = view.experiment, []
    for strain, _, text in (item.partition("@") for item in view.display.play):
        if strain in comparison.strain and float(text) in comparison.cultivation:
            assays.append(Assay(strain=strain, cultivation=float(text), **comparison.protocol))
    return {f"plate{n}": assay for n, assay in enumerate(assays)}


def _layout(view: _View) -> html.Div:
    comparison = view.experiment
    display = view.display
    reason = "" if _comparable(view) else " (for the index, with the paper's plate and timing)"
    label = f"The paper's simulation{reason}"
    box = dmc.Checkbox(value="show", label=label, disabled=bool(reason), size="xs")
    overlay = dmc.CheckboxGroup(
        blocks.region("published", box),
        id=blocks.field("published"),
        value=[display.published] if display.published else [],
        **{"aria-label": "Overlay"},
    )
    tools = [
        overlay,
        controls.switch("measure", "Measure", display.measure, controls.MEASURES),
        controls.switch("error", "Error bars", display.error, bars.ERRORS),
    ]
    return blocks.workbench(
        [
            controls.preset(comparison),
            controls.strain(comparison.strain),
            controls.cultivations(comparison.cultivation),
            *protocol_controls(comparison),
        ],
        blocks.headline(
            export_menu(
                "Plate table",
                {"bars": "Bars"},
                movies=[movie_button("Movie of the plates side by side")],
            ),
            protocol=comparison.protocol_line,
        ),
        blocks.card(
            "Strains by cultivation",
            blocks.figure("bars", "Grouped bars; the table below has the same numbers"),
            tools=html.Div(tools, className="tools"),
            kind="wide",
        ),
        _side_by_side(view),
        blocks.card("Difference from the first strain", blocks.slot("differences")),
        code_card(comparison),
    )


def _side_by_side(view: _View) -> html.Section:
    comparison, played = view.experiment, _played(view)
    menu = dmc.MultiSelect(
        id=blocks.field("play", "choice"),
        label="Conditions to play on one clock",
        placeholder="Choose two to four",
        value=[_condition(assay.strain, assay.cultivation) for assay in played.values()],
        data=[
            {"value": _condition(strain, salt), "label": f"{strain} at {salt:g} mM"}
            for strain in comparison.strain
            for salt in comparison.cultivation
        ],
        maxValues=_MOST_PLAYED,
        searchable=True,
        **controls.MENU,
    )
    plates = [
        html.Div(
            [
                blocks.slot(f"{name}-title"),
                blocks.figure(name, "A plate with its tracks", static=True),
            ]
        )
        for name in played
    ]
    stage = [html.Div(plates, className="stage"), html.Div(className="playback")] if played else []
    return blocks.card("Side by side", menu, blocks.region("stage", stage, str(len(played))))


def _comparable(view: _View) -> bool:
    return follows_paper(view.experiment) and view.display.measure == "ci"


def _draw(view: _View, work: Work) -> Drawn:
    comparison = view.experiment
    display, played = view.display, _played(view)
    tracks = {
        name: packed_tracks(work, assay, _TRACKS, circuit=False) for name, assay in played.items()
    }
    results = work.results(list(comparison.assays()))
    done = by_condition(results)
    ready = {k: each for k, each in played.items() if (each.strain, each.cultivation) in done}
    overlay = published() if display.published and _comparable(view) else None
    drawn = {
        "headline": _headline(comparison, done, display.error),
        "bars": bars.strain_bars(
            comparison.strain,
            comparison.cultivation,
            done,
            display.measure,
            display.error,
            overlay,
        ),
        # A table is slow to render, so it waits for the last bar.
        "differences": blocks.result_table(
            "Differences", difference_table(comparison, done, display.measure), stacks=True
        )
        if all(results)
        else blocks.hint("The table follows when all bars are in."),
        "browser": playback(
            tracks, {name: counts_of(work, assay) for name, assay in ready.items()}
        ),
    }
    for name, assay in played.items():
        drawn[name] = plate.plate(assay, None, live=True)
        drawn[f"{name}-title"] = [blocks.strain_name(assay.strain), f" at {assay.cultivation:g} mM"]
    return drawn


def _headline(comparison: Comparison, done: bars.Done, error: str) -> list[Any]:
    first, *others = comparison.strain
    detail = f"Mean ± {bars.ERRORS[error]}, with a dot per plate. Click a bar to watch it."
    total = len(comparison.strain) * len(comparison.cultivation)
    if len(done) < total:
        return blocks.says(f"{len(done)} of {total} conditions are in", detail)
    if not others:
        ends = [result.final_salt.mean() for result in done.values()]
        return blocks.says(f"Worms ended at {min(ends):.0f} to {max(ends):.0f} mM salt", detail)

    def shift(condition: tuple[str, float]) -> float:
        return difference(done[condition].ci, done[first, condition[1]].ci).mean

    defined = [
        c for c in done if c[0] != first and not (done[c].caveat or done[first, c[1]].caveat)
    ]
    if not defined:
        return blocks.says("No index can be compared: worms did not leave the start", detail)
    strain, salt = max(defined, key=lambda c: abs(shift(c)))
    change = shift((strain, salt))
    if abs(change) < 0.005:
        where = (
            ""
            if len(defined) == len(others) * len(comparison.cultivation)
            else ", where it is not 0/0"
        )
        return blocks.says(f"These strains have the same chemotaxis index{where}", detail)
    names = blocks.strain_name(strain), blocks.strain_name(first)
    side = f" is {abs(change):.2f} {'above' if change > 0 else 'below'} "
    where = f"That is the largest gap in chemotaxis index, in worms raised at {salt:g} mM. "
    return blocks.says([names[0], side, names[1]], where + detail)


PAGE = Page(
    "compare",
    "Compare",
    partial(links.describe, Comparison),
    _Display,
    _layout,
    _draw,
    files=result_files(),
)

"""The Assay page: one strain on one plate, with its tracks, traces, bars and circuit."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from dash import html
from pydantic import BeforeValidator

from wormdash.behaviour import occupancy
from wormdash.behaviour.density import CELLS
from wormdash.experiments.assay import Assay, AssayResult, record
from wormdash.experiments.compare import by_condition
from wormdash.experiments.description import USUAL_CULTIVATIONS, declared, one_of
from wormdash.experiments.peaks import NEGATIVE_GLUTAMATE
from wormdash.experiments.pieces import pieces_of
from wormdash.experiments.statistics import mean_text
from wormdash.figures import bars, plate, traces
from wormdash.figures.results import titled_bars, titled_plate, titled_traces
from wormdash.files import links
from wormdash.files.exports import track_rows
from wormdash.files.tables import to_csv
from wormdash.files.wcon import to_wcon
from wormdash.plates.fields import Floats
from wormdash.web.components import blocks, controls
from wormdash.web.components.circuit import circuit
from wormdash.web.components.export_menu import code_card, export_menu, movie_button
from wormdash.web.components.protocol_controls import protocol_controls
from wormdash.web.compute import limits
from wormdash.web.compute.keys import key_of
from wormdash.web.compute.playback import counts_of, packed_tracks, playback
from wormdash.web.compute.work import Work
from wormdash.web.page import Display, Drawn, Page, View
from wormdash.web.pages.downloads import result_files, salt_file
from wormdash.web.stores import Download

_WORM = replace(limits.TRACKS, name="worm", default=1)
_FIGURES = {"plate": "Plate", "traces": "Traces", "bars": "Index bars"}
_DATA = {
    "tracks.csv": "Traces of the shown worms (CSV)",
    "tracks.wcon": "Tracks (WCON)",
    "salt.csv": "Salt on the plate (CSV)",
}
_MAPS = {"tracks": "Tracks", "density": "Density"}
_CLEAR_INDEX = 0.1  # under this, worms are said to show no preference


class _Display(Display):
    tracks: Annotated[int, BeforeValidator(limits.TRACKS.check)] = declared(limits.TRACKS)
    worm: Annotated[int, BeforeValidator(_WORM.check)] = declared(_WORM)
    signal: Annotated[str, one_of("signal", traces.SIGNALS)] = "dag"
    map: Annotated[str, one_of("map", _MAPS)] = "tracks"


_View = View[Assay, _Display]


def _describe(values: links.Values) -> Assay:
    assay = links.describe(Assay, values)
    limits.check_tracks(assay, values.get("tracks", ""))
    return assay


def _layout(view: _View) -> html.Div:
    assay = view.experiment
    shown = min(view.display.tracks, assay.worms * assay.plates)
    worms = [{"value": str(n), "label": f"Worm {n}"} for n in range(1, shown + 1)]
    worm = str(min(view.display.worm, shown))
    picker = controls.select("worm", None, worm, worms, size="xs", w=112, **{"aria-label": "Worm"})
    signal = controls.switch("signal", "Signal", view.display.signal, traces.SIGNALS)
    on_plate = f"{blocks.counted(shown, 'track')}; click one to follow it"
    if view.display.map == "density":
        on_plate = "All worms, over the whole assay"
    plate_tools = [
        blocks.region("shown", blocks.hint(on_plate)),
        controls.switch("map", "On the plate", view.display.map, _MAPS),
    ]
    movies = [movie_button("Movie"), movie_button("Movie with the traces", with_traces=True)]
    return blocks.workbench(
        [
            controls.cultivation(assay.cultivation),
            controls.strain(assay.strain),
            *protocol_controls(assay, controls.number(limits.TRACKS, view.display.tracks)),
        ],
        blocks.headline(
            export_menu("Plate table", _FIGURES, _DATA, movies), protocol=assay.protocol_line
        ),
        html.Div(
            [
                blocks.card(
                    "The plate",
                    blocks.figure(
                        "plate", "The plate, with its salt and the worms' tracks", static=True
                    ),
                    html.Div(className="playback"),
                    tools=html.Div(plate_tools, className="tools"),
                    kind="plate",
                ),
                blocks.card(
                    "Memory and salt",
                    blocks.figure(
                        "traces", "The chosen signal and the sensed salt against time", static=True
                    ),
                    blocks.slot("traces-note", className="traces-note"),
                    tools=signal,
                ),
                blocks.card(
                    "Chemotaxis index",
                    blocks.figure("bars", "Chemotaxis index for each cultivation"),
                    tools=blocks.hint("mean ± s.e.m., a dot per plate"),
                ),
            ],
            className="assay",
        ),
        blocks.card(
            "Inside the worm",
            blocks.region("circuit", circuit(assay.strain, live=True)),
            html.P(className="story"),
            html.P(NEGATIVE_GLUTAMATE, className="hint below-zero"),
            tools=html.Div([blocks.hint("Follows the playback of"), picker], className="tools"),
            kind="inside",
        ),
        code_card(assay),
    )


def _bar_order(assay: Assay) -> list[float]:
    """The chosen cultivation is computed first."""
    return list(dict.fromkeys([assay.cultivation, *USUAL_CULTIVATIONS]))


def _draw(view: _View, work: Work) -> Drawn:
    assay = view.experiment
    tracks = packed_tracks(work, assay, view.display.tracks)
    order = _bar_order(assay)
    results = work.results([assay.replace(cultivation=salt) for salt in order], timed=True)
    done = by_condition(results)
    counts = {"plate": counts_of(work, assay)} if results[0] else None
    below_zero = view.display.signal == "glu" and tracks["signals"]["glu"]["min"] < 0
    return {
        "headline": _headline(assay, results[0]),
        "plate": plate.plate(assay, None, _density(view, work), live=True),
        "traces": traces.trace_axes(assay, view.display.signal, tracks["signals"]),
        "bars": bars.cultivation_bars(assay.strain, sorted(order), assay.cultivation, done),
        "browser": playback({"plate": tracks}, counts),
        "traces-note": blocks.hint(NEGATIVE_GLUTAMATE) if below_zero else None,
    }


def _density(view: _View, work: Work) -> Floats | None:
    if view.display.map != "density":
        return None
    assay = view.experiment

    def unpacked(data: bytes) -> Floats:
        return np.frombuffer(zlib.decompress(data), "<f8").reshape(CELLS, CELLS)

    def packed(density: Floats) -> bytes:
        return zlib.compress(density.astype("<f8").tobytes(), 1)

    def added(parts: Iterator[bytes]) -> bytes:
        return packed(sum(map(unpacked, parts), np.zeros((CELLS, CELLS))))

    pieces = list(pieces_of(assay))
    data = work.combined(
        key_of("density", assay), pieces, lambda piece: packed(occupancy.density_of(piece)), added
    )
    return None if data is None else unpacked(data)


def _stills(view: _View, work: Work) -> Drawn:
    assay = view.experiment
    tracks = record(assay, view.display.tracks)
    salts = sorted(_bar_order(assay))
    done = by_condition(work.results([assay.replace(cultivation=salt) for salt in salts]))
    result, density = done.get((assay.strain, assay.cultivation)), _density(view, work)
    return {
        "plate": titled_plate(assay, result, tracks, density),
        "traces": titled_traces(assay, view.display.signal, tracks),
        "bars": titled_bars(assay, salts, done),
    }


def _headline(assay: Assay, result: AssayResult | None) -> list[Any]:
    who = [blocks.strain_name(assay.strain, "Wild type"), f" raised at {assay.cultivation:g} mM"]
    if result is None:
        return blocks.says("The worms are crawling…", who)
    index = mean_text(result.ci, "+.2f") + (f" ({result.caveat})" if result.caveat else "")
    detail = f": chemotaxis index {index}, mean final salt {result.final_salt.mean():.1f} mM."
    return blocks.says(what_happened(result), [*who, detail])


def what_happened(result: AssayResult) -> str:
    totals, index = result.totals, float(result.ci.mean())
    if totals["n_start"] == totals["n_total"]:
        return "No worm left the start area"
    field = result.assay.field
    start, end = float(field.salt(0, 0)), float(result.final_salt.mean())
    if abs(index) < _CLEAR_INDEX:
        if abs(end - start) >= 5:
            return f"Worms moved from {start:.0f} to {end:.0f} mM, but favoured neither end"
        return "Worms favoured neither high nor low salt"
    # An edited gradient may put little salt, or none of a difference, under the high area.
    side = "high" if index > 0 else "low"
    rise = float(field.salt(result.assay.scoring.areas[side].x, 0)) - start
    place = f"the {side} area" if abs(rise) < 1 else "high salt" if rise > 0 else "low salt"
    return f"{totals[f'n_{side}'] / totals['n_total']:.0%} of worms reached {place}"


def _traces_file(view: _View, work: Work) -> Download:
    rows = track_rows(view.experiment, record(view.experiment, view.display.tracks))
    return Download(name="wormdash-tracks.csv", text=to_csv(rows))


def _wcon_file(view: _View, work: Work) -> Download:
    text = to_wcon([(view.experiment, record(view.experiment, view.display.tracks))])
    return Download(name="wormdash-tracks.wcon", text=text)


_FILES = result_files() | {
    "tracks.csv": _traces_file,
    "tracks.wcon": _wcon_file,
    "salt.csv": salt_file,
}
PAGE = Page("", "Assay", _describe, _Display, _layout, _draw, _stills, _FILES)

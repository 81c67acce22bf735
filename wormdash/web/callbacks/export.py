"""The callback behind the Export menu. The browser saves the file, and renders figures."""

from collections.abc import Callable
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from wormdash.errors import InputError
from wormdash.experiments.assay import record
from wormdash.experiments.result import Result
from wormdash.experiments.running.run import result_of
from wormdash.experiments.step import Step
from wormdash.figures.style import on_paper
from wormdash.files.exports import to_json, track_rows
from wormdash.files.links import command_of
from wormdash.files.tables import to_csv
from wormdash.files.wcon import to_wcon
from wormdash.model import notation
from wormdash.web.callbacks.addresses import view_in
from wormdash.web.compute.work import Work
from wormdash.web.page import View
from wormdash.web.pages.neuron import step_result


def register(app: Dash, new_work: Callable[[], Work]) -> None:
    @app.callback(
        Output("download", "data"),
        Input({"export": ALL}, "n_clicks"),
        State("view", "data"),
        State("local", "data"),
        prevent_initial_call=True,
    )
    def export(_: Any, store: Any, local: Any) -> dict[str, Any]:
        if not ctx.triggered_id or not ctx.triggered[0]["value"]:
            raise PreventUpdate  # the menu has only just appeared
        try:
            view, work = view_in(store, local), new_work()
            file = _file(view, work, str(ctx.triggered_id["export"]))
            work.report("export")
        except InputError as error:
            file = {"problem": str(error)}
        return file | {"click": ctx.triggered[0]["value"]}  # so that a repeat counts as a change


def _file(view: View, work: Work, name: str) -> dict[str, Any]:
    stem, _, suffix = name.rpartition(".")
    if suffix in ("svg", "png"):
        figures = (view.page.stills or view.page.draw)(view, work)
        work.must_be_done()
        figure = figures[notation.known(stem, figures, "figure")]
        return {"name": f"wormdash-{stem}", "figure": on_paper(figure), "format": suffix}
    if stem == "tracks" and "tracks" in view.display:
        tracks = record(view.experiment, view.display["tracks"])
        wcon = suffix == "wcon"
        text = (
            to_wcon([(view.experiment, tracks)])
            if wcon
            else to_csv(track_rows(view.experiment, tracks))
        )
        return {"name": f"wormdash-tracks.{'wcon' if wcon else 'csv'}", "text": text}
    notation.known(name, ("results.csv", "results.json"), "export")
    rows = _result(view, work).rows()
    text = to_csv(rows) if suffix == "csv" else to_json([(view.experiment, rows)])
    return {"name": f"wormdash-{command_of(view.experiment)}.{suffix}", "text": text}


def _result(view: View, work: Work) -> Result:
    if isinstance(view.experiment, Step):
        return step_result(view.experiment, work)
    if not hasattr(view.experiment, "assays"):
        raise InputError("This page has no results to export.")
    results = work.results(list(view.experiment.assays()))
    work.must_be_done()
    return result_of(view.experiment, [result for result in results if result])

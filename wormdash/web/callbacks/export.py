"""The callback behind the Export menu. The browser saves the file, and renders figures."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, dcc, no_update

from wormdash.errors import InputError
from wormdash.figures.style import on_paper
from wormdash.model import notation
from wormdash.web.callbacks.addresses import view_in
from wormdash.web.compute.work import Work
from wormdash.web.page import AnyView, figures_in
from wormdash.web.stores import Upload


def register(app: Dash, new_work: Callable[[], Work]) -> None:
    @app.callback(
        Output("download", "data"),
        Output("exported", "data"),  # an image for the browser to render, or a problem
        Input("wanted", "data"),
        State("view", "data"),
        State("digest", "data"),
        State("upload", "data"),
        prevent_initial_call=True,
    )
    def export(name: object, shown: object, digest: object, upload: object) -> tuple[Any, Any]:
        stem, _, suffix = str(name).rpartition(".")
        try:
            view, work = view_in(shown, digest), new_work()
            view = replace(view, upload=None if upload is None else Upload.checked(upload))
            if suffix in ("svg", "png"):
                image = {"filename": f"wormdash-{stem}", "format": suffix}
                return no_update, image | {"figure": _still(view, work, stem)}
            file = view.page.files[notation.known(name, view.page.files, "export")](view, work)
            work.report("export")
            return dcc.send_string(file.text, file.name, "application/octet-stream"), no_update
        except InputError as error:
            return no_update, {"problem": str(error)}


def _still(view: AnyView, work: Work, name: str) -> dict[str, Any]:
    figures = figures_in((view.page.stills or view.page.draw)(view, work))
    work.must_be_done()
    figure = figures[notation.known(name, figures, "figure")]
    return on_paper(figure, view.experiment.protocol_line)

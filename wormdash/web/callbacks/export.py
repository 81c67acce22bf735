"""The callback behind the Export menu. The browser saves the file, and renders figures."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State

from wormdash.errors import InputError
from wormdash.figures.style import on_paper
from wormdash.model import notation
from wormdash.web.callbacks.addresses import view_in
from wormdash.web.compute.work import Work
from wormdash.web.page import AnyView
from wormdash.web.stores import Download, Upload, Wanted


def register(app: Dash, new_work: Callable[[], Work]) -> None:
    @app.callback(
        Output("download", "data"),
        Input("wanted", "data"),
        State("view", "data"),
        State("digest", "data"),
        State("upload", "data"),
        prevent_initial_call=True,
    )
    def export(sent: object, shown: object, digest: object, upload: object) -> dict[str, Any]:
        wanted = Wanted.or_empty(sent)
        try:
            view, work = view_in(shown, digest), new_work()
            view = replace(view, upload=None if upload is None else Upload.checked(upload))
            file = _file(view, work, wanted.name)
            work.report("export")
        except InputError as error:
            file = Download(problem=str(error))
        return file.model_dump() | {"at": wanted.at}


def _file(view: AnyView, work: Work, name: str) -> Download:
    stem, _, suffix = name.rpartition(".")
    if suffix not in ("svg", "png"):
        return view.page.files[notation.known(name, view.page.files, "export")](view, work)
    figures = (view.page.stills or view.page.draw)(view, work)
    work.must_be_done()
    names = [name for name, part in figures.items() if isinstance(part, dict) and "layout" in part]
    figure = figures[notation.known(stem, names, "figure")]
    return Download(
        name=f"wormdash-{stem}",
        figure=on_paper(figure, view.experiment.protocol_line),
        format=suffix,
    )

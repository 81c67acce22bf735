"""What the Data page needs beyond other pages: reading an upload, and saving files from it."""

from collections.abc import Callable
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.files.counts.template import template_csv
from wormdash.files.tables import to_csv
from wormdash.model import notation
from wormdash.web.callbacks.addresses import view_in
from wormdash.web.compute.work import Work
from wormdash.web.pages.data.results import Analysis
from wormdash.web.pages.data.upload import Digest, Upload, checked, digest_of

_CONTROLS = {"upload": ALL, "many": ALL}
_FILES = ("template", "plates", "notes", "ranking")


def register(app: Dash, new_work: Callable[[], Work]) -> None:
    @app.callback(Output("local", "data"), Input("upload", "data"), prevent_initial_call=True)
    def read(upload: Any) -> dict[str, Any] | None:
        if upload is None:
            return None
        try:
            return digest_of(checked(Upload, upload)).model_dump()
        except InputError as error:
            return Digest(name="The file", problem=str(error)).model_dump()

    app.clientside_callback(
        ClientsideFunction("wormdash", "uploadControls"),
        Output(_CONTROLS, "value"),
        Output(_CONTROLS, "data"),
        Input(_CONTROLS, "value"),
        Input("local", "data"),
    )

    @app.callback(
        Output("download", "data", allow_duplicate=True),
        Input({"data-file": ALL}, "n_clicks"),
        State("view", "data"),
        State("upload", "data"),
        State("local", "data"),
        prevent_initial_call=True,
    )
    def save(_: Any, store: Any, upload: Any, local: Any) -> dict[str, Any]:
        if not ctx.triggered_id or not ctx.triggered[0]["value"]:
            raise PreventUpdate  # the buttons have only just appeared
        file: dict[str, Any]
        try:
            name = notation.known(ctx.triggered_id["data-file"], _FILES, "export")
            text = _ranking(store, local, new_work()) if name == "ranking" else _text(name, upload)
            # Without the mark, Excel reads names that are not ASCII in the local code page.
            file = {
                "name": f"wormdash-{name}.csv",
                "text": text if text.isascii() else "\ufeff" + text,
            }
        except InputError as error:
            file = {"problem": str(error)}
        return file | {"click": ctx.triggered[0]["value"]}  # so that a repeat counts as a change


def _text(name: str, stored: Any) -> str:
    if name == "template":
        return template_csv()
    upload = checked(Upload, stored)
    counts = upload.counts(upload.table())
    if name == "plates":
        return counts.to_csv()
    notes = ({"row": n.row, "skipped": n.skipped, "note": n.text} for n in counts.notes)
    return to_csv(notes, ("row", "skipped", "note"))


def _ranking(store: Any, local: Any, work: Work) -> str:
    """Every strain's ranking, and the edits for the one on screen."""
    digest, protocol = checked(Digest, local), view_in(store).experiment
    if not digest.strains or not isinstance(protocol, Protocol):
        raise InputError("There is no ranking to export yet.")
    analysis = Analysis(digest, protocol, work)
    work.must_be_done()
    return to_csv(analysis.rows())

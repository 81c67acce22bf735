"""The callback of any page that takes a file. assets/modules/upload.mjs is its other half."""

from typing import Any

from dash import Dash, Input, Output, State

from wormdash.errors import InputError
from wormdash.web.callbacks.addresses import view_in
from wormdash.web.stores import Digest, Upload


def register(app: Dash) -> None:
    app.callback(
        Output("digest", "data"),
        Input("reread", "data"),
        State("upload", "data"),
        State("view", "data"),
        prevent_initial_call=True,
    )(_read)


def _read(_: object, sent: object, shown: object) -> dict[str, Any] | None:
    if sent is None:
        return None
    page = ""
    try:
        view = view_in(shown)
        page = view.page.path
        if view.page.read is None:
            return None
        digest = view.page.read(Upload.checked(sent), view.experiment)
    except InputError as error:
        digest = Digest(problem=str(error))
    return digest.model_dump() | {"page": page}

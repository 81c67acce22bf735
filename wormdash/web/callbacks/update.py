"""The one request behind every view: a change goes up, and its first results come back with it.

It is a plain route, and assets/view.js applies the answer. As a Dash callback it would make every
component look at Dash's store a dozen more times for each change.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from dash import ALL, ClientsideFunction, Dash, Input
from flask import Response
from plotly.io.json import to_json_plotly

from wormdash.errors import InputError
from wormdash.web.callbacks.addresses import view_at
from wormdash.web.callbacks.navigate import navigate
from wormdash.web.callbacks.render import Renderer
from wormdash.web.compute.work import SLICE, Work
from wormdash.web.server.bodies import read_json
from wormdash.web.stores import Answer, Progress, Request

FIRST_SLICE = 0.2  # s. Shorter, so that something shows at once; enough for a default assay.


def register(app: Dash, new_work: Callable[[float], Work]) -> None:
    fields = Input({"field": ALL, "kind": ALL}, "value")
    app.clientside_callback(
        ClientsideFunction("wormdash", "fields"), fields, prevent_initial_call=True
    )

    @app.server.post(f"{app.config.routes_pathname_prefix}_view")
    def update() -> Response:
        sent = read_json()
        answer = _answer(Request.or_empty(sent.get("request")), sent.get("digest"), new_work)
        # Not model_dump, which would walk through every figure.
        parts = {k: v.model_dump() if hasattr(v, "model_dump") else v for k, v in answer}
        return Response(to_json_plotly(parts), mimetype="application/json")


def _answer(request: Request, digest: object, new_work: Callable[[float], Work]) -> Answer:
    answer, old = Answer(), None
    if request.address is None and request.changes is None:
        try:
            view = view_at(request.shown.link)
        except InputError as error:
            return Answer(progress=Progress(problem=str(error)))
    else:
        with suppress(InputError):
            old = view_at(request.shown.link)
        view, answer.shown, answer.problem = navigate(request, old)
        if old is None or old.page is not view.page:
            # The browser builds the controls while the server computes, on the next request.
            Renderer(view, {}, answer).new_page()
            return answer

    is_first = answer.shown is not None or not any(
        name.startswith("slot:") for name in request.sent
    )
    work = new_work(FIRST_SLICE if is_first else SLICE)
    Renderer(replace(view, sent_digest=digest), request.sent, answer).update(work)
    return answer

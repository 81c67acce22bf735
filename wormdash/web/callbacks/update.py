"""The one callback behind every view: a change goes up, and its first results come back with it.

It reads and writes stores alone, and assets/view.js applies the answer. As outputs, the page's
components would each be rendered twice more for every request, only to mark them as loading.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State

from wormdash.errors import InputError
from wormdash.web.callbacks.addresses import view_at
from wormdash.web.callbacks.navigate import navigate
from wormdash.web.callbacks.render import Renderer
from wormdash.web.compute.work import SLICE, Work
from wormdash.web.stores import Answer, Progress, Request

FIRST_SLICE = 0.2  # s. Shorter, so that something shows at once; enough for a default assay.


def register(app: Dash, new_work: Callable[[float], Work]) -> None:
    app.clientside_callback(
        ClientsideFunction("wormdash", "fields"),
        Output("request", "data"),
        Input({"field": ALL, "kind": ALL}, "value"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("answer", "data"),
        Input("request", "data"),
        State("digest", "data"),
        prevent_initial_call=True,
    )
    def update(sent: object, digest: object) -> dict[str, Any]:
        answer = _answer(Request.or_empty(sent), digest, new_work)
        # Not model_dump, which would walk through every figure.
        return {k: v.model_dump() if hasattr(v, "model_dump") else v for k, v in answer}


def _answer(request: Request, digest: object, new_work: Callable[[float], Work]) -> Answer:
    answer, old = Answer(number=request.number), None
    if request.address is None and request.changes is None:
        try:
            view = view_at(request.shown.link)
        except InputError as error:
            return Answer(number=request.number, progress=Progress(problem=str(error)))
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

"""The callback that computes a slice of a view and fills the page's figures and slots."""

import zlib
from collections.abc import Callable
from typing import Any

from dash import ALL, Dash, Input, Output, Patch, State, ctx, no_update
from plotly.io.json import to_json_plotly

from wormdash.errors import InputError
from wormdash.experiments.protocol import Protocol
from wormdash.figures.plate import along_axis
from wormdash.web.callbacks.addresses import view_in
from wormdash.web.components.protocol_controls import shows_salt
from wormdash.web.compute.work import SLICE, Work
from wormdash.web.page import Drawn
from wormdash.web.stores import Progress, Shown

FIRST_SLICE = 0.2  # s. Shorter, so that something shows at once; enough for a default assay.


def register(app: Dash, new_work: Callable[[float], Work]) -> None:
    @app.callback(
        Output("figures", "data"),
        Output({"slot": ALL}, "children"),
        Output("scene", "data"),
        Output("progress", "data"),
        Input("view", "data"),
        Input("digest", "data"),
        Input("tick", "data"),
        State("progress", "data"),
        State({"figure": ALL}, "role"),  # only to learn which figures the page has
        prevent_initial_call=True,
    )
    def render(
        stored: object, digest: object, tick: object, progress: object, _: object
    ) -> tuple[Any, ...]:
        shown, before = Shown.or_empty(stored), Progress.or_empty(progress)
        work = new_work(FIRST_SLICE if before.link != shown.link else SLICE)
        drawn: Drawn = {}
        problem = ""
        try:
            view = view_in(stored, digest)
            drawn = view.page.draw(view, work)
            if isinstance(view.experiment, Protocol) and shows_salt(view.experiment):
                drawn["salt"] = along_axis(view.experiment.field)
            work.report(view.page.title.lower())
        except InputError as error:
            problem = str(error)

        sent = before.sent if before.build == shown.build else {}

        def fresh(name: str) -> Any:
            """What the browser already has is not sent again, and so not redrawn."""
            if name not in drawn:
                return no_update
            checksum, last = zlib.crc32(to_json_plotly(drawn[name]).encode()), sent.get(name)
            sent[name] = checksum
            return no_update if checksum == last else drawn[name]

        # A patch, so that a figure which the browser has not drawn yet is never overwritten.
        figures: Any = Patch() if sent else {}
        for name in (state["id"]["figure"] for state in ctx.states_list[1]):
            if fresh(name) is not no_update:
                figures[name] = {"stamp": f"{shown.build}-{sent[name]}", "figure": drawn[name]}
        slots = [fresh(output["id"]["slot"]) for output in ctx.outputs_list[1]]
        scene = fresh("scene")
        now = Progress(
            link=shown.link,
            done=work.done,
            total=work.done if problem else work.total,
            tick=tick if isinstance(tick, float | int) and abs(tick) < 1e15 else None,
            problem=problem,
            build=shown.build,
            sent=sent,
        )
        return figures, slots, scene, now.model_dump()

"""Refuse requests that the page would never send, before Dash trips over them."""

import json
from typing import Any

from dash import Dash
from flask import request
from pydantic import BaseModel, ConfigDict, ValidationError
from werkzeug.exceptions import BadRequest

from wormdash.web.server.bodies import read_json


class _Property(BaseModel):
    model_config = ConfigDict(strict=True)

    id: str | dict[str, str | int | float | bool]
    property: str


_Slot = _Property | list[_Property]  # a list where the callback has a wildcard


class _Call(BaseModel):
    """The body of a callback request. The callbacks themselves check the values in it."""

    model_config = ConfigDict(strict=True)

    output: str
    outputs: _Property | list[_Slot] = []
    inputs: list[_Slot] = []
    state: list[_Slot] = []
    changedPropIds: list[str] = []
    # Dash's streaming channel, which no page uses.
    streamDownlink: None = None
    streamCancel: None = None
    streamConnection: None = None


def install(app: Dash) -> None:
    @app.server.before_request
    def check_callback() -> None:
        if request.method == "POST" and request.path.endswith("/_dash-update-component"):
            call = _read_call()
            if not _fits(call, app.callback_map.get(call.output, {})):
                raise BadRequest("This request fits no part of the dashboard. Reload the page.")


def _read_call() -> _Call:
    try:
        return _Call.model_validate(read_json())
    except (ValidationError, RecursionError):
        raise BadRequest("The request is not a Dash callback in JSON. Reload the page.") from None


def _fits(call: _Call, callback: dict[str, Any]) -> bool:
    if "callback" not in callback:  # unknown, or one that runs in the browser
        return False
    declared = callback["output"]
    if callback.get("no_output"):
        outputs_fit = True
    elif isinstance(declared, list):
        outputs_fit = isinstance(call.outputs, list) and _same(
            call.outputs, [output.to_dict() for output in declared]
        )
    else:
        outputs_fit = _same([call.outputs], [declared.to_dict()])
    return (
        outputs_fit
        and _same(call.inputs, callback["inputs"])
        and _same(call.state, callback["state"])
    )


def _same(slots: list[Any], declared: list[dict[str, str]]) -> bool:
    return len(slots) == len(declared) and all(map(_fills, slots, declared))


def _fills(slot: Any, declared: dict[str, str]) -> bool:
    """Dash declares a dictionary id as JSON, with each wildcard as a list such as ["ALL"]."""
    wanted = json.loads(declared["id"]) if declared["id"].startswith("{") else declared["id"]
    many = isinstance(wanted, dict) and any(v in (["ALL"], ["ALLSMALLER"]) for v in wanted.values())
    return isinstance(slot, list) == many and all(
        isinstance(given, _Property)
        and given.property.partition("@")[0] == declared["property"].partition("@")[0]
        and _matches(given.id, wanted)
        for given in (slot if many else [slot])
    )


def _matches(given: Any, wanted: Any) -> bool:
    if isinstance(given, str) or isinstance(wanted, str):
        return bool(given == wanted)
    return given.keys() == wanted.keys() and all(
        isinstance(value, list) or given[key] == value for key, value in wanted.items()
    )

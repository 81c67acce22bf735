"""Serve the installed plotly.js, starting only the trace types that our figures use.

Starting its 3D, map and WebGL traces takes a browser longer than all the rest of a first visit.
The bundle starts a module only when it is called, so it is enough to shorten one list of calls.
"""

import re
import zlib
from functools import cache
from importlib.resources import files

from flask import Flask, Response

TRACE_TYPES = ("bar", "heatmap")  # scatter is built in
PATH = "_dash-component-suites/plotly/package_data/plotly.min.js"  # where dcc.Graph looks for it
_REGISTERED = re.compile(r"\.register\(\[((?:[\w$]+\(\),){20,}[\w$]+\(\))\]\)")


def trimmed(bundle: str) -> str:
    """The bundle with the shorter list; or whole, if it is not laid out as expected."""
    found = _REGISTERED.search(bundle)
    calls = {_trace_type(bundle, call): call for call in found[1].split(",")} if found else {}
    if not found or not calls.keys() >= set(TRACE_TYPES):
        return bundle
    kept = ",".join(calls[name] for name in TRACE_TYPES)
    return bundle[: found.start(1)] + kept + bundle[found.end(1) :]


def _trace_type(bundle: str, call: str) -> str | None:
    """Each listed module only passes on another, which names its type."""
    inner = re.search(r"\.exports=([\w$]+\(\))\}", _module(bundle, call))
    name = inner and re.search(r'moduleType:"trace",name:"(\w+)"', _module(bundle, inner[1]))
    return name[1] if name else None


def _module(bundle: str, call: str) -> str:
    start = bundle.find(f";var {call.removesuffix('()')}=")
    return bundle[start : bundle.find("});var ", start) + 1] if start >= 0 else ""


@cache
def _script() -> bytes:
    return trimmed((files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")).encode()


def install(server: Flask, prefix: str) -> None:
    script = _script()  # now, so that forked workers share it
    version = {"ETag": f'"{zlib.crc32(script):08x}"'}

    @server.get(prefix + PATH, endpoint="plotly_js")
    def serve() -> Response:
        return Response(script, headers=version, mimetype="text/javascript")

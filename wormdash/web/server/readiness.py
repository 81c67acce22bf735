"""Do the slow first-time work before any visitor, and say at /healthz whether it is done."""

import importlib
import logging
import threading
import time

from flask import Flask, Response

from wormdash.behaviour.description import Behaviour
from wormdash.experiments.assay import Assay
from wormdash.experiments.run import run
from wormdash.experiments.step import Step
from wormdash.files.tracks.measuring import measure_behaviour
from wormdash.web.server.compression import ENCODINGS
from wormdash.web.server.patches import plotly_js

log = logging.getLogger(__name__)


class Readiness:
    def __init__(self, server: Flask, prefix: str) -> None:
        self._server, self._prefix = server, prefix
        self._begun = threading.Lock()  # taken once and never released
        self._ready = False

    def warm_up(self) -> None:
        if not self._begun.acquire(blocking=False):
            return
        log.info("Preparing the simulation. The first start compiles it: allow half a minute.")
        start = time.perf_counter()
        run(Assay(method="bench", worms=1, plates=1, duration=1), threads=1)  # and its plate
        run(Step(duration=1))
        measure_behaviour(Behaviour(worms=1, plates=1, duration=10))
        importlib.import_module("scipy.special")
        # Dash finishes setting itself up during its first request, and not in a thread-safe way.
        client = self._server.test_client()
        client.get(self._prefix)
        for encoding in ENCODINGS:
            client.get(self._prefix + plotly_js.PATH, headers={"Accept-Encoding": encoding})
        self._ready = True
        log.info("Prepared in %.1f s.", time.perf_counter() - start)

    def report(self) -> Response:
        if self._ready:
            return Response("ready\n", mimetype="text/plain")
        # Under a server that did not call `warm_up`, the first health check starts it.
        threading.Thread(target=self.warm_up, daemon=True).start()
        return Response("starting\n", 503, {"Retry-After": "2"}, mimetype="text/plain")


def install(server: Flask, prefix: str) -> None:
    readiness = server.extensions["readiness"] = Readiness(server, prefix)
    report = readiness.report
    # Also at the root, so that a container's health check need not know the prefix.
    for path in {"/healthz", f"{prefix}healthz"}:
        server.add_url_rule(path, "healthz", report)


def warm_up(server: Flask) -> None:
    """Call this before forking, and every worker is born ready."""
    server.extensions["readiness"].warm_up()

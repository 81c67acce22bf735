"""The route that reads files of tracks. assets/modules/track_upload.mjs is its other half.

It is not a callback, because Dash reads a whole request as JSON before it can refuse it, and has
one limit on size for all of them. Reading takes up to a gigabyte, so the server reads one upload
at a time. A few more wait in memory, and the rest are told that it is busy.
"""

import ctypes
import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import cast

from dash import Dash
from flask import Response, request
from pydantic import Field, NonNegativeInt, ValidationError
from werkzeug.exceptions import BadRequest, ServiceUnavailable

from wormdash.behaviour.description import Behaviour
from wormdash.errors import InputError
from wormdash.files.text import MEGABYTE
from wormdash.files.tracks import PAGE
from wormdash.web.callbacks.addresses import view_at
from wormdash.web.pages.behaviour.digest import Choices, digest_of
from wormdash.web.stores import Stored

PLACES = 2  # uploads that each worker holds at once
BUSY = "The server is busy with other files of tracks. Try again in a minute."
_SILENCE = 60  # s after which an upload that has stalled loses its place


class _Head(Stored):
    """The first line of a request. The files follow it, end to end, each gzipped."""

    name: str
    link: str
    sizes: list[tuple[str, NonNegativeInt]] = Field(min_length=1)  # with each file's name
    choices: Choices


class Turns:
    """Made before the workers fork. The system frees the turn of one that is killed."""

    def __init__(self) -> None:
        self.places = threading.Semaphore(PLACES)
        self._among_threads = threading.Lock()
        self._among_workers = os.memfd_create("turn") if hasattr(os, "memfd_create") else None

    @contextmanager
    def turn(self) -> Iterator[None]:
        with self._among_threads:
            if self._among_workers is None:  # not Linux, so waitress serves from one process
                yield
                return
            os.lockf(self._among_workers, os.F_LOCK, 0)
            try:
                yield
            finally:
                # glibc would keep some 200 MB for each thread that has read a large file.
                with suppress(AttributeError):
                    ctypes.CDLL(None).malloc_trim(0)
                os.lockf(self._among_workers, os.F_ULOCK, 0)


def register(app: Dash) -> None:
    turns = Turns()

    @app.server.route(f"{app.config.routes_pathname_prefix}_tracks", methods=["GET", "POST"])
    def read_tracks() -> Response:
        """GET says whether there is room, so that no file need be sent in vain."""
        request.max_content_length = PAGE.bytes + MEGABYTE
        if socket := request.environ.get("gunicorn.socket"):
            socket.settimeout(_SILENCE)
        has_place = turns.places.acquire(blocking=False)
        try:
            if request.method != "POST":
                return Response("free" if has_place else "busy", mimetype="text/plain")
            if not has_place:
                while request.stream.read(MEGABYTE):  # or the sender would not see the answer
                    pass
                raise ServiceUnavailable(BUSY, retry_after=5)
            head, files, experiment = _received()
            with turns.turn():
                digest = digest_of(head.name, files, head.choices, experiment)
            return Response(digest.model_dump_json(), mimetype="application/json")
        finally:
            if has_place:
                turns.places.release()


def _received() -> tuple[_Head, dict[str, bytes], Behaviour]:
    stream = io.BufferedReader(cast(io.RawIOBase, request.stream))
    with suppress(ValidationError, InputError, OSError):
        head = _Head.model_validate_json(stream.readline(MEGABYTE))
        experiment = view_at(head.link).experiment
        total = sum(size for _, size in head.sizes)
        if isinstance(experiment, Behaviour) and total <= PAGE.bytes:
            files: dict[str, bytes] = {}
            for n, (name, size) in enumerate(head.sizes, 1):
                files[f"{n} {name}" if name in files else name] = stream.read(size)
            if sum(map(len, files.values())) == total:
                return head, files, experiment
    raise BadRequest("The files did not arrive whole. Load them again.")

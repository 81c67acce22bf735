"""How large a request may be, how its JSON is read, and how it is refused."""

from contextlib import suppress
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, HTTPException, RequestEntityTooLarge

from wormdash.files.counts.limits import MAX_BYTES
from wormdash.files.text import MEGABYTE
from wormdash.files.tracks.limits import PAGE

# Counts travel gzipped as base64, which is a third longer, beside the page's other values.
# The route for tracks sets a limit of its own.
MOST_REQUEST_BYTES = (MAX_BYTES // MEGABYTE * 4 // 3 + 3) * MEGABYTE


def install(server: Flask) -> None:
    server.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    server.register_error_handler(HTTPException, _in_plain_text)


def read_json() -> dict[str, Any]:
    request.get_data()  # a proxy turns a refusal into a 502 if the body was left unread
    if "Content-Encoding" in request.headers:  # it could unpack to far more than the limit
        raise BadRequest("Compressed requests are not accepted. Send plain JSON.")
    with suppress(RecursionError):
        if isinstance(body := request.get_json(silent=True), dict):
            return body
    raise BadRequest("The request is not a JSON object. Reload the page.")


def _in_plain_text(error: HTTPException) -> Response:
    message = error.description
    if isinstance(error, RequestEntityTooLarge):
        message = (
            f"The request is larger than {(request.max_content_length or 0) // MEGABYTE} MB. "
            f"Upload at most {MAX_BYTES // MEGABYTE} MB of counts, or tracks that compress to "
            f"{PAGE.bytes // MEGABYTE} MB."
        )
    return Response(f"{message}\n", error.code, error.get_headers()[1:], mimetype="text/plain")

"""What a Dash app needs before it can face a network."""

import logging

from dash import Dash
from flask import Response

from wormdash.web.server import bodies, compression, media_types, readiness
from wormdash.web.server.patches import request_checks
from wormdash.web.server.settings import Settings

LOG_FORMAT = "%(asctime)s [%(process)d] [%(levelname)s] %(message)s"
LOG_TIME = "[%Y-%m-%d %H:%M:%S %z]"  # with the format, the same as gunicorn's own lines

_POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly, Mantine and MathJax write styles as they run
    "img-src 'self' data: blob:",  # heat maps, and figures on their way to a PNG file
    "font-src 'self' data:",
    "object-src 'none'",
    "base-uri 'self'",
    "form-action 'self'",
    "frame-ancestors 'self'",
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Referrer-Policy": "same-origin",  # a link holds a whole experiment
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}


def host(app: Dash, settings: Settings) -> None:
    """Call this last: the content security policy lists the inline scripts that exist by now."""
    set_up_logging()
    media_types.install()
    bodies.install(app.server)
    request_checks.install(app)
    readiness.install(app.server, settings.url_prefix)
    compression.install(app.server)

    scripts = " ".join(["script-src 'self'", *app.csp_hashes()])
    headers = _HEADERS | {"Content-Security-Policy": "; ".join([*_POLICY, scripts])}

    @app.server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        return response


def set_up_logging() -> None:
    """To standard error, unless the program around us has already said where logs go."""
    logging.basicConfig(format=LOG_FORMAT, datefmt=LOG_TIME)
    logging.getLogger("wormdash").setLevel(logging.INFO)

"""Compress responses, and let browsers keep static files."""

from dash.fingerprint import check_fingerprint
from flask import Flask, Request, Response, request
from flask_compress import Compress

ENCODINGS = ("zstd", "gzip")  # the fastest, and the one that browsers accept without HTTPS
_YEAR = 365 * 86_400  # s


class _Bundles(dict[str, bytes]):
    """Compressed scripts: plotly.js alone takes a tenth of a second. Only files that Dash has
    registered get here, so the size is bounded."""

    def set(self, key: str, value: bytes) -> None:
        if not key.endswith(";"):  # Flask-Compress asks for "encoding;name"
            self[key] = value


def _bundle_name(asked: Request) -> str:
    """Empty for all but scripts. Dash accepts any fingerprint, so it is no part of the name."""
    if asked.endpoint == "plotly_js":
        return asked.endpoint
    parts = asked.view_args or {}
    if "fingerprinted_path" not in parts:
        return ""
    return f"{parts['package_name']}/{check_fingerprint(parts['fingerprinted_path'])[0]}"


def install(server: Flask) -> None:
    server.config.update(
        COMPRESS_ALGORITHM=list(ENCODINGS),
        COMPRESS_ALGORITHM_STREAMING=list(ENCODINGS),
        COMPRESS_LEVEL=3,  # gzip's usual 6 takes three times as long over a view's tracks
        COMPRESS_CACHE_BACKEND=_Bundles,
        COMPRESS_CACHE_KEY=_bundle_name,
    )
    Compress(server)
    server.after_request(_set_lifetime)


def _set_lifetime(response: Response) -> Response:
    # Dash puts an asset's modification time in its address, so a new file has a new address.
    is_asset = (request.endpoint or "").endswith("dash_assets.static")
    if is_asset and "m" in request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"max-age={_YEAR}"
    response.headers.setdefault("Cache-Control", "no-cache")
    return response

"""The Content-Type of each served file, whatever this machine says about its extension."""

import mimetypes

# What Python's own table lacks, or gives differently from one version to the next.
_EXTRA = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".map": "application/json",
    ".webp": "image/webp",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


def install() -> None:
    """Flask and Dash ask `mimetypes`, which trusts the Windows registry and /etc/mime.types. Any
    installer may have put text/plain there, and under `nosniff` browsers then block the file."""
    _, built_in = mimetypes.MimeTypes().types_map  # a new table holds nothing from the machine
    for extension, media_type in (built_in | _EXTRA).items():
        mimetypes.add_type(media_type, extension)

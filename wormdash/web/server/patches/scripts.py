"""Change the scripts in Dash's page: leave out two, and add requests.js.

No page needs the polyfill or the table, and the polyfill costs a first visit 0.2 s. requests.js
must wrap `fetch` before Dash's renderer starts.
"""

import re
import zlib
from importlib.resources import files
from typing import Any

from dash import Dash
from flask import Response

_UNUSED = re.compile(r'<script src="[^"]*/dash/(deps/polyfill|dash_table/)[^"]*"></script>')
_REQUESTS = (files(__package__) / "requests.js").read_bytes()
PATH = f"requests-{zlib.crc32(_REQUESTS):08x}.js"  # a new text has a new address


class PatchedDash(Dash):
    def __init__(self, name: str, *, url_base_pathname: str, **options: Any) -> None:
        super().__init__(name, url_base_pathname=url_base_pathname, **options)
        self.server.add_url_rule(
            url_base_pathname + PATH,
            "requests_js",
            lambda: Response(_REQUESTS, mimetype="text/javascript"),
        )

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        scripts = (
            _UNUSED.sub("", parts["scripts"])
            + f'<script src="{self.config.requests_pathname_prefix}{PATH}"></script>'
        )
        return str(super().interpolate_index(**parts | {"scripts": scripts}))

"""The app factory."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from wormdash.version import __version__
from wormdash.web.callbacks import builder, export, navigate, render
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.work import Work
from wormdash.web.pages import PAGES
from wormdash.web.pages.data import callbacks as data_callbacks
from wormdash.web.server.hosting import host
from wormdash.web.server.patches import plotly_js
from wormdash.web.server.settings import Settings

_HERE = Path(__file__).parent
# A wheel carries the assets inside this package; a checkout has them at its top level.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parents[1] / "assets"

_STORES = {
    "address": "a link that the browser has arrived at",
    "edit": "a change that no field holds, such as a built strain",
    "view": "the last good view",
    "upload": "a lab's file, and the choices about reading it",
    "local": "what a page keeps out of links, such as an upload",
    "problem": "the message about bad input",
    "tick": "asks for the next slice of work",
    "progress": "how far the work is",
    "figures": "the page's figures",
    "scene": "tracks to play",
    "download": "a file to save",
}
_THEME = {
    "fontFamily": "var(--font)",
    "primaryColor": "indigo",
    "primaryShade": 8,
    "respectReducedMotion": True,
}


class _LeanDash(Dash):
    """Leaves out two scripts that no page needs. The polyfill costs a first visit 0.2 s."""

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        unused = r'<script src="[^"]*/dash/(deps/polyfill|dash_table/)[^"]*"></script>'
        return str(
            super().interpolate_index(**parts | {"scripts": re.sub(unused, "", parts["scripts"])})
        )


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    app = _LeanDash(
        __name__,
        title="wormdash",
        update_title=None,
        description="Simulate how C. elegans remembers salt and crawls back to it.",
        assets_folder=str(ASSETS),
        assets_ignore=r"theme\.js",  # it goes in the head, to run before the first paint
        index_string=_index(settings.url_prefix),
        url_base_pathname=settings.url_prefix,
        suppress_callback_exceptions=True,  # pages come and go
        add_log_handler=False,
        shared_storage=None,
    )
    page = html.Div(html.P("Loading…", className="loading"), id="page")
    app.layout = dmc.MantineProvider(
        [*map(dcc.Store, _STORES), page, builder.modal()], theme=_THEME, defaultColorScheme="auto"
    )

    new_work = partial(Work, ResultCache(app.server, settings), settings.threads)
    navigate.register(app)
    render.register(app, new_work)
    export.register(app, new_work)
    builder.register(app)
    data_callbacks.register(app, new_work)
    # The scripts in assets/ react to these stores; `start` supplies the first address.
    app.clientside_callback(
        ClientsideFunction("wormdash", "start"), Output("address", "data"), Input("page", "id")
    )
    for store in ("view", "problem", "progress", "figures", "scene", "download"):
        function = ClientsideFunction("wormdash", store)
        app.clientside_callback(function, Input(store, "data"), prevent_initial_call=True)
    plotly_js.install(app.server, settings.url_prefix)
    host(app, settings)
    return app


def _index(prefix: str) -> str:
    links = (f'<a href="./{path}" data-page="{path}">{p.title}</a>' for path, p in PAGES.items())
    blanks = {
        "prefix": prefix,
        "menu": "".join(links),
        "theme": f"assets/theme.js?m={__version__}",
        "plotly": plotly_js.PATH,
    }
    return re.sub(r"\{(\w+)\}", lambda m: blanks[m[1]], (_HERE / "index.html").read_text("utf-8"))

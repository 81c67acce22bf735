"""The app factory."""

import re
from functools import partial
from pathlib import Path

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, dcc, html

from wormdash.version import __version__
from wormdash.web.callbacks import builder, export, track_upload, update, upload
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.work import Work
from wormdash.web.pages import PAGES
from wormdash.web.server.hosting import host
from wormdash.web.server.patches import plotly_js
from wormdash.web.server.settings import Settings

_HERE = Path(__file__).parent
# A wheel carries the assets inside this package; a checkout has them at its top level.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parents[1] / "assets"

_THEME = {
    "fontFamily": "var(--font)",
    "primaryColor": "indigo",
    "primaryShade": 8,
    "respectReducedMotion": True,
}
_IN_BROWSER = {
    "openPoint": Input({"figure": ALL}, "clickData"),
    "finishExport": Input("exported", "data"),
    "takeDigest": Input("digest", "data"),
    "takeEdits": Input({"upload": ALL}, "value"),
}


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    prefix = settings.url_prefix
    app = Dash(
        __name__,
        title="wormdash",
        update_title=None,
        description="Simulate how C. elegans remembers salt and crawls back to it.",
        assets_folder=str(ASSETS),
        assets_path_ignore=["modules"],  # main.mjs imports them
        assets_ignore=r"theme\.js",  # it goes in the head, to run before the first paint
        index_string=_index(prefix),
        url_base_pathname=prefix,
        suppress_callback_exceptions=True,  # pages come and go
        add_log_handler=False,
        shared_storage=None,
    )
    app.renderer = ""  # assets/main.mjs starts it, once the functions below exist
    parts = [
        dcc.Location("url", refresh=False),
        dcc.Download("download"),
        dcc.Store(
            "trail", "session"
        ),  # how each page was left; like an upload, it outlasts a reload
        *map(dcc.Store, ("view", "browser", "upload", "digest", "exported")),
        *map(dcc.Store, ("again", "wanted", "reread", "build")),  # set by the scripts
        html.Div(html.P("Loading…", className="loading"), id="page"),
        builder.modal(),
    ]
    app.layout = dmc.MantineProvider(parts, theme=_THEME, defaultColorScheme="auto")

    new_work = partial(Work, ResultCache(app.server, settings), settings.threads)
    update.register(app, new_work)
    export.register(app, new_work)
    builder.register(app)
    upload.register(app)
    track_upload.register(app)
    for name, source in _IN_BROWSER.items():
        function = ClientsideFunction("wormdash", name)
        app.clientside_callback(function, source, prevent_initial_call=True)
    plotly_js.install(app.server, prefix)
    host(app, settings)
    return app


def _index(prefix: str) -> str:
    links = (
        f'<a href="{prefix}{path}" data-page="{path}">{p.title}</a>' for path, p in PAGES.items()
    )
    blanks = {"prefix": prefix, "menu": "".join(links), "version": __version__}
    return re.sub(r"\{(\w+)\}", lambda m: blanks[m[1]], (_HERE / "index.html").read_text("utf-8"))

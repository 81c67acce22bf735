"""The app factory."""

import re
from functools import partial
from pathlib import Path

import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, dcc, html

from wormdash.version import __version__
from wormdash.web.callbacks import builder, export, update, upload
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.work import Work
from wormdash.web.pages import PAGES
from wormdash.web.server.hosting import host
from wormdash.web.server.patches import plotly_js
from wormdash.web.server.patches.scripts import PatchedDash
from wormdash.web.server.settings import Settings
from wormdash.web.stores import STORES

_HERE = Path(__file__).parent
# A wheel carries the assets inside this package; a checkout has them at its top level.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parents[1] / "assets"

_THEME = {
    "fontFamily": "var(--font)",
    "primaryColor": "indigo",
    "primaryShade": 8,
    "respectReducedMotion": True,
}


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    app = PatchedDash(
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
        [*map(dcc.Store, STORES), page, builder.modal()], theme=_THEME, defaultColorScheme="auto"
    )

    new_work = partial(Work, ResultCache(app.server, settings), settings.threads)
    update.register(app, new_work)
    export.register(app, new_work)
    builder.register(app)
    upload.register(app)
    # The scripts in assets/ react to these stores; `start` makes the first request.
    app.clientside_callback(ClientsideFunction("wormdash", "start"), Input("page", "id"))
    for store in ("change", "download", "digest"):
        function = ClientsideFunction("wormdash", "on" + store.title())
        app.clientside_callback(function, Input(store, "data"), prevent_initial_call=True)
    plotly_js.install(app.server, settings.url_prefix)
    host(app, settings)
    return app


def _index(prefix: str) -> str:
    links = (
        f'<a href="{prefix}{path}" data-page="{path}">{p.title}</a>' for path, p in PAGES.items()
    )
    blanks = {
        "prefix": prefix,
        "menu": "".join(links),
        "theme": f"{prefix}assets/theme.js?m={__version__}",
        "plotly": prefix + plotly_js.PATH,
    }
    return re.sub(r"\{(\w+)\}", lambda m: blanks[m[1]], (_HERE / "index.html").read_text("utf-8"))

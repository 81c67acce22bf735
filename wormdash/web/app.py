"""The app factory."""

from functools import partial
from pathlib import Path

import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from wormdash.version import __version__
from wormdash.web import builder, export, show, steer
from wormdash.web.cache import ResultCache
from wormdash.web.hosting import host
from wormdash.web.pages import PAGES
from wormdash.web.pages.data import callbacks as data_callbacks
from wormdash.web.settings import Settings
from wormdash.web.work import Work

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
    "scene": "tracks to play",
    "download": "a file to save",
}
_THEME = {
    "fontFamily": "var(--font)",
    "primaryColor": "indigo",
    "primaryShade": 8,
    "respectReducedMotion": True,
}


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    app = Dash(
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
    steer.register(app)
    show.register(app, new_work)
    export.register(app, new_work)
    builder.register(app)
    data_callbacks.register(app, new_work)
    # The scripts in assets/ react to these stores; `start` supplies the first address.
    app.clientside_callback(
        ClientsideFunction("wormdash", "start"), Output("address", "data"), Input("page", "id")
    )
    for store in ("view", "problem", "progress", "scene", "download"):
        function = ClientsideFunction("wormdash", store)
        app.clientside_callback(function, Input(store, "data"), prevent_initial_call=True)
    host(app, settings)
    return app


def _index(prefix: str) -> str:
    menu = "".join(
        f'<a href="./{path}" data-page="{path}">{page.title}</a>' for path, page in PAGES.items()
    )
    text = (_HERE / "index.html").read_text("utf-8").replace("{menu}", menu)
    return text.replace("{prefix}", prefix).replace("{theme}", f"assets/theme.js?m={__version__}")

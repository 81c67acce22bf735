"""An app small enough that each callback's shape is plain to see."""

from dash import ALL, Dash, Input, Output, State, dcc, html

from wormdash.web.server.hosting import host
from wormdash.web.server.patches import plotly_js
from wormdash.web.server.settings import Settings

UPDATE = "/w/_dash-update-component"
GZIP = {"Accept-Encoding": "gzip"}
FIELD = {"id": {"field": "a"}, "property": "value", "value": "x"}
CALL = {
    "output": "out.children",
    "outputs": {"id": "out", "property": "children"},
    "inputs": [[FIELD]],
    "state": [{"id": "note", "property": "value", "value": "y"}],
    "changedPropIds": [],
}


def small_client(tmp_path):
    (tmp_path / "style.css").write_text("p { color: red }\n" * 100)
    app = Dash(__name__, url_base_pathname="/w/", assets_folder=str(tmp_path))
    app.layout = html.Div([dcc.Input(id={"field": "a"}), dcc.Input(id="note"), html.P(id="out")])

    @app.callback(Output("out", "children"), Input({"field": ALL}, "value"), State("note", "value"))
    def echo(fields, note):
        return fields[0] + note

    plotly_js.install(app.server, "/w/")
    host(app, Settings(url_prefix="/w/"))
    return app.server.test_client()

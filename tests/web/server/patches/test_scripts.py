import re

from dash import Dash, html

from wormdash.web.server.patches.scripts import PatchedDash


def scripts_of(kind):
    app = kind(__name__, url_base_pathname="/w/")
    app.layout = html.P()
    client = app.server.test_client()
    return client, re.findall(r'<script src="([^"]*)"', client.get("/w/").text)


def test_two_scripts_go_and_one_comes():
    (_, stock), (client, ours) = scripts_of(Dash), scripts_of(PatchedDash)
    gone = [name for name in stock if name not in ours]
    assert [re.search("polyfill|dash_table", name)[0] for name in gone] == [
        "polyfill",
        "dash_table",
    ]
    (added,) = set(ours) - set(stock)
    assert "window.fetch" in client.get(added).text

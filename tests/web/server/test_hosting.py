"""What `host` adds, on an app small enough that each callback's shape is plain to see."""

import base64
import gzip
import json
import re
import threading

import pytest
from dash import ALL, Dash, Input, Output, State, dcc, html
from flask_compress import flask_compress

from tests.support.processes import wait_for
from wormdash.files.counts.limits import MAX_BYTES
from wormdash.web.server import readiness
from wormdash.web.server.hosting import host
from wormdash.web.server.patches import plotly_js
from wormdash.web.server.patches.request_checks import MOST_REQUEST_BYTES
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


@pytest.fixture
def client(tmp_path):
    (tmp_path / "style.css").write_text("p { color: red }\n" * 100)
    app = Dash(__name__, url_base_pathname="/w/", assets_folder=str(tmp_path))
    app.layout = html.Div([dcc.Input(id={"field": "a"}), dcc.Input(id="note"), html.P(id="out")])

    @app.callback(Output("out", "children"), Input({"field": ALL}, "value"), State("note", "value"))
    def echo(fields, note):
        return fields[0] + note

    plotly_js.install(app.server, "/w/")
    host(app, Settings(url_prefix="/w/"))
    return app.server.test_client()


def test_health_is_not_ready_until_both_kernels_have_run(client, monkeypatch):
    allowed, ran, run = threading.Event(), [], readiness.run

    def held_run(experiment, **options):
        allowed.wait(60)
        run(experiment, **options)
        ran.append(type(experiment).__name__)

    monkeypatch.setattr(readiness, "run", held_run)
    assert [client.get(path).status_code for path in ("/healthz", "/w/healthz")] == [503, 503]
    allowed.set()
    wait_for(lambda: client.get("/healthz").status_code == 200)
    assert ran == ["Assay", "Step"]


def test_a_script_is_compressed_once_whatever_its_fingerprint(client, monkeypatch):
    script = re.search(r'src="([^"]*dash_renderer[^"]*)"', client.get("/w/").text)[1]
    calls, compress = [], flask_compress._compress_data
    monkeypatch.setattr(
        flask_compress, "_compress_data", lambda *a: calls.append(1) or compress(*a)
    )
    for path in (script, script, re.sub(r"m\d+\.", "m1.", script)):
        response = client.get(path, headers=GZIP)
        assert gzip.decompress(response.data) == client.get(script).data
        assert response.cache_control.max_age == 365 * 86_400
    assert len(calls) == 1


def test_plotly_is_not_sent_twice_to_one_browser(client):
    response = client.get(f"/w/{plotly_js.PATH}", headers=GZIP)
    assert (response.content_encoding, response.cache_control.max_age) == ("gzip", 365 * 86_400)


def test_assets_are_kept_by_browsers_and_pages_are_not(client):
    page = client.get("/w/")
    style = client.get(re.search(r'href="([^"]*style.css[^"]*)"', page.text)[1], headers=GZIP)
    assert gzip.decompress(style.data).startswith(b"p {")
    assert (style.cache_control.max_age, style.cache_control.no_cache) == (365 * 86_400, None)
    assert page.cache_control.no_cache


def test_compressed_answers_are_not_mixed_up(client):
    for letter in "ab":
        call = CALL | {"inputs": [[FIELD | {"value": letter * 1000}]]}
        answer = gzip.decompress(client.post(UPDATE, json=call, headers=GZIP).data)
        assert json.loads(answer)["response"]["out"]["children"] == letter * 1000 + "y"


@pytest.mark.parametrize("path", ["/w/", "/elsewhere"])
def test_every_answer_has_the_security_headers(client, path):
    response = client.get(path)
    assert response.content_security_policy.default_src == "'self'"
    assert "unsafe" not in response.content_security_policy.script_src
    assert response.headers["X-Content-Type-Options"] == "nosniff"


def test_the_largest_upload_fits_and_a_larger_request_is_refused(client):
    upload = base64.b64encode(bytes(MAX_BYTES)).decode()
    answer = client.post(UPDATE, json=CALL | {"inputs": [[FIELD | {"value": upload}]]})
    assert answer.json["response"]["out"]["children"] == upload + "y"
    refusal = client.post(UPDATE, json=CALL | {"padding": "x" * MOST_REQUEST_BYTES})
    assert refusal.status_code == 413
    assert "larger than 16 MB" in refusal.text


MALFORMED = [
    *("", "{", "[]", "null", "{}", "[" * 100_000, b"\xff"),
    *(
        json.dumps(CALL | change)
        for change in (
            {"output": "other.children"},
            {"output": ["out.children"]},
            {"outputs": []},
            {"outputs": {"id": "other", "property": "children"}},
            {"inputs": []},
            {"inputs": [FIELD]},
            {"inputs": [[FIELD | {"id": {"other": "a"}}]]},
            {"inputs": [[3]]},
            {"state": None},
            {"state": [CALL["state"]]},
            {"changedPropIds": 3},
            {"streamDownlink": 1},
        )
    ),
]


@pytest.mark.parametrize("body", MALFORMED, ids=range(len(MALFORMED)))
def test_a_malformed_callback_gets_one_line_and_no_traceback(client, caplog, body):
    response = client.post(UPDATE, data=body, content_type="application/json")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert response.text.endswith("Reload the page.\n")
    assert caplog.messages == []


def test_a_compressed_request_is_not_unpacked(client):
    body = gzip.compress(json.dumps(CALL).encode())
    response = client.post(UPDATE, data=body, headers={"Content-Encoding": "gzip"})
    assert response.status_code == 400
    assert "Compressed" in response.text

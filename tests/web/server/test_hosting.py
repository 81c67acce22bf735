"""What `host` adds."""

import gzip
import json
import re
import threading

import pytest
from flask_compress import flask_compress

from tests.support.processes import wait_for
from tests.support.small_app import CALL, FIELD, GZIP, UPDATE, small_client
from wormdash.web.server import readiness
from wormdash.web.server.patches import plotly_js


@pytest.fixture
def client(tmp_path):
    return small_client(tmp_path)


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
    assert response.content_encoding == "gzip"
    again = client.get(
        response.request.path, headers=GZIP | {"If-None-Match": response.headers["ETag"]}
    )
    assert again.status_code == 304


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

"""The route that takes files of tracks: its limits, and taking turns."""

import multiprocessing
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.processes import wait_for
from tests.support.visitor import tracks_body
from wormdash.files.tracks import PAGE
from wormdash.web.app import create_app
from wormdash.web.callbacks import track_upload
from wormdash.web.server.settings import Settings

FILES = {"a.csv": b"t,x,y\n0,1,1\n"}
BODY = tracks_body(FILES, "./behaviour", {})


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = create_app(Settings(cache_dir=tmp_path_factory.mktemp("cache"))).server
    server.test_client().get("/")
    return server


def test_one_upload_is_read_at_a_time_another_waits_and_the_next_is_told(server, monkeypatch):
    read, reading, may_end = track_upload.digest_of, [], threading.Event()
    monkeypatch.setattr(
        track_upload, "digest_of", lambda *a: reading.append(a) or (may_end.wait(60) and read(*a))
    )
    client = server.test_client()
    with ThreadPoolExecutor(2) as pool:
        held = [pool.submit(server.test_client().post, "/_tracks", data=BODY) for _ in range(2)]
        wait_for(lambda: reading and client.get("/_tracks").text == "busy")
        refusal, others = client.post("/_tracks", data=BODY), client.get("/_dash-layout")
        at_once = len(reading)
        may_end.set()
    assert (at_once, others.status_code) == (1, 200)
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "5")
    assert "busy" in refusal.text
    assert [each.result().json["sketch"]["x"] for each in held] == [[1], [1]]
    assert client.get("/_tracks").text == "free"


@pytest.mark.skipif(not hasattr(os, "memfd_create"), reason="only Linux has several workers")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_workers_take_turns_and_a_killed_one_gives_up_its_turn():
    turns, forking = track_upload.Turns(), multiprocessing.get_context("fork")
    began, followed = forking.Event(), threading.Event()

    def read(event, seconds):
        with turns.turn():
            event.set()
            time.sleep(seconds)

    (worker := forking.Process(target=read, args=(began, 60))).start()
    assert began.wait(60)
    threading.Thread(target=read, args=(followed, 0), daemon=True).start()
    too_soon = followed.wait(0.2)
    worker.kill()
    assert (too_soon, followed.wait(60)) == (False, True)


def test_only_this_route_takes_a_large_request(server):
    client, large = server.test_client(), BODY.ljust(20 * 2**20)
    assert client.post("/_tracks", data=large).status_code == 200
    assert client.post("/_dash-update-component", data=large).status_code == 413
    refusal = client.post("/_tracks", data=BODY.ljust(PAGE.bytes + 2**21))
    assert (refusal.status_code, "larger than 101 MB" in refusal.text) == (413, True)


@pytest.mark.parametrize(
    "body",
    [
        *(b"", b"\xff\n", b"[]\n", BODY[:-3], BODY.replace(b'csv", ', b'csv", -')),
        BODY.replace(b'csv", ', b'csv", 9999999999'),
        *(tracks_body(FILES, link, {}) for link in ("./compare", "./behaviour?worms=x", "")),
    ],
    ids=range(9),
)
def test_a_malformed_upload_gets_one_line_and_gives_up_its_place(server, body):
    response = server.test_client().post("/_tracks", data=body)
    assert (response.status_code, response.text.count("\n")) == (400, 1)
    assert server.test_client().get("/_tracks").text == "free"

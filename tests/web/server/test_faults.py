"""Whatever breaks under the server, the page ends with the numbers that Python gives."""

import contextlib
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis
import requests

from tests.support.dashboard import Dashboard
from tests.support.expected import bars_in, bars_of
from tests.support.processes import Redis, Server, free_port, wait_for
from tests.support.visitor import Visitor
from wormdash.web.compute.cache_disk import FILE_NAME

pytestmark = pytest.mark.slow

LINK = "compare?strain=wt,dag-gf&cultivation=25,100&plates=4&duration=120&play=wt@25"


def test_the_page_finishes_a_comparison_after_its_worker_is_killed(browser, tmp_path):
    link, cache = "compare?strain=wt,dag-gf&worms=1000&plates=4", tmp_path / "cache"
    with (
        Server(tmp_path, WORMDASH_WORKERS=1, WORMDASH_THREADS=1) as server,
        browser.new_context(reduced_motion="reduce") as context,
        ThreadPoolExecutor(1) as pool,
    ):

        def kill_while_computing():
            wait_for(lambda: (cache / FILE_NAME).exists() and entries(cache) >= 3)
            (worker,) = server.workers
            worker.kill()
            return entries(cache)

        killing = pool.submit(kill_while_computing)
        dashboard = Dashboard(context.new_page(), server.url).open(link)
        assert dashboard.bars() == bars_of(link)
        assert dashboard.problem.is_hidden()
        assert killing.result() < entries(cache)
        assert "SIGKILL" in server.log
        assert "cache=partial" in server.log  # the dead worker's pieces were used


def entries(folder):
    with contextlib.closing(sqlite3.connect(folder / FILE_NAME)) as database:
        tables = database.execute("SELECT name FROM sqlite_master").fetchall()
        return database.execute("SELECT count(*) FROM entries").fetchone()[0] if tables else 0


@pytest.mark.parametrize(
    "damage",
    [lambda value: value[:-8], lambda value: value[:20] + bytes([value[20] ^ 1]) + value[21:]],
    ids=["truncated", "bit flipped"],
)
def test_damaged_entries_are_computed_again(new_worker, tmp_path, caplog, damage):
    sound = new_worker().view(LINK)
    file = tmp_path / "cache" / FILE_NAME
    with contextlib.closing(sqlite3.connect(file)) as database, database:
        database.create_function("damage", 1, damage)
        database.execute("UPDATE entries SET value = damage(value)")
    assert new_worker().view(LINK) == sound
    assert bars_in(sound) == bars_of(LINK)
    assert caplog.text.count("damaged entries") == 1
    new_worker().view(LINK)
    assert "cache=hit" in caplog.messages[-1]


def test_a_job_of_many_slices_finishes_with_no_cache(new_worker, tmp_path, monkeypatch, caplog):
    for name in ("FIRST_SLICE", "SLICE"):
        monkeypatch.setattr(f"wormdash.web.callbacks.update.{name}", -1)  # one piece a request
    (tmp_path / "file").touch()
    visitor = new_worker(cache_dir=tmp_path / "file" / "cache")
    visitor.arrive(LINK)
    assert [visitor.next_slice() for _ in range(10)] == [False] * 9 + [True]
    assert bars_in(visitor.drawn) == bars_of(LINK)
    assert caplog.text.count("WARNING") == 1


def test_redis_stopped_and_restarted_under_two_workers(tmp_path):
    port = free_port()
    with Redis(tmp_path, port) as store, Server(tmp_path, WORMDASH_REDIS_URL=store.url) as server:
        visitor, client = Visitor(requests, server.url), redis.from_url(store.url)

        def check(seed):
            assert bars_in(visitor.view(f"{LINK}&seed={seed}")) == bars_of(f"{LINK}&seed={seed}")

        check(1)
        assert client.dbsize() == 11  # eight pieces, the tracks, and two pieces' counts over time
        store.stop()
        for seed, paused in enumerate(server.workers, start=2):  # so that each meets the fault
            paused.send_signal(signal.SIGSTOP)
            check(seed)
            paused.send_signal(signal.SIGCONT)
        assert requests.get(f"{server.url}healthz").status_code == 200
        with Redis(tmp_path, port):
            seeds = iter(range(4, 10_000))
            wait_for(lambda: check(next(seeds)) or redis.from_url(store.url).dbsize())
        assert server.log.count("[WARNING] The cache in Redis") == 1
        assert "Traceback" not in server.log

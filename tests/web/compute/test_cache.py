"""A new ResultCache stands for another worker: it has the store, but nothing in memory."""

import contextlib
import os
import pickle
import random
import resource
import shutil
import sqlite3
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import redis
from flask import Flask

from tests.support.processes import Redis, free_port
from wormdash.web.compute import cache
from wormdash.web.compute.cache_disk import FILE_NAME
from wormdash.web.server.settings import Settings

ENTRIES = {f"key{n}": random.Random(n).randbytes(200) for n in range(40)}
KEYS, VALUES = list(ENTRIES), list(ENTRIES.values())


def worker(folder, **settings):
    return cache.ResultCache(Flask(__name__), Settings(cache_dir=folder, **settings))


def filled(results):
    for key, data in ENTRIES.items():
        results.set(key, data)
    return results


@pytest.fixture(autouse=True)
def _retry_at_once(monkeypatch):
    monkeypatch.setattr(cache, "RETRY_SECONDS", 0)


def test_workers_share_entries_while_writing_at_once(tmp_path, caplog):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda item: worker(tmp_path / "new").set(*item), ENTRIES.items()))
    absent = [f"absent{n}" for n in range(1000)]  # more than one query holds
    assert worker(tmp_path / "new").get_many(absent + KEYS) == [None] * 1000 + VALUES
    assert caplog.messages == []


def test_another_engine_version_sees_nothing(tmp_path, monkeypatch):
    filled(worker(tmp_path))
    monkeypatch.setattr(cache, "ENGINE_VERSION", "next")
    assert not any(worker(tmp_path).get_many(KEYS))


def test_the_oldest_entries_make_room_and_other_files_are_left(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    results, chance = filled(worker(tmp_path, cache_mb=2)), random.Random(1)
    for n in range(60):
        results.set(f"large{n}", chance.randbytes(chance.choice([100, 5_000, 400_000])))
        assert (tmp_path / FILE_NAME).stat().st_size <= 2_000_000
    assert [bool(data) for data in worker(tmp_path).get_many(["key0", "large59"])] == [False, True]
    worker(tmp_path, cache_mb=1).set("under a lower limit", b"x")
    assert (tmp_path / FILE_NAME).stat().st_size <= 1_000_000
    assert {file.name for file in tmp_path.iterdir()} == {FILE_NAME, "thesis.txt"}


@pytest.mark.parametrize(
    "damage",
    [
        lambda value, other: value[:-1],
        lambda value, other: b"",
        lambda value, other: value[:99] + bytes([value[99] ^ 4]) + value[100:],
        lambda value, other: other,
        lambda value, other: 12,
    ],
    ids=["truncated", "emptied", "bit flipped", "swapped", "not bytes"],
)
def test_a_damaged_entry_is_a_miss_until_it_is_set_again(tmp_path, caplog, damage):
    filled(worker(tmp_path))
    with contextlib.closing(sqlite3.connect(tmp_path / FILE_NAME)) as database, database:
        (first,), (second,) = database.execute("SELECT value FROM entries ORDER BY rowid LIMIT 2")
        database.execute("UPDATE entries SET value = ? WHERE rowid = 1", [damage(first, second)])
    results = worker(tmp_path)
    assert results.get_many(KEYS) == results.get_many(KEYS) == [None, *VALUES[1:]]
    assert ["damaged" in message for message in caplog.messages] == [True]
    results.set(KEYS[0], VALUES[0])
    assert worker(tmp_path).get_many(KEYS) == VALUES


@pytest.mark.slow
def test_a_file_damaged_anywhere_gives_no_wrong_data_and_mends(tmp_path):
    filled(worker(tmp_path))
    sound, chance = (tmp_path / FILE_NAME).read_bytes(), random.Random(1)
    spoiled = [sound[:length] for length in (0, 10, 4096, len(sound) - 100)]
    for place in [*range(0, 110, 2), *chance.sample(range(len(sound)), 40)]:
        flipped = sound[place] ^ 1 << chance.randrange(8)
        spoiled.append(sound[:place] + bytes([flipped]) + sound[place + 1 :])
    for content in spoiled:
        (tmp_path / FILE_NAME).write_bytes(content)
        found = worker(tmp_path).get_many(KEYS)
        assert all(data in (None, right) for data, right in zip(found, VALUES, strict=True))
        for _ in range(2):  # the first write may be the one that meets the damage
            worker(tmp_path).set("after", b"data")
        assert worker(tmp_path).get_many(["after"]) == [b"data"]


def test_the_folder_may_be_deleted_under_a_running_server(tmp_path):
    results = filled(worker(tmp_path / "cache"))
    shutil.rmtree(tmp_path / "cache")
    results.set("after", b"data")
    assert worker(tmp_path / "cache").get_many(["after", "key0"]) == [b"data", None]


@contextlib.contextmanager
def read_only(folder):
    (folder / FILE_NAME).chmod(0o444)
    folder.chmod(0o555)
    user = os.geteuid()
    os.seteuid(user or 65534)  # root may write anywhere
    try:
        yield
    finally:
        os.seteuid(user)
        folder.chmod(0o755)
        (folder / FILE_NAME).chmod(0o644)


@contextlib.contextmanager
def full(folder):
    """No file may grow past the cache's present size."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, ((folder / FILE_NAME).stat().st_size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("fault", [read_only, full])
def test_an_unwritable_cache_is_still_read_and_is_logged_once(fault, caplog):
    with tempfile.TemporaryDirectory() as name:  # only its owner may enter tmp_path
        folder, large = Path(name), bytes(100_000)
        filled(worker(folder))
        results = worker(folder)
        with fault(folder):
            for key in "abc":
                results.set(key, large)
            assert results.get_many([*KEYS, *"abc"]) == [*VALUES, large, large, large]
        results.set("d", large)
        assert worker(folder).get_many("abcd") == [None, None, None, large]
    assert ["cannot be written" in message for message in caplog.messages] == [True]


def test_memory_is_bounded_without_a_store(tmp_path):
    (tmp_path / "file").touch()
    results, keys = worker(tmp_path / "file"), [str(n) for n in range(40)]
    for key in keys:
        results.set(key, bytes(2_000_000))
    kept = results.get_many(keys)
    assert kept[-1] is not None
    assert sum(len(data) for data in kept if data) <= cache.MEMORY_BYTES


def test_redis_may_stop_and_come_back(tmp_path, caplog):
    port = free_port()
    with Redis(tmp_path, port) as server:
        results = filled(worker(tmp_path, redis_url=server.url))
        assert worker(tmp_path, redis_url=server.url).get_many(KEYS) == VALUES
        server.stop()
    results.set("during", b"1")
    assert results.get_many(["during", "absent"]) == [b"1", None]
    with Redis(tmp_path, port) as server:
        results.set("after", b"2")
        assert worker(tmp_path, redis_url=server.url).get_many(["after"]) == [b"2"]
    assert ["Redis cannot be" in message for message in caplog.messages] == [True]


def test_redis_entries_expire_and_are_never_unpickled(tmp_path):
    class MakesFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    with Redis(tmp_path, free_port()) as server, redis.from_url(server.url) as client:
        worker(tmp_path, redis_url=server.url).set("key", b"data")
        (name,) = client.keys()
        assert client.ttl(name) > 0
        assert client.get(name).endswith(b"data")
        client.set(name, b"!" + pickle.dumps(MakesFolder()))  # as Flask-Caching would store it
        assert worker(tmp_path, redis_url=server.url).get_many(["key"]) == [None]
    assert not (tmp_path / "unpickled").exists()

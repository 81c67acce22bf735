"""Slices of work: what makes sharing fair, and what the log says about them."""

import os
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from flask import Flask

import wormdash as wd
from wormdash.web.compute import work
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.work import Work
from wormdash.web.server.settings import Settings

ASSAY = wd.Assay(worms=320, plates=5, duration=20)  # five pieces


@pytest.fixture
def cache(tmp_path):
    return ResultCache(Flask(__name__), Settings(cache_dir=tmp_path))


@pytest.mark.parametrize("threads", [1, 4])
def test_a_request_out_of_time_computes_one_piece_and_the_next_goes_on(cache, threads):
    requests = [Work(cache, threads, seconds=-1) for _ in range(5)]
    *early, last = (request.results([ASSAY])[0] for request in requests)
    assert [(r.cached, r.computed) for r in requests] == [(n, 1) for n in range(5)]
    assert early == [None] * 4
    np.testing.assert_array_equal(last.tallies, wd.run(ASSAY).tallies)


def test_a_class_that_opens_one_link_computes_it_once(cache):
    together = threading.Barrier(8)

    def visit(_):
        request = Work(cache, threads=2, seconds=600)
        together.wait()
        (result,) = request.results([ASSAY])
        return request.computed, request.done, result.tallies.tolist()

    with ThreadPoolExecutor(8) as pool:
        computed, done, tallies = zip(*pool.map(visit, range(8)), strict=True)
    assert (sum(computed), set(done)) == (5, {5})
    assert tallies == (wd.run(ASSAY).tallies.tolist(),) * 8


def test_a_small_job_finishes_while_a_large_one_is_computing(cache, monkeypatch):
    large, tally = ASSAY.replace(seed=2), work.tally
    begun, small_is_done = threading.Event(), threading.Event()

    def stalled_if_large(piece):
        if piece.assay == large:
            begun.set()
            assert small_is_done.wait(60)
        return tally(piece)

    monkeypatch.setattr(work, "tally", stalled_if_large)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(Work(cache, 2, seconds=600).results, [large])
        begun.wait(60)
        assert Work(cache, 2, seconds=600).results([ASSAY]) != [None]
        small_is_done.set()
        assert running.result() != [None]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives each thread a priority")
@pytest.mark.parametrize("threads", [1, 2])
def test_computing_threads_give_way_and_the_request_keeps_its_priority(cache, monkeypatch, threads):
    usual, seen, tally = os.nice(0), set(), work.tally
    monkeypatch.setattr(work, "tally", lambda piece: seen.add(os.nice(0)) or tally(piece))
    Work(cache, threads, seconds=600).results([ASSAY])
    assert seen == {usual if threads == 1 else min(usual + 7, 19)}
    assert os.nice(0) == usual


def test_each_computation_logs_one_line_with_its_time_and_cache_outcome(new_worker, caplog):
    visitor = new_worker()
    for cultivation in ("25", "25", "25,50"):
        visitor.view(f"compare?strain=wt&cultivation={cultivation}&worms=5&duration=5")
    lines = [re.match(r"page=compare ms=\d+ cache=(\w+) ", line) for line in caplog.messages]
    assert [line[1] for line in lines] == ["miss", "hit", "partial"]

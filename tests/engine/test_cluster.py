"""What a run says when its Dask cluster is not as it should be."""

import logging
import sys

import pytest
from distributed import Client, LocalCluster

import wormdash as wd
from tests.support.paths import ROOT
from tests.support.processes import Process, free_port

pytestmark = pytest.mark.slow

ASSAY = wd.Assay(worms=2, plates=1, duration=1)
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def client():
    """A scheduler in this process, with no workers yet."""
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, processes=False, **options) as cluster, Client(cluster) as made:
        yield made


def worker(client, folder, change):
    """A worker process whose wormdash was changed by a line of Python."""
    code = f"import sys, wormdash.version as v; {change}; from dask.__main__ import main; main()"
    flags = ["worker", client.scheduler.address, "--nthreads", 1, "--no-nanny", *LOCAL]
    return Process([sys.executable, "-c", code, *flags, "--local-directory", folder], folder, ROOT)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("v.ENGINE_VERSION = '0'", "has engine version 0 and this run has"),
        ("sys.modules[v.__name__] = None", "has no wormdash"),
        ("sys.modules['wormdash.engine'] = None", "could not do the work"),
    ],
)
def test_a_worker_with_another_wormdash_is_refused(client, tmp_path, change, words):
    with worker(client, tmp_path, change) as process:
        process.wait_for(client.nthreads)
        with pytest.raises(wd.InputError, match=f"{words}.*Install the same wormdash"):
            wd.run(ASSAY, client=client)


def test_a_run_says_that_it_waits_and_checks_a_worker_that_comes_late(client, tmp_path):
    started = []

    class StartOnNotice(logging.Handler):
        def emit(self, record):
            assert f"dask worker {client.scheduler.address}" in record.getMessage()
            started.append(worker(client, tmp_path, "v.__version__ = '0.1'"))

    log, handler = logging.getLogger("wormdash.engine.cluster"), StartOnNotice()
    log.addHandler(handler)
    try:
        with pytest.raises(wd.InputError, match=r"has wormdash version 0\.1 and this run has"):
            wd.run(ASSAY, client=client)
    finally:
        log.removeHandler(handler)
        for process in started:
            process.__exit__()
    assert len(started) == 1


def test_a_scheduler_that_dies_is_explained(tmp_path):
    port = free_port()
    scheduler = [sys.executable, "-m", "dask", "scheduler", "--port", port, *LOCAL]
    line = [sys.executable, "-m", "wormdash", "assay", "--scheduler", f"tcp://127.0.0.1:{port}"]
    (tmp_path / "run").mkdir()
    with Process(scheduler, tmp_path) as dask:
        dask.wait_for_port(port)
        with Process(line, tmp_path / "run", ROOT) as run:
            run.wait_for(lambda: "no workers" in run.log)
            dask.popen.kill()
            assert run.popen.wait(120) == 2
    assert f"Error: The Dask scheduler at tcp://127.0.0.1:{port} was lost" in run.log
    assert "Traceback" not in run.log

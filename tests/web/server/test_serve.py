"""The ways to start the server, and to stop it."""

import os
import re
import signal
import socket
import subprocess
import sys

import psutil
import pytest
import requests

from tests.support.expected import bars_in, bars_of
from tests.support.paths import ROOT
from tests.support.processes import Process, Server
from tests.support.visitor import Visitor
from wormdash.files.links import LONGEST

pytestmark = pytest.mark.slow

LINK = "compare?strain=wt&worms=20&duration=60"
AS_ON_WINDOWS = "sys.modules['gunicorn'] = None; del signal.SIGHUP"
AS_ON_MACOS = "platform.system = lambda: 'Darwin'"


def wormdash_after(code):
    """The command, in a Python that has first run `code`."""
    start = "runpy.run_module('wormdash', run_name='__main__')"
    return [sys.executable, "-c", f"import platform, runpy, signal, sys; {code}; {start}"]


def test_serve_is_gunicorn_on_loopback_and_sigterm_ends_it_cleanly(tmp_path):
    with Server(tmp_path, HOME=tmp_path, DASH_DEBUG="true") as server:
        health = requests.get(f"{server.url}healthz")
        assert (health.status_code, health.headers["Server"]) == (200, "gunicorn")
        assert server.log.index("compiles") < server.log.index("Open http")
        sockets = psutil.Process(server.popen.pid).net_connections()
        assert [each.laddr.ip for each in sockets] == ["127.0.0.1"]
        page = requests.get(f"{server.url}compare?{'x' * LONGEST}")
        assert page.status_code == 200
        assert '"ui":false' in page.text  # Dash's debug tools
        assert bars_in(Visitor(requests, server.url).view(LINK)) == bars_of(LINK)

        workers = server.wait_for(lambda: len(server.workers) == 2 and server.workers)
        assert server.stop() == 0
        assert not any(worker.is_running() for worker in workers)
        assert not re.search("Traceback|WARNING|ERROR", server.log)


@pytest.mark.parametrize("imitation", [AS_ON_WINDOWS, AS_ON_MACOS], ids=["Windows", "macOS"])
def test_waitress_serves_where_gunicorn_cannot(tmp_path, imitation):
    with Server(tmp_path, wormdash_after(imitation)) as server:
        health = requests.get(f"{server.url}healthz")
        assert (health.status_code, health.headers["Server"]) == (200, "waitress")
        assert bars_in(Visitor(requests, server.url).view(LINK)) == bars_of(LINK)
        assert server.stop() == 0


def test_closing_the_terminal_stops_the_server_and_frees_its_port(tmp_path):
    command = wormdash_after("signal.signal(signal.SIGHUP, signal.SIG_DFL)")
    with Server(tmp_path, command, WORMDASH_WORKERS=1) as server:
        url = server.url
        requests.get(f"{url}healthz").raise_for_status()
        os.killpg(server.popen.pid, signal.SIGHUP)  # as the shell does to each of its jobs
        assert server.popen.wait(60) == 0
        with pytest.raises(requests.ConnectionError):
            requests.get(f"{url}healthz")
        assert not re.search("Traceback|WARNING|ERROR", server.log)


def test_under_nohup_it_stays(tmp_path):
    with Server(tmp_path, wormdash_after("signal.signal(signal.SIGHUP, signal.SIG_IGN)")) as server:
        requests.get(f"{server.url}healthz").raise_for_status()
        os.killpg(server.popen.pid, signal.SIGHUP)
        # Signals are handled in turn, so one more worker shows that the first was passed over.
        server.popen.send_signal(signal.SIGTTIN)
        server.wait_for(lambda: len(server.workers) == 3)
        assert requests.get(f"{server.url}healthz").status_code == 200


def test_plain_gunicorn_finds_the_configuration_and_is_ready_at_its_first_answer(tmp_path):
    command = [sys.executable, "-m", "gunicorn", "-b", "127.0.0.1:0", "app:server"]
    with Process(
        command, tmp_path, ROOT, WORMDASH_CACHE_DIR=tmp_path, WORMDASH_WORKERS=3
    ) as server:
        url = server.wait_for(lambda: re.search(r"Listening at: (\S+)", server.log))[1]
        assert requests.get(f"{url}/healthz").status_code == 200
        server.wait_for(lambda: server.log.count("Booting worker") == 3)
        assert "Using worker: gthread" in server.log
        assert server.log.count("Prepared in") == 1
        server.popen.send_signal(signal.SIGINT)
        assert server.popen.wait(60) == 0


@pytest.mark.parametrize(
    ("flags", "variables", "words"),
    [
        ([], {}, "is in use"),
        (["--host", "ü" * 70], {}, "not an address of this machine"),
        ([], {"WORMDASH_WORKERS": "many"}, "WORMDASH_WORKERS must be"),
    ],
)
def test_a_start_that_cannot_work_is_explained_in_one_line(flags, variables, words):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = str(other.getsockname()[1])
        command = [sys.executable, "-m", "wormdash", "serve", "--port", port, *flags]
        ended = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=120)
    (line,) = ended.stderr.splitlines()
    assert ended.returncode == 2
    assert words in line

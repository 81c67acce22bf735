"""Real servers for tests, on loopback ports, stopped again by whoever started them."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest


def program(name):
    """The path of a program that a laptop may lack, but CI may not."""
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=120):
    """The first true value of `condition`. The time only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


class Process:
    def __init__(self, command, folder, cwd=None, **environment):
        clean = {k: v for k, v in os.environ.items() if not k.startswith("WORMDASH_")}
        self._log = Path(folder) / f"{Path(command[0]).name}.log"
        with self._log.open("w") as log:
            self.popen = subprocess.Popen(
                list(map(str, command)),
                cwd=cwd or folder,
                env=clean | {name: str(value) for name, value in environment.items()},
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def log(self):
        return self._log.read_text()

    def wait_for(self, condition):
        def check():
            assert self.popen.poll() is None, self.log
            return condition()

        return wait_for(check)

    def wait_for_port(self, port):
        def answers():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        self.wait_for(answers)

    def stop(self):
        self.popen.terminate()
        return self.popen.wait(60)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.popen.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()


class Server(Process):
    """`wormdash serve` on a free port, with its cache in `folder`."""

    def __init__(self, folder, command=(sys.executable, "-m", "wormdash"), **environment):
        defaults = {"WORMDASH_CACHE_DIR": Path(folder) / "cache", "WORMDASH_WORKERS": 2}
        super().__init__([*command, "serve", "--port", 0], folder, **defaults | environment)

    @property
    def url(self):
        return self.wait_for(lambda: re.search(r"Open (http://\S+)", self.log))[1]

    @property
    def workers(self):
        return psutil.Process(self.popen.pid).children()


class Redis(Process):
    def __init__(self, folder, port):
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
        super().__init__(command, folder)
        self.url = f"redis://127.0.0.1:{port}/0"
        self.wait_for_port(port)

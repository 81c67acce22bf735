"""The last release, unpacked from git, so that a benchmark can run it beside this checkout."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from tests.support.paths import ROOT

COMMIT = "1dcdfa6"
_TIMER = """
import sys, time, wormdash as wd
for line in sys.stdin:
    start = time.process_time()
    exec(line)
    print(time.process_time() - start, flush=True)
"""


@contextlib.contextmanager
def released(commit: str = COMMIT) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


@contextlib.contextmanager
def timer(checkout: Path) -> Iterator[Callable[[str], float]]:
    """Runs a line of Python in a lasting process on that checkout, and gives its processor time."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", _TIMER], cwd=checkout, **pipes) as process:

        def seconds(line: str) -> float:
            print(line, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds

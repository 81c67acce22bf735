"""Set up .venv, then run or check wormdash. It needs only Python; the Makefile calls it too.

    python make.py run [--port 8050]    start the dashboard
    python make.py test [pytest flags]  run the tests
    python make.py quick [pytest flags] run those that need no browser, no server and little time
    python make.py lint                 check style, types and imports
    python make.py browser              find or fetch a Chromium for the tests
    python make.py pins [--upgrade]     rewrite requirements*.txt; needs uv

Variables: VENV is the environment's folder, INSTALL=no uses it as it is, JOBS is the number of
test processes, and UV is the path of uv.
"""

# An old Python must get far enough to be told that it is too old.
from __future__ import annotations

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent
VENV = ROOT / (os.environ.get("VENV") or ".venv")
WINDOWS = platform.system() == "Windows"
PROGRAMS = VENV / ("Scripts" if WINDOWS else "bin")
PYTHON = PROGRAMS / ("python.exe" if WINDOWS else "python")

# The first and last Python 3 for which every pin has a wheel. numba sets the exceptions.
USUAL_MINORS = (11, 15)
MINORS = {("Darwin", "x86_64"): (11, 13), ("Windows", "ARM64"): (12, 14)}


def refuse(message: str) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(2)


def call(*command: object) -> int:
    try:
        return subprocess.call([str(word) for word in command])
    except OSError as error:
        refuse(f"{command[0]} cannot be run ({error.strerror}). Install it, or check its path.")


def must(*command: object) -> None:
    status = call(*command)
    if status:
        sys.exit(status)


def become(*command: object) -> NoReturn:
    """Hand over to the command, so that signals reach it and nothing outlives it."""
    words = [str(word) for word in command]
    if not WINDOWS:
        os.execv(words[0], words)
    # Windows cannot replace a process. Its console gives Ctrl-C to both, so only one need act.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(call(*words))


def check_python() -> None:
    first, last = MINORS.get((platform.system(), platform.machine()), USUAL_MINORS)
    if not (3, first) <= sys.version_info[:2] <= (3, last):
        other = "py -3.13 make.py run" if WINDOWS else "python3.13 make.py run"
        refuse(
            f"On this machine wormdash needs Python 3.{first} to 3.{last}, and this is "
            f"{sys.version_info[0]}.{sys.version_info[1]}. Install 3.13, then: {other}"
        )
    if sys.maxsize < 2**32:
        refuse("This Python is 32-bit, and numba needs 64. Install a 64-bit Python 3.13.")


def set_up(requirements: str) -> None:
    """Make the environment and install the pins, unless these very pins are in it."""
    if os.environ.get("INSTALL") == "no":
        if not PYTHON.exists():
            refuse(f"{VENV} holds no environment. Set VENV to one, or leave out INSTALL=no.")
        return
    # pip comes last, so an environment without it was interrupted.
    if not (PYTHON.exists() and any(PROGRAMS.glob("pip*"))):
        check_python()
        for stale in VENV.glob(".has-*"):
            stale.unlink()
        if call(sys.executable, "-m", "venv", VENV):
            refuse(f"{VENV} could not be made. On Debian or Ubuntu: apt-get install python3-venv")
    # The install points at this folder, so a checkout that has moved needs a new one.
    sources = [(ROOT / name).read_bytes() for name in (f"{requirements}.txt", "pyproject.toml")]
    digest = hashlib.sha256(b"".join([bytes(ROOT), *sources])).hexdigest()
    stamp = VENV / f".has-{requirements}"
    if stamp.exists() and stamp.read_text() == digest:
        return
    install = (PYTHON, "-m", "pip", "install")
    # Without a wheel, pip would spend minutes on compiling LLVM bindings, and then fail.
    if call(*install, "--only-binary", ":all:", "-r", f"{requirements}.txt") or call(
        *install, "--no-deps", "-e", "."
    ):
        refuse(
            "The packages could not be installed; pip says why above. Check the network. If a "
            f"version was not found, delete {VENV} and use Python 3.13, or: docker compose up"
        )
    stamp.write_text(digest)


def run(*flags: str) -> None:
    set_up("requirements")
    become(PYTHON, "-m", "wormdash", "serve", *flags)


def test(*flags: str) -> None:
    browser()
    jobs = os.environ.get("JOBS") or "3"  # even on two cores: many tests wait for a server
    become(PYTHON, "-m", "pytest", "-n", jobs, "--dist", "loadfile", *flags)


def quick(*flags: str) -> None:
    set_up("requirements-dev")
    jobs = os.environ.get("JOBS") or "2"
    become(PYTHON, "-m", "pytest", "-n", jobs, "--dist", "loadfile", "-m", "not slow", *flags)


def lint(*_: str) -> None:
    set_up("requirements-dev")
    must(PYTHON, "-m", "ruff", "check", ".")
    must(PYTHON, "-m", "ruff", "format", "--check", ".")
    must(PYTHON, "-m", "mypy")
    must(PROGRAMS / "lint-imports")


def browser(*_: str) -> None:
    """The tests prefer a Chromium on PATH, and otherwise use Playwright's own."""
    set_up("requirements-dev")
    if any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        return
    if call(PYTHON, "-m", "playwright", "install", "chromium"):
        print(
            "No Chromium, so browser tests will be skipped. Debian: apt-get install chromium",
            file=sys.stderr,
        )


def pins(*flags: str) -> None:
    """Existing pins are kept unless --upgrade is given."""
    compile_ = [os.environ.get("UV") or "uv", "pip", "compile", "pyproject.toml", "--quiet"]
    compile_ += ["--universal", "--python-version", f"3.{USUAL_MINORS[0]}", "--no-annotate"]
    compile_ += ["--custom-compile-command", "make pins", *flags]
    must(*compile_, "--all-extras", "-o", "requirements-dev.txt")
    must(*compile_, "--constraint", "requirements-dev.txt", "-o", "requirements.txt")


def main(name: str = "", *flags: str) -> None:
    tasks = {task.__name__: task for task in (run, test, quick, lint, browser, pins)}
    if name in ("-h", "--help"):
        print(__doc__)
    elif name in tasks:
        os.chdir(ROOT)
        tasks[name](*flags)
    else:
        refuse(f"Name one of {', '.join(tasks)}, as in: python make.py run")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)

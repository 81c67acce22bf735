"""The two ways in: `import wormdash`, and the command with its Ctrl-C."""

import ast
import importlib
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import wormdash as wd
from tests.support.paths import ROOT

# Ctrl-C arrives just as a module is first imported, or as Python exits.
INTERRUPTED = """
import atexit, runpy, signal, sys
signal.signal(signal.SIGINT, signal.{disposition})
interrupt = lambda: signal.raise_signal(signal.SIGINT)
atexit.register(lambda: {moment!r} == "exit" and interrupt())
sys.addaudithook(lambda event, about: event == "import" and about[0] == {moment!r} and interrupt())
runpy.run_module("wormdash", run_name="__main__")
"""


def interrupted(moment, line, disposition="default_int_handler"):
    code = INTERRUPTED.format(moment=moment, disposition=disposition)
    command = [sys.executable, "-c", code, *line.split()]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    ("moment", "line"),
    [("click", "step"), ("numpy", "assay"), ("numba", "sweep"), ("exit", "--version")],
)
@pytest.mark.slow
def test_ctrl_c_ends_a_command_quietly_at_any_moment(moment, line):
    ended = interrupted(moment, line)
    assert (ended.returncode, ended.stderr) == (-signal.SIGINT, "")


def test_a_background_job_still_ignores_ctrl_c():
    assert wd.__version__ in interrupted("click", "--version", "SIG_IGN").stdout


def test_type_checkers_and_python_see_the_same_public_names():
    tree = ast.parse(Path(wd.__file__).read_text("utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    typed = {alias.asname: node.module for node in imports for alias in node.names}
    assert set(typed) == set(wd.__all__) <= set(dir(wd))
    for name, module in typed.items():
        assert getattr(wd, name) is getattr(importlib.import_module(module), name)
    assert not hasattr(wd, "Asay")

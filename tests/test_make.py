"""make.py and the pins, on imitations of other machines. Nothing is really installed."""

import os
import platform
import runpy
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.support.paths import ROOT


class Machine:
    """A copy of the script, whose commands are noted instead of run."""

    def __init__(self, folder, patch):
        self.folder, self.commands, self.failing, self._patch = folder, [], None, patch
        for name in ("make.py", "pyproject.toml", "requirements.txt", "requirements-dev.txt"):
            shutil.copy(ROOT / name, folder)
        for name in ("VENV", "INSTALL", "JOBS"):
            patch.delenv(name, raising=False)
        patch.chdir(folder)
        patch.setattr(subprocess, "call", self._call)
        patch.setattr(os, "execv", lambda _, words: sys.exit(self._call(words)))
        patch.setattr(signal, "signal", lambda *_: None)
        self.be("Linux", "x86_64", 13)

    def be(self, system, processor, minor):
        self._version = (3, minor, 0)
        self._patch.setattr(platform, "system", lambda: system)
        self._patch.setattr(platform, "machine", lambda: processor)

    def _call(self, words):
        self.commands.append(words)
        if words[1:3] == ["-m", "venv"]:
            windows = platform.system() == "Windows"
            programs = Path(words[3]) / ("Scripts" if windows else "bin")
            programs.mkdir(parents=True, exist_ok=True)
            for name in ("python", "pip"):
                (programs / (name + ".exe" * windows)).touch()
        return int(self.failing in words)

    def make(self, line):
        self.commands.clear()
        main = runpy.run_path(str(self.folder / "make.py"))["main"]
        with self._patch.context() as patch:
            patch.setattr(sys, "version_info", self._version)
            try:
                main(*line.split())
            except SystemExit as end:
                return end.code


@pytest.fixture
def machine(tmp_path, monkeypatch):
    return Machine(tmp_path.resolve(), monkeypatch)


@pytest.mark.parametrize(
    ("system", "processor", "python"),
    [("Windows", "AMD64", "Scripts/python.exe"), ("Darwin", "x86_64", "bin/python")],
)
@pytest.mark.parametrize(
    ("line", "pins", "last"),
    [
        ("run --port 0", "requirements.txt", "wormdash serve --port 0"),
        ("test -x", "requirements-dev.txt", "pytest -n 3 --dist loadfile -x"),
    ],
)
def test_it_sets_up_and_starts(machine, system, processor, python, line, pins, last):
    machine.be(system, processor, 13)
    assert machine.make(line) == 0
    _, *inside = machine.commands
    assert {words[0] for words in inside} == {str(machine.folder / ".venv" / python)}
    assert (inside[0][-1], inside[-1][2:]) == (pins, last.split())


def test_it_installs_again_only_after_a_failure_or_new_pins(machine, capsys):
    machine.failing = "pip"
    assert machine.make("run") == 2
    assert "docker compose up" in capsys.readouterr().err
    machine.failing = None
    assert (machine.make("run"), len(machine.commands)) == (0, 3)
    assert (machine.make("run"), len(machine.commands)) == (0, 1)
    (machine.folder / "requirements.txt").write_text("numba\n")
    assert (machine.make("run"), len(machine.commands)) == (0, 3)


@pytest.mark.parametrize(
    ("where", "words"),
    [
        (("Linux", "x86_64", 10), "3.11 to 3.15, and this is 3.10"),
        (("Linux", "x86_64", 16), "python3.13 make.py run"),
        (("Darwin", "x86_64", 14), "3.11 to 3.13"),
        (("Windows", "ARM64", 11), "py -3.13 make.py run"),
    ],
)
def test_a_python_without_wheels_is_told_what_to_do(machine, capsys, where, words):
    machine.be(*where)
    assert (machine.make("run"), machine.commands) == (2, [])
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
@pytest.mark.parametrize(
    ("system", "processor", "python", "package", "with_wheels"),
    [
        ("darwin", "x86_64", "3.13", "numba", "<0.63"),
        ("darwin", "arm64", "3.13", "numba", ">=0.68"),
        ("linux", "x86_64", "3.15", "numpy", ">=2.5"),
        ("win32", "AMD64", "3.15", "scipy", ">=1.18"),
    ],
)
def test_each_platform_gets_a_pin_built_for_it(
    file, system, processor, python, package, with_wheels
):
    where = {"sys_platform": system, "platform_machine": processor}
    where |= {"python_version": python, "python_full_version": f"{python}.0"}
    lines = (ROOT / file).read_text().splitlines()
    pins = [Requirement(line) for line in lines if line.startswith(f"{package}==")]
    ((pin,),) = [p.specifier for p in pins if not p.marker or p.marker.evaluate(where)]
    assert pin.version in Requirement(package + with_wheels).specifier

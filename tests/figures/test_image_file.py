"""Which browser draws --figure, and what is said when it cannot."""

import shutil
import subprocess
import sys

import pytest

from tests.support.paths import ROOT

pytestmark = pytest.mark.slow

STEP = "step --duration 1 --figure"


def test_the_chosen_browser_is_used_and_its_failure_is_one_line(tmp_path, monkeypatch):
    browser = tmp_path / "browser"
    browser.write_text(f"#!/bin/sh\ntouch '{tmp_path}/started'\nexit 1\n")
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER_PATH", str(browser))
    command = [sys.executable, "-m", "wormdash", *STEP.split(), tmp_path / "step.svg"]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (tmp_path / "started").exists()
    (line,) = ended.stderr.splitlines()
    assert ended.returncode == 2
    assert f"{browser} could not draw" in line
    assert not (tmp_path / "step.svg").exists()


def test_a_browser_path_that_leads_nowhere_is_refused_before_the_run(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "nothing"))
    refused = cli(STEP, tmp_path / "step.svg", code=2)
    assert ("BROWSER_PATH is" in refused.stderr, refused.stdout) == (True, "")


def test_having_no_browser_is_said_before_the_run(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("BROWSER_PATH", raising=False)
    monkeypatch.setattr(shutil, "which", lambda _: None)
    monkeypatch.setattr("choreographer.browsers.chromium.Chromium.find_browser", lambda **_: None)
    refused = cli(STEP, tmp_path / "step.svg", code=2)
    assert ("needs Chrome" in refused.stderr, refused.stdout) == (True, "")

"""Installed away from the checkout, `wormdash serve` gives the same styled page."""

import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import requests

from tests.dashboard import Dashboard
from tests.server.processes import ROOT, Server, program
from tests.server.visitor import Visitor

LINK = "?worms=20&plates=2&duration=120"
STYLES = """() => ["body", ".top", ".workbench", ".controls", ".card", ".playback"].map(name => {
    const style = getComputedStyle(document.querySelector(name));
    return Object.fromEntries([...style].map(key => [key, style.getPropertyValue(key)]));
})"""


def run(*command, folder=None):
    ended = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def wheel(folder):
    """By way of the source archive, as `python -m build` goes by default."""
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository with the files that a commit made now would hold."""
    git, clone = program("git"), folder / "repository"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "__pycache__", "venv"))
    shutil.copy(ROOT / ".gitignore", clone)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]):
        run(git, *step, folder=clone)
    return f"git+{clone.as_uri()}"


def model_page(address):
    """Its text comes from a file that the package must carry."""
    visitor = Visitor(requests, address)
    visitor.arrive("model")
    return visitor.get("page", "children")


def look(browser, server):
    with browser.new_context(reduced_motion="reduce") as context:
        dashboard = Dashboard(context.new_page(), server.url).open(LINK)
        seen = dashboard.page.evaluate(STYLES), dashboard.headline.inner_text(), dashboard.bars()
        assert "chemotaxis" in str(model_page(server.url))
        assert dashboard.faults == []
    return seen


@pytest.fixture(scope="module")
def in_checkout(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("checkout")) as server:
        return look(browser, server)


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_serves_the_same_page(browser, in_checkout, tmp_path, source):
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    # Dependencies are borrowed, to need no network. Python does not follow the .pth files of a
    # borrowed folder, so the editable install of the checkout stays out of sight.
    packages = Path(sysconfig.get_path("purelib", vars={"base": home}))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python, offline = home / "bin/python", ["--no-index", "--no-deps", "--no-build-isolation"]
    run(python, "-m", "pip", "install", "--ignore-installed", *offline, source(tmp_path))
    where = run(python, "-c", "import wormdash; print(wormdash.__file__)", folder=tmp_path)
    assert where.startswith(str(packages))

    with Server(tmp_path, [home / "bin/wormdash"]) as server:
        assert look(browser, server) == in_checkout

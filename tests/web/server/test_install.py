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

from tests.support.dashboard import Dashboard
from tests.support.paths import ROOT
from tests.support.processes import Server, program
from tests.support.visitor import Visitor

pytestmark = pytest.mark.slow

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


def install(source, folder):
    """A new environment's `wormdash` program, and the folder of its package."""
    home = folder / "environment"
    venv.create(home, symlinks=True)
    # Dependencies are borrowed, to need no network. Python does not follow the .pth files of a
    # borrowed folder, so the editable install of the checkout stays out of sight.
    packages = Path(sysconfig.get_path("purelib", vars={"base": home}))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python, offline = home / "bin/python", ["--no-index", "--no-deps", "--no-build-isolation"]
    run(python, "-m", "pip", "install", "--ignore-installed", *offline, source(folder))
    where = "import importlib.util as i; print(i.find_spec('wormdash').origin)"
    assert run(python, "-c", where, folder=folder).startswith(str(packages))
    return home / "bin/wormdash", packages / "wormdash"


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    return install(wheel, tmp_path_factory.mktemp("wheel"))


def test_a_wheel_serves_the_same_page_as_the_checkout(browser, from_wheel, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("installed"), [from_wheel[0]]) as installed:
        with Server(tmp_path_factory.mktemp("checkout")) as checkout:
            expected = look(browser, checkout)
        assert look(browser, installed) == expected


def test_a_git_url_installs_the_same_bytes_as_that_wheel(from_wheel, tmp_path):
    def contents(package):
        files = (f for f in package.rglob("*") if f.is_file() and "__pycache__" not in f.parts)
        return {str(file.relative_to(package)): file.read_bytes() for file in files}

    command, package = install(git_url, tmp_path)
    assert contents(package) == contents(from_wheel[1])
    assert "--port" in run(command, "serve", "--help", folder=tmp_path)

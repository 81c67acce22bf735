"""Every command, example and link in the README and the docs.

A block is run unless the line before it is `<!-- needs: SERVICE -->` or `<!-- run by: FILE -->`.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.support.dashboard import serving
from tests.support.paths import ROOT
from wormdash.web.callbacks.addresses import view_at

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- (needs|run by): (.+?) -->\n)?```(\w*)\n(.*?)^```", re.M | re.S)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_examples_run(page, tmp_path):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    interpreters = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
    for mark, what, language, code in BLOCK.findall(page.read_text()):
        assert language, f"this block needs a language:\n{code}"
        if mark == "run by":
            assert (ROOT / what).is_file()
        elif not mark and language in interpreters:
            done = subprocess.run(
                [*interpreters[language], code],
                cwd=tmp_path,
                env=environment,
                capture_output=True,
                text=True,
            )
            assert done.returncode == 0, code + done.stderr


@each_page
def test_links_lead_somewhere(page):
    text = page.read_text()
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", text):
        name, _, anchor = target.partition("#")
        file = page.parent / name if name else page
        assert file.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)$", file.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    pages = r"(?:compare|behaviour|neuron|sweep|data|model)?(?:\?[^`'\" )>]+)?"
    for link in re.findall(rf"(?:`|localhost:8050)/({pages})[`'\" )>]", text):
        assert view_at("./" + link).link
    for name in re.findall(r"`((?:wormdash|tests|benchmarks)/[\w/.]+)`", text):
        assert (ROOT / name).exists(), name
    for module in re.findall(r"python -m (benchmarks\.\w+)", text):
        assert (ROOT / (module.replace(".", "/") + ".py")).is_file()


def make(target, arguments):
    """With this environment standing in for the one that a first `make` would install."""
    return ["make", target, f"VENV={sys.prefix}", "INSTALL=no", f"ARGS={arguments}"]


def test_make_run(tmp_path):
    with serving(tmp_path, make("run", "--port 0")) as address:
        assert "wormdash" in requests.get(address).text


def test_make_test():
    command = make("test", "-n 0 tests/files/test_links.py -k short")
    assert "1 passed" in subprocess.check_output(command, cwd=ROOT, text=True)

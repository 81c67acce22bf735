"""Each addition that docs/architecture.md shows, made in a copy."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.support.paths import ROOT

CHECK = """
import base64
import numpy as np
from click.testing import CliRunner
import wormdash as wd
from tests.support.visitor import Visitor
from wormdash.cli import main
from wormdash.inference.nearest.edit_search import ladder
from wormdash.web.app import create_app

client = create_app().server.test_client()
visitor = Visitor(client)
page = lambda: str(visitor.get("page", "children"))
command = lambda line: CliRunner().invoke(main, line, catch_exceptions=False).stdout

# The mutant
assert "slow" in command("assay --help")
assert "--strain slow" in command("assay --link /?strain=slow --format shell")
for link in ("", "compare", "model"):
    visitor.arrive(link)
    assert "Crawls slowly." in page()
visitor.view("?strain=slow")
assert "speed down" in page()
assert "No worm left the start area" in str(visitor.get({"slot": "headline"}, "children"))

# The parameter
visitor.arrive("model")
assert "Steady leak of glutamate" in page()
assert wd.run(wd.Assay(strain="leak=0.1", plates=1)).caveat == "no worm left the start"
assert wd.Sensitivity().changed_values("leak") == (0, 0.02)
assert len(ladder("leak")) > 3
visitor.arrive("sweep?worms=1&plates=1")
visitor.type("vary.0.name", "leak")
assert "vary=leak=0:0.2:11" in visitor.get("view")["link"]

# The salt field
visitor.view("?gradient=ring&plates=1")
assert "Height of the ring" in page()
tracks = wd.run(wd.Assay(gradient="ring+height=20"), tracks=9).tracks
assert abs(tracks.salt - 50 - 20 / (1 + ((tracks.x**2 + tracks.y**2) / 4 - 1) ** 2)).max() < 0.1
assert tracks.salt.max() > 69

# The scoring area
assert "near" in command("assay --plates 1").splitlines()[-2]
row = wd.run(wd.Assay(duration=200)).rows()[0]
assert 0 < row["n_near"] < row["n_total"]
assert "near <b>" in str(visitor.view("?plates=1")["plate"])

# The page
assert 'href="/salt"' in client.get("/").text
visitor.view("salt?plates=3")
visitor.type("cultivation", "25")
while not visitor.next_slice():
    pass
assert visitor.get("url", "search") == "?strain=wt&cultivation=25&plates=3"
heights = np.frombuffer(base64.b64decode(visitor.drawn["final"]["data"][0]["y"]["bdata"]))
assert (heights == wd.run(wd.Assay(cultivation=25, plates=3)).final_salt).all()
assert "Final salt (mM)" in str(visitor.export("final.svg")["figure"])
"""


@pytest.mark.slow
def test_the_documented_additions(tmp_path, monkeypatch):
    for folder in ("wormdash", "assets", "tests/support"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    blocks = re.findall(r"```diff\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.S)
    hunks = re.findall(r"^# (\S+)\n((?:[ +-].*\n)+)", "".join(blocks), re.M)
    assert len(blocks) == 5
    for name, hunk in hunks:
        assert not name.startswith(("wormdash/web", "wormdash/cli")) or "/pages/" in name
        old, new = (
            "".join(line[1:] for line in hunk.splitlines(True) if line[0] != other)
            for other in "+-"
        )
        text = (tmp_path / name).read_text() if old else ""
        assert text.count(old) == 1, old
        (tmp_path / name).write_text(text.replace(old, new))
    monkeypatch.setenv("WORMDASH_CACHE_DIR", str(tmp_path / "cache"))
    subprocess.run([sys.executable, "-c", CHECK], cwd=tmp_path, check=True)

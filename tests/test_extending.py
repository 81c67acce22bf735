import shutil
import subprocess
import sys

from tests.support.paths import ROOT

ENTRY = '    "slow": Mutant({"speed": 0.001}, "prediction", "Crawls slowly."),\n'
CHECK = """
from click.testing import CliRunner
from tests.support.visitor import Visitor
from wormdash.cli import main
from wormdash.web.app import create_app

visitor = Visitor(create_app().server.test_client())
assert "slow" in CliRunner().invoke(main, ["assay", "--help"]).stdout
rerun = CliRunner().invoke(main, "assay --link /?strain=slow --format shell")
assert "--strain slow" in rerun.stdout
for link in ("", "compare", "model"):
    visitor.arrive(link)
    assert "Crawls slowly." in str(visitor.get("page", "children"))
visitor.view("?strain=slow")
assert "speed down" in str(visitor.get("page", "children"))
print(visitor.get({"slot": "headline"}, "children"))
"""


def test_one_entry_adds_a_mutant_everywhere(tmp_path, monkeypatch):
    for folder in ("wormdash", "assets", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    strains = tmp_path / "wormdash" / "model" / "strains.py"
    strains.write_text(strains.read_text().replace('    "rounded": ', ENTRY + '    "rounded": '))
    monkeypatch.setenv("WORMDASH_CACHE_DIR", str(tmp_path / "cache"))
    shown = subprocess.check_output([sys.executable, "-c", CHECK], cwd=tmp_path, text=True)
    assert "No worm left the start area" in shown

import csv
import io
import re

import pytest

pytestmark = pytest.mark.slow


def test_the_text_comes_first_and_the_evidence_follows_in_cached_slices(new_worker, cli, caplog):
    visitor = new_worker()
    visitor.arrive("model")
    assert "Five questions for a class" in str(visitor.get("page", "children"))
    assert not visitor.progress  # nothing has been simulated

    done = []
    while not visitor.next_slice():
        done.append(visitor.progress["done"])
    assert done == sorted(set(done)) != []

    caplog.clear()
    with caplog.at_level("INFO", "wormdash"):
        newcomer = new_worker()
        newcomer.view("model")
    assert "page=model" in caplog.text
    assert set(re.findall(r"cache=(\w+)", caplog.text)) == {"hit"}

    shown = "".join(str(newcomer.get({"slot": name}, "children")) for name in ("used", "not-used"))
    rows = csv.DictReader(io.StringIO(cli("evidence --format csv").stdout))
    rows = sorted(rows, key=lambda row: row["used_in_model"] == "no")
    verdicts = [row["verdict"] for row in rows if row["verdict"] != "outside"]
    assert re.findall(r"'verdict ([\w-]+)'", shown) == verdicts

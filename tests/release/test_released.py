"""What a released main gave, it still gives: numbers, links, flags, columns, keys and files.

These tests use the public interfaces alone, so no change to the code is a reason to edit them.
A later release may add a column or a key, but may not change or drop one.
"""

import csv
import hashlib
import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import wormdash as wd
from wormdash.cli import main

KEPT = Path(__file__).with_name("v1.0.0")
COMMANDS, LINKS, FLAGS, DIGESTS = (
    json.loads((KEPT / f"{name}.json").read_text("utf-8"))
    for name in ("commands", "links", "flags", "digests")
)
ROOT = "http://lab.invalid/worms/"
SERIES = ("t", "x", "y", "salt", "cgmp", "pkg", "ca", "dag", "glu", "v_aib")


def output(line, *more):
    words = [str(KEPT / "plates.csv") if word == "PLATES" else word for word in line.split()]
    result = CliRunner().invoke(main, [*words, *more], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def then_and_now(name):
    return (KEPT / name).read_text("utf-8"), output(COMMANDS[name])


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def within(old, new, free=("wormdash_version", "version")):
    """`new` cut down to the keys that `old` has. Those in `free` need only be there."""
    if isinstance(old, dict):
        kept = {key: new[key] for key in old}
        return {k: old[k] if k in free else within(old[k], v, free) for k, v in kept.items()}
    if isinstance(old, list):
        return [within(a, b, free) for a, b in zip(old, new, strict=True)]
    return new


@pytest.mark.parametrize(
    "name", [n for n, line in COMMANDS.items() if line.endswith(("csv", "traces"))]
)
def test_tables_keep_their_columns_and_every_digit(name):
    old, new = map(rows, then_and_now(name))
    assert len(old) > 3
    assert [row[: len(old[0])] for row in new] == old


@pytest.mark.parametrize("name", ["results.json", "step.json"])
def test_results_keep_their_keys_and_values(name):
    old, new = map(json.loads, then_and_now(name))
    assert within(old, new) == old
    for entry in old["experiments"]:
        experiment = getattr(wd, entry["kind"])(**entry["description"])
        assert wd.from_link(entry["link"]) == experiment
        assert within(entry["rows"], wd.run(experiment).rows()) == entry["rows"]


def test_wcon_keeps_its_tracks_and_settings():
    old, new = map(json.loads, then_and_now("tracks.wcon"))
    assert within(old["data"], new["data"]) == old["data"]
    assert within(old["metadata"], new["metadata"]) == old["metadata"]
    assert [new["units"][name] for name in "txy"] == ["s", "mm", "mm"]


def test_counts_keep_their_keys_plates_and_distances():
    """The statistics and the sentences may be corrected; what was read and simulated may not."""
    old, new = map(json.loads, then_and_now("counts.json"))
    statistics = ("distance_margin", "p_value", "fits", "first_or_tied")
    assert within(old, new, ("wormdash_version", "hypotheses", *statistics)) == old
    assert new["hypotheses"].keys() == old["hypotheses"].keys()
    old, new = map(rows, then_and_now("ranking.csv"))
    assert new[0][: len(old[0])] == old[0]
    assert [row[:5] for row in new] == [row[:5] for row in old]


@pytest.mark.parametrize("link", DIGESTS)
def test_tracks_and_step_responses_keep_every_bit(link):
    experiment = wd.from_link(ROOT + link)
    if isinstance(experiment, wd.Step):
        arrays = [wd.run(experiment).to_frame().iloc[:, :8].to_numpy(float)]
    else:
        tracks = wd.run(experiment, tracks=40).tracks
        arrays = [getattr(tracks, name) for name in SERIES]
    data = b"".join(np.ascontiguousarray(array, "<f8").tobytes() for array in arrays)
    assert hashlib.sha256(data).hexdigest() == DIGESTS[link]


@pytest.mark.parametrize("link", LINKS)
def test_links_keep_their_meaning(link):
    fields = dict(LINKS[link])
    experiment = wd.from_link(ROOT + link)
    assert type(experiment).__name__ == fields.pop("kind")
    assert within(fields, experiment.model_dump(mode="json")) == fields
    assert type(experiment)(**fields) == experiment


@pytest.mark.parametrize("command", FLAGS)
def test_commands_keep_their_flags(command):
    assert set(FLAGS[command]) <= set(output(f"{command} --help").replace(",", " ").split())


@pytest.mark.parametrize("name", ["sweep-half.csv", "sweep-whole.csv"])
def test_a_sweep_file_resumes(name, tmp_path):
    file = Path(shutil.copy(KEPT / name, tmp_path))
    output(COMMANDS["sweep-whole.csv"], "--output", str(file))
    assert file.read_bytes() == (KEPT / "sweep-whole.csv").read_bytes()


def test_python_keeps_its_names_and_arguments():
    counts = wd.read_counts(
        KEPT / "plates.csv", columns={"high": "High salt"}, sheet=None, denominator="all"
    )
    assert (counts.mapping["low"], list(counts.notes)) == (("Low salt",), [])
    assert counts.to_frame().ci[0] == -0.78
    found = wd.explain_counts(
        counts, strains=["lab-1"], cultivation=50, search=False, threads=1, plates=1, duration=60
    )
    assert len(found.to_frame()) == len(found.rows()) == 9
    assert found.strains["lab-1"].about_strains
    finished = []
    comparison = wd.Comparison(strain=["wt"], cultivation=[25]).replace(worms=3, duration=1)
    (result,) = wd.run(comparison, threads=1, client=None, progress=finished.append).results
    assert (sum(finished), result.ci.shape, result.final_salt.shape) == (18, (6,), (6,))
    assert issubclass(wd.InputError, ValueError)

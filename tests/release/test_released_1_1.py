"""What release 1.1.0 added, it still gives. The rules are those of `test_released`."""

import hashlib
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import wormdash as wd
from tests.release.test_released import ROOT, SERIES, rows, within
from tests.release.test_released import output as output_of

KEPT = Path(__file__).with_name("v1.1.0")
GIVEN = KEPT / "given"
COMMANDS, LAYOUTS, LINKS, FLAGS, DIGESTS = (
    json.loads((KEPT / f"{name}.json").read_text("utf-8"))
    for name in ("commands", "layouts", "links", "flags", "digests")
)
VERSIONS = ("wormdash_version", "version")
SENTENCES = ("caveats", "notes", "warnings", "hypotheses", "layout", "name", "sentence")


def output(line, *more):
    words = [str(GIVEN / word[1:]) if word.startswith("@") else word for word in line.split()]
    return output_of("", *words, *more)


def then_and_now(name):
    return (KEPT / name).read_text("utf-8"), output(COMMANDS[name])


def named(*commands, ending):
    return [n for n, line in COMMANDS.items() if line.startswith(commands) and n.endswith(ending)]


def leaves(tree):
    if isinstance(tree, dict | list):
        branches = tree.values() if isinstance(tree, dict) else tree
        return [leaf for branch in branches for leaf in leaves(branch)]
    try:
        return [float(tree)]
    except (TypeError, ValueError):
        return [tree]


def close_to(tree):
    """Measures of tracks are sums of floats, whose last digits depend on the processor."""
    return [pytest.approx(x, 1e-7, 1e-10) if isinstance(x, float) else x for x in leaves(tree)]


@pytest.mark.parametrize(
    "name",
    [n for n in named("assay", "step", "sweep", "sens", ending=".csv") if n != "sweep-whole.csv"],
)
def test_tables_keep_their_columns_and_every_digit(name):
    old, new = map(rows, then_and_now(name))
    assert len(old) > 3
    assert [row[: len(old[0])] for row in new] == old


@pytest.mark.parametrize("name", named("assay", "step", "sweep", ending=".json"))
def test_results_keep_their_keys_and_values(name):
    old, new = map(json.loads, then_and_now(name))
    assert within(old, new, (*VERSIONS, "caveats")) == old
    for entry in old["experiments"]:
        experiment = getattr(wd, entry["kind"])(**entry["description"])
        assert wd.from_link(entry["link"]) == experiment
        assert within(entry["rows"], wd.run(experiment).rows()) == entry["rows"]


def test_wcon_keeps_its_tracks_and_settings():
    old, new = map(json.loads, then_and_now("tracks.wcon"))
    assert within(old, new) == old


@pytest.mark.parametrize("name", named("behaviour", ending=".csv"))
def test_behaviour_keeps_its_columns_and_values(name):
    old, new = map(rows, then_and_now(name))
    assert len(old) > 20
    assert leaves([row[: len(old[0])] for row in new]) == close_to(old)


def test_behaviour_keeps_its_keys():
    old, new = map(json.loads, then_and_now("behaviour.json"))
    assert leaves(within(old, new, (*VERSIONS, *SENTENCES))) == close_to(old)
    (entry,) = old["experiments"]
    assert wd.from_link(entry["link"]) == wd.Behaviour(**entry["description"])


@pytest.mark.parametrize("arguments", LAYOUTS)
def test_each_layout_keeps_its_plates(arguments):
    old = rows("\n".join(LAYOUTS[arguments]))
    new = rows(output(f"counts {arguments} --format csv"))
    assert [row[: len(old[0])] for row in new] == old


def test_the_template_keeps_its_columns():
    old, new = map(rows, then_and_now("template.csv"))
    assert new[0][: len(old[0])] == old[0]


def test_lesions_keep_their_columns_classes_and_controls():
    old, new = map(rows, then_and_now("lesions.csv"))
    assert new[0][: len(old[0])] == old[0]
    assert {(*row[:2], *row[3:5]) for row in old} <= {(*row[:2], *row[3:5]) for row in new}


def test_counts_keep_their_keys_and_plates():
    old, new = map(json.loads, then_and_now("counts.json"))
    fitted = ("calibrations", "lesions", "candidates")
    assert within(old, new, (*VERSIONS, *SENTENCES, *fitted)) == old
    for table in fitted:
        assert old[table][0].keys() <= new[table][0].keys()


def test_the_papers_strains_keep_their_ranks_and_distances():
    old, new = map(rows, then_and_now("ranking.csv"))
    assert new[0][: len(old[0])] == old[0]
    assert leaves([row[:5] for row in new]) == close_to([row[:5] for row in old])


@pytest.mark.parametrize("name", named("step", ending=".xml"))
def test_sbml_keeps_its_names_values_and_response(name):
    def declared(text):
        found = ElementTree.fromstring(text).iterfind(".//{*}parameter")
        return {p.get("id"): [p.get(key) for key in ("value", "units", "constant")] for p in found}

    old, new = then_and_now(name)
    assert within(declared(old), declared(new)) == declared(old)
    roadrunner = pytest.importorskip("roadrunner")
    signals = ["salt", "cgmp", "pkg", "ca", "dag", "glu", "v_aib"]
    old, new = (roadrunner.RoadRunner(text).simulate(0, 60, 20, signals) for text in (old, new))
    assert np.asarray(new) == pytest.approx(np.asarray(old), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("link", DIGESTS)
def test_tracks_and_step_responses_keep_every_bit(link):
    experiment = wd.from_link(ROOT + link)
    if isinstance(experiment, wd.Step):
        arrays = [wd.run(experiment).to_frame().iloc[:, :8].to_numpy(float)]
    else:
        tracks = wd.run(experiment, tracks=20).tracks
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
def test_commands_keep_their_flags_and_formats(command):
    words = output(f"{command} --help").translate(str.maketrans(",[|]", "    ")).split()
    assert set(FLAGS[command]) <= set(words)


@pytest.mark.parametrize("name", ["sweep-half.csv", "sweep-whole.csv"])
def test_a_sweep_file_resumes(name, tmp_path):
    file = Path(shutil.copy(KEPT / name, tmp_path))
    output(COMMANDS["sweep-whole.csv"], "--output", str(file))
    assert file.read_bytes() == (KEPT / "sweep-whole.csv").read_bytes()


def test_python_keeps_its_names_and_arguments_for_counts():
    counts = wd.read_counts(GIVEN / "excluded-rows.xlsx", None, None, "all", None, True)
    assert list(counts.to_frame().ci) == [-0.5, 0.8, -0.4]
    counts = wd.read_counts(source=GIVEN / "lab.csv", encoding="utf-8", keep_hidden=False)
    assert counts.mapping["day"] == ("Date",)
    assert all(isinstance(text, str) for text in (counts.layout, counts.denominator_sentence))
    protocol = {"method": "tracking", "duration": 200, "worms": 10, "plates": 1}
    found = wd.explain_counts(
        counts, strains=["simulated mutant B"], control="simulated control", **protocol
    )
    lesions, nearest = (rows((KEPT / n).read_text())[0] for n in ("lesions.csv", "ranking.csv"))
    assert list(found.lesions.to_frame())[: len(lesions)] == lesions
    assert list(found.to_frame())[: len(nearest)] == nearest


def test_python_keeps_its_names_and_arguments_for_behaviour():
    old = rows((KEPT / "behaviour-pixels.csv").read_text("utf-8"))
    reading = {"frame_rate": 2, "columns": {"x": "Left", "y": "Top"}, "decimal": ","}
    placing = {"unit": 0.02, "centre": (2500, 2500), "angle": 90, "longest_gap": 0}
    behaviour, path = wd.Behaviour(gradient="linear"), GIVEN / "pixels.csv.gz"
    for result in (
        wd.measure_behaviour(behaviour, path, **reading, **placing, model=False),
        wd.measure_behaviour(
            behaviour=behaviour,
            file=path.read_bytes(),
            **reading,
            **placing,
            encoding="utf-8",
            model=False,
        ),
    ):
        assert list(result.to_frame())[: len(old[0])] == old[0]
        assert [row["value"] for row in result.rows()] == close_to([row[3] for row in old[1:]])
        assert all(isinstance(note, str) for note in result.notes)

    finished = []
    behaviour = wd.Behaviour(strain="wt", cultivation=25, worms=3, window="0:5", frame_rate=2)
    wd.measure_behaviour(behaviour.replace(duration=9), threads=1, progress=finished.append)
    assert sum(finished) == 18


def test_python_keeps_its_arguments_for_stimuli():
    step = wd.Step(stimulus=np.array([[0, 50], [10, 50], [70, 25]]))
    assert step == wd.Step(stimulus="0:50,10:50,70:25")
    assert step.duration == 70

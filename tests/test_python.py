"""The Python interface as a notebook meets it: docstrings, short forms, figures and DataFrames."""

import doctest
import inspect
import io
import json
import re

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import wormdash as wd
from tests.support.paths import ROOT
from tests.support.planted_tracks import lab_file

PLATES = pd.DataFrame(
    {
        "Genotype": ["N2"] * 6 + ["<b>abc-1</b>"] * 6,
        "Cultivation (mM)": [25, 25, 25, 100, 100, 100] * 2,
        "CI": [-0.6, -0.7, -0.625, 0.6, 0.7, 0.65, 0.7, 0.8, 0.75, 0.8, 0.9, 0.875],
    }
)
SMALL = {"worms": 16, "plates": 2, "duration": 200}
RESULTS = {
    "assay": lambda: wd.run(wd.Assay(**SMALL)),
    "comparison": lambda: wd.run(wd.Comparison(**SMALL)),
    "step": lambda: wd.run(wd.Step()),
    "sweep": lambda: wd.run(wd.Sweep(vary=["b=1:2:6", "K=100:300:6"], **SMALL)),
    "sensitivity": lambda: wd.run(wd.Sensitivity(cultivation=100, **SMALL)),
    "behaviour": lambda: wd.measure_behaviour(wd.Behaviour(cultivation=100, **SMALL)),
    "counts": lambda: wd.read_counts(PLATES),
    "nearest": lambda: wd.explain_counts(
        RESULTS["counts"](), control="none", search=False, **SMALL
    ),
}
PUBLIC = {name: getattr(wd, name) for name in wd.__all__ if name != "__version__"}
METHODS = {
    "plot": lambda: RESULTS["step"]().plot,
    "to_frame": lambda: RESULTS["step"]().to_frame,
    "replace": lambda: wd.Assay.replace,
    "statistics": lambda: RESULTS["counts"]().statistics,
}


@pytest.mark.parametrize("name", [*PUBLIC, *METHODS])
def test_a_docstring_names_each_argument_and_its_example_runs(name):
    documented = PUBLIC.get(name) or METHODS[name]()
    text = inspect.getdoc(documented)
    if name != "InputError":
        arguments = getattr(documented, "model_fields", inspect.signature(documented).parameters)
        missing = [each for each in arguments if not re.search(rf"\b{each}\b", text)]
        assert set(missing) <= {"self", "changes"}
    assert ": None" not in text.replace('": None', "")  # a field with no help
    example = doctest.DocTestParser().get_doctest(text, {"wd": wd}, name, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_is_a_line_a_table_and_a_figure(kind):
    result = RESULTS[kind]()
    assert re.fullmatch(r"<\w+: .{10,160}>", repr(result))
    table = result._repr_html_()
    assert 1 < table.count("<tr>") <= 31
    assert "<b>abc-1" not in table
    figure = result.plot()
    assert isinstance(figure, go.Figure)
    assert figure.data
    with pytest.raises(wd.InputError, match="Choose from") as error:
        result.plot("pie")
    for name in str(error.value).partition("Choose from ")[2].removesuffix(".").split(", "):
        assert result.plot(name).data


def test_an_assay_draws_the_worms_that_were_counted():
    assay = wd.Assay(**SMALL)
    recorded, result = wd.run(assay, tracks=20), wd.run(assay)
    assert result.plot() == recorded.plot("tracks")
    drawn = {x for trace in result.plot().data if trace.type == "scatter" for x in trace.x}
    ends = recorded.tracks.x[:, -1]
    assert all(min(abs(end - x) for x in drawn - {None}) < 0.006 for end in ends)
    assert result.plot("bars").data[0].y == (result.ci.mean(),)
    assert "DAG (µM)" in result.plot("traces").layout.yaxis.title.text
    assert len(repr(recorded.tracks)) < 100


def test_a_figure_says_whether_it_is_measured_or_simulated():
    assert "imulat" in RESULTS["assay"]().plot().layout.title.text
    title = RESULTS["counts"]().plot().layout.title.text
    assert ("Dunnett" in title, "imulat" in title) == (True, False)


@pytest.mark.slow
def test_an_explanation_shows_its_verdict_and_draws_each_strain():
    found = wd.explain_counts(wd.read_counts(PLATES), method="bench", plates=1)
    for shown in (found, found.lesions):
        assert "1 of 1" in repr(shown)
        assert "Differs from N2" in shown._repr_html_()
        assert shown.plot() == shown.plot("<b>abc-1</b>")
        assert "fitted" in str(shown.plot("N2").layout.xaxis.ticktext)


@pytest.mark.parametrize(
    "frame",
    [PLATES, PLATES.set_index("Genotype"), PLATES.sample(frac=1, random_state=1)],
    ids=["plain", "indexed", "shuffled"],
)
def test_counts_from_a_dataframe(frame):
    read = wd.read_counts(frame).to_frame()
    assert sorted(zip(read.strain, read.cultivation_mM, read.ci, strict=True)) == sorted(
        PLATES.itertuples(index=False, name=None)
    )


def test_tracks_from_a_dataframe_give_the_files_curves():
    file, placing = lab_file("worm"), {"unit": "mm", "centre": (50, 50), "angle": 90}
    from_file, from_frame = (
        wd.measure_behaviour(wd.Behaviour(gradient="linear"), each, model=False, **placing)
        for each in (file, pd.read_csv(io.BytesIO(file)))
    )
    values = [each.to_frame().value.to_numpy(float) for each in (from_file, from_frame)]
    assert len(values[0]) > 10
    np.testing.assert_allclose(*values, rtol=1e-9)


@pytest.mark.slow
def test_the_example_notebook_runs_and_is_stored_without_output(tmp_path):
    import nbclient
    import nbformat

    text = (ROOT / "docs/example.ipynb").read_text("utf-8")
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert [(cell["outputs"], cell["execution_count"]) for cell in cells] == [([], None)] * len(
        cells
    )
    notebook = nbformat.reads(text, 4)
    nbformat.validate(notebook)
    nbclient.execute(notebook, cwd=tmp_path, timeout=600)
    kinds = [
        kind for cell in notebook.cells for out in cell.get("outputs", ()) for kind in out.data
    ]
    assert kinds.count("application/vnd.plotly.v1+json") >= 5
    assert kinds.count("text/html") >= 4

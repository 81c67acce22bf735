"""The stacked traces show every response, whatever is beside it."""

import numpy as np
import plotly.graph_objects as go
import pytest

import wormdash as wd
from wormdash.figures import neuron, style
from wormdash.model.strains import MUTANTS

PANELS = {"y2": [2, 3], "y3": [4], "y4": [5], "y5": [6], "y6": [7]}  # their columns of a trace


def lines(figure, axis):
    return [line for line in figure["data"] if line["yaxis"] == axis]


def notes(figure, axis):
    labels = figure["layout"]["annotations"]
    return " ".join(note["text"] for note in labels if note["yref"] == f"{axis} domain")


@pytest.mark.parametrize(
    "strains",
    ["wt,pkg-lf", "pkg-gf,wt", "wt,beta_dag=70", "wt,theta=1000", "nacl-lf,wt", ",".join(MUTANTS)],
)
def test_no_response_is_flattened(strains):
    result = wd.run(wd.Step(strain=strains, salt="50,25,50"))
    figure = neuron.responses(result)
    go.Figure(figure)
    for axis, columns in PANELS.items():
        levels = [shape["y0"] for shape in figure["layout"]["shapes"] if shape["yref"] == axis]
        height = np.ptp([*levels, *(y for line in lines(figure, axis) for y in line["y"])])
        for strain, trace in result.traces.items():
            if np.ptp(trace[:, columns], axis=0).max() > 1e-4:
                own = [line for line in lines(figure, axis) if line["legendgroup"] == strain]
                assert max(np.ptp(line["y"]) for line in own) > 0.05 * height, (axis, strain)


def test_a_shifted_or_magnified_line_says_so():
    result = wd.run(wd.Step(strain="wt,pkg-lf,nacl-lf"))
    figure = neuron.responses(result)
    assert "Δ" in figure["layout"]["yaxis4"]["title"]["text"]
    assert "wt 0, pkg-lf 700" in notes(figure, "y4")
    true, thin = (
        line for line in lines(figure, "y4") if line["name"] == style.strain_label("nacl-lf")
    )
    assert "nacl-lf ×2,000" in notes(figure, "y4")
    assert max(true["y"]) == pytest.approx(result.traces["nacl-lf"][:, 5].max(), rel=1e-2)
    assert max(thin["y"]) == pytest.approx(2000 * max(true["y"]), rel=1e-2)
    alone = neuron.responses(wd.run(wd.Step()))
    assert [notes(alone, axis) for axis in ("y3", "y4", "y5", "y6")] == [""] * 4


def test_a_brief_late_pulse_is_drawn_at_its_full_height():
    result = wd.run(wd.Step(stimulus="7000:50,7000.01:0,7000.05:0,7000.06:50", duration=7200))
    figure = neuron.responses(result)
    assert min(lines(figure, "y")[0]["y"]) == 0
    for axis, (column, *_) in PANELS.items():
        drawn, values = lines(figure, axis)[0]["y"], result.traces["wt"][:, column]
        assert (min(drawn), max(drawn)) == pytest.approx((values.min(), values.max()), abs=1e-4)
        assert len(drawn) < 1300


def test_drift_by_rounding_is_drawn_flat():
    figure = neuron.responses(wd.run(wd.Step(strain="gamma=0.1", salt="50,50", duration=3000)))
    assert {np.ptp(line["y"]) for line in figure["data"]} == {0}

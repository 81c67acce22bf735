"""The SBML export, run by COPASI with its default solver."""

import numpy as np
import pytest

import wormdash as wd
from wormdash.files.links import presets_of
from wormdash.files.sbml import to_sbml

copasi = pytest.importorskip("COPASI", reason="python-copasi is not installed")

IDS = ["cgmp", "pkg", "ca", "dag", "glu", "v_aib"]
STEPS = {name: preset.experiment for name, preset in presets_of(wd.Step).items()} | {
    "a long rest": wd.Step(stimulus="300:37.3,360:61", duration=400),
    "a step to the same level": wd.Step(salt="50,50,25", duration=61),
    "a faint response": wd.Step(strain="nacl-lf", stimulus="0:50,10:50,70:25"),
}


def time_course(step):
    """The time and the IDS, as (sample, column)."""
    model = copasi.CRootContainer.addDatamodel()
    assert model.importSBMLFromString(to_sbml(step))
    task = model.getTask("Time-Course")
    task.getProblem().setStepNumber(200)
    task.getProblem().setDuration(step.duration)
    task.getProblem().setTimeSeriesRequested(True)
    assert task.process(True), task.getProcessError()
    series = task.getTimeSeries()
    found = {series.getSBMLId(k, model): k for k in range(1, series.getNumVariables())}
    columns = [0, *(found[id_] for id_ in IDS)]
    return np.array([[series.getData(n, k) for k in columns] for n in range(201)])


@pytest.mark.parametrize("name", STEPS)
def test_copasi_agrees_within_1_percent_of_each_swing(name):
    ours = wd.run(STEPS[name]).to_frame().iloc[:, :8].to_numpy(float)
    time, *signals = time_course(STEPS[name]).T
    assert time[-1] == pytest.approx(STEPS[name].duration)
    for theirs, own in zip(signals, ours[:, 2:].T, strict=True):
        assert np.abs(theirs - np.interp(time, ours[:, 0], own)).max() < 0.01 * np.ptp(own)

"""The SBML export, checked by libSBML and run by libRoadRunner."""

import subprocess
import sys

import libsbml
import numpy as np
import pytest

import wormdash as wd
from wormdash.files.sbml import to_sbml
from wormdash.model.rest import steady_state
from wormdash.model.strains import MUTANTS, parse_strain

roadrunner = pytest.importorskip(
    "roadrunner", reason="it has wheels only for x86-64 Linux and Windows"
)

IDS = ["cgmp", "pkg", "ca", "dag", "glu", "v_aib"]
RAMP = {"stimulus": "0:50,10:50,70:25", "duration": 120}


def assert_matches(step, runner=None):
    """Within 1% of each signal's swing. At time 0 the trace has the rest before the step."""
    (trace,) = wd.run(step).traces.values()
    runner = runner or roadrunner.RoadRunner(to_sbml(step))
    found = np.array(runner.simulate(times=trace[:, 0].tolist(), selections=IDS))
    assert (np.abs(found - trace[:, 2:]) <= 0.01 * np.ptp(trace[:, 2:], axis=0) + 1e-6).all()


def problems(text):
    document = libsbml.readSBMLFromString(text)
    document.checkConsistency()
    return [document.getError(n).getMessage() for n in range(document.getNumErrors())]


@pytest.mark.parametrize("course", [{"salt": "50,25"}, RAMP], ids=["step", "ramp"])
@pytest.mark.parametrize("strain", MUTANTS)
def test_every_strain_is_valid_and_matches(strain, course):
    step = wd.Step(strain=strain, **course)
    assert problems(to_sbml(step)) == []  # not even a warning about units
    assert_matches(step)


@pytest.mark.parametrize(
    "values",
    [
        {"salt": "25,50"},
        {"salt": "50,25,80,50", "basal": "high"},
        {"salt": "1,0", "basal": "low"},
        {"stimulus": "300:37.3,360:61", "duration": 400},  # a long rest, exactly on theta
        {"stimulus": "7000:50,7000.01:0,7000.05:0,7000.06:50", "duration": 7200, "basal": "high"},
        {"stimulus": "0:50,7200:0"},
    ],
    ids=str,
)
def test_other_courses_are_valid_and_match(values):
    step = wd.Step(**values)
    assert problems(to_sbml(step)) == []
    assert_matches(step)


def test_the_check_of_units_has_teeth():
    wrong = to_sbml(wd.Step()).replace('units="per_uM"', 'units="per_s"')
    assert any("dimensionless" in problem for problem in problems(wrong))


def test_units_have_the_right_size():
    """libSBML compares dimensions, and would take mM for µM."""
    document = libsbml.readSBMLFromString(to_sbml(wd.Step()))
    sizes = {"ca": 1e-6, "glu": 1e-3, "v_aib": 1e-3, "alpha": 1e-6, "b": 1e6, "alpha_delta": 1e3}
    for name, size in sizes.items():
        model = document.getModel()
        units = model.getUnitDefinition(model.getParameter(name).getUnits()).getListOfUnits()
        assert 10.0 ** sum(u.getScale() * u.getExponent() for u in units) == pytest.approx(size)


def test_the_rest_follows_an_edited_parameter():
    document = libsbml.readSBMLFromString(to_sbml(wd.Step(**RAMP)))
    document.getModel().getParameter("gamma").setValue(0.119)
    edited = roadrunner.RoadRunner(libsbml.writeSBMLToString(document))
    assert_matches(wd.Step(strain="gamma=0.119", **RAMP), edited)


def test_a_cut_stimulus_is_exported_whole():
    runner = roadrunner.RoadRunner(to_sbml(wd.Step(stimulus=RAMP["stimulus"], duration=20)))
    assert_matches(wd.Step(**RAMP), runner)


def test_the_command_gives_our_names_values_and_notes(cli):
    text = cli("step --strain dag-gf --format sbml").stdout
    assert text.isascii()
    document = libsbml.readSBMLFromString(text)
    model, p = document.getModel(), parse_strain("dag-gf").parameters
    assert document.getLevel() == 3
    found = {q.getId(): q.getValue() for q in model.getListOfParameters()}
    expected = p | steady_state(p, 50)._asdict()
    left_out = {name for name in expected if name not in found}
    assert left_out == {"v_low", "speed", *(n for n in p if n.startswith(("omega", "steer")))}
    for name in expected.keys() - left_out:
        assert found[name] == pytest.approx(expected[name], rel=1e-14)
    for words in ("Movement is not included", "Biophysical Journal 123(12)", "dag-gf"):
        assert words in model.getNotesString()
    assert "arxiv:2402.05251" in model.getAnnotationString()


def test_several_strains_get_a_message(cli):
    assert "one strain, not 2" in cli("step --strain wt,dag-gf --format sbml", code=2).stderr


def test_without_libsbml_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    assert "pip install python-libsbml" in cli("step --format sbml", code=2).stderr


def test_libsbml_is_imported_only_for_an_export():
    code = "import sys, wormdash.cli.step; print('libsbml' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"

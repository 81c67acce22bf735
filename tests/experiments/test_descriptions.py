import subprocess
import sys

import numpy as np
import pytest

import wormdash as wd
from tests import naive
from wormdash.model.strains import parse_strain


@pytest.mark.parametrize(
    ("written", "spelling", "changes"),
    [
        ("wt", "wt", {}),
        ("dag-gf inh-lf", "dag-gf+inh-lf", {"alpha_dag": 0.01, "w_inh": 0}),
        ("wt+alpha=1e+3+tau=0.2", "alpha=1000+tau=0.2", {"alpha": 1000, "tau": 0.2}),
        ("alpha=1e 3 tau = .2", "alpha=1000+tau=0.2", {"alpha": 1000, "tau": 0.2}),
        ("alpha_dag=+0.5+DAG-GF", "dag-gf+alpha_dag=0.5", {"alpha_dag": 0.5}),
        ("beta_glu=0.05466237942122176", "beta_glu=0.05466237942122176", {}),
    ],
)
def test_strain_notation(written, spelling, changes):
    assert wd.Assay(strain=written).strain == spelling
    assert parse_strain(written).changes == changes


@pytest.mark.parametrize("name", naive.GRADIENTS)
def test_gradients_match_their_formulas(name):
    for x, y in np.random.default_rng(1).uniform(-3, 3, (20, 2)):
        expected = naive.salt_at(naive.GRADIENTS.index(name), x, y)
        assert wd.Assay(gradient=name).field.salt(x, y) == pytest.approx(expected)


@pytest.mark.parametrize(
    "gradient", ["two-spot+dip=120+sigma=2", "cone+top=20", "linear+slope=-30"]
)
def test_the_kernel_senses_the_salt_that_is_drawn(gradient):
    tracks = wd.run(wd.Assay(strain="alpha=0", gradient=gradient), tracks=40).tracks
    drawn = wd.Assay(gradient=gradient).field.salt(tracks.x, tracks.y)
    assert drawn.min() == 0
    assert np.abs(tracks.salt - drawn).max() < 1e-3


@pytest.mark.parametrize(
    ("kind", "fields", "words"),
    [
        (wd.Assay, {"cultivation": -1}, "cultivation must be a number from 0 to 1000 mM, not '-1'"),
        (wd.Assay, {"cultivation": float("nan")}, "cultivation must be"),
        (wd.Assay, {"duration": "inf"}, "duration must be a number from 0.1 to 86400 s"),
        (wd.Assay, {"worms": 1.5}, "worms must be a whole number"),
        (wd.Assay, {"worms": True}, "worms must be"),
        (wd.Assay, {"seed": 10**5000}, "seed must be"),
        (wd.Assay, {"plates": [1]}, "plates must be"),
        (wd.Assay, {"strain": "dag-gff"}, "Did you mean dag-gf?"),
        (wd.Assay, {"strain": None}, "A strain must be text"),
        (wd.Assay, {"strain": "pkg-lf+pkg-gf"}, "both set gamma"),
        (wd.Assay, {"strain": "tau=1+tau=2"}, "tau is given two values"),
        (wd.Assay, {"strain": "omega_low=-1"}, "omega_low must be a number from 0 to 1000 1/s"),
        (wd.Assay, {"gradient": "cone+sigma=1"}, "Choose from top, slope"),
        (wd.Assay, {"gradient": "cone+flat"}, "exactly one shape"),
        (wd.Assay, {"spot_radius": 2.5}, "counted twice"),
        (wd.Assay, {"wroms": 3}, "Did you mean worms?"),
        (wd.Comparison, {"strain": []}, "strain needs at least one"),
        (wd.Step, {"salt": 50}, "salt needs from 2"),
        (wd.Step, {"basal": "off"}, "Choose from free, low, high"),
        (wd.Sweep, {"vary": "tau=1:2"}, "name=first:last:points"),
        (wd.Sweep, {"vary": "beta=0:2:3:log"}, "log scale needs beta above 0"),
        (wd.Sweep, {"vary": "b=1:2:3,b=3:4:5"}, "two different"),
        (wd.Sweep, {"vary": "b=1:1:3"}, "must differ"),
        (wd.Sweep, {"vary": "sigma=1:2:3", "gradient": "cone"}, "cone has no sigma to vary"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(kind, fields, words):
    with pytest.raises(wd.InputError) as error:
        kind(**fields)
    assert words in str(error.value)


def test_descriptions_are_frozen_values():
    assay = wd.Assay(cultivation=np.int64(25))
    assert {assay: 1}[wd.Assay(cultivation="25.0")] == 1
    with pytest.raises(ValueError, match="frozen"):
        assay.worms = 5


@pytest.mark.slow
def test_importing_the_package_loads_nothing_slow():
    slow = "{'numba', 'pandas', 'dash', 'scipy', 'distributed'}"
    code = f"import sys, wormdash.cli.assay; print({slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"

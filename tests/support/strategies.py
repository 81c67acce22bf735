"""Hypothesis strategies for whatever validation allows."""

from hypothesis import strategies as st

import wormdash as wd
from wormdash.experiments import description, protocol
from wormdash.model.parameters import PARAMETERS
from wormdash.model.strains import MUTANTS
from wormdash.plates.gradients import SHAPES


def values(quantity):
    between = st.integers if quantity.whole else st.floats
    special = st.sampled_from([quantity.low, quantity.default, quantity.high])
    return special | between(quantity.low, quantity.high)


def _joined(name, edits):
    return "+".join([name, *(f"{key}={value!r}" for key, value in edits.items())])


def _some(quantities):
    return st.fixed_dictionaries({}, optional={name: values(q) for name, q in quantities.items()})


strains = st.builds(_joined, st.sampled_from(list(MUTANTS)), _some(PARAMETERS))
extreme_strains = st.builds(
    _joined, st.just("wt"), st.fixed_dictionaries({n: values(q) for n, q in PARAMETERS.items()})
)
gradients = st.one_of(
    [
        st.builds(_joined, st.just(name), _some(shape.settings))
        for name, shape in SHAPES.items()
        if name not in ("plugs", "profile")
    ]
    + [st.sampled_from(["plugs", "plugs+high=1000+base=0+hours=0", "plugs+low=1e3+hours=0.1"])]
    + [
        st.lists(st.sampled_from(["0", "0.30000000000000004", "1e3"]), min_size=2, max_size=6).map(
            lambda levels: "profile+salt=" + ":".join(levels)
        )
    ]
)
salts = values(description.CULTIVATION)
_protocol = {
    "gradient": gradients,
    **{q.name: values(q) for q in protocol.NUMBERS},
    "spot_radius": st.floats(0.05, 2),
    "start_radius": st.floats(0, 1),
    "start_across": st.floats(0, 4),
    "spot_distance": st.floats(6, 7),
    "dish_radius": st.floats(4.25, 7.5),
    "method": st.sampled_from(["paper", "bench", "tracking"]),
    "history": st.sampled_from(["", "50:300", "1e3:0.1,0:86400"]),
}
_strain_lists = st.lists(strains, min_size=1, max_size=3)
_salt_lists = st.lists(salts, min_size=2, max_size=4)
_axes = st.sampled_from(
    [["tau=1e-3:1e+1:5:log"], ["v_low=-50:-51.5:3", "cultivation=0:0.30000000000000004:2"]]
)
experiments = st.one_of(
    st.builds(wd.Assay, strain=strains, cultivation=salts, **_protocol),
    st.builds(wd.Comparison, strain=_strain_lists, cultivation=_salt_lists, **_protocol),
    st.builds(wd.Sweep, strain=_strain_lists, cultivation=salts, vary=_axes, **_protocol),
    st.builds(wd.Sensitivity, strain=strains, percent=st.floats(1, 100), **_protocol),
    st.builds(
        wd.Step, strain=_strain_lists, salt=_salt_lists, basal=st.sampled_from(["free", "low"])
    ),
)

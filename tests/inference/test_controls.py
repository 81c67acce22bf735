"""Which strain each group is compared with."""

from itertools import permutations

import pytest

from wormdash.errors import InputError
from wormdash.inference.controls import controls_of
from wormdash.inference.measured import MeasuredPlate


def compared(names, chosen=None):
    found = controls_of([MeasuredPlate(name, 50, 0) for name in names], chosen)
    return {strain: control for (strain, _), control in found.items()}


# Each control, with the strains that go with it.
FAMILIES = [
    {"N2": ["abc-1", "N2 + drug", "control"]},
    {"Wild-type": ["abc-1; N2 backcross", "wt-1"]},
    {"ZZ1 / wild type": ["ZZ2 / abc-1"]},
    {"N2": ["abc-1(zz1)"], "ctrl RNAi": ["abc-1 RNAi", "abc-2(RNAi)"]},
    {"WT": ["abc-1"], "empty vector": ["abc-2 dsRNA"]},
    {"N2": [], "gfp(RNAi)": ["abc-2(RNAi)"]},
    {"L4440": ["abc-1", "abc-2"]},
    {"N2 1 mM lysine": ["abc-1 1 mM lysine"], "N2 10 mM lysine": ["abc-1 10 mM lysine"]},
    {"WT (0.5% ethanol)": ["abc-5 (0.5% ethanol)"], "WT (5% ethanol)": ["abc-5 (5% ethanol)"]},
    {"1:100 diacetyl, N2": ["1:100 diacetyl, abc-1"], "N2": ["abc-1"]},
    {"N2_10uM": ["abc-1_10uM"], "N2_100uM": ["abc-1_100uM"]},
    {"OP50": ["HB101", "JUb39", "OP50 heat-killed"]},
    {"N2 on OP50": ["N2 on HB101", "N2 on DA837"]},
    {"N2 0 mM drug": ["N2 1 mM drug", "N2 0.1 mM drug"]},
]


@pytest.mark.parametrize("families", FAMILIES, ids=lambda families: next(iter(families)))
def test_each_strain_has_its_control_in_any_order(families):
    expected = {name: control for control, own in families.items() for name in (control, *own)}
    for names in permutations(expected):
        assert compared(names) == expected


def test_what_only_mentions_a_control_is_not_one():
    assert compared(["abc-1; N2 backcross", "N2 + drug", "abc-2", "CB4856"]) == {}
    assert compared(["N2 / abc-1 RNAi", "N2 / abc-2 RNAi"]) == {}
    assert "abc-1 5 mM" not in compared(["N2 1 mM", "abc-1 1 mM", "abc-1 5 mM"])


def test_a_control_holds_in_its_own_condition():
    plates = [
        MeasuredPlate(s, 50, 0, condition=c) for s, c in [("N2", "a"), ("x", "a"), ("x", "b")]
    ]
    assert controls_of(plates) == {("N2", "a"): "N2", ("x", "a"): "N2"}


def test_the_user_has_the_last_word():
    assert compared(["N2", "CB1 / abc-1"], "cb1") == dict.fromkeys(
        ["N2", "CB1 / abc-1"], "CB1 / abc-1"
    )
    assert compared(["N2", "CB1"], "None") == {}
    with pytest.raises(InputError, match="could be 'N2 / a' or 'N2 / b'"):
        compared(["N2 / a", "N2 / b"], "N2")
    with pytest.raises(InputError, match="No plate has the strain 'N3'"):
        compared(["N2"], "N3")

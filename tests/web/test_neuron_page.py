"""The Neuron page's fields and notes, without a browser."""

import json

import pytest

from wormdash.experiments.peaks import NEGATIVE_GLUTAMATE

RAMP = "stimulus=0:50,10:50,70:25"
TAKEN = [
    ("", "stimulus", "0:50, 10:50, 70:25", RAMP),
    ("", "stimulus", "0:50 10:50 70:25", RAMP),
    ("", "stimulus", "0:50, 10:50,\n70:25", RAMP),
    ("", "stimulus", "0\t50\r\n10\t50\r\n70\t25\r\n", RAMP),
    ("", "stimulus", "time_s,salt_mM\n0,50\n10,50\n70,25", RAMP),
    ("", "stimulus", "Time Salt\n0 50\n10 50\n70 25", RAMP),
    ("", "stimulus", "Zeit (min);NaCl [M]\n0;0,05\n0,5;0,025", "stimulus=0:50,30:25"),
    ("", "stimulus", "time_min\tsalt\n0\t50\n2\t25", "stimulus=0:50,120:25"),
    ("?duration=20", "stimulus", "0:50, 2 min:25", "stimulus=0:50,120:25"),
    ("?duration=200", "stimulus", "0:50, 2 min:25", "stimulus=0:50,120:25&duration=200"),
    ("?salt=1,2", "stimulus", " ", "salt=1,2"),
    ("?stimulus=0:1,5:2", "stimulus", "", "preset=calcium-down"),
    ("?stimulus=0:1,5:2", "salt", "3, 4", "strain=wt&salt=3,4"),
    ("?stimulus=0:1,5:2", "preset", "dag-up", "preset=dag-up"),
    ("?salt=1,2", "preset", "sine-slow", "preset=sine-slow"),
]
REFUSED = [
    ("0\t50\n10\t25\n5\t50", "times must rise"),
    ("0\t50\t1\n10\t25\t2", "not one seconds:salt pair"),
    ("Time (ms)\tSalt\n0\t50\n500\t25", "seconds must be"),
    ("\n".join(f"{n}\t50" for n in range(900)), "room for about 584 of these 900 points"),
]


@pytest.fixture
def visitor(new_worker):
    return new_worker()


def test_typed_and_pasted_time_courses(visitor):
    for query, field, text, ending in TAKEN:
        visitor.arrive(f"neuron{query}")
        visitor.type(field, text)
        assert not visitor.problem, text
        assert visitor.get("view")["link"].endswith(ending), text
    for text, message in REFUSED:
        visitor.arrive("neuron")
        visitor.type("stimulus", text)
        assert message in visitor.problem
        assert len(visitor.problem) < 200


def test_notes_appear_where_they_apply(visitor):
    def said(query):
        visitor.view(f"neuron?{query}")
        slots = ("headline", "responses-note", "curve-note")
        return [json.dumps(visitor.get({"slot": name}, "children")) for name in slots]

    for query, expected in {
        "preset=calcium-down": [False, False],
        "preset=calcium-up": [True, False],
        "strain=pkg-gf&basal=high": [False, True],  # only its other resting point is negative
    }.items():
        assert [NEGATIVE_GLUTAMATE in note for note in said(query)[1:]] == expected
    assert "50 to 25 to 50 mM, a step every 30 s" in said("salt=50,25,50")[0]
    assert "only its first 30 s are run" in said(f"{RAMP}&duration=30")[0]


def test_a_stale_sbml_item_gets_a_message(visitor):
    visitor.arrive("neuron?strain=wt,dag-gf")
    visitor.type("strain", ["wt"])
    assert "no longer shown" in visitor.export("circuit-1.xml")["problem"]

"""Fields take values as people type them, and ask where a value could mean two things."""

import pytest

import wormdash as wd


@pytest.fixture
def typed(new_worker):
    visitor = new_worker()

    def type_in(page, field, text):
        visitor.arrive(page)
        visitor.type(field, text)
        return visitor.problem or visitor.get("view")["link"]

    return type_in


TAKEN = [
    ("", "cultivation", "50 mM", "cultivation=50"),
    ("", "cultivation", "0,05 M NaCl", "cultivation=50"),
    ("", "cultivation", "１２．５", "cultivation=12.5"),
    ("", "cultivation", "1.000", "cultivation=1"),
    ("", "spot_radius", "2 cm", "spot-radius=2"),
    ("", "spot_radius", "15mm", "spot-radius=1.5"),
    ("", "duration", "45 min", "duration=2700"),
    ("", "duration", "1,5 hours", "duration=5400"),
    ("", "worms", "80 worms", "worms=80"),
    ("", "history", "50 mM for 5 min, 25:60", "history=50:300,25:60"),
    ("?history=1:2", "history", "", "cultivation=100"),
    ("?method=bench", "gradient.hours", "90 min", "gradient=plugs+hours=1.5"),
    ("compare", "cultivation", "25 50 75", "cultivation=25,50,75"),
    ("compare", "cultivation", "25,100", "cultivation=25,100"),
    ("compare", "cultivation", "25 mM, 0.1 M", "cultivation=25,100"),
    ("compare", "cultivation", "0.025 0.1 M", "cultivation=25,100"),
    ("compare", "cultivation", "1,5; 20", "cultivation=1.5,20"),
    ("neuron", "salt", "50 25 50 mM", "salt=50,25,50"),
    ("sweep", "vary.0.last", "0.2 M", "vary=cultivation=0:200:16&strain=wt"),
    ("?gradient=profile", "gradient.salt", "30, 40 50:65", "salt=30:40:50:65"),
    (
        "?gradient=profile",
        "gradient.salt",
        "NaCl (mM)\r\n30,5\r\n40\r\n5,5\r\n",
        "salt=30.5:40:5.5",
    ),
    ("?gradient=profile", "gradient.salt", "30\t41,5\t50", "salt=30:41.5:50"),
]
ASKED = [
    ("compare", "cultivation", "1,5", "Type 1.5 for one, or 1, 5 with a space for two"),
    ("", "worms", "1.000", "could be 1000 or 1"),
    ("", "duration", "2,700", "could be 2700 or 2.7"),
    ("", "duration", "45 cm", "duration must be a number from 0.1 to 86400 s"),
    ("", "duration", "5 ms", "duration must be"),
    ("", "history", "50", "not one salt:seconds pair"),
    ("?gradient=profile", "gradient.salt", "0\t30\n1\t40\n2\t60", "Paste the salt values alone"),
    ("?gradient=profile", "gradient.salt", "-4,30\n0,50\n4,90", "Paste the salt values alone"),
]


@pytest.mark.slow
def test_values_with_units_and_lists(typed):
    found = [typed(*case[:3]) for case in TAKEN]
    assert [
        (link, c) for link, c in zip(found, TAKEN, strict=True) if not link.endswith(c[3])
    ] == []


@pytest.mark.slow
def test_the_unclear_gets_a_message(typed):
    found = [typed(*case[:3]) for case in ASKED]
    assert [(said, c) for said, c in zip(found, ASKED, strict=True) if c[3] not in said] == []


def test_a_link_still_reads_a_comma_as_and():
    assert wd.from_link("/compare?cultivation=1,5").cultivation == (1, 5)

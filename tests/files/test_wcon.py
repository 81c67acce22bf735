"""Exports against the WCON specification's text (WCON_format.md in openworm/tracker-commons)."""

import json
import re

import pytest

import wormdash as wd

# Abbreviations and whole words may not be mixed, words may be plural, and case matters.
SHORT = r"[cmuµμnkKMG]?(s|sec|min|h|d|m|in|F|C|K|%)"
LONG = (
    r"(centi|milli|micro|nano|kilo|mega|giga)?"
    r"(second|minute|hour|day|metre|meter|inch|micron|fahrenheit|centigrade|kelvin|celsius|percent)"
    r"(e?s)?"
)
FACTOR = rf"({SHORT}|{LONG}|\d+(\.\d+)?)(\^-?\d+)?"
# Empty is dimensionless. The reference reader takes whatever follows an @ as a custom unit.
UNIT = re.compile(rf"|@.+|{FACTOR}([*/]{FACTOR})*")


@pytest.fixture
def exported(cli):
    return json.loads(cli("assay --worms 2 --plates 1 --duration 3 --format wcon").stdout)


def test_every_unit_is_one_that_readers_know(exported):
    assert all(map(UNIT.fullmatch, ["mm/s", "1/mm^2", "12*in", "%", "", "milliseconds"]))
    assert not any(map(UNIT.fullmatch, ["mM", "uM", "mV", "msecond", "millis"]))
    units = exported["units"]
    assert [unit for unit in units.values() if not UNIT.fullmatch(unit)] == []
    assert set(exported["data"][0]["@wormdash"]) < set(units)


def test_the_software_is_named_as_both_the_text_and_the_schema_ask(exported):
    software = exported["metadata"]["software"]
    for place in (software, software["tracker"]):
        assert (place["name"], place["version"]) == ("wormdash", wd.__version__)

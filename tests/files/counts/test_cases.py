"""One small invented file for each kind of fault that labs' public files have shown."""

import json
from pathlib import Path

import pytest

from tests.files.counts.tables import said
from wormdash.errors import InputError
from wormdash.files.counts import read_counts
from wormdash.inference.controls import controls_of

FOLDER = Path(__file__).with_name("cases")
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case):
    path, columns = FOLDER / case["file"], dict(flag.split("=") for flag in case["flags"][1:])
    if not case["groups"]:
        with pytest.raises(InputError, match=case["message_names"][0]):
            read_counts(path, columns)
        return
    counts, found = read_counts(path, columns), {}
    for plate in counts.plates:
        found.setdefault((plate.strain, plate.condition, plate.cultivation), []).append(plate.ci)
    near = [pytest.approx(group, abs=case.get("tolerance", 0.002)) for group in case["groups"]]
    labels = [label for group in near for label in found if sorted(found[label]) == group]
    assert len(labels) == len(found) == len(near)

    if "cultivation_mM" in case:
        assert [salt and round(salt) for *_, salt in labels] == case["cultivation_mM"]
    assert len({plate.day for plate in counts.plates} - {None}) == case.get("days", 0)
    controls = controls_of(counts.plates)
    for group, control in case.get("controls", ()):
        assert controls[labels[group][:2]] == labels[control][0]
    for word in case.get("message_names", ()):
        assert word.casefold() in said(counts).casefold()

"""A small invented file for each tracker and each fault, through the command line."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    "case", json.loads((CASES / "expected.json").read_bytes()), ids=lambda case: case["file"]
)
def test_case(cli, case):
    printed = cli("behaviour --format points", CASES / case["file"], *case["flags"]).stdout
    points = pd.read_csv(io.StringIO(printed), dtype={"track": str})
    points["time_s"] -= points.time_s.min()
    assert (points.track.nunique(), len(points)) == (case["tracks"], case["points"])
    longest = points[points.track == points.track.value_counts().idxmax()].iloc[:, 1:]
    assert longest.iloc[0].tolist() == pytest.approx(case["first"], abs=5e-4)
    assert longest.iloc[-1].tolist() == pytest.approx(case["last"], abs=5e-4)
    assert set(case.get("track_names", points.track)) == set(points.track)

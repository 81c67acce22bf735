"""The model against the paper's figure, and against a separate Euler run."""

import csv
import math

import pytest

import wormdash as wd
from tests.support.paths import REFERENCE
from wormdash.experiments.published import published

pytestmark = pytest.mark.slow

with (REFERENCE / "scalar_euler.csv").open() as file:
    EULER = list(csv.DictReader(file))
WORMS = 20_000
SIGMAS = 4  # some 200 comparisons: a chance failure is then about one run in a hundred


def test_the_tables_are_whole():
    assert (len(published()), len(EULER)) == (27, 42)


@pytest.mark.parametrize(("strain", "cultivation"), list(published()))
def test_published_index(strain, cultivation):
    result = wd.run(wd.Assay(strain=strain, cultivation=cultivation, plates=30))
    assert result.ci.mean() == pytest.approx(published()[strain, cultivation].mean, abs=0.07)


@pytest.mark.parametrize("row", EULER, ids=lambda row: "-".join(list(row.values())[:3]))
def test_euler_row(row):
    condition = {"strain": row["strain"], "cultivation": row["cultivation_mM"]}
    result = wd.run(wd.Assay(**condition, gradient=row["gradient"], plates=WORMS // 100))
    both = math.sqrt(1 / WORMS + 1 / int(row["n_total"]))
    for area in ("high", "low", "start"):
        ours, theirs = result.totals[f"n_{area}"] / WORMS, float(row[f"frac_{area}"])
        pooled = (4 * ours + theirs) / 5
        allowed = SIGMAS * math.sqrt(pooled * (1 - pooled)) * both + 0.0005  # the table's rounding
        assert ours == pytest.approx(theirs, abs=allowed), area
    for values, column, rounding in (
        (result.ci, "ci", 0.0005),
        (result.final_salt, "final_salt_mM", 0.05),
    ):
        per_worm = values.std(ddof=1) * 10  # a plate is the mean of 100 worms
        allowed = SIGMAS * per_worm * both + rounding
        assert values.mean() == pytest.approx(float(row[column]), abs=allowed), column


def test_rounded_values_fail_at_high_salt():
    rounded = wd.run(wd.Assay(strain="rounded", cultivation=100))
    assert rounded.totals == {"n_high": 0, "n_low": 0, "n_start": 600, "n_total": 600}
    assert rounded.ci.tolist() == [0] * 6
    assert rounded.caveat == "no worm left the start"


with (REFERENCE / "bench.csv").open() as file:
    BENCH = list(csv.DictReader(file))


@pytest.mark.parametrize("row", BENCH, ids=lambda row: "-".join(list(row.values())[:2]))
def test_bench_row(row):
    assay = wd.Assay(method="bench", strain=row["strain"], cultivation=row["cultivation_mM"])
    result = wd.run(assay.replace(plates=10 if row["strain"] == "wt" else 40))
    assert result.ci.mean() == pytest.approx(float(row["ci"]), abs=0.06)
    assert result.final_salt.mean() == pytest.approx(float(row["final_salt_mM"]), abs=1.5)
    for area in ("high", "low", "start"):
        share = result.totals[f"n_{area}"] / result.totals["n_total"]
        assert share == pytest.approx(float(row[area]), abs=0.06)

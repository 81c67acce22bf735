"""One small invented file for each kind of table that labs keep."""

from dataclasses import replace
from pathlib import Path

import pytest

from tests.files.counts.tables import groups, said
from wormdash.errors import InputError
from wormdash.files.counts import read_counts

FOLDER = Path(__file__).with_name("layouts")
CTRL = {"ctrl@25": [-0.5], "ctrl@100": [0.6]}
PLAIN = "one row a plate"
OPTIONS = {
    "sheet-per-group.xlsx": {"sheet": "all"},
    "plates-as-columns.xlsx": {"columns": {"high": "Z4", "low": "Z1"}, "denominator": "ends"},
}
RESULTS = {
    "pooled.csv": (
        PLAIN,
        {
            "ctrl@50|NaCl": [0.6, 0.5],
            "ctrl@50|KOAc": [-0.5, -0.7],
            "abc-1@50|NaCl": [0.2, 0.3],
            "abc-1@50|KOAc": [-0.2, -0.3],
        },
    ),
    "strain-is-food.csv": (
        PLAIN,
        {"ctrl@100|HB101": [0.64, 0.56], "abc-2@100|HB101": [-0.5, -0.6]},
    ),
    "error-cells.xlsx": (PLAIN, {"N2@25": [-0.5789]}),
    "index-denominator.csv": (PLAIN, {"ctrl@100": [0.3, 0.3]}),
    "column-per-genotype.tsv": (
        "one column a genotype",
        {
            "ctrl": [0.71, 0.65, 0.77, 0.69],
            "abc-6": [0.11, -0.04, 0.17],
            "abc-6; rescue": [0.58, 0.62],
        },
    ),
    "prism-file.pzfx": (
        "one column a genotype",
        {"ctrl": [0.61, 0.73, 0.67], "abc-5": [0.12, 0.2]},
    ),
    "two-row-header.xlsx": (
        f"{PLAIN}, a two-row header",
        CTRL | {"abc-9@25": [0.3], "abc-9@100": [0.7]},
    ),
    "strain-as-block-title.xlsx": (
        f"{PLAIN}, blocks under titles",
        CTRL | {"abc-10@25": [0.3], "abc-10@100": [0.25]},
    ),
    "sheet-per-group.xlsx": (
        "one sheet a group",
        {"ctrl@25": [-0.5, -0.5], "ctrl@100": [0.6, 0.7]},
    ),
    "row-per-zone.csv": ("one row a zone", CTRL),
    "plates-as-columns.xlsx": (
        "plates as columns",
        {"ZZ405": [0.6, 0.8, 0.5], "ZZ406": [0, -0.2, 0.2]},
    ),
    "index-name.csv": (PLAIN, {"ctrl@25": [-0.47], "ctrl@100": [0.63]}),
    "excluded-rows.xlsx": (PLAIN, {"ctrl@25": [-0.5, -0.4]}),
    "means-as-plates.csv": ("one row a mean", {"ctrl@25": [-0.52], "ctrl@100": [0.61]}),
}


def sample(name, **options):
    return read_counts(FOLDER / name, **OPTIONS.get(name, {}) | options)


@pytest.mark.parametrize("name", RESULTS)
def test_each_gives_its_plates_and_its_export_reads_back(name):
    counts = sample(name)
    assert (counts.layout, groups(counts)) == RESULTS[name]
    again = read_counts(counts.to_csv().encode())
    assert [replace(p, row=0) for p in again.plates] == [replace(p, row=0) for p in counts.plates]


def test_an_empty_addend_is_named():
    with pytest.raises(InputError, match="'Mid2' is empty"):
        sample("empty-addend.csv", columns={"elsewhere": "Mid1+Mid2+Mid3"})


def test_what_is_left_out_is_listed_and_can_be_kept():
    assert "Row 3 skipped: hidden" in said(sample("excluded-rows.xlsx"))
    assert groups(sample("excluded-rows.xlsx", keep_hidden=True)) == {"ctrl@25": [-0.5, 0.8, -0.4]}
    assert "Row 4 skipped: excluded in Prism (column A)" in said(sample("prism-file.pzfx"))
    assert "#REF!" in said(sample("error-cells.xlsx"))


def test_means_keep_their_plates_and_errors():
    plates = sample("means-as-plates.csv").plates
    assert [(p.plates, p.sem) for p in plates] == [(12, 0.04), (9, 0.05)]


def test_a_ready_index_gives_its_denominator():
    counts = sample("index-denominator.csv")
    assert counts.denominator == "all"
    assert "over all worms on the plate ('all'), because the file's" in counts.denominator_sentence


def test_sheets_named_for_weeks_are_days():
    assert [p.day for p in sample("sheet-per-group.xlsx").plates] == ["week 1"] * 2 + ["week 2"] * 2

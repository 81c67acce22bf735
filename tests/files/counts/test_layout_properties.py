"""One set of plates reads back the same in every layout, and no grid of cells is a crash."""

import contextlib
import random
from collections import defaultdict
from itertools import product, zip_longest

import pytest

from tests.files.counts.tables import as_csv, as_workbook
from wormdash.errors import InputError
from wormdash.files.counts import read_counts

STRAINS = ["N2", "abc-1", "abc-2(e12)", "egl-30(gf); pkc-1", "ZZ405", "wild type", "sem-4", "Δx"]
ZONES = ["High", "Low", "Total"]


def plates_of(draw):
    """(strain, cultivation): the counts of each plate."""
    strains = draw.sample(STRAINS, draw.randint(2, 4))
    salts = draw.sample([0, 12.5, 25, 50, 100], draw.randint(2, 3))
    return {
        group: [
            [draw.randint(0, 45), draw.randint(0, 45), draw.randint(91, 200)]
            for _ in range(draw.randint(1, 4))
        ]
        for group in product(strains, salts)
    }


def index(counts):
    return (counts[0] - counts[1]) / counts[2]


def flat(plates):
    return [[*group, *counts] for group, each in plates.items() for counts in each]


def by_strain(plates):
    found = defaultdict(list)
    for strain, *rest in flat(plates):
        found[strain].append(rest)
    return found


def across(columns):
    return [list(row) for row in zip_longest(*columns, fillvalue="")]


def row_a_plate(plates):
    return [["Strain", "Cultivation", *ZONES], *flat(plates)]


def two_row_header(plates):
    return [["Strain", "Cultivation", "Worms counted", "", ""], ["", "", *ZONES], *flat(plates)]


def blocks(plates):
    found = by_strain(plates).items()
    return [row for name, rows in found for row in ([name], ["Cultivation", *ZONES], *rows, [])]


def column_a_group(plates):
    return across([f"{s} ({c} mM)", *map(index, each)] for (s, c), each in plates.items())


def strain_over_cultivation(plates):
    return across([s, f"{c} mM", *map(index, each)] for (s, c), each in plates.items())


def replicates_across(plates):
    header = ["Strain", "Cultivation", "Rep 1", "Rep 2", "Rep 3", "Rep 4"]
    return [header, *([*group, *map(index, each)] for group, each in plates.items())]


def counts_side_by_side(plates):
    return across(
        [f"{s}, {c} mM" * (at == 0), zone, *(counts[at] for counts in each)]
        for (s, c), each in plates.items()
        for at, zone in enumerate(ZONES)
    )


def row_a_zone(plates):
    rows = [
        [s, c, n, zone, worms]
        for n, (s, c, *counts) in enumerate(flat(plates), 1)
        for zone, worms in zip(ZONES, counts, strict=True)
    ]
    return [["Strain", "Cultivation", "Plate", "Zone", "Worms"], *rows]


def plates_as_columns(plates):
    return across(row_a_plate(plates))


def zones_in_blocks(plates):
    return [
        row
        for (s, c), each in plates.items()
        for row in (
            [f"{s}, {c} mM"],
            *across([["", *ZONES], *([f"Plate {n}", *k] for n, k in enumerate(each, 1))]),
            [],
        )
    ]


LAYOUTS = [
    row_a_plate,
    two_row_header,
    blocks,
    column_a_group,
    strain_over_cultivation,
    replicates_across,
    counts_side_by_side,
    row_a_zone,
    plates_as_columns,
    zones_in_blocks,
]


def check(counts, plates):
    expected = [(s, c, "", index(k)) for s, c, *k in flat(plates)]
    found = [(p.strain, p.cultivation, p.condition, p.ci) for p in counts.plates]
    assert [(*g, round(ci, 9)) for *g, ci in sorted(found)] == [
        (*g, round(ci, 9)) for *g, ci in sorted(expected)
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.slow
def test_every_layout_reads_back_the_same(layout):
    for seed in range(30):
        draw = random.Random(seed)
        plates = plates_of(draw)
        title = draw.choice(
            [[], [["Salt preference assay"], []], [["Figure 2"], ["Scored by AB"], []]]
        )
        end = draw.choice([[], [[], ["Plates were poured on the day."]]])
        margin = [""] * draw.randint(0, 1)
        rows = [margin + row for row in title + layout(plates) + end]
        check(read_counts(as_csv(rows) if seed else as_workbook({"S": rows})), plates)


def test_one_sheet_a_group():
    for seed in range(3):
        plates = plates_of(random.Random(seed))
        sheets = {f"{s} {c} mM": [ZONES, *each] for (s, c), each in plates.items()}
        check(read_counts(as_workbook(sheets), sheet="all"), plates)


@pytest.mark.slow
def test_a_damaged_layout_gives_plates_or_a_message():
    junk = ["", "", "", "NA", "High", "CI", "Mean", "n", "Zone", "Strain", "25 mM", 0, 1, 0.5, "x"]
    for seed in range(600):
        draw = random.Random(seed)
        rows = draw.choice(LAYOUTS)(plates_of(draw))[: draw.randint(1, 12)]
        for _ in range(draw.randint(1, 8)):
            row = draw.choice(rows)
            at = draw.randint(0, len(row))
            row[at : at + draw.choice([0, 1, 1, 9])] = [draw.choice(junk)]
        with contextlib.suppress(InputError):
            assert all(-1 <= plate.ci <= 1 for plate in read_counts(as_csv(rows)).plates)

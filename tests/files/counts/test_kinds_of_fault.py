"""The kinds of fault in `cases`, in other words and shapes."""

import itertools
import random

import pytest

from tests.files.counts.tables import as_csv, as_workbook, groups, lines, read, said
from wormdash.errors import InputError
from wormdash.files.counts import read_counts
from wormdash.inference.controls import controls_of

STRAINS = {"WT": 0.55, "xyz-4": 0.1, "xyz-7(ab12)": -0.3}


def plates_with(header, levels, effect, each=2):
    """Each strain has `each` plates at each level, whose indices differ by up to `effect`."""
    draw, rows = random.Random(1), [["Genotype", header, "CI"]]
    for (strain, mean), (n, level) in itertools.product(STRAINS.items(), enumerate(levels)):
        shift = effect * (n / (len(levels) - 1) - 0.5)
        rows += [[strain, level, round(draw.gauss(mean + shift, 0.03), 2)] for _ in range(each)]
    return read_counts(as_csv(rows))


@pytest.mark.parametrize(
    ("header", "levels"),
    [
        ("Comment", ["plates sweating", "none", "lid cracked"]),
        ("Bemerkung", ["trocken", "feucht"]),
        ("What happened", ["fine", "lawn too thick", "a bit wet"]),
        ("Anything odd?", ["", "many stuck to the lid"]),
        ("", ["all good", "mould at edge"]),
        ("QC", ["pass", "borderline"]),
        ("Incubator", ["upstairs", "basement"]),
        ("Agar lot", ["K17", "M02", "M44"]),
        ("Cohort", ["I", "II", "III"]),
        ("Serie", [1, 2, 3]),
        ("Exp", ["E4", "E7", "E9b"]),
        ("Sync", [12, 13, 17]),
        ("Group ID", ["set A", "set B", "set C"]),
        ("Position", ["A1", "B1", "C2"]),
        ("Where", ["well a", "well b"]),
        ("Order", ["first", "second", "third"]),
        ("Food batch", ["old", "new"]),
        ("Tallied by", ["Mira", "Jun"]),
        ("Motility index", [0.7, 0.9]),
        ("Fraction at origin", [0.05, 0.1, 0.2]),
        ("No. on the wall", [0, 5, 10]),
        ("Dispersal", [60, 85]),
        ("Vigour", [1, 2, 3]),
        ("Leaving (%)", [10, 50]),
        ("Room temp (°C)", [19, 23]),
        ("Result", ["weak", "strong"]),
    ],
)
def test_remarks_batches_and_outcomes_are_no_conditions_though_the_index_follows_them(
    header, levels
):
    assert list(groups(plates_with(header, levels, effect=0.4))) == list(STRAINS)


@pytest.mark.parametrize(
    ("header", "levels"),
    [
        ("On the lid", ["isoamyl alcohol", "benzaldehyde"]),
        ("Duft", ["2-nonanone", "1-octanol", "pyrazine"]),
        ("Versus ethanol", ["2,3-pentanedione", "2,4,5-trimethylthiazole"]),
        ("Spot", ["NH4Cl", "sodium acetate"]),
        ("Plug", ["garlic", "vanilla"]),
        ("Trial", ["naive", "trained"]),
        ("Incubator", ["15 °C", "25 °C"]),
        ("Tested with", ["compound A", "compound B"]),
        ("Notes", ["hexanol", "octanol"]),
        ("Notes", ["6 cm plates", "9 cm plates"]),
        ("Serotonin", [0, 4]),
        ("Pre-treatment (h)", [0, 6]),
        ("Worms", ["males", "hermaphrodites"]),
    ],
)
def test_stimuli_and_treatments_are_apart_though_the_indices_are_alike(header, levels):
    assert len(groups(plates_with(header, levels, effect=0))) == len(STRAINS) * len(levels)


def test_a_label_that_would_take_strains_from_their_control_is_asked_about():
    rows = "WT,oak,0.6 | WT,oak,0.5 | xyz-4,oak,0.3 | xyz-4,oak,0.35 | xyz-4,elm,0 | xyz-4,elm,-0.1"
    counts = read(lines(f"Strain,X,CI | {rows} | xyz-7,elm,0.2 | xyz-7,elm,0.1"))
    assert list(groups(counts)) == ["WT", "xyz-4", "xyz-7"]


def test_a_label_that_goes_with_the_days_is_a_replicate():
    rows = [["Strain", "Date", "Tag", "CI"]]
    for (day, tag), strain, noise in itertools.product(
        enumerate(["oak", "elm", "ash"]), STRAINS, (0, 0.05)
    ):
        rows.append([strain, f"2025-05-0{day + 1}", tag, STRAINS[strain] + 0.15 * day + noise])
    assert list(groups(read_counts(as_csv(rows)))) == list(STRAINS)


COUNTED = "High,70,60 | Low,10,10 | Total,100,100"
APART = {"WT|fed": [0.6, 0.5], "WT|starved": [0.6, 0.5]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"fed,WT,WT | {COUNTED} | starved,WT,WT | {COUNTED}", APART),
        (f",,fed | Strain,WT,WT | {COUNTED} | | ,,starved | Strain,WT,WT | {COUNTED}", APART),
        (f"WT,1,2 | {COUNTED} | | xyz-4,1,2 | {COUNTED}", {"WT": [0.6, 0.5], "xyz-4": [0.6, 0.5]}),
        (
            ",,fed,,starved | Strain,WT,WT,WT,WT | High,70,60,70,60 | Low,10,10,10,10 | "
            "Total,100,100,100,100",
            APART,
        ),
        (
            ",fed,,starved, | Strain,WT,WT,WT,WT | High,70,60,70,60 | Low,10,10,10,10 | "
            "Total,100,100,100,100",
            APART,
        ),
        (
            "fed,WT,xyz-4 | 1,0.6,0.1 | | starved,WT,xyz-4 | 1,0.5,0.2",
            {"WT|fed": [0.6], "xyz-4|fed": [0.1], "WT|starved": [0.5], "xyz-4|starved": [0.2]},
        ),
        ("Strain,dish A,dish B | WT,0.6,0.1", {"WT": [0.6, 0.1]}),
        ("WT well A,WT well B,xyz-4 well A | 0.6,0.5,0.1", {"WT": [0.6, 0.5], "xyz-4": [0.1]}),
        ("Unnamed: 0,WT,xyz-4 | 0,0.6,0.1 | 1,0.5,0.2", {"WT": [0.6, 0.5], "xyz-4": [0.1, 0.2]}),
        (",WT,xyz-4 | 0,0.6,0.1 | 1,0.5,0.2", {"WT": [0.6, 0.5], "xyz-4": [0.1, 0.2]}),
        ("Index,WT,xyz-4 | 1,0.6,0.1 | 2,0.5,0.2", {"WT": [0.6, 0.5], "xyz-4": [0.1, 0.2]}),
        (",index,WT,xyz-4 | 0,4,0.6,0.1 | 1,7,0.5,0.2", {"WT": [0.6, 0.5], "xyz-4": [0.1, 0.2]}),
        ("level_0,index,strain,CI | 0,1,WT,0.6 | 1,0,WT,0.5", {"WT": [0.6, 0.5]}),
    ],
)
def test_titles_and_row_numbers(text, expected):
    assert groups(read(lines(text))) == expected


@pytest.mark.parametrize(
    "titles",
    [
        ("Worms were tested against hexanol.", "Worms were tested against pyrazine."),
        ("Response to 1% benzaldehyde in the dark.", "Response to 1% octanol in the dark."),
        ("The plug held garlic extract.", "The plug held vanilla extract."),
    ],
)
@pytest.mark.parametrize(
    "block", ["Strain,CI | WT,0.6 | WT,0.5 | xyz-4,0.1 | xyz-4,0.2", "WT,xyz-4 | 0.6,0.1 | 0.5,0.2"]
)
def test_sentences_over_blocks_name_their_stimuli(titles, block):
    found = groups(read(lines(" | | ".join(f"{title} | {block}" for title in titles))))
    assert list(found) == [f"{strain}|{title}" for title in titles for strain in ("WT", "xyz-4")]


@pytest.mark.parametrize(
    "title", ["Proportion paralysed at 2 h", "Body length (mm)", "Relative mRNA", "Peak ΔF/F0"]
)
def test_other_measures_are_no_indices_unless_the_user_says_so(title):
    table = "WT,xyz-4 | 0.8,0.4 | 0.7,0.3"
    with pytest.raises(InputError, match="do not seem to be chemotaxis indices"):
        read(lines(f"{title} | {table}"))
    assert len(read(lines(f"{title} | {table}"), {"index": "index"}).plates) == 4
    both = read(lines(f"Salt chemotaxis | WT,xyz-4 | 0.6,0.1 | | {title} | {table}"))
    assert (groups(both), "left out" in said(both)) == ({"WT": [0.6], "xyz-4": [0.1]}, True)


def test_a_sheet_of_another_measure_is_passed_over():
    rows = [["WT", "xyz-4"], [0.8, 0.4]]
    assert read_counts(as_workbook({"Survival": rows, "Fig 2c": rows})).sheet == "Fig 2c"


def test_percentages_near_zero_are_no_indices():
    with pytest.raises(InputError, match="Most numbers under 'CI'"):
        read(lines("Strain,CI | WT,61 | WT,55 | xyz-4,0.8 | xyz-4,-12"))


@pytest.mark.parametrize(
    ("header", "cell", "mm"),
    [
        ("[NaCl] mol/L", 0.05, 50),
        ("salt_mmol_per_l", 50, 50),
        ("NaCl, µM", 500, 0.5),
        ("NaCl (% w/v)", 0.3, 51.3),
        ("salt mg/mL", 3, 51.3),
        ("g_per_L", 3, 51.3),
        ("Molarity of salt", 0.1, 100),
        ("NGM salt", "3 g/L", 51.3),
    ],
)
def test_units_of_the_cultivation(header, cell, mm):
    counts = read_counts(as_csv([[header, "CI"], [cell, 0.5]]), {"cultivation": header})
    assert counts.plates[0].cultivation == pytest.approx(mm, rel=0.002)


@pytest.mark.parametrize("header", ["Growth (°C)", "Soak time (min)", "KCl (g/L)"])
def test_what_is_no_concentration_of_salt_cannot_be_the_cultivation(header):
    with pytest.raises(InputError, match="no concentration of NaCl"):
        read(f"{header},CI\n20,0.5", {"cultivation": header})


@pytest.mark.parametrize(
    "text",
    [
        "Strain,Conditioning,CI | WT,0,0.6 | WT,90,0.1",
        "Strain,Odorant,Conditioned,CI | WT,benzaldehyde,0,0.6 | WT,benzaldehyde,100,0.1",
        "Strain,Conditioning,CI | WT,mock,0.6 | WT,butanone,0.1",
        "Strain,Pre-exposure,CI | WT,0 min,0.6 | WT,30 min,0.1",
        "Strain,Raised at,CI | WT,15,0.6 | WT,25,0.1",
        "Growth is in hours | Strain,Growth,CI | WT,50,0.6 | WT,72,0.1",
    ],
)
def test_times_temperatures_and_odours_are_conditions_and_no_cultivations(text):
    plates = read(lines(text)).plates
    assert [plate.cultivation for plate in plates] == [None, None]
    assert plates[0].condition != plates[1].condition


def test_a_conditioning_that_looks_like_salt_is_read_so_and_asked_about():
    counts = read(lines("Strain,Conditioning,CI | WT,25,-0.5 | WT,100,0.6"))
    assert groups(counts) == {"WT@25": [-0.5], "WT@100": [0.6]}
    assert "Is it the NaCl" in said(counts)


@pytest.mark.parametrize(
    "text",
    [
        "HB101,OP50,JUb39 | 0.4,0.6,0.2",
        "Genotype,Bacteria,CI | N2,HB101,0.4 | N2,OP50,0.6 | N2,JUb39,0.2",
        "Genotype,Strain,CI | N2,HB101,0.4 | N2,E. coli OP50,0.6 | N2,B. subtilis,0.2",
        "Lawn,CI | HB101,0.4 | OP50,0.6 | DA837,0.2",
    ],
)
def test_one_strain_on_several_foods_is_compared_with_op50(text):
    plates = read(lines(text)).plates
    assert list(controls_of(plates).values()) == [plates[1].strain] * 3


def test_a_dose_after_its_drug_is_no_cultivation():
    counts = read(
        "WT lysine 1 mM,xyz-4 lysine 1 mM,WT lysine 5 mM,xyz-4 lysine 5 mM\n0.1,0.2,0.3,0.4"
    )
    assert [plate.cultivation for plate in counts.plates] == [None] * 4
    assert sorted(controls_of(counts.plates).values()) == [f"WT lysine {n} mM" for n in "1155"]


def counted_twice(header, labels, differ=1, counts=True):
    """Three plates of two strains, each in two rows."""
    draw, rows = (
        random.Random(3),
        [["Strain", *header, *(["High", "Low", "Total"] if counts else ["CI"])]],
    )
    for n, strain in enumerate(["WT"] * 3 + ["xyz-4"] * 3):
        high, low, total = draw.randint(30, 70), draw.randint(5, 25), draw.randint(130, 200)
        for again in (0, 1):
            own = [high + again * differ, low, total + again * differ]
            rows.append(
                [strain, *labels(n, again), *(own if counts else [(own[0] - low) / own[2]])]
            )
    return read_counts(as_csv(rows))


@pytest.mark.parametrize(
    ("header", "labels", "counts"),
    [
        (["Dish"], lambda n, again: [n % 3], True),
        (["Plate", "Scorer"], lambda n, again: [n % 3, "AB"[again]], False),
        (["Barcode"], lambda n, again: [f"X{n}7"], False),
        (["Thing", "Reading"], lambda n, again: [f"plate {n % 3}", again + 1], True),
        (["Batch", "Plate"], lambda n, again: [n % 3 // 2, n % 3 % 2], True),
    ],
)
def test_counts_of_one_plate_are_one_plate(header, labels, counts):
    assert len(counted_twice(header, labels, counts=counts).plates) == 6


def test_plates_that_only_share_a_number_stay_apart():
    assert len(counted_twice(["Plate"], lambda n, again: [n % 3], differ=30).plates) == 12
    days = counted_twice(["Plate", "Day"], lambda n, again: [n % 3, again + 1])
    assert len(days.plates) == 12


def test_a_dragged_name_is_undone_only_for_a_control_or_on_request():
    text = lines("Strain,CI | WT,0.6 | WT,0.5 | CB101,0.1 | CB102,0.2 | CB103,0.3")
    assert list(groups(read(text))) == ["WT", "CB101", "CB102", "CB103"]
    assert "count up from 'CB101'" in said(read(text))
    assert groups(read(text, undo_drag=True)) == {"WT": [0.6, 0.5], "CB101": [0.1, 0.2, 0.3]}
    assert "count up" not in said(read(lines("Strain,CI | xyz-1,0.1 | xyz-2,0.2 | xyz-3,0.3")))

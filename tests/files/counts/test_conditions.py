"""What tells experiments apart, and what is only a replicate."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import wormdash as wd
from benchmarks import split_rate
from tests.files.counts.tables import groups, read, said
from wormdash.files.counts.labels import f_tail

APART = [0.6, 0.5, 0.55, -0.4, -0.5, -0.45]
CLOSE = [0.6, 0.5, 0.55, 0.52, 0.58, 0.5]


def table(header, labels, indices):
    rows = (f"N2,{label},{ci}" for label, ci in zip(labels, indices, strict=True))
    return "\n".join([f"strain,{header},ci", *rows])


def halves(first, second):
    return [first] * 3 + [second] * 3


def conditions(counts):
    return [plate.condition for plate in counts.plates]


@pytest.mark.parametrize("header", ["Zork", "assay", "Plate", "", "処理"])
def test_a_label_that_moves_the_index_is_a_condition_whatever_its_header(header):
    counts = read(table(header, halves("foo", "bar"), APART))
    assert conditions(counts) == halves("foo", "bar")
    assert "kept apart" in said(counts)


@pytest.mark.parametrize(
    ("header", "labels", "indices", "expected"),
    [
        ("Drug", halves("foo", "bar"), CLOSE, None),
        ("X", halves("NaCl", "KOAc"), CLOSE, None),
        ("X", ["10 mM", "10mM", "10 mm", "1 mM", "1 mM", "1 mM"], CLOSE, halves("10 mM", "1 mM")),
        ("X (µM)", halves(0, 10), CLOSE, halves("X (µM) = 0", "X (µM) = 10")),
        ("X", halves(3, 7), APART, halves("X = 3", "X = 7")),
        ("Ethanol (%)", halves(0, 3), APART, halves("Ethanol (%) = 0", "Ethanol (%) = 3")),
        ("X", halves("1:10", "1:50"), APART, None),
        ("X", [1, 10, 100], [-0.5, 0.1, 0.8], ["X = 1", "X = 10", "X = 100"]),
        ("Drug", ["", "foo"], [-0.3, 0.6], None),
        ("X", ["foo", "", "", "bar", "", ""], APART, halves("foo", "bar")),
        ("X", halves("foo", ""), APART, None),
        ("X", halves("", "foo"), APART, None),
        ("Sample", ["foo1", "foo2", "foo3", "bar1", "bar2", "bar3"], APART, halves("foo", "bar")),
        ("X", ["ab", "cd", "ef", "gh", "ij", "kl"], [0.02, 0.15, 0.35, 0.5, 0.62, 0.76], None),
    ],
)
def test_conditions(header, labels, indices, expected):
    assert conditions(read(table(header, labels, indices))) == (expected or labels)


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("X", halves("2024-03-01", "2024-03-08")),
        ("Date", halves("early", "late")),
        ("Scorer", halves("Ann", "Bo")),
        ("Plate no.", range(6)),
        ("X", [f"p{n}" for n in range(6)]),
        ("Rep", halves(1, 2)),
        ("Spot", [70, 60, 66, 12, 9, 10]),
        ("Dead worms", halves(0, 3)),
        ("Temp (°C)", [20.1, 20.3, 20.2, 19.8, 19.9, 20]),
    ],
)
def test_replicates_and_readings_never_split(header, labels):
    assert conditions(read(table(header, labels, APART))) == [""] * 6


def test_pooling_is_said_aloud():
    assert "'X' ('foo', 'bar') are pooled" in said(read(table("X", halves("foo", "bar"), CLOSE)))
    assert "far apart" in said(read(table("Batch", halves(1, 2), APART)))


def test_the_user_overrules():
    text = table("X,Date", halves("foo,2024-03-01", "bar,2024-03-02"), APART)
    assert [p.day for p in read(text).plates] == halves("2024-03-01", "2024-03-02")
    off = read(text, {"condition": "", "day": None})
    assert {(p.condition, p.day) for p in off.plates} == {("", None)}
    assert "'X' ('foo', 'bar') are pooled, though their indices differ" in said(off)
    swapped = read(text, {"condition": "Date", "day": "X"}).plates[0]
    assert (swapped.condition, swapped.day) == ("2024-03-01", "foo")


@pytest.mark.parametrize("effects", [(0.5, 0.5, 0), (0, 0, 0.6)], ids=["added", "crossed"])
def test_two_conditions_among_labels_that_do_nothing(effects):
    draw, rows = np.random.default_rng(1), ["strain,A,tag,B,ci"]
    for a, b, _ in np.ndindex(2, 2, 3):
        ci = np.dot(effects, (a, b, a ^ b)) - 0.4 + draw.normal(0, 0.05)
        rows.append(f"N2,{['up', 'down'][a]},{draw.choice(['xx', 'yy'])},{['in', 'out'][b]},{ci}")
    counts = read("\n".join(rows))
    assert counts.mapping["condition"] == ("A", "B")
    assert [len(found) for found in groups(counts).values()] == [3] * 4


def test_a_column_that_repeats_the_strain_or_cultivation_parts_nothing():
    text = """
        strain,cultivation,Treatment,Condition,ci
        N2,25,control,low,-0.5
        N2,100,control,high,0.6
        abc-1,25,test,low,0.3
        abc-1,100,test,high,0.1"""
    assert "also differ in strain" in said(read(text))
    assert conditions(read("strain,X,ci\nN2,NaCl,0.6\nabc-1,KCl,0.1")) == ["NaCl", "KCl"]
    assert conditions(read(text)) == [""] * 4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("strain,genotype,ci\nN2,wild type,0\nCB1,abc-1,0", ["N2 / wild type", "CB1 / abc-1"]),
        ("genotype,strain,ci\nabc-1,CB1,0\nabc-1,CB1,0\n,N2,0", ["CB1 / abc-1", "N2"]),
        ("strain,genotype,ci\nCB1,abc-1,0\n,,0\nN2,N2,0", ["CB1 / abc-1", "N2"]),
        ("strain,genotype,ci\nOP50,wt,0\nHB101,wt,0", ["wt / OP50", "wt / HB101"]),
    ],
)
def test_strain_and_genotype_are_both_kept(text, expected):
    assert list(groups(read(text))) == expected


def test_the_export_keeps_what_the_user_chose():
    text = "strain,X,Day,high,low,start,total\nN2,foo,1,30,10,20,100\nN2,NA,NA,31,10,20,100"
    for denominator in ("moved", "all", "ends"):
        counts = read(text, {"condition": "X"}, denominator=denominator)
        again = read(counts.to_csv())
        assert (again.plates, again.denominator) == (counts.plates, denominator)
    assert replace(counts.plates[1], condition="", day=None) == counts.plates[1]


@pytest.mark.parametrize(("above", "below"), [(1, 6), (1, 30), (2, 8), (5, 30), (20, 200)])
def test_the_f_tail_is_close_at_the_level_used(above, below):
    assert f_tail(stats.f.isf(0.01, above, below), above, below) == pytest.approx(0.01, rel=0.15)


@pytest.mark.slow
def test_labels_that_do_nothing_seldom_split_and_real_ones_nearly_always_do():
    assert split_rate.rate("dates", 40, day_effect=0.3) == 0
    assert split_rate.rate("random words", 150) <= 0.02
    assert split_rate.rate("real", 40, effect=0.5) >= 0.95


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("A,B,Origin,Total", "40,10,20,100,0.375", "moved"),
        ("A,B,Origin,Total", "40,10,20,100,-0.3", "all"),
        ("A,B,Origin,Total", "40,10,20,100,0.6", "ends"),
        ("A,B,Middle", "40,10,50,0.3", "all"),
        ("Q1,Q2,Q3,Q4,Origin", "30,4,10,6,50,0.3", "all"),
        ("High,Low", "40,10,0.6", "ends"),
    ],
)
def test_the_denominator_of_a_ready_index(header, row, expected):
    counts = read(f"{header},CI\n{row}")
    assert counts.denominator == expected
    assert "what its counts give" in counts.denominator_sentence


def test_a_chosen_denominator_wins_and_an_unknown_one_is_owned_up_to():
    chosen = read("A,B,Total,CI\n40,10,100,0.3", denominator="moved")
    assert (chosen.denominator, "you chose it" in chosen.denominator_sentence) == ("moved", True)
    assert "own index is over all worms" in said(chosen)
    assert "does not show" in read("A,B,Total,CI\n40,10,100,0.9").denominator_sentence


@pytest.mark.parametrize("header", ["cultivation (% w/v)", "Raised in (%)", "grown at (mOsm)"])
def test_a_cultivation_in_a_unit_that_is_not_understood_is_never_pooled(header):
    rows = [f"{s},{w},0.{5 + n}" for s in ("N2", "abc-1") for w in (0.3, 0.6) for n in range(3)]
    plates = wd.read_counts("\n".join([f"strain,{header},CI", *rows]).encode()).plates
    assert len({(plate.strain, plate.condition) for plate in plates}) == 4
    assert {plate.cultivation for plate in plates} == {None}

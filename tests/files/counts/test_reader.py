"""Headers, columns and rows of small tables."""

import io

import pytest

from wormdash.errors import InputError
from wormdash.files.counts import read_counts
from wormdash.files.counts.notes import note_lines
from wormdash.files.counts.vocabulary import role_of

HEADER = "strain,cultivation,high,low,start,total\n"
GOOD = "N2,25,10,50,20,100\n"


def read(text, columns=None, **options):
    return read_counts(io.StringIO(text), columns, **options)


def said(counts):
    return "\n".join(note_lines(counts.notes))


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("strain", ["Genotype", " STRAIN ", "strain_name"]),
        ("cultivation", ["Cultivation (mM)", "cultivation_mM", "Raised at"]),
        ("high", ["N_high", "High NaCl", "nHigh", "# worms at high salt"]),
        ("low", ["n.low", "Low salt side", "NLOW"]),
        ("start", ["Origin", "n_start", "Centre"]),
        ("elsewhere", ["Outside", "other"]),
        ("total", ["Total worms", "n_total", "Worms"]),
        ("index", ["CI", "Chemotaxis index (CI)", "C.I."]),
        (None, ["A", "B", "N", "Control", "Cue_N", "left", "Lower", "% high", "High NaCl (mM)"]),
        (None, ["Cultivation (°C)", "Cultivation time", "final_salt_mM", "NaCl (mM)"]),
    ],
)
def test_headers(role, headers):
    assert [role_of(header) for header in headers] == [role] * len(headers)


@pytest.mark.parametrize(("denominator", "ci"), [("moved", -0.5), ("all", -0.4), ("ends", -2 / 3)])
def test_denominators(denominator, ci):
    assert read(HEADER + GOOD, denominator=denominator).plates[0].ci == ci


def test_frame():
    frame = read("high,low,elsewhere\n30,10,40\n").to_frame()
    assert (
        ",".join(frame)
        == "strain,cultivation_mM,n_high,n_low,n_start,n_total,ci,condition,day,n_plates,sem"
    )
    assert frame.loc[0, ["strain", "n_total", "ci"]].tolist() == ["unnamed", 80, 0.25]
    assert frame.loc[0, ["cultivation_mM", "n_start"]].isna().all()


def test_without_a_start_count_the_model_is_scored_over_all_worms_too():
    counts = read("high,low,total\n30,10,80\n")
    assert counts.denominator == "all"
    assert "over all worms" in said(counts)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("N2,25,-1,5,0,10", "negative count"),
        ("N2,25,8,5,0,10", "above the total"),
        ("N2,25,0,0,0,0", "empty plate"),
        ("N2,25,1.5,5,0,10", "whole number"),
        ("N2,25,NA,5,0,10", "high count is blank"),
        ("N2,25,1,5,,10", "start count is blank"),
        ("N2,25,1,5,0,#DIV/0!", "total count is blank"),
        ("N2,25,=SUM(A1:A2),5,0,10", "formula"),
        ("N2,25,inf,5,0,10", "not a number"),
        ("N2,25,1,5,0,20240301", "more than"),
        ("N2,20 °C,1,5,0,10", "not a salt concentration"),
        ("N2,-5,1,5,0,10", "negative concentration"),
        ("N2,12,5,1,5,0,100", "more cells than the header"),
        ("N2 mean,25,1,5,0,10", "summary"),
        ("Total,,10,50,20,100", "summary"),
        ("x" * 501 + ",25,1,5,0,10", "longer than"),
        (",(mM),worms,worms,worms,worms", "not a number"),
        (HEADER.strip(), "repeat of the header"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_row_is_listed_with_its_number(row, reason):
    counts = read(f"{HEADER}{GOOD}\n{row}\n{GOOD}")
    assert [plate.row for plate in counts.plates] == [2, 5]
    (note,) = counts.notes
    assert (note.row, note.skipped) == (4, True)
    assert reason in note.text


def test_a_plate_that_no_worm_left_is_kept():
    counts = read(HEADER + "pkg-lf,25,0,0,100,100\n")
    assert (counts.plates[0].ci, counts.plates[0].n_scored) == (0, 0)
    assert "Row 2: no worm left the start" in said(counts)


def test_same_as_above():
    counts = read(
        HEADER + GOOD + ",,1,2,3,10\n,100 mM,1,2,3,10\nn2,NA,1,2,3,10\nsem-4,0.1 M,1,2,3,9\n"
    )
    labels = [(plate.strain, plate.cultivation) for plate in counts.plates]
    assert labels == [("N2", 25), ("N2", 25), ("N2", 100), ("N2", None), ("sem-4", 100)]
    assert "Rows 3-4: 'strain' is blank and was taken from above" in said(counts)
    assert "Row 5: 'n2' was taken as 'N2'" in said(counts)


def test_an_unlabelled_row_of_sums_is_not_a_plate():
    counts = read(HEADER + GOOD + GOOD + ",,20,100,40,200\n")
    assert len(counts.plates) == 2
    assert "Row 4 skipped: the sum" in said(counts)


@pytest.mark.parametrize(
    ("header", "mm"), [("Cultivation (M)", 100), ("cultivation_m_m", 0.1), ("Cultivation µM", 1e-4)]
)
def test_unit_in_the_header(header, mm):
    assert read(f"{header},ci\n0.1,0\n").plates[0].cultivation == mm


def test_ready_index():
    counts = read("CI\n0,5\n−0,25\n81%\n(0,1)\n#DIV/0!\n45\n")
    assert [plate.ci for plate in counts.plates] == [0.5, -0.25, 0.81, -0.1]
    assert [note.row for note in counts.notes] == [6, 7]


def test_counts_beat_the_index_unless_it_is_asked_for():
    text = "high,low,start,total,CI\n10,50,20,100,-0.4\n"
    assert read(text).plates[0].ci == -0.5
    assert "check the denominator" in said(read(text))
    assert read(text, {"index": "ci"}).plates[0].ci == -0.4


def test_thousands():
    assert read('high,low,total\n1,2,"1,200"\n').plates[0].n_total == 1200
    assert read("high;low;total;ci\n1;1;1.200;0,0\n").plates[0].n_total == 1200
    with pytest.raises(InputError, match="decimal mark or a thousands separator"):
        read("high;low;total\n1;2;12.000\n")


def test_columns_can_be_added_up_joined_or_named_by_letter():
    text = "line,food,Q1,Q2,Q3,Q4,\nN2,fed,1,2,3,4,10\n"
    columns = {"strain": "line+food", "high": "q1 + Q3", "low": ["Q2", "Q4"], "total": "column G"}
    (plate,) = read(text, columns).plates
    assert (plate.strain, plate.n_high, plate.n_low, plate.n_total) == ("N2 / fed", 4, 6, 10)


def test_row_numbers_from_r():
    assert read('"high","low","total"\n"1",5,1,10\n"2",7,1,10\n').plates[1].ci == 0.6


def test_the_high_side_may_change_by_row():
    text = "top_n,bottom_n,total,salt_side\n6,1,10,top\n1,6,10,bottom\n"
    columns = {"high": "top_n", "low": "bottom_n"}
    with pytest.raises(InputError, match=r"'salt_side'.*change by row"):
        read(text, columns)
    assert [p.ci for p in read(text, columns | {"side": "salt_side"}).plates] == [0.5, 0.5]
    assert [p.ci for p in read(text, columns | {"side": None}).plates] == [0.5, -0.5]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("strain,A,B,total\nN2,1,2,5\n", {}, "never guessed.*'A', 'B'"),
        ("index,A,B\n0,1,2\n1,1,2\n2,1,2\n", {}, "never guessed"),
        ("strain,25 mM,50 mM\nN2,-80,5\n", {}, "Each cultivation has a column"),
        ("1,2,5\n1,2,5\n", {}, "never guessed.*'column A'"),
        ("T,C,M,O\n1,2,3,4\n", {"high": "T", "low": "C"}, "total or the worms elsewhere.*'M', 'O'"),
        ("high,N_high,low,total\n1,1,2,5\n", {}, "Several columns could be 'high'"),
        (
            "Quadrant,P1,P2\nQ1,4,5\nQ2,6,7\n",
            {"high": "P1", "low": "P2"},
            "plates as columns.*'Q1'",
        ),
        (HEADER + GOOD + "strain,cultivation,low,high,start,total\n" + GOOD, {}, "Row 3 starts"),
        (HEADER + '"' + GOOD + GOOD, {}, "Row 2 has a quotation mark"),
        (HEADER + '"' + GOOD + GOOD + '"' + GOOD, {}, "Row 2 has a quotation mark"),
        (HEADER + GOOD, {"high": "nope"}, "No column 'nope'"),
        (HEADER + GOOD, {"top": "high"}, "Unknown role"),
        (HEADER + GOOD, {"high": "low", "low": "low"}, "used twice"),
        (HEADER + "N2,25,-1,5,0,10\n", {}, "No row could be read.*negative"),
        (HEADER, {}, "no plates"),
        ("\n,,\n", {}, "empty"),
        ("<html><table>", {}, "HTML"),
    ],
)
def test_refusals_name_the_cause(text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, columns)


def test_plates_on_different_gradients_are_not_pooled_silently():
    assert "differ in 'gradient'" in said(read("gradient,ci\ncone,0.1\nflat,0\n"))


def test_the_export_reads_back_and_formulas_stay_text():
    counts = read(HEADER + "=1+1,25,1,2,3,10\n+/+,NA,1,2,3,10\ndag-gf+alpha=990,0,1,2,3,10\n")
    exported = counts.to_csv()
    assert "\n'=1+1," in exported
    assert read(exported).plates == counts.plates
    assert [plate.strain for plate in counts.plates] == ["=1+1", "+/+", "dag-gf+alpha=990"]

"""Files that other labs published. They are not part of the project."""

import csv

import openpyxl
import pytest

from tests.support.paths import SHARED
from wormdash.errors import InputError
from wormdash.files.counts import limits, read_counts
from wormdash.files.sheets import SetAside, read_sheets

FOLDER = SHARED / "lab-files"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="../shared/lab-files is absent")


def raw(name):
    with open(FOLDER / name, encoding="utf-8-sig") as file:
        return dict(enumerate(csv.DictReader(file), 2))


@pytest.mark.parametrize(
    "name", ["zamanian_rescue.csv", "zamanian_rnai_brugia.csv", "zamanian_cel24stacks.csv"]
)
def test_no_side_is_guessed(name):
    with pytest.raises(InputError, match="never guessed"):
        read_counts(FOLDER / name)


def test_a_text_column_called_control():
    rows = raw("zamanian_rescue.csv")
    counts = read_counts(FOLDER / "zamanian_rescue.csv", {"high": "Cue_N", "low": "Control_N"})
    # One of the 156 rows has 32 worms at the spots of a plate of 4.
    assert [note.row for note in counts.notes if note.skipped] == [29]
    assert len(counts.plates) == 155
    for plate in counts.plates:
        row = rows[plate.row]
        assert plate.ci == (int(row["Cue_N"]) - int(row["Control_N"])) / int(row["Total"])


def test_several_count_columns_and_no_total():
    columns = {"high": "T_n", "low": "C_n", "elsewhere": "M_n+O_n"}
    plates = read_counts(FOLDER / "zamanian_rnai_brugia.csv", columns).plates
    rows = raw("zamanian_rnai_brugia.csv").values()
    assert [p.n_total for p in plates] == [sum(int(r[f"{k}_n"]) for k in "TCMO") for r in rows]


def test_a_side_that_changes_by_row():
    path, columns = (
        FOLDER / "zamanian_cel24stacks.csv",
        {"high": "top_worms", "low": "bottom_worms"},
    )
    with pytest.raises(InputError, match="cue_side"):
        read_counts(path, columns)
    rows = raw(path.name)
    for plate in read_counts(path, columns | {"side": "cue_side"}).plates:
        row = rows[plate.row]
        assert plate.n_high == int(row[f"{row['cue_side']}_worms"])


def test_plates_in_columns():
    path = FOLDER / "jose_example_butanone_CO.xlsx"
    with pytest.raises(InputError, match=r"plates as columns.*never guessed.*'Q1'"):
        read_counts(path)
    plates = read_counts(path, {"high": "Q1+Q3", "low": "Q2+Q4"}, denominator="ends").plates
    _, *quadrants = openpyxl.load_workbook(path).active.values
    counted = list(zip(*quadrants, strict=True))[1:]
    assert [(p.n_high, p.n_low) for p in plates] == [(a + c, b + d) for a, b, c, d in counted]
    assert {(p.strain, p.condition) for p in plates} == {("BE", "")}


def test_cues_are_kept_apart_and_dates_are_days():
    counts = read_counts(FOLDER / "zamanian_rescue.csv", {"high": "Cue_N", "low": "Control_N"})
    rows = raw("zamanian_rescue.csv")
    for plate in counts.plates:
        assert plate.condition.split(" / ")[0] == rows[plate.row]["Cue"]
        assert plate.day == rows[plate.row]["Date"]


@pytest.mark.parametrize("path", sorted(FOLDER.glob("prism/*.pzfx")), ids=lambda path: path.stem)
def test_prism_tables_equal_their_exports(path):
    names, *expected = csv.reader(path.with_suffix(".tab").read_text().splitlines(), delimiter="\t")
    (sheet,) = read_sheets(path.read_bytes(), limits.TABLE)
    header, rows = sheet.rows[: -len(expected)], sheet.rows[-len(expected) :]

    def named(title, subtitle=""):
        suffix = subtitle.removeprefix("replicate ").upper()
        return f"{title}_{suffix}" if suffix else title or "ROWTITLE"

    def value(cell):
        if cell in ("", "NA") or isinstance(cell, SetAside):
            return None
        return cell if cell.isalpha() else float(cell)

    assert [named(*titles) for titles in zip(*header, strict=True)] == names
    assert [list(map(value, row)) for row in rows] == [list(map(value, row)) for row in expected]

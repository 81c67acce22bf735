"""Encodings, workbooks and limits."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from wormdash.errors import InputError
from wormdash.files.counts import limits, read_counts

ROWS = [["Strain", "Cultivation", "High", "Low", "Total"], ["N2", 12.5, 30, 10, 80]]


def workbook(cells=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for place, value in dict(cells).items():
            sheet[place] = value
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def test_a_guessed_encoding_is_owned_up_to_and_a_named_one_is_used():
    assert "read as cp1252" in read_counts(b"strain,ci\nM\xfcller,0\n").notes[0].text
    named = read_counts(b"strain,ci\n\xc4x,0\n", encoding="cp1253")
    assert (named.plates[0].strain, named.notes) == ("Δx", ())


def test_the_sheet_with_counts_is_found_and_the_others_are_named():
    data = workbook(About=[["Salt assays"]], Means=[["strain", "CI"], ["N2", 0.9]], Raw=ROWS)
    counts = read_counts(data)
    assert (counts.sheet, counts.plates[0].ci) == ("Raw", 0.25)
    assert "not 'About', 'Means'" in counts.notes[0].text
    assert read_counts(data, sheet="means").plates == read_counts(data, sheet=2).plates
    assert read_counts(data, sheet=2).plates[0].ci == 0.9
    with pytest.raises(InputError, match="No sheet 'x'"):
        read_counts(data, sheet="x")


def test_workbook_rows_keep_their_numbers():
    rows = [[], [None, "Plates"], [], *([None, *row] for row in ROWS)]
    rows += [[None, datetime.date(2024, 10, 1), 25, 1, 1, 4], [None, "N2", 25, True, 1, 4]]
    counts = read_counts(workbook(Sheet=rows))
    assert [plate.row for plate in counts.plates] == [5, 6]
    assert [(note.row, note.skipped) for note in counts.notes if note.row] == [
        (2, True),
        (6, False),  # oct-1 as a date
        (7, True),
    ]


def test_formulas_give_their_saved_values():
    unsaved = workbook({"E2": "=C2+D2+40"}, Sheet=[*ROWS, ROWS[1]])
    assert "formula with no saved value" in read_counts(unsaved).notes[-1].text

    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(unsaved)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            new.writestr(
                name, part.replace(b"<v />", b"<v>80</v>").replace(b"<v></v>", b"<v>80</v>")
            )
    assert [plate.n_total for plate in read_counts(saved.getvalue()).plates] == [80, 80]


def zip_bomb():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.TABLE.unpacked_bytes + 1))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"0" * (limits.MAX_BYTES + 1), "larger than 10 MB"),
        (lambda: b"ci\n" + b"0\n" * limits.TABLE.rows, "200,000 rows"),
        (lambda: b"ci" + b",x" * limits.TABLE.columns + b"\n0", "500 columns"),
        (zip_bomb, "unpacks to more than"),
        (lambda: workbook({"XFD1048576": 1}, Sheet=ROWS), "stray cells"),
        (lambda: workbook({"CV900000": 1}, Sheet=ROWS), "stray cells"),
        (lambda: workbook(Sheet=ROWS)[:-200], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (lambda: b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
    ],
)
def test_limits_and_damage(make, message):
    with pytest.raises(InputError, match=message):
        read_counts(make())


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        read_counts(tmp_path / "absent.csv")

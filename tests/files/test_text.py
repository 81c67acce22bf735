"""Encodings, missing values, decimal marks and numbers."""

import pytest

from wormdash.errors import InputError
from wormdash.files import text


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Δpkc-1"),
        ("utf-16", "Δpkc-1"),
        ("utf-16-le", "Δpkc-1"),
        ("utf-16-be", "Δpkc-1"),
        ("utf-32", "Δpkc-1"),
        ("cp1252", "Müller 5 µM"),
        ("mac_roman", "Müller 20 °C"),
        ("cp932", "野生型のコントロール"),
        ("cp932", "線虫1"),
        ("cp1251", "контрольная линия дикого типа"),
    ],
)
def test_encodings_and_a_guess_is_owned_up_to(encoding, name):
    data, guess = text.as_utf8(f"strain,ci\r\n{name},0.5\r".encode(encoding))
    assert data.decode() == f"strain,ci\n{name},0.5\n"
    assert guess == (None if encoding.startswith("utf") else encoding)


def test_a_named_encoding_and_a_stray_byte():
    assert text.as_utf8(b"\xc4x", "cp1253") == ("Δx".encode(), None)
    assert text.as_utf8("Müller Ødegård ".encode() + b"\xb5")[0].decode() == "Müller Ødegård µ"
    for name, message in [("klingon", "Unknown"), ("zip", "Unknown"), ("utf-8", "not valid")]:
        with pytest.raises(InputError, match=message):
            text.as_utf8(b"\xc4x", name)


def test_a_long_file_is_not_copied_and_its_last_name_is_seen():
    data = "é,1\n".encode() * 600_000
    assert text.as_utf8(data)[0] is data
    late = b"a,1\n" * 600_000 + "線虫,2\n".encode("cp932")
    assert text.as_utf8(late)[0].endswith("線虫,2\n".encode())


@pytest.mark.parametrize(
    "cell", ["", " ", "NA", "n.d.", "N.D.", "ND", "nan", "—", "#DIV/0!", "#NV"]
)
def test_missing_values(cell):
    assert text.is_missing(cell)
    assert not text.is_missing(f"{cell}1")


@pytest.mark.parametrize(
    ("cell", "mark", "expected"),
    [
        ("－０．４６２", None, (-0.462, "")),
        ("２５ ｍＭ", None, (25, "mM")),
        ("1,200", ".", (1200, "")),
        ("1,200", ",", (1.2, "")),
        ("1 200,5 µm", None, (1200.5, "µm")),
        ("1E-3", None, (0.001, "")),
        ("=12+7", None, (19, "")),
        ("(0,1)", None, (-0.1, "")),
    ],
)
def test_numbers(cell, mark, expected):
    assert text.number(cell, mark) == expected


@pytest.mark.parametrize("cell", ["1,200", "inf", "1e400", "1.2.3", "x", "=A1", True])
def test_what_is_no_number_or_could_be_two(cell):
    with pytest.raises(text.Unreadable):
        text.number(cell, None)


@pytest.mark.parametrize(
    ("cells", "mark"),
    [(["1,234", "0,5"], ","), (["50.1255"], "."), (["1,234", 0.5], None), (["0,5", "0.5"], None)],
)
def test_the_decimal_mark_is_taken_only_where_it_shows(cells, mark):
    assert text.decimal_mark(cells) == mark

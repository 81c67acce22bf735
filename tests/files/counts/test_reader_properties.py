"""Whatever way a table is saved, it reads the same; whatever is in it, nothing vanishes."""

import contextlib
import csv
import io

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from wormdash.errors import InputError
from wormdash.files.counts import read_counts

HEADER = ["Genotype", "Cultivation (mM)", "N_high", "Low NaCl", "Origin", "Total"]
repeatable = settings(max_examples=150, deadline=None, database=None)
worms = st.integers(0, 400)
plates = st.tuples(
    st.sampled_from(["N2", "egl-30(gf); pkc-1", 'a "b", c', "Müller", "+/+", "sem-4", "123"]),
    st.sampled_from([0, 12.5, 25, 100]),
    worms,
    worms,
    worms,
    st.integers(1, 400),
)


@st.composite
def saved(draw, table):
    delimiter = draw(st.sampled_from(",;\t"))
    comma, unit, pad, fill, margin = (draw(st.booleans()) for _ in range(5))
    order = draw(st.permutations(range(len(HEADER))))
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    rows, above = [list(map(case, HEADER))], None
    for strain, salt, high, low, start, elsewhere in table:
        salt = str(salt).replace(".", "," if comma else ".") + " mM" * unit
        name = "" if fill and strain == above else strain
        rows.append([name, salt, high, low, start, high + low + start + elsewhere])
        above = strain
    rows = [[""] * margin + [f" {row[at]} " if pad else row[at] for at in order] for row in rows]
    rows.insert(draw(st.integers(0, len(rows))), [])
    titles = draw(st.sampled_from([[], [["Salt assay, March"]], [["Strain", "N2"], []]]))
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=delimiter,
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows(titles + rows)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"]
    return text.getvalue().encode(draw(st.sampled_from(encodings)))


@seed(1)
@repeatable
@given(st.lists(plates, min_size=1, max_size=6), st.data())
def test_every_way_of_saving_reads_the_same(table, data):
    read = read_counts(data.draw(saved(table))).plates
    assert [(p.strain, p.cultivation, p.n_high, p.n_low, p.n_start, p.ci) for p in read] == [
        (strain, salt, high, low, start, (high - low) / (high + low + elsewhere))
        for strain, salt, high, low, start, elsewhere in table
    ]


junk = st.sampled_from(["", "NA", "-3", "1.5", "x", "1e400", "=A1", "٣", "²", "1,000", "99"])


@seed(2)
@repeatable
@given(st.lists(st.lists(junk | st.integers(0, 9).map(str), min_size=5, max_size=5), max_size=8))
def test_every_row_is_a_plate_or_a_note(rows):
    lines = [HEADER, ["N2", "25", "1", "2", "3", "10"], *(["N2", *row] for row in rows)]
    counts = read_counts("\n".join(map("\t".join, lines)).encode())
    accounted = [p.row for p in counts.plates] + [n.row for n in counts.notes if n.skipped]
    assert sorted(accounted) == list(range(2, len(lines) + 1))
    assert all(-1 <= plate.ci <= 1 for plate in counts.plates)


@seed(3)
@repeatable
@given(st.integers(0, 70), st.binary(max_size=12), st.integers(0, 20))
def test_damage_gives_plates_or_a_message(at, noise, cut):
    clean = (",".join(HEADER) + "\nN2,25,1,2,3,10\n").encode()
    with contextlib.suppress(InputError):
        assert read_counts(clean[:at] + noise + clean[at + cut :]).plates

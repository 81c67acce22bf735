"""What a workbook or a Prism file shows besides its values."""

import io
import json
import zipfile

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.files.counts.tables import as_ods, as_workbook, groups, ods_cell, read, said, zipped
from wormdash.errors import InputError
from wormdash.files.counts import limits, read_counts

# Row 3 is hidden, row 4 struck out, and row 5 has an error for a strain. Cultivations are in M.
ROWS = [
    ["Strain", "Cultivation", "CI"],
    *(["N2", 0.025, ci] for ci in (0.1, 0.2, 0.3)),
    ["#N/A", 0.025, 0.4],
    ["", 0.025, 0.5],
    ["abc-1", 0.1, 0.6],
]


def xlsx():
    def change(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet["C4"].font = Font(strike=True)
        for cell in sheet["B"][1:]:
            cell.number_format = '0.000" M"'

    return as_workbook({"Plates": ROWS}, change)


def xls():
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Plates")
    molar, struck = xlwt.easyxf(num_format_str='0.000" M"'), xlwt.easyxf("font: struck_out on")
    for r, row in enumerate(ROWS):
        for c, value in enumerate(row):
            if value == "#N/A":
                sheet.row(r).set_cell_error(c, 42)
            else:
                sheet.write(r, c, value, molar if c == 1 else struck if r == 3 else xlwt.easyxf())
    sheet.row(2).hidden = True
    book.save(saved)
    return saved.getvalue()


def ods():
    def cell(r, c, value):
        if value == "#N/A":
            kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
        elif isinstance(value, str):
            kind = 'office:value-type="string"'
        else:
            kind = f'office:value-type="float" office:value="{value}"'
            value = f"{value} M" if c == 1 else value
        style = 'table:style-name="gone"' * (r == 3)
        return f"<table:table-cell {kind} {style}><text:p>{value}</text:p></table:table-cell>"

    hidden = {2: ' table:visibility="collapse"'}
    rows = "".join(
        f"<table:table-row{hidden.get(r, '')}>{''.join(cell(r, *each) for each in enumerate(row))}"
        "</table:table-row>"
        for r, row in enumerate(ROWS)
    )
    return as_ods(rows)


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_hidden_rows_struck_rows_errors_and_units(make):
    counts = read_counts(make())
    assert groups(counts) == {"N2@25": [0.1], "abc-1@100": [0.6]}
    for line in ("Row 3 skipped: hidden", "Row 4 skipped: struck", "Rows 5-6 skipped: 'Strain'"):
        assert line in said(counts)
    assert groups(read_counts(make(), keep_hidden=True))["N2@25"] == [0.1, 0.2, 0.3]


# The last total was 98 and is 100. The label of abc-1 is merged over two rows, and struck out.
CORRECTED = [
    ["Strain", "High", "Low", "Total"],
    ["abc-1", 5, 5, 90],
    ["", 6, 5, 90],
    ["N2", 70, 10],
]


def corrected_xlsx(struck_cell=False):
    def change(sheet):
        sheet.merge_cells("A2:A3")
        sheet["A2"].font = Font(strike=True)
        old = "98" if struck_cell else TextBlock(InlineFont(strike=True), "98")
        sheet["D4"] = CellRichText(old, TextBlock(InlineFont(), " 100"))
        sheet["D4"].font = Font(strike=struck_cell)

    return as_workbook({"S": CORRECTED}, change)


def corrected_as_excel_saves_it():
    """The cell has the font of its first run, which then has none of its own."""
    return corrected_xlsx(struck_cell=True)


def corrected_xls():
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S", cell_overwrite_ok=True)
    for r, row in enumerate(CORRECTED):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.write_merge(1, 2, 0, 0, "abc-1", xlwt.easyxf("font: struck_out on"))
    sheet.write_rich_text(3, 3, [("98", xlwt.easyfont("struck_out on")), ("100", xlwt.Font())])
    book.save(saved)
    return saved.getvalue()


def corrected_ods():
    rows = [[ods_cell(value) for value in row] for row in CORRECTED]
    rows[1][0] = ods_cell("abc-1", 'table:style-name="gone" table:number-rows-spanned="2"')
    rows[2][0] = "<table:covered-table-cell/>"
    rows[3].append(ods_cell('<text:span text:style-name="gone">98</text:span>100'))
    return as_ods(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)


@pytest.mark.parametrize(
    "make", [corrected_xlsx, corrected_as_excel_saves_it, corrected_xls, corrected_ods]
)
def test_struck_digits_are_no_part_of_a_number_and_a_merged_label_withdraws_its_rows(make):
    counts = read_counts(make())
    assert groups(counts) == {"N2": [0.6]}
    assert "Rows 2-3 skipped: its merged label is struck out" in said(counts)
    assert len(read_counts(make(), keep_hidden=True).plates) == 3


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([["Strain", "Batch", "CI"], ["N2", 1, 0.1], ["N2", "", 0.2], ["N2", 2, 0.6]], "B2:B3"),
        ([["abc-1", "", "N2"], ["Rep 1", "Rep 2", "Rep 1"], [0.1, 0.2, 0.6]], "A1:B1"),
        ([["abc-1"], ["Plate", "CI"], [1, 0.1], ["N2"], ["Plate", "CI"], [1, 0.6]], "A1:B1"),
        (
            [["", "abc-1", "", "N2"], ["High", 1, 2, 7], ["Low", 1, 1, 1], ["Total", 9, 9, 10]],
            "B1:C1",
        ),
    ],
)
def test_a_struck_label_or_title_withdraws_its_plates_in_any_layout(rows, merged):
    def change(sheet):
        sheet.merge_cells(merged)
        sheet[merged.split(":")[0]].font = Font(strike=True)

    assert groups(read_counts(as_workbook({"S": rows}, change))) == {"N2": [0.6]}


def test_a_formula_with_no_value_is_not_the_same_as_above():
    counts = read_counts(as_workbook({"S": [["Strain", "CI"], ["N2", 0.1], ["=Z9", 0.2]]}))
    assert groups(counts) == groups(read("Strain,CI\nN2,0.1\n=Z9,0.2\n#REF!,0.3")) == {"N2": [0.1]}
    assert "formula with no saved value" in said(counts)


def test_a_hidden_row_still_labels_those_below_and_a_struck_remark_drops_nothing():
    def change(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet["C4"].font = Font(strike=True)
        sheet.column_dimensions["B"].hidden = True

    rows = [["Strain", "CI", "Notes"], ["N2", 0.1], ["abc-1", 0.2], ["", 0.3, "redo"]]
    assert groups(read_counts(as_workbook({"S": rows}, change))) == {"N2": [0.1], "abc-1": [0.3]}


def test_where_columns_are_groups_one_cell_or_a_column_is_left_out():
    def change(sheet):
        sheet["A2"].font = Font(strike=True)
        sheet.column_dimensions["C"].hidden = True

    rows = [["N2", "abc-1", "abc-2"], [0.1, 0.2, 0.3], [0.4, 0.5, 0.6]]
    counts = read_counts(as_workbook({"S": rows}, change))
    assert groups(counts) == {"N2": [0.4], "abc-1": [0.2, 0.5]}
    assert "in a hidden column (column C)" in said(counts)


def test_full_width_numbers():
    assert groups(read("Strain,Cultivation,CI\nN2,２５ ｍＭ,－０．４６２")) == {"N2@25": [-0.462]}


def prism(body, attributes="", prolog=""):
    table = f"<Table {attributes}><Title>Salt</Title>{body}</Table>"
    return f'<?xml version="1.0"?>{prolog}<GraphPadPrismFile>{table}</GraphPadPrismFile>'.encode()


def column(title, *subcolumns, tag="YColumn"):
    cells = ("".join(f"<d>{cell}</d>" for cell in cells) for cells in subcolumns)
    inner = "".join(f"<Subcolumn>{each}</Subcolumn>" for each in cells)
    return f"<{tag}><Title>{title}</Title>{inner}</{tag}>"


def test_prism_tables_of_replicates_and_of_means():
    x = column("Cultivation (mM)", [25, 100], tag="XColumn")
    body = x + column("N2", [-0.5, 0.6], ["", "0,7"]) + column("<I>abc</I>-1", [0.3, 0.1], [])
    assert groups(read_counts(prism(body))) == {
        "N2@25": [-0.5],
        "N2@100": [0.6, 0.7],
        "abc-1@25": [0.3],
        "abc-1@100": [0.1],
    }
    titles = column("", ["25 mM"], tag="RowTitlesColumn")
    for others in ("", column("abc-1", [0.3], [0.2], [4])):
        data = prism(titles + column("N2", [-0.5], [0.3], [9]) + others, 'YFormat="SDN"')
        p = read_counts(data).plates[0]
        assert (p.strain, p.cultivation, p.plates, p.sem) == ("N2", 25, 9, pytest.approx(0.1))
    assert groups(read_counts(prism(column("mine", [0.5])))) == {"mine": [0.5]}


def test_each_data_set_may_title_its_own_subcolumns():
    titles = "".join(
        f"<Subcolumn><d>{a}</d><d>{b}</d></Subcolumn>"
        for a, b in [("high", "low"), ("low", "high"), ("total", "total")]
    )
    body = f'<SubColumnTitles OwnSet="1">{titles}</SubColumnTitles>'
    body += column("N2", [7], [1], [10]) + column("abc-1", [3], [1], [10])
    assert groups(read_counts(prism(body))) == {"N2": [0.6], "abc-1": [-0.2]}
    alone = body.replace(column("abc-1", [3], [1], [10]), "")
    assert groups(read_counts(prism(alone))) == {"N2": [0.6]}


def prism_archive(cells, sets, **table):
    table |= {"uid": "T", "dataSets": [uid for uid in sets if uid.startswith("Y")]}
    parts = {
        "document.json": {"sheets": {"data": ["S"]}},
        "data/sheets/S/sheet.json": {"title": "Salt", "table": table},
        "data/sheets/V/sheet.json": {"title": "t test", "table": {"uid": "U", "format": "view"}},
    } | {f"data/sets/{uid}.json": about for uid, about in sets.items()}
    texts = {name: json.dumps(part) for name, part in parts.items()}
    return zipped(texts | {"data/tables/T/data.csv": cells})


def test_a_prism_archive_with_row_titles_replicates_days_and_excluded_ranges():
    excluded = {"cellAttributes": [{"rows": "0~1", "attributes": ["EXCLUDED"]}]}
    days = [{"replicate": n, "name": {"string": f"2025-03-0{n + 1}"}} for n in (0, 1)]
    sets = {
        "Y1": {"title": "N2"},
        "Y2": {"title": "abc-1", "replicate ranges": [{"range": "1~1", "replicate": excluded}]},
        "D": {"titles": [{"column": 0, "replicates": days}]},
    }
    table = {"rowTitlesDataSet": "R", "subcolumnTitlesDataSet": "D", "replicatesCount": 2}
    cells = "25 mM,-0.5,-0.4,0.3,0.9\n100 mM,0.6,,0.1,0.9\n"
    counts = read_counts(prism_archive(cells, sets, dataFormat="y_replicates", **table))
    expected = {"N2@25": [-0.5, -0.4], "N2@100": [0.6], "abc-1@25": [0.3], "abc-1@100": [0.1]}
    assert groups(counts) == expected
    assert {plate.day for plate in counts.plates} == {"2025-03-01", "2025-03-02"}


def test_a_prism_archive_of_means_against_x():
    sets = {"X": {"title": "Cultivation (mM)"}, "Y": {"title": "N2"}}
    data = prism_archive("25,-0.5,0.3,9\n", sets, xDataSet="X", dataFormat="y_sd_n")
    (p,) = read_counts(data).plates
    assert (p.strain, p.cultivation, p.plates, p.sem) == ("N2", 25, 9, pytest.approx(0.1))


ENTITY = '<!DOCTYPE GraphPadPrismFile [<!ENTITY a "N2">]>'


def workbook_with_an_entity():
    with zipfile.ZipFile(io.BytesIO(xlsx())) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: ENTITY.encode() + parts[sheet]})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: prism(column("&a;", [0.5]), prolog=ENTITY), "never expanded"),
        (workbook_with_an_entity, "never expanded"),
        (lambda: prism("<a>" * 100 + "</a>" * 100), "more than 64 deep"),
        (lambda: prism(column("N2", [0.5]))[:-9], "damaged XML"),
        (lambda: prism("<d/>" * 2_000_000), "larger than"),
        (lambda: prism(column("N2", [0.5]) * (limits.TABLE.columns + 1)), "500 columns"),
        (lambda: zipped({"document.json": "{}"}), r"Prism file is damaged.*\.pzfx"),
        (lambda: b"PCFFGRA4\x00\x00", r"\.pzf\b"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(InputError, match=message):
        read_counts(make())

"""What has nothing to do with the experiment changes no group and no control."""

import io
import itertools
import random

import pytest
import xlwt

from tests.files.counts.tables import as_csv, as_ods, as_workbook, ods_cell
from wormdash.files.counts import read_counts
from wormdash.inference.controls import controls_of

# Each strain with its control.
STRAINS = [
    {"N2": "N2", "abc-1": "N2", "abc-2(e12)": "N2"},
    {"wild type": "wild type", "control": "wild type", "ZZ405": "wild type"},
    {"WT": "WT", "abc-1": "WT", "L4440": "L4440", "abc-2(RNAi)": "L4440"},
    {"N2 1 mM lysine": "N2 1 mM lysine", "abc-1 1 mM lysine": "N2 1 mM lysine"}
    | {"N2 5 mM lysine": "N2 5 mM lysine", "abc-1 5 mM lysine": "N2 5 mM lysine"},
]
CONDITIONS = {
    "Cue": ["NaCl"],
    "Drug": ["none", "imipramine"],
    "Spotted": ["hexanol", "pyrazine"],
    "Plug": ["garlic", "vanilla"],
    "Dose (µM)": [0, 10, 100],
}
REMARKS = ["", "", "ok", "agar a bit dry", "counted late", "N2 lawn was thin", "lid cracked"]
EXTRAS = {
    **dict.fromkeys(["Notes", "Remarks", "Anything odd?", ""], REMARKS),
    **dict.fromkeys(["Batch", "Incubator", "Charge", "Set"], ("A", "B", "C")),
    **dict.fromkeys(["Block", "Agar lot", "Exp"], (3, 4, 7)),
    "Sample": ["dish A", "dish B"],
    "Origin of plate": ["batch 1", "batch 2"],
}


def experiment(draw):
    """A table, and for each group its indices and its control."""
    strains, (header, levels) = draw.choice(STRAINS), draw.choice(list(CONDITIONS.items()))
    rows, expected, plates = [], [], draw.randint(2, 5)
    for strain, salt, level in itertools.product(strains, draw.choice([[50], [25, 100]]), levels):
        lean = draw.randint(-20, 20)
        own = [
            [40 + lean + draw.randint(-9, 9), 40 - lean, draw.randint(110, 140)]
            for _ in range(plates)
        ]
        rows += [[strain, salt, level, f"2025-03-0{n % 2 + 1}", *c] for n, c in enumerate(own)]
        indices = sorted((high - low) / total for high, low, total in own)
        expected.append((strain, salt, indices, strains[strain]))
    names = ["Strain", "Cultivation", header, "Date", "High", "Low", "Total"]
    return [names, *rows], sorted(expected)


def reading(data):
    plates, found = read_counts(data).plates, {}
    for p in plates:
        found.setdefault((p.strain, p.cultivation, p.condition), []).append(p.ci)
    controls = controls_of(plates)
    return sorted((s, salt, sorted(ci), controls.get((s, c))) for (s, salt, c), ci in found.items())


def shuffled_rows(table, draw):
    return [table[0], *draw.sample(table[1:], len(table) - 1)]


def shuffled_columns(table, draw):
    order = draw.sample(range(len(table[0])), len(table[0]))
    return [[row[at] for at in order] for row in table]


def with_remarks_or_batches(table, draw):
    """Half of the time the label follows the index, as a bad batch would make it."""
    header, labels = draw.choice(list(EXTRAS.items()))
    follows = draw.random() < 0.5
    cells = [
        labels[-1 - row[4] % 40 // 20] if follows else draw.choice(labels) for row in table[1:]
    ]
    return [[*row, cell] for row, cell in zip(table, [header, *cells], strict=True)]


def all_three(table, draw):
    return shuffled_columns(shuffled_rows(with_remarks_or_batches(table, draw), draw), draw)


@pytest.mark.parametrize(
    "change", [shuffled_rows, shuffled_columns, with_remarks_or_batches, all_three]
)
def test_order_remarks_and_batches(change):
    for seed in range(40):
        draw = random.Random(seed)
        table, expected = experiment(draw)
        assert reading(as_csv(change(table, draw))) == expected, seed


def test_the_order_of_columns_of_indices():
    for seed in range(20):
        draw = random.Random(seed)
        strains = draw.choice(STRAINS)
        table = [
            list(strains),
            *([round(draw.uniform(-0.9, 0.9), 3) for _ in strains] for _ in range(4)),
        ]
        expected = sorted((s, None, sorted(ci), strains[s]) for s, *ci in zip(*table, strict=True))
        assert reading(as_csv(shuffled_columns(shuffled_rows(table, draw), draw))) == expected


def xlsx(table):
    return as_workbook({"Plates": table})


def xls(table):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Plates")
    for r, row in enumerate(table):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    book.save(saved)
    return saved.getvalue()


def ods(table):
    return as_ods(
        f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>" for row in table
    )


def utf16_tabs(table):
    return "\r\n".join("\t".join(map(str, row)) for row in table).encode("utf-16")


def pzfx(table):
    def column(title, *cells):
        values = "".join(f"<d>{cell}</d>" for cell in cells)
        return f"<YColumn><Title>{title}</Title><Subcolumn>{values}</Subcolumn></YColumn>"

    columns = "".join(column(*cells) for cells in zip(*table, strict=True))
    return f"<GraphPadPrismFile><Table>{columns}</Table></GraphPadPrismFile>".encode()


@pytest.mark.parametrize("save", [xlsx, xls, ods, utf16_tabs, pzfx])
@pytest.mark.slow
def test_the_type_of_file(save):
    for seed in range(4):
        draw = random.Random(seed)
        table, expected = experiment(draw)
        assert reading(save(all_three(table, draw))) == expected, seed

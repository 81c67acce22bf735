"""Each layout as labs really keep it: with titles, remarks, gaps and summaries."""

import pytest

from tests.files.counts.tables import as_workbook, groups, lines, read, said
from wormdash.errors import InputError
from wormdash.files.counts import limits, read_counts

FOUR = {"N2@25": [-0.5], "N2@100": [0.6], "abc-1@25": [0.3], "abc-1@100": [0.1]}
TWO = {"N2": [0.6, 0.5], "abc-1": [0.1, -0.2]}

# In these tables a line break is written " | ".
CASES = {
    # One column a group
    "source data": (
        "Fig. 2b | Chemotaxis index | | ,N2,abc-1 | 1,0.6,0.1 | 2,0.5,-0.2 | Mean,0.55,-0.05 | "
        "SEM,0.05,0.15 | n,2,2 | Each value is one plate.",
        TWO,
    ),
    "index over the columns": ("Chemotaxis index, | N2,abc-1 | 0.6,0.1 | 0.5,-0.2", TWO),
    "numbered plates": ("Plate,N2 (n=2),abc-1 (n=2) | 1,0.6,0.1 | 2,0.5,-0.2 | 3,,", TWO),
    "index in each title": ("Date,CI N2,CI abc-1 | 2024-03-01,0.6,0.1 | 2024-03-02,0.5,-0.2", TWO),
    "an unlabelled mean": ("N2,abc-1 | 0.6,0.1 | 0.5,-0.2 | | 0.55,-0.05 | 0.05,0.15", TWO),
    "excluded and missing": ("N2,abc-1 | 0.6,NA | -0.9*,0.1 | lost,lost | 0.5,-0.2", TWO),
    "ones and zeros": ("N2,abc-1 | 1,0 | 0.5,-1", {"N2": [1, 0.5], "abc-1": [0, -1]}),
    "percentages": ("N2,abc-1 | 60%,10% | 50%,-20%", TWO),
    "cultivations across": ("Strain,25 mM,100 mM | N2,-0.5,0.6 | abc-1,0.3,0.1", FOUR),
    "cultivations down": ("Cultivation (mM),N2,abc-1 | 25,-0.5,0.3 | 100,0.6,0.1", FOUR),
    "row titles": (",N2,abc-1 | 25 mM,-0.5,0.3 | 100 mM,0.6,0.1", FOUR),
    "strains as row titles": (",25 mM,100 mM | N2,-0.5,0.6 | abc-1,0.3,0.1", FOUR),
    "both in a title": (
        "N2 25 mM,N2 (100 mM),abc-1_25mM,abc-1; 0.1 M NaCl | -0.5,0.6,0.3,0.1",
        FOUR,
    ),
    "strain over cultivation": ("N2,,abc-1, | 25 mM,100 mM,25 mM,100 mM | -0.5,0.6,0.3,0.1", FOUR),
    "cultivation over strain": ("25 mM,,100 mM, | N2,abc-1,N2,abc-1 | -0.5,0.3,0.6,0.1", FOUR),
    "bare cultivations": (",Cultivation (mM), | Strain,25,100 | N2,-0.5,0.6 | abc-1,0.3,0.1", FOUR),
    "panels down": ("25 mM | N2,abc-1 | -0.5,0.3 | | 100 mM | abc-1,N2 | 0.1,0.6", FOUR),
    "panels across": (
        "Fig 1a,,,Fig 1b, | N2,abc-1,,N2,abc-2 | 0.6,0.1,,0.5,0.2",
        {"N2|Fig 1a": [0.6], "abc-1|Fig 1a": [0.1], "N2|Fig 1b": [0.5], "abc-2|Fig 1b": [0.2]},
    ),
    "replicates across": (
        "Strain,Rep 1,Rep 2,Mean,SD | N2,0.6,0.5,0.55,0.07 | abc-1,0.1,-0.2,-0.05,0.2",
        TWO,
    ),
    "subcolumns": (",N2,,abc-1, | 25 mM,-0.5,,0.3, | 100 mM,,0.6,,0.1", FOUR),
    "conditions across": (
        "Strain,naive,trained | N2,0.6,0.55 | N2,0.5,0.5",
        {"N2|naive": [0.6, 0.5], "N2|trained": [0.55, 0.5]},
    ),
    "a drug is no cultivation": (
        "N2,N2 + 10 mM serotonin | 0.6,0.1",
        {"N2": [0.6], "N2 + 10 mM serotonin": [0.1]},
    ),
    "numbered indices": ("Strain,CI1,CI2 | N2,0.6,0.5 | abc-1,0.1,-0.2", TWO),
    "a titled mean": ("N2,abc-1 | 0.6,0.1 | 0.5,-0.2 | Average, | 0.55,-0.05", TWO),
    "settings beside them": ("Trial,Temp,N2,abc-1 | 1,20,0.6,0.1 | 2,20,0.5,-0.2", TWO),
    "rows called high and low": (
        "Salt,N2 | high,0.6 | low,-0.5",
        {"N2|high": [0.6], "N2|low": [-0.5]},
    ),
    "a row of units": ("Cultivation,N2,abc-1 | M,a.u.,a.u. | 0.025,-0.5,0.3 | 0.1,0.6,0.1", FOUR),
    "titles off centre": (",N2,,abc-1 | 25 mM,100 mM,25 mM,100 mM | -0.5,0.6,0.3,0.1", FOUR),
    # Headers of two rows
    "labels two rows up": (
        "Strain,Cultivation,Assay,, | ,,Worms,, | ,,High,Low,Total | N2,25,10,60,100",
        {"N2@25": [-0.5]},
    ),
    "upper row has the index": (
        "Strain,Cultivation,Worms,,,CI | ,(M),High,Low,Total, | N2,0.025,10,60,100,-0.5",
        {"N2@25": [-0.5]},
    ),
    "counts and shares": ("Strain,High,,Low,,Total | ,n,%,n,%, | N2,35,70,5,10,50", {"N2": [0.6]}),
    "shares and counts": (
        ",Percent,,Count,, | Strain,High,Low,High,Low,Total | N2,70,10,35,5,50",
        {"N2": [0.6]},
    ),
    "counts under strains": (
        "Assay of 3 March | ,N2,,,abc-1,, | Cultivation,High,Low,Total,High,Low,Total | "
        "25,10,60,100,40,10,100 | 100,70,10,100,20,10,100",
        FOUR,
    ),
    "counts under cultivations": (
        "Strain,25 mM,,,,100 mM,, | ,High,Low,Total,,High,Low,Total | N2,10,60,100,,70,10,100 | "
        "abc-1,40,10,100,,20,10,100",
        FOUR,
    ),
    "three rows": (
        "N2,,,,,,abc-1,,,,, | 25 mM,,,100 mM,,,25 mM,,,100 mM,, | "
        + ",".join(["High,Low,Total"] * 4)
        + " | 10,60,100,70,10,100,40,10,100,20,10,100",
        FOUR,
    ),
    "strains under counts": (
        ",High,,Low,,Total, | Cultivation,N2,abc-1,N2,abc-1,N2,abc-1 | 25,10,40,60,10,100,100 | "
        "100,70,20,10,10,100,100",
        FOUR,
    ),
    "strains in the headers": (
        "Cultivation,N2 high,N2 low,N2 total,abc-1 high,abc-1 low,abc-1 total | "
        "25,10,60,100,40,10,100 | 100,70,10,100,20,10,100",
        FOUR,
    ),
    "tables side by side": ("Strain,CI,,Strain,CI | N2,0.6,,abc-1,0.1 | N2,0.5,,abc-1,-0.2", TWO),
    "indices under strains": ("N2,,abc-1, | Plate,CI,Plate,CI | 1,0.6,1,0.1 | 2,0.5,2,-0.2", TWO),
    "groups in blocks": (
        "25 mM | N2,,,abc-1,, | High,Low,Total,High,Low,Total | 10,60,100,40,10,100 | | 100 mM | "
        "abc-1,,,N2,, | High,Low,Total,High,Low,Total | 20,10,100,70,10,100",
        FOUR,
    ),
    # Blocks
    "titles and remarks": (
        "Salt assays of spring | Scored by AB | | N2 | Cultivation,CI | 25,-0.5 | 100,0.6 | "
        "one plate dried out | | abc-1 | Note: slow growth | Cultivation,CI | 25,0.3 | 100,0.1 | "
        "| End of data",
        FOUR,
    ),
    "titles under one header": (
        "Cultivation,High,Low,Total | N2,,, | 25,10,60,100 | 100,70,10,100 | abc-1,,, | "
        "25,40,10,100 | 100,20,10,100",
        FOUR,
    ),
    "titles over counts": (
        "High,Low,Total | N2,, | 70,10,100 | 60,10,100 | mutant,, | 20,10,100 | 10,30,100",
        {"N2": [0.6, 0.5], "mutant": [0.1, -0.2]},
    ),
    "nested titles": (
        "N2 | 25 mM | Plate,CI | 1,-0.5 | 100 mM | Plate,CI | 1,0.6 | abc-1 | 25 mM | Plate,CI | "
        "1,0.3 | 100 mM | Plate,CI | 1,0.1",
        FOUR,
    ),
    "keys and values": (
        "Strain:,N2 | Cultivation:,25 | Plate,CI | 1,-0.5 | | Strain:,abc-1 | Cultivation:,100 | "
        "Plate,CI | 1,0.1",
        {"N2@25": [-0.5], "abc-1@100": [0.1]},
    ),
    "title in the corner": (
        "N2,High,Low,Total | 1,70,10,100 | 2,60,10,100 | abc-1,High,Low,Total | 1,20,10,100 | "
        "2,10,30,100",
        TWO,
    ),
    "titles are conditions": (
        "fed | Strain,CI | N2,0.6 | | starved | Strain,CI | N2,0.55",
        {"N2|fed": [0.6], "N2|starved": [0.55]},
    ),
    "titles are days": (
        "2024-03-01 | Strain,CI | N2,0.6 | abc-1,0.1 | 2024-03-08 | Strain,CI | N2,0.5 | "
        "abc-1,-0.2",
        TWO,
    ),
    "sums under blocks": (
        "N2 | Plate,High,Low,Total | 1,70,10,100 | 2,60,10,100 | ,130,20,200 | abc-1 | "
        "Plate,High,Low,Total | 1,20,10,100 | 2,10,30,100 | Mean,15,20,100",
        TWO,
    ),
    "a header for each page": (
        "Salt assays | Strain,CI | N2,0.6 | N2,0.5 | Strain,CI | abc-1,0.1 | abc-1,-0.2",
        TWO,
    ),
    "a remark between plates": (
        "Salt assays | Strain,CI | N2,0.6 | new agar | N2,0.5 | abc-1,0.1 | abc-1,-0.2",
        TWO,
    ),
    "a strain on its own line": ("Strain,CI | N2, | ,0.6 | ,0.5 | abc-1, | ,0.1 | ,-0.2", TWO),
    "two-row headers in blocks": (
        "N2 | Cultivation,Worms,, | ,High,Low,Total | 25,10,60,100 | 100,70,10,100 | | abc-1 | "
        "Cultivation,Worms,, | ,High,Low,Total | 25,40,10,100 | 100,20,10,100",
        FOUR,
    ),
    "a title of two cells": (
        "N2,25 mM | High,Low,Total | 10,60,100 | N2,100 mM | 70,10,100",
        {"N2@25": [-0.5], "N2@100": [0.6]},
    ),
    "a remark under a title": (
        "N2 | Plate,CI | 1,0.6 | | abc-1 rescued by ASER | fresh agar | Plate,CI | 1,0.1",
        {"N2": [0.6], "abc-1 rescued by ASER": [0.1]},
    ),
    "a remark that matters": (
        "Strain,CI | N2,0.6 | worms were starved | N2,-0.6",
        {"N2": [0.6], "N2|worms were starved": [-0.6]},
    ),
    "strains under any header": ("Group,CI | N2,0.6 | N2,0.5 | abc-1,0.1 | abc-1,-0.2", TWO),
    # Zones as rows
    "zones without plate numbers": (
        "strain,zone,count | N2,high,70 | N2,low,10 | N2,total,100 | N2,low,10 | N2,high,60 | "
        "N2,total,100",
        {"N2": [0.6, 0.5]},
    ),
    "melted": (
        ",strain,plate,variable,value | 0,N2,1,high,70 | 1,N2,2,high,60 | 2,N2,1,low,10 | "
        "3,N2,2,low,10 | 4,N2,1,total,100 | 5,N2,2,total,100",
        {"N2": [0.6, 0.5]},
    ),
    "labels written once": (
        "Strain,Salt,Zone,Worms,%,Notes | N2,NaCl,high,35,70, | ,,low,5,10,wet | "
        ",,other,10,20, | N2,KCl,high,30,60, | ,,low,5,10, | ,,other,15,30,",
        {"N2|NaCl": [0.6], "N2|KCl": [0.5]},
    ),
    "labels on the right": (
        "zone,n,strain,cultivation | high,10,N2,25 | low,60,N2,25 | other,30,N2,25",
        {"N2@25": [-0.5]},
    ),
    "transposed": (
        "Strain,N2,,abc-1, | Cultivation,25,100,25,100 | High,10,70,40,20 | Low,60,10,10,10 | "
        "Total,100,100,100,100 | CI,-0.5,0.6,0.3,0.1",
        FOUR,
    ),
    "transposed indices": (
        "Strain,N2,N2,abc-1,abc-1 | Cultivation,25,100,25,100 | CI,-0.5,0.6,0.3,0.1",
        FOUR,
    ),
    "plates named for strains": (
        ",N2 1,N2 2,abc-1 1,abc-1 2,Sum | High,70,60,20,10,160 | Low,10,10,10,30,60 | "
        "Total,100,100,100,100,400",
        TWO,
    ),
    "genes are not plate numbers": (
        ",abc-1,abc-2 | High,70,60 | Low,10,10 | Total,100,100",
        {"abc-1": [0.6], "abc-2": [0.5]},
    ),
    "plates across, in blocks": (
        "N2 | ,Plate 1,Plate 2 | High,70,60 | Low,10,10 | Total,100,100 | | abc-1 | "
        ",Plate 1,Plate 2 | High,20,10 | Low,10,30 | Total,100,100",
        TWO,
    ),
    "plates across, by strain": (
        "Strain,Zone,1,2,3 | N2,High,70,60, | ,Low,10,10, | ,Total,100,100, | "
        "abc-1,High,20,,10 | ,Low,10,,30 | ,Total,100,,100",
        TWO,
    ),
    "a row of conditions": (
        "Strain,N2,N2 | Food,fed,starved | High,70,60 | Low,10,10 | Total,100,100",
        {"N2|fed": [0.6], "N2|starved": [0.5]},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_layout(name):
    text, expected = CASES[name]
    assert groups(read(lines(text))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Strain,Mean,SEM,n | N2,0.6,0.05,4 | abc-1,0.1,0.1,9",
        "Strain,Mean CI,SD,N | N2,0.6,0.1,4 | abc-1,0.1,0.3,9",
        ",N2,abc-1 | Mean,0.6,0.1 | Std. Deviation,0.1,0.3 | Number of values,4,9",
        ",N2,abc-1 | n,4,9 | mean,0.6,0.1 | s.e.m.,0.05,0.1",
        "N2,,,abc-1,, | Mean,SEM,N,Mean,SEM,N | 0.6,0.05,4,0.1,0.1,9",
        "Strain,Chemotaxis index,, | ,Mean,SEM,n | N2,0.6,0.05,4 | abc-1,0.1,0.1,9",
        "Strain,CI (mean ± SEM) | N2,0.6 ± 0.05 (4) | abc-1,0.1±0.1 (n=9)",
        "N2_MEAN,N2_SD,N2_N,abc-1_MEAN,abc-1_SD,abc-1_N | 0.6,0.1,4,0.1,0.3,9",
        "N2,SEM,n,abc-1,SEM,n | 0.6,0.05,4,0.1,0.1,9",
        "Strain,CI ± SD,n | N2,0.6 +/- 0.1,4 | abc-1,0.1 +/- 0.3,9",
    ],
)
def test_means(text):
    found = [(p.strain, p.ci, p.plates, p.sem) for p in read(lines(text)).plates]
    assert found == [("N2", 0.6, 4, pytest.approx(0.05)), ("abc-1", 0.1, 9, pytest.approx(0.1))]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Strain,CI,Mean,SEM,n | N2,0.6,0.55,0.05,2 | N2,0.5,,,", ""),
        ("Strain,CI,n | N2,0.6,120 | N2,0.5,95", "Each row is taken as one plate"),
        ("Strain,CI | N2,0.6 ± 0.1 | N2,0.5 ± 0.1", "whether '±' is the s.e.m. or the SD"),
    ],
)
def test_plates_are_not_taken_for_means(text, note):
    counts = read(lines(text))
    assert [(p.ci, p.plates, p.sem) for p in counts.plates] == [(0.6, 1, None), (0.5, 1, None)]
    assert note in said(counts)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("N2,abc-1 | 61,12 | 55,-4", "Each genotype.*between -1 and 1"),
        ("Strain,Fraction high,Fraction low | N2,0.7,0.1", "never guessed"),
        ("Strain,Left,Right | N2,0.7,0.1", "never guessed"),
        ("Strain,Score | N2,0.7", "never guessed.*'Score'"),
        ("Strain,A,B,Ratio,Share | N2,30,10,0.33,0.75", "never guessed"),
        ("Strain,High,,Low,,Total | ,Q1,Q3,Q2,Q4, | N2,30,40,4,6,100", "never guessed.*'High Q1'"),
        (",Left,,Right,, | Strain,High,Low,High,Low,Total | N2,1,2,3,4,20", "Several columns"),
        ("strain,zone,n | N2,high,7 | N2,low,1 | N2,high,6", "one row a zone.*Number the plates"),
        ("Strain,Response,Error | N2,0.5,0.05", "never guessed"),
        ("plate,quadrant,worms | 1,1,30 | 1,2,5", "one row a zone.*never guessed.*'1', '2'"),
        ("Zone,P1,P2 | A,4,5 | B,6,7", "plates as columns.*never guessed.*'A', 'B'"),
    ],
)
def test_what_is_ambiguous_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(lines(text))


def test_rows_called_high_and_low_may_be_plates():
    text = lines("Grown,Salt,A,B,Total | 25,high,70,10,100 | 25,low,10,60,100")
    assert groups(read(text, {"high": "A", "low": "B"})) == {
        "unnamed@25|high": [0.6],
        "unnamed@25|low": [-0.5],
    }


def test_a_column_keeps_its_letter_when_titles_become_columns():
    text = lines("N2 | T,C,Total | 70,10,100 | abc-1 | T,C,Total | 20,10,100")
    assert groups(read(text, {"high": "column A", "low": "C"})) == {"N2": [0.6], "abc-1": [0.1]}


def test_sheets_named_for_strains_with_their_own_headers():
    data = as_workbook(
        {
            "Read me": [["Salt assays"]],
            "N2": [["Cultivation", "High", "Low", "Total"], [25, 10, 60, 100], [100, 70, 10, 100]],
            "abc-1": [
                ["N_low", "N_high", "Total", "Raised at"],
                [10, 40, 100, 25],
                [10, 20, 100, 100],
                [1, "x", 9, 25],
            ],
            "Summary": [["Strain", "CI"], ["N2", 0.05]],
        }
    )
    counts = read_counts(data, sheet="all")
    assert groups(counts) == FOUR
    assert "Row 4 skipped: 'High' is not a number ('x') (sheet 'abc-1')" in said(counts)
    assert "'Summary' has no plates like the others', and is left out" in said(counts)
    assert "The sheet 'all' reads them together" in said(read_counts(data))


def test_sheets_are_conditions_and_a_blank_does_not_reach_across_them():
    data = as_workbook(
        {
            "fed": [["Strain", "CI"], ["N2", 0.6]],
            "all": [["Strain", "CI"], ["N2", 0.6]],
            "starved": [["Strain", "CI"], ["", 0.1], ["N2", 0.5]],
        }
    )
    assert groups(read_counts(data, sheet="*")) == {
        "N2|fed": [0.6],
        "unnamed|starved": [0.1],
        "N2|starved": [0.5],
    }
    assert "The sheet '*' reads them together" in said(read_counts(data, sheet="all"))


def test_blocks_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BLOCKS", 3)
    with pytest.raises(InputError, match="blocks of plates"):
        read("a-1,b-1,c-1,d-1\n0.1,0.2,0.3,0.4")

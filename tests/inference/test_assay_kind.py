"""Which plates the model can speak of, from the words of their file."""

import pytest

from wormdash.inference.assay_kind import assay_kind

LABELS = {
    "salt": [
        *["|NaCl chemotaxis", "|odr-10", "|fed", "|not starved", "|well-fed, non-starved"],
        *[
            "Cue|NaCl",
            "Cue|100 mM",
            "Starved|no",
            "Starvation (h)|0",
            "Starvation|fed",
            "Food|OP50",
        ],
        *["Odour|NA", "Odour|none", "Treatment|ethanol", "|Salt and odour learning", "|unstarved"],
    ],
    "starved": [
        *["|starved", "|N2 (starved)", "Feeding|no food", "Food|-", "Fed|no", "Starved|yes"],
        *["Starvation (h)|6", "|NaCl / food-deprived", "|Food = no", "|Starved = yes"],
    ],
    "other": [
        *["|Chemotaxis to diacetyl, 1:1000 in ethanol.", "Spotted|2-butanone", "Cue|FBS", "|KOAc"],
        *["Odorant|A", "|Odour assay", "Gradient|NH4Cl", "|isoamyl alcohol", "|N2 IAA"],
    ],
}


@pytest.mark.parametrize(("kind", "label"), [(k, text) for k in LABELS for text in LABELS[k]])
def test_a_header_and_its_text(kind, label):
    assert assay_kind([tuple(label.split("|"))]) == kind


def test_a_condition_that_names_its_column_is_read_as_that_column():
    assert assay_kind([("", "Starved = no")]) == "salt"
    assert assay_kind([("", "Starved = no / Odour = 2")]) == "other"

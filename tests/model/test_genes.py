import re

import pytest

import wormdash as wd
from wormdash.experiments.findings import published_findings
from wormdash.model.strains import MUTANTS, gene_notes, parse_strain


@pytest.mark.parametrize(
    ("name", "strain", "by"),
    [
        ("N2", "wt", "the paper"),
        ("dyf-11", "nacl-lf", "the paper"),
        ("egl-30(gf)", "dag-gf", "the paper"),
        ("EGL-30 (gf)", "dag-gf", "the paper"),
        ("pkc-1", "pkc-1-lf", "the paper"),
        ("pkc-1(lf)", "pkc-1-lf", "the paper"),
        ("egl-4(lf)", "pkg-lf", "the paper"),
        *((gene, "nacl-lf", "wormdash") for gene in ("gcy-22", "che-1", "tax-2", "tax-4")),
        *((gene, "inh-lf", "wormdash") for gene in ("glc-3", "avr-14")),
        ("glr-1", "exc-lf", "wormdash"),
        ("eat-4", "glu-lf", "wormdash"),
    ],
)
def test_a_gene_finds_its_strain_and_says_who_matched_it(name, strain, by):
    assert wd.Assay(strain=name).strain == wd.from_link(f"/?strain={name}").strain == strain
    (note,) = gene_notes(name)
    assert note.endswith(f"is run as {strain}; {by} makes that match.")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("egl-30", "Which is meant by 'egl-30': egl-30(gf) or egl-30(lf)?"),
        ("egl-4(ky95)", "egl-4(lf) or egl-4(gf)"),
        ("glr-1(gf)", "glr-1 only as a loss of function"),
        ("odr-3", "'odr-3' is outside the model"),
        ("wt+daf-2(e1370)", "outside the model"),
    ],
)
def test_what_has_no_single_match(name, words):
    with pytest.raises(wd.InputError, match=re.escape(words)):
        parse_strain(name)


def test_genes_combine():
    assert str(parse_strain("glc-3+avr-14+glr-1+tau=0.2")) == "inh-lf+exc-lf+tau=0.2"


@pytest.mark.parametrize("mutant", MUTANTS)
def test_lifelike_combines_with_any_mutant_and_stays_marked_as_ours(mutant):
    strain = parse_strain(f"lifelike+{mutant}")
    assert strain.changes == {**MUTANTS["lifelike"].changes, **MUTANTS[mutant].changes}
    assert strain.evidence == "addition"


@pytest.mark.parametrize("gene", ["che-1", "eat-4"])
def test_a_gene_is_run_as_the_findings_model_it(gene):
    (finding,) = (f for f in published_findings() if f.id == f"peak-{gene}")
    assert parse_strain(gene).changes == parse_strain(finding.assays[0].strain).changes != {}


@pytest.mark.parametrize(
    ("base", "mutation", "together"),
    [
        ("wt", "nacl-lf", "nacl-lf"),
        ("lifelike+tau=0.2", "dag-gf+tau=0.3", "lifelike+dag-gf+tau=0.3"),
        ("alpha=990", "nacl-lf", "alpha=0.0825"),  # as text, the base's edit would win
        ("dag-gf", "dag-lf", "dag-gf+alpha_dag=-0.01"),  # as text, this would be refused
    ],
)
def test_a_mutation_wins_over_its_base(base, mutation, together):
    assert str(parse_strain(base).mutated(parse_strain(mutation))) == together

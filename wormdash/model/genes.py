"""The names that labs use, and the model strain that stands for each.

The paper makes a few of these matches. The others are this project's: the gene acts in the step
that the strain changes, by Park et al. (eLife article 55701) or by the paper's own text.
che-1 and eat-4 are matched as in the table of published findings.
"""

import re
from typing import Literal, NamedTuple

from wormdash.errors import InputError, quoted


class Gene(NamedTuple):
    name: str  # a bare gene stands for its loss of function
    strain: str
    by: Literal["the paper", "wormdash"]


GENES = (
    Gene("N2", "wt", "the paper"),
    Gene("dyf-11", "nacl-lf", "the paper"),
    Gene("gcy-22", "nacl-lf", "wormdash"),
    Gene("che-1", "nacl-lf", "wormdash"),
    Gene("tax-2", "nacl-lf", "wormdash"),
    Gene("tax-4", "nacl-lf", "wormdash"),
    Gene("egl-30(gf)", "dag-gf", "the paper"),
    Gene("egl-30(lf)", "dag-lf", "wormdash"),
    Gene("pkc-1", "pkc-1-lf", "the paper"),
    Gene("egl-4(lf)", "pkg-lf", "the paper"),
    Gene("egl-4(gf)", "pkg-gf", "the paper"),
    Gene("glc-3", "inh-lf", "wormdash"),
    Gene("avr-14", "inh-lf", "wormdash"),
    Gene("glr-1", "exc-lf", "wormdash"),
    Gene("eat-4", "glu-lf", "wormdash"),
)
_BY_NAME = {gene.name.lower(): gene for gene in GENES}
_GENE = re.compile(r"([a-z]{3,4}-\d+(?:\.\d+)?)(\(.*\))?")


def gene_named(name: str) -> Gene | None:
    """None for what is no gene name. A gene with no single match is an error that says why."""
    found = _GENE.fullmatch(name)
    if gene := _BY_NAME.get(name) or _BY_NAME.get(name.removesuffix("(lf)")):
        return gene
    if found is None:
        return None
    forms = [gene.name for gene in GENES if gene.name.partition("(")[0] == found[1]]
    if len(forms) > 1:
        raise InputError(f"Which is meant by {quoted(name)}: {' or '.join(forms)}? Give one.")
    if forms:
        raise InputError(
            f"The model has {forms[0]} only as a loss of function. If {quoted(name)} is one, "
            f"give {forms[0]}."
        )
    raise InputError(
        f"{quoted(name)} is outside the model, which has only ASER's salt pathway and AIB. "
        f"Its genes are {', '.join(gene.name for gene in GENES[1:])}."
    )


def matches_of(strain: str) -> str:
    """The genes that a named strain stands for, and who says so. *Stars* mark italics."""
    groups: dict[str, list[str]] = {}
    for gene in GENES:
        if gene.strain == strain:
            groups.setdefault(gene.by, []).append(gene.name if strain == "wt" else f"*{gene.name}*")
    return "; ".join(f"{', '.join(names)} ({by}'s match)" for by, names in groups.items())

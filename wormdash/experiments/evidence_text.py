"""The evidence in words, for the command line and the Model page alike."""

from wormdash.experiments.assay import Assay
from wormdash.experiments.evidence import Disagreement, Evidence, EvidenceResult, Score
from wormdash.experiments.findings import Finding, published_findings
from wormdash.experiments.tables import Cell, Table, mean_cell
from wormdash.model.genes import GENES

_EXPECTED = {
    "positive": "toward high salt",
    "negative": "toward low salt",
    "near-zero": "no preference",
    "higher": "a higher index",
    "lower": "a lower index",
    "same": "the same index",
}
NOT_USED = "Findings that the model was not built on"
USED = "Findings that it was built or fitted on"
OUTSIDE = "Findings outside the model"
BORDERLINE = "A verdict is borderline if the value's 95% interval reaches the other verdict."
DISAGREEMENTS = "Experiments that would tell the models apart"


def base_name(base: str) -> str:
    return "the paper's worm" if base == "wt" else base


def group_of(finding: Finding) -> str:
    if not finding.assays:
        return OUTSIDE
    return USED if finding.used_in_model else NOT_USED


def grouped(result: EvidenceResult) -> dict[str, dict[Finding, list[Score]]]:
    """The scores of each finding, under NOT_USED, USED and OUTSIDE."""
    groups: dict[str, dict[Finding, list[Score]]] = {NOT_USED: {}, USED: {}, OUTSIDE: {}}
    for finding, scores in result.by_finding().items():
        groups[group_of(finding)][finding] = scores
    return groups


def counts_sentence(result: EvidenceResult) -> str:
    groups = grouped(result)

    def agreeing(used: bool) -> str:
        first, *others = (
            (base_name(base), result.counts(base, used)["agrees"]) for base in result.evidence.bases
        )
        *parts, last = [f"{first[0]} agrees with {first[1]}", *(f"{b} with {n}" for b, n in others)]
        return f"{', '.join(parts)} and {last}"

    return (
        f"Of {len(groups[NOT_USED])} published findings that the model was not built on, "
        f"{agreeing(False)}; of {len(groups[USED])} that it was built on, {agreeing(True)}; "
        f"{len(groups[OUTSIDE])} more are outside the model."
    )


def counts_table(result: EvidenceResult) -> Table:
    def cell(base: str, used: bool) -> Cell:
        counts = result.counts(base, used)
        others = (f"disagrees with {counts['disagrees']}", f"no verdict on {counts['no-verdict']}")
        return Cell(f"agrees with {counts['agrees']}", notes=others)

    bases = result.evidence.bases
    rows = [
        [Cell(group), *(cell(base, used) for base in bases)]
        for group, used in (("Not built on", False), ("Built on", True))
    ]
    return Table(["Findings", *map(base_name, bases)], rows)


def caveat() -> str:
    findings = published_findings()
    sources = [finding.read_from for finding in findings]
    distances = sum(finding.is_distance for finding in findings)
    secondhand = sources.count("another paper's account")
    return (
        "The table is model-labelled: each row is a language model's reading of its source. Of its "
        f"{len(findings)} rows, {sources.count('an abstract')} rest on an abstract alone and "
        f"{secondhand} on another paper's account. Most test only a sign; just {distances} have a "
        "measured number. The rows are not independent, and agreement with a finding that the "
        "model was built on proves little."
    )


def source_text(finding: Finding) -> str:
    if finding.read_from == "the article":
        return f"{finding.source}."
    return f"{finding.source.removesuffix(', abstract')}. This row rests on {finding.read_from}."


def expected_text(finding: Finding) -> str:
    if finding.is_distance:
        spread = "" if finding.sd is None else f" (SD {finding.sd:g})"
        return f"{float(finding.expected):.1f} mm{spread}"
    return _EXPECTED[finding.expected]


def value_text(score: Score) -> str:
    if score.value is None:
        return ""
    if score.finding.is_distance:
        return f"{score.value:.1f} mm"
    if score.verdict == "no-verdict":
        return "0/0"
    return f"{score.value:+z.2f}" + (" difference" if len(score.assays) == 2 else "")


def versus_text(assay: Assay) -> str:
    """The assay that is subtracted, to follow `value_text`."""
    return f"from {assay.strain} at {assay.cultivation:g} mM"


def verdict_text(score: Score) -> str:
    verdict = (score.verdict or "").replace("-", " ")
    return f"{verdict}, borderline" if score.is_borderline else verdict


def disagreement_table(evidence: Evidence, found: list[Disagreement]) -> Table:
    rows = [
        [
            Cell(" or ".join(g.name for g in GENES if g.strain == each.mutant), is_strain=True),
            Cell(f"{each.cultivation:g} mM"),
            *map(mean_cell, each.results),
        ]
        for each in found
    ]
    caption = (
        "In these bench assays the model worms go opposite ways, so real worms would tell them "
        "apart. Each value is a simulated chemotaxis index ± s.e.m."
    )
    if not found:
        caption = "In no bench assay that was tried do the model worms go opposite ways."
    return Table(["Mutant", "Raised at", *map(base_name, evidence.bases)], rows, caption)

"""The Model page's section on real worms. It fills in while the rest of the page is read."""

import re
from typing import Any

import numpy as np
from dash import html

from wormdash.arrays import Floats
from wormdash.experiments import evidence_text as text
from wormdash.experiments.assay import Assay
from wormdash.experiments.evidence import (
    Evidence,
    Score,
    disagreements,
    distances_from_peak,
    judged,
)
from wormdash.experiments.findings import RULE, Finding
from wormdash.experiments.stages import Driver
from wormdash.figures.evidence import distances
from wormdash.files.links import href_to
from wormdash.web.components import blocks
from wormdash.web.compute.keys import key_of
from wormdash.web.compute.work import Work
from wormdash.web.page import AnyView, Drawn

_EVIDENCE = Evidence()
_GROUPS = {"not-used": text.NOT_USED, "used": text.USED, "outside": text.OUTSIDE}
_WAITING = "The assays are running…"
_GENE = re.compile(r"\b[a-z]{3,4}-\d+\b")


def layout() -> html.Div:
    tables = [
        part for name, title in _GROUPS.items() for part in (html.H3(title), blocks.slot(name))
    ]
    return html.Div(
        [
            blocks.slot("counts"),
            html.P(text.caveat()),
            html.H3("The measured distances"),
            blocks.hint("They are the only measured outcomes here. The table below has each one."),
            blocks.figure("distances", "Distances from the salt peak, of real and model worms"),
            html.H3(text.DISAGREEMENTS),
            blocks.slot("disagreements"),
            *tables,
            blocks.hint(f"{RULE} {text.BORDERLINE} {_EVIDENCE.protocol_line}"),
        ],
        className="evidence",
    )


def draw(view: AnyView, work: Work) -> Drawn:
    def cached_distances(assay: Assay) -> Floats:
        key = key_of("distances", assay)
        return np.frombuffer(work.remembered(key, lambda: distances_from_peak(assay).tobytes()))

    results = work.results(_EVIDENCE.assays())
    result = judged(_EVIDENCE, results, cached_distances)
    found = Driver(work.results).answer(disagreements(_EVIDENCE))

    groups = text.grouped(result)
    drawn: Drawn = {name: _table(title, groups[title]) for name, title in _GROUPS.items()}
    drawn |= {"distances": distances(result), "counts": _WAITING, "disagreements": _WAITING}
    if all(results):
        sentence = html.P(html.B(text.counts_sentence(result)))
        drawn["counts"] = [sentence, *blocks.result_table("Counts", text.counts_table(result))]
    if found is not None:
        table = text.disagreement_table(_EVIDENCE, found)
        drawn["disagreements"] = blocks.result_table(text.DISAGREEMENTS, table)
    return drawn


def _table(title: str, findings: dict[Finding, list[Score]]) -> html.Div:
    if title == text.OUTSIDE:
        rows = [[_about(finding), finding.assumptions] for finding in findings]
        return blocks.table(title, ["Finding", "Why not"], rows, stacks=True)
    header = ["Finding", "Real worms", *map(text.base_name, _EVIDENCE.bases)]
    rows = [
        [_about(finding), text.expected_text(finding), *map(_verdict, scores)]
        for finding, scores in findings.items()
    ]
    return blocks.table(title, header, rows, stacks=True)


def _about(finding: Finding) -> list[Any]:
    about = [
        *blocks.italics(_GENE.sub(r"*\g<0>*", finding.statement)),
        html.Small([html.Code(finding.id), " ", text.source_text(finding)]),
    ]
    if finding.assays and finding.assumptions:
        about.append(html.Details([html.Summary("Assumptions"), finding.assumptions]))
    return about


def _verdict(score: Score) -> list[Any]:
    if score.verdict is None:
        return ["…"]
    first, *versus = score.assays
    return [
        html.Div(text.verdict_text(score), className=f"verdict {score.verdict}"),
        html.A(text.value_text(score), href=href_to(first)),
        *(html.Small(html.A(text.versus_text(assay), href=href_to(assay))) for assay in versus),
    ]

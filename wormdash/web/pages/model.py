"""The Model page: how the circuit works, what is known, and questions for a class."""

import re
from pathlib import Path
from typing import Any

from dash import dcc, html

from wormdash.experiments.description import Description
from wormdash.model.genes import matches_of
from wormdash.model.parameters import PATHWAYS
from wormdash.model.quantity import number_text
from wormdash.model.strains import MUTANTS
from wormdash.web.components import blocks
from wormdash.web.components.circuit import circuit
from wormdash.web.components.controls import EVIDENCE
from wormdash.web.components.questions import question_list
from wormdash.web.page import Display, Page, View
from wormdash.web.pages import model_evidence


class _Reading(Description):
    """This page describes no experiment."""

    headline = ()


def _parameters() -> html.Div:
    rows = [
        [
            q.meaning,
            html.Code(q.name),
            number_text(q.default),
            q.unit,
            f"{number_text(q.low)} to {number_text(q.high)}",
            pathway,
        ]
        for pathway, quantities in PATHWAYS.items()
        for q in quantities
    ]
    return blocks.table(
        "Parameters", ["Meaning", "Name", "Value", "Unit", "Range", "Pathway"], rows, stacks=True
    )


def _strains() -> html.Div:
    rows = [
        [
            html.A(blocks.strain_name(name), href=f"./?strain={name}"),
            [*blocks.italics(mutant.summary), html.Small(blocks.italics(matches_of(name)))],
            ", ".join(f"{key} = {number_text(value)}" for key, value in mutant.changes.items()),
            html.Span(EVIDENCE[mutant.evidence], className=f"badge {mutant.evidence}"),
        ]
        for name, mutant in MUTANTS.items()
    ]
    return blocks.table(
        "Strains", ["Strain", "What it is", "Change", "Evidence"], rows, stacks=True
    )


def _layout(view: View[_Reading, Display]) -> html.Article:
    """The text is in model.md, where a line such as `{circuit}` stands for a component."""
    inserts = {
        "circuit": circuit,
        "parameters": _parameters,
        "strains": _strains,
        "evidence": model_evidence.layout,
        "questions": question_list,
    }
    body: list[Any] = []
    for n, piece in enumerate(_PIECES):
        body.append(inserts[piece]() if n % 2 else dcc.Markdown(piece, mathjax="$" in piece))
    return html.Article(body, className="card prose")


_PIECES = re.split(r"^\{(\w+)\}$", Path(__file__).with_suffix(".md").read_text("utf-8"), flags=re.M)
PAGE = Page("model", "Model", lambda values: _Reading(), Display, _layout, model_evidence.draw)

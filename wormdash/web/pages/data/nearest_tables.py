"""The Data page's tables of the nearest named strains and single edits."""

import re
from typing import Any

from dash import html

from wormdash.experiments.protocol import Protocol
from wormdash.files.links import href_to
from wormdash.inference.answers import beside_wild_type
from wormdash.inference.nearest import wording
from wormdash.inference.nearest.explanation import Explanation
from wormdash.inference.nearest.fit import Fit
from wormdash.model.parameters import PARAMETERS
from wormdash.model.strains import MUTANTS
from wormdash.web.components import blocks


def ranking_table(explanation: Explanation, protocol: Protocol) -> list[Any]:
    ranking = explanation.ranking
    rows = (
        [
            [
                _link(fit, explanation, protocol),
                html.Small(blocks.italics(MUTANTS[fit.strain].summary)),
            ]
            if fit in ranking.leaders
            else _link(fit, explanation, protocol),
            wording.distance_text(fit),
            _verdict(fit, fit in ranking.leaders, len(ranking.leaders) > 1),
        ]
        for fit in ranking.fits
    )
    return [
        *_paragraphs(explanation.about_strains),
        blocks.table("Ranking", ["Model strain", "Distance (95%)", "Verdict"], rows),
        blocks.hint(
            "Distance is the root mean square difference in index across your cultivations."
        ),
    ]


def edit_table(explanation: Explanation, protocol: Protocol) -> list[Any]:
    edits = [edit for edit in explanation.edits or () if edit.fit.stands]
    tie = sum(edit.tied for edit in edits) > 1
    rows = (
        [
            [
                _link(edit.fit, explanation, protocol),
                html.Small(PARAMETERS[edit.parameter].meaning),
            ],
            [wording.distance_text(edit.fit), html.Small(_verdict(edit.fit, edit.tied, tie))],
            wording.range_text(edit),
        ]
        for edit in edits
    )
    table = [blocks.table("Single edits", ["Edit", "Distance (95%)", "Range (95%)"], rows)]
    return [*_paragraphs(explanation.about_edits), *(table if edits else [])]


def _link(fit: Fit, explanation: Explanation, protocol: Protocol) -> html.A:
    ranking = explanation.ranking
    shown = beside_wild_type(ranking.measured, protocol, ranking.fit("wt").model, fit.model)
    return html.A(blocks.strain_name(fit.strain), href=href_to(shown))


def with_names(sentence: str) -> list[Any]:
    """A sentence with the model's strains set as they are everywhere else."""
    pieces = re.split(rf"\b({'|'.join(MUTANTS)})\b", sentence)
    return [blocks.strain_name(piece) if n % 2 else piece for n, piece in enumerate(pieces)]


def _paragraphs(sentences: list[str]) -> list[html.P]:
    return [html.P(with_names(sentence)) for sentence in sentences]


def _verdict(fit: Fit, leading: bool, tie: bool) -> html.Span:
    return html.Span(wording.verdict(fit, leading, tie), className="fits" if fit.fits else "misfit")

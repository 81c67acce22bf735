"""The Data page's comparison with the model, as far as the work so far allows."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from dash import html

from wormdash.errors import InputError
from wormdash.experiments.compare import Comparison
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Row
from wormdash.experiments.running.stages import Driver, Stages
from wormdash.files.links import href_to
from wormdash.inference import wording
from wormdash.inference.edit_search import ROUNDS
from wormdash.inference.explanation import Explanation, Explanations, explain
from wormdash.inference.fit import Fit
from wormdash.inference.ranking import Ranking, rank
from wormdash.model.parameters import PARAMETERS
from wormdash.model.strains import MUTANTS
from wormdash.web.components import blocks
from wormdash.web.compute.work import Work
from wormdash.web.pages.data.digest import CountsDigest

Answer = TypeVar("Answer")
_PIECES_A_ROUND = 30  # for each cultivation; a guess that keeps the progress bar from running back


class Analysis:
    """Quick answers come first: the chosen strain's ranking, the others', then the search."""

    def __init__(self, digest: CountsDigest, protocol: Protocol, work: Work) -> None:
        self._work, self._protocol = work, protocol
        self._driver = Driver(work.results)
        everyone = [strain.measured() for strain in digest.strains]
        self.measured = next((m for m in everyone if m.strain == digest.chosen), everyone[0])
        settings = protocol, digest.denominator
        self.explanation = self._replay(explain(self.measured, *settings, search=False))
        # One strain for each set of cultivations asks for all the runs that the rankings need.
        for measured in {m.cultivations: m for m in everyone}.values():
            self._replay(rank(measured, *settings))
        self.searched, self.search_problem = False, ""
        try:
            whole = self._replay(explain(self.measured, *settings, search=True), ROUNDS + 2)
        except InputError as error:  # past the limit on work; the ranking still stands
            self.search_problem = str(error)
        else:
            self.explanation, self.searched = whole or self.explanation, whole is not None
        # Last, so that ranking many strains does not use up the time for simulating.
        self.rankings = {m.strain: self._replay(rank(m, *settings)) for m in everyone}

    def _replay(self, stages: Stages[Answer], rounds: int = 0) -> Answer | None:
        answer = self._driver.answer(stages)
        if answer is None:
            rounds_left = max(rounds - self._driver.stages_done, 0)
            self._work.total += rounds_left * _PIECES_A_ROUND * len(self.measured.cultivations)
        return answer

    def rows(self) -> list[Row]:
        explained = {name: Explanation(r) for name, r in self.rankings.items() if r}
        if self.explanation:
            explained[self.measured.strain] = self.explanation
        return Explanations(explained).rows()

    def _link(self, fit: Fit) -> html.A:
        """To the strain beside wild type, under the same protocol."""
        strains, salts = ("wt", fit.strain), self.measured.cultivations
        shown = Comparison(strain=strains, cultivation=salts, **self._protocol.protocol)
        return html.A(blocks.strain_name(fit.strain), href=href_to(shown))

    def ranking_table(self, explanation: Explanation) -> list[Any]:
        ranking = explanation.ranking
        rows = (
            [
                [self._link(fit), html.Small(blocks.italics(MUTANTS[fit.strain].summary))]
                if fit in ranking.leaders
                else self._link(fit),
                wording.distance_text(fit),
                _verdict(fit, fit in ranking.leaders, len(ranking.leaders) > 1),
            ]
            for fit in ranking.fits
        )
        return [
            *_paragraphs(explanation.about_strains[1:]),
            blocks.table("Ranking", ["Model strain", "Distance", "Verdict"], rows),
            blocks.hint(
                "Distance is the root mean square difference in chemotaxis index across your "
                "cultivations, with its 95% interval."
            ),
        ]

    def edit_table(self, explanation: Explanation) -> list[Any]:
        if self.search_problem:
            return [html.P(self.search_problem, className="warning")]
        if not self.searched:
            return [blocks.hint("Trying each of the model's parameters in turn…")]
        edits = [edit for edit in explanation.edits or () if edit.fit.fits]
        tie = sum(edit.tied for edit in edits) > 1
        rows = (
            [
                [self._link(edit.fit), html.Small(PARAMETERS[edit.parameter].meaning)],
                [
                    wording.distance_text(edit.fit),
                    html.Small(_verdict(edit.fit, edit.tied, tie)),
                ],
                wording.range_text(edit),
            ]
            for edit in edits
        )
        table = [blocks.table("Single edits", ["Edit", "Distance", "95% range"], rows)]
        return [*_paragraphs(explanation.about_edits), *(table if edits else [])]

    def overview(self) -> html.Div | None:
        if len(self.rankings) < 2:
            return None
        return blocks.table("All strains", ["Your strain", "Behaves like"], self._overview_rows())

    def _overview_rows(self) -> Iterator[list[Any]]:
        for name, ranking in self.rankings.items():
            action: Any = {"data-action": "choose-strain", "data-strain": name}
            action["aria-pressed"] = str(name == self.measured.strain).lower()
            yield [html.Button(name, className="pick", **action), _likeness(ranking)]


def with_names(sentence: str) -> list[Any]:
    """A sentence with the model's strains set as they are everywhere else."""
    pieces = re.split(rf"\b({'|'.join(MUTANTS)})\b", sentence)
    return [blocks.strain_name(piece) if n % 2 else piece for n, piece in enumerate(pieces)]


def _paragraphs(sentences: list[str]) -> list[html.P]:
    return [html.P(with_names(sentence)) for sentence in sentences]


def _likeness(ranking: Ranking | None) -> Any:
    if ranking is None:
        return "…"
    if not ranking.best.fits:
        return ["no named strain; nearest is ", blocks.strain_name(ranking.best.strain)]
    return [part for fit in ranking.leaders for part in (" or ", blocks.strain_name(fit.strain))][
        1:
    ]


def _verdict(fit: Fit, leading: bool, tie: bool) -> html.Span:
    return html.Span(wording.verdict(fit, leading, tie), className="fits" if fit.fits else "misfit")

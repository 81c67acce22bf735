"""Everything the model has to say about a measured strain: ranking, edits and next experiment."""

import typing
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from wormdash.errors import InputError, quoted
from wormdash.experiments.description import CULTIVATION
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.result import Result, Row
from wormdash.experiments.running.stages import Stages, carry_out
from wormdash.inference.edit_search import EditFit, search_edits
from wormdash.inference.fit import Fit
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.preferences import Measured, measure
from wormdash.inference.ranking import Ranking, rank
from wormdash.inference.tie_break import TieBreak, tie_break
from wormdash.inference.wording import about_edits, about_ranking, about_tie

MOST_STRAINS = 200
MOST_CULTIVATIONS = 20  # each costs a run of every candidate
SHOWN_EDITS = 5  # when none fits; and the most that a next experiment is designed for


class CountsRead(typing.Protocol):
    """What `read_counts` returns, as far as it matters here."""

    @property
    def plates(self) -> Sequence[MeasuredPlate]: ...
    @property
    def denominator(self) -> str: ...


@dataclass(frozen=True, eq=False)
class Explanation:
    ranking: Ranking
    strain_tie: TieBreak | None = None
    edits: Sequence[EditFit] | None = None  # None if no search was made
    edit_tie: TieBreak | None = None

    @property
    def about_strains(self) -> list[str]:
        return about_ranking(self.ranking) + about_tie(self.strain_tie)

    @property
    def about_edits(self) -> list[str]:
        return about_edits(self.ranking, self.edits) + about_tie(self.edit_tie)

    def rows(self) -> list[Row]:
        ranking = self.ranking
        rows = [
            self._row("strain", place, fit, fit in ranking.leaders)
            for place, fit in enumerate(ranking.fits, 1)
        ]
        for place, edit in enumerate(self.edits or (), 1):
            row = self._row("edit", place, edit.fit, edit.tied)
            low, high = next((r for r in edit.ranges if r[0] <= edit.value <= r[1]), (None, None))
            rows.append(row | {"range_low": low, "range_high": high})
        return rows

    def _row(self, kind: str, place: int, fit: Fit, tied: bool) -> Row:
        return {
            "measured_strain": self.ranking.measured.strain,
            "kind": kind,
            "rank": place,
            "model_strain": fit.strain,
            "distance": fit.distance,
            "distance_margin": fit.margin,
            "p_value": fit.p_value,
            "fits": fit.fits,
            "first_or_tied": tied,
            "range_low": None,
            "range_high": None,
        }


@dataclass(frozen=True, eq=False)
class Explanations(Result):
    strains: dict[str, Explanation]  # by the lab's name

    def rows(self) -> list[Row]:
        return [row for explanation in self.strains.values() for row in explanation.rows()]


def comparable(
    plates: Sequence[MeasuredPlate], cultivation: object = None, strains: Collection[str] = ()
) -> list[Measured]:
    """The preferences to compare. `cultivation` is for the plates that give none."""
    if strains:
        names = {plate.strain.casefold() for plate in plates}
        if unknown := [name for name in strains if name.casefold() not in names]:
            raise InputError(f"No plate has the strain {quoted(unknown[0])}. Check its spelling.")
        wanted = {name.casefold() for name in strains}
        plates = [plate for plate in plates if plate.strain.casefold() in wanted]
    measured = measure(plates, None if cultivation is None else CULTIVATION.check(cultivation))
    if not measured:
        raise InputError(
            "The plates give no cultivation, and the model needs one. Give the salt that the worms "
            "were raised at; standard NGM has about 50 mM."
        )
    levels = {level for each in measured for level in each.cultivations}
    if len(measured) > MOST_STRAINS or len(levels) > MOST_CULTIVATIONS:
        raise InputError(
            f"A comparison takes at most {MOST_STRAINS} strains and {MOST_CULTIVATIONS} "
            f"cultivations, not {len(measured)} and {len(levels)}. Check the columns, or use fewer."
        )
    CULTIVATION.check(max(levels))
    return measured


def explain(
    measured: Measured, protocol: Protocol, denominator: str, search: bool
) -> Stages[Explanation]:
    ranking = yield from rank(measured, protocol, denominator)
    strain_tie = edits = edit_tie = None
    if len(ranking.leaders) > 1 and ranking.best.fits:
        tied = [fit.strain for fit in ranking.leaders]
        strain_tie = yield from tie_break(tied, protocol, denominator)
    # Where wild type fits, so does a small change to anything.
    if search and not ranking.fit("wt").fits:
        edits = yield from search_edits(measured, protocol, denominator)
        edits = [edit for edit in edits if edit.fit.fits] or edits[:SHOWN_EDITS]
        tied = [edit.fit.strain for edit in edits if edit.tied and edit.fit.fits]
        if len(tied) > 1:
            edit_tie = yield from tie_break(tied[:SHOWN_EDITS], protocol, denominator)
    return Explanation(ranking, strain_tie, edits, edit_tie)


def explain_all(
    measured: Sequence[Measured], protocol: Protocol, denominator: str, search: bool
) -> Stages[Explanations]:
    strains = {}
    for each in measured:
        strains[each.strain] = yield from explain(each, protocol, denominator, search)
    return Explanations(strains)


def explain_counts(
    counts: CountsRead,
    *,
    strains: Collection[str] = (),
    cultivation: float | None = None,
    search: bool = True,
    threads: int | None = None,
    **protocol: Any,
) -> Explanations:
    """Rank the model's strains against each measured one, and search for a single edit.

    `strains` picks measured strains by name. Plates with no cultivation take `cultivation` (mM),
    or are left out. Other arguments describe the assay as in `Assay`: `duration`, `trap_radius`...
    """
    measured = comparable(
        counts.plates, cultivation, [strains] if isinstance(strains, str) else strains
    )
    stages = explain_all(measured, Protocol(**protocol), counts.denominator, search)
    return carry_out(stages, threads=threads)

"""One measured strain against single model strains: ranking, edits, and what parts ties."""

from collections.abc import Sequence
from dataclasses import dataclass

from wormdash.experiments.result import Row
from wormdash.experiments.stages import Stages
from wormdash.inference.nearest.edit_search import EditFit, search_edits
from wormdash.inference.nearest.fit import Fit
from wormdash.inference.nearest.ranking import Ranking, rank
from wormdash.inference.nearest.runs import Contest
from wormdash.inference.nearest.wording import about_edits, about_ranking
from wormdash.inference.next_experiment import NextExperiment, next_experiment
from wormdash.inference.wording import about_next

SHOWN_EDITS = 5  # when none fits; and the most that a next experiment is designed for


@dataclass(frozen=True, eq=False)
class Explanation:
    ranking: Ranking
    strain_tie: NextExperiment | None = None
    edits: Sequence[EditFit] | None = None  # None if no search was made
    edit_tie: NextExperiment | None = None

    @property
    def about_strains(self) -> list[str]:
        return about_ranking(self.ranking) + about_next(self.strain_tie)

    @property
    def about_edits(self) -> list[str]:
        return about_edits(self.ranking, self.edits) + about_next(self.edit_tie)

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
            "condition": self.ranking.measured.condition,
            "distance_low": fit.interval[0],
            "distance_high": fit.interval[1],
            "run_as": fit.model,
        }


def explain(contest: Contest, search: bool) -> Stages[Explanation]:
    def part(tied: Sequence[Fit]) -> Stages[NextExperiment | None]:
        if len(tied) < 2 or not tied[0].stands:
            return None
        return (yield from next_experiment({fit.strain: fit.model for fit in tied}, *contest[:3]))

    ranking = yield from rank(contest)
    strain_tie = yield from part(ranking.leaders)
    # Where wild type stands, so does a small change to anything.
    if not search or ranking.fit("wt").stands:
        return Explanation(ranking, strain_tie)
    edits = yield from search_edits(contest)
    edits = [edit for edit in edits if edit.fit.stands] or edits[:SHOWN_EDITS]
    edit_tie = yield from part([edit.fit for edit in edits if edit.tied][:SHOWN_EDITS])
    return Explanation(ranking, strain_tie, edits, edit_tie)

"""One measured strain against single model strains: ranking, edits, and what parts ties."""

from collections.abc import Sequence
from dataclasses import dataclass

from wormdash.experiments.result import Row
from wormdash.experiments.stages import Stages
from wormdash.inference.nearest.edit_search import EditFit, search_edits
from wormdash.inference.nearest.fit import Fit
from wormdash.inference.nearest.ranking import Ranking, Target, rank
from wormdash.inference.next_experiment import NextExperiment, next_experiment
from wormdash.inference.verdicts import about_next, listing
from wormdash.model.parameters import PARAMETERS
from wormdash.model.quantity import number_text

SHOWN_EDITS = 5  # when none fits; and the most that a next experiment is designed for


@dataclass(frozen=True, eq=False)
class Explanation:
    ranking: Ranking
    strain_tie: NextExperiment | None = None
    edits: Sequence[EditFit] | None = None  # None if no search was made
    edit_tie: NextExperiment | None = None

    @property
    def about_strains(self) -> list[str]:
        return _about_ranking(self.ranking) + about_next(self.strain_tie)

    @property
    def about_edits(self) -> list[str]:
        return _about_edits(self.ranking, self.edits) + about_next(self.edit_tie)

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


def explain(target: Target, search: bool) -> Stages[Explanation]:
    def part(tied: Sequence[Fit]) -> Stages[NextExperiment | None]:
        if len(tied) < 2 or not tied[0].stands:
            return None
        return (yield from next_experiment({fit.strain: fit.model for fit in tied}, *target[:3]))

    ranking = yield from rank(target)
    strain_tie = yield from part(ranking.leaders)
    # Where wild type stands, so does a small change to anything.
    if not search or ranking.fit("wt").stands:
        return Explanation(ranking, strain_tie)
    edits = yield from search_edits(target)
    edits = [edit for edit in edits if edit.fit.stands] or edits[:SHOWN_EDITS]
    edit_tie = yield from part([edit.fit for edit in edits if edit.tied][:SHOWN_EDITS])
    return Explanation(ranking, strain_tie, edits, edit_tie)


def _about_ranking(ranking: Ranking) -> list[str]:
    best, leaders = ranking.best, [fit.strain for fit in ranking.leaders]
    if not best.stands:
        said = [
            f"None of the model's {len(ranking.fits)} strains fits these plates.",
            f"The nearest is {best.strain}, {best.distance:.2f} away in chemotaxis index.",
        ]
    elif not best.decisive:
        said = [f"These plates are too few to show a fit. The nearest strain is {best.strain}."]
    elif len(leaders) > 1:
        said = [f"{listing(leaders)} fit these plates equally well."]
    else:
        said = [f"These plates behave most like {best.strain}."]
    measured = ranking.measured
    if len(measured.cultivations) == 1:
        said.append("One cultivation says little: many changes give the same index there.")
    if max(level.plates for level in measured.levels) == 1:
        said.append("With one plate per cultivation, the spread between plates is assumed.")
    return said


def _about_edits(ranking: Ranking, edits: Sequence[EditFit] | None) -> list[str]:
    if ranking.fit("wt").fits:
        return ["Wild type already fits, so these plates call for no edit."]
    if ranking.fit("wt").stands:
        return ["Too few plates to tell this strain from wild type, so no edit was sought."]
    if edits is None:
        return []
    if not edits or not edits[0].fit.stands:
        nearest = [f"The nearest is {e.fit.strain}, {e.fit.distance:.2f} away." for e in edits[:1]]
        return [
            "No single edit that was tried fits these plates.",
            *nearest,
            "Check that the protocol matches yours. If it does, the cause may be several changes, "
            "or lie outside the model.",
        ]
    best = edits[0]
    quantity, wild = PARAMETERS[best.parameter], best.wild
    change = (
        f"{best.parameter} ({quantity.meaning}) {'raised' if best.value > wild else 'lowered'} "
        f"from {wild:.6g} to about {number_text(best.value)} {quantity.unit}"
    )
    tied = [edit.parameter for edit in edits if edit.tied]
    if not best.fit.decisive:
        return ["These plates are too few to show that an edit fits.", f"The nearest: {change}."]
    if len(tied) == 1:
        return [f"Hypothesis to test: {change}."]
    which = listing(tied) if len(tied) <= 4 else f"{len(tied)} parameters"
    return [f"Edits to {which} fit equally well.", f"One hypothesis to test: {change}."]

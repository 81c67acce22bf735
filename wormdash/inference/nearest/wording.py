"""A ranking and a search in words. A fit is something to test, never a finding."""

from collections.abc import Sequence

from wormdash.inference.nearest.edit_search import EditFit
from wormdash.inference.nearest.fit import Fit
from wormdash.inference.nearest.ranking import Ranking
from wormdash.inference.wording import listing
from wormdash.model.parameters import PARAMETERS
from wormdash.model.quantity import number_text


def distance_text(fit: Fit) -> str:
    return f"{fit.distance:.2f} ({fit.interval[0]:.2f} to {fit.interval[1]:.2f})"


def verdict(fit: Fit, leading: bool, tie: bool) -> str:
    """A table cell. `leading` is first or tied with the first; `tie` says there are several."""
    if not fit.moves_alike:
        return "ruled out by worms at the start"
    if not fit.stands:
        return "does not fit"
    if not fit.decisive:
        return "too few plates to tell"
    return "fits, less well" if not leading else "fits, tied" if tie else "fits best"


def range_text(edit: EditFit) -> str:
    """Where the value could be. An end of the search is not a limit, and is worded as open."""
    parts = []
    limits = PARAMETERS[edit.parameter]
    unit = limits.unit
    for low, high in edit.ranges:
        start, end = f"{number_text(low)} {unit}", f"{number_text(high)} {unit}"
        if high == edit.searched[1] < limits.high:
            parts.append(f"{start} and up")
        elif low == edit.searched[0] > limits.low:
            parts.append(f"{end} and down")
        else:
            parts.append(f"{number_text(low)} to {end}")
    return ", or ".join(parts)


def about_ranking(ranking: Ranking) -> list[str]:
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


def about_edits(ranking: Ranking, edits: Sequence[EditFit] | None) -> list[str]:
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

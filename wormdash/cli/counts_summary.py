"""The readable output of `wormdash counts`."""

import textwrap

import numpy as np

from wormdash.cli.output import aligned
from wormdash.experiments.compare import Comparison
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.statistics import mean_text
from wormdash.files.counts import Counts
from wormdash.files.links import link_to
from wormdash.inference.explanation import Explanation
from wormdash.inference.preferences import Preference
from wormdash.inference.wording import distance_text, range_text, verdict


def plates_summary(read: Counts) -> str:
    """For plates that cannot be compared with the model."""
    indices: dict[str, list[float]] = {}
    for plate in read.plates:
        indices.setdefault(plate.strain, []).append(plate.ci)
    rows = ([name, str(len(ci)), mean_text(np.array(ci), "+.2f")] for name, ci in indices.items())
    return aligned(["strain", "plates", "chemotaxis index (mean ± s.e.m.)"], rows)


def strain_summary(explanation: Explanation, protocol: Protocol) -> str:
    ranking, edits = explanation.ranking, explanation.edits
    measured = ranking.measured
    header = ["chemotaxis index", *(f"{salt:g} mM" for salt in measured.cultivations)]
    header += ["distance (95%)", ""]
    plates = f"{sum(map(len, measured.plates))} plates"
    rows = [["measured", *_indices(measured), "", plates]]
    for fit in ranking.fits:
        word = verdict(fit, fit in ranking.leaders, len(ranking.leaders) > 1)
        rows.append([fit.strain, *_indices(fit.preference), distance_text(fit), word])
    parts = [
        _wrapped(explanation.about_strains),
        aligned(header, rows),
        _wrapped(explanation.about_edits),
    ]

    if edits and edits[0].fit.fits:
        tie = sum(edit.tied for edit in edits) > 1
        lines = (
            [e.fit.strain, distance_text(e.fit), verdict(e.fit, e.tied, tie), range_text(e)]
            for e in edits
        )
        parts.append(aligned(["single edit", "distance (95%)", "", "range (95%)"], lines))
        strains = ("wt", edits[0].fit.strain)
        shown = Comparison(strain=strains, cultivation=measured.cultivations, **protocol.protocol)
        parts.append(f"In the dashboard: /{link_to(shown)}")
    return f"{measured.strain}\n" + textwrap.indent("\n\n".join(filter(None, parts)), "  ")


def _indices(preference: Preference) -> list[str]:
    return [f"{ci:+z.2f}" for ci in preference.ci]


def _wrapped(sentences: list[str]) -> str:
    return textwrap.fill(" ".join(sentences), 86, break_on_hyphens=False)

"""The readable output of `wormdash counts`."""

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np

from wormdash.cli.output import aligned
from wormdash.experiments.protocol import Protocol
from wormdash.files.counts import Counts
from wormdash.files.links import link_to
from wormdash.inference import wording
from wormdash.inference.answers import Answers, beside_wild_type
from wormdash.inference.diagnosis import Diagnosis
from wormdash.inference.findings import Findings
from wormdash.inference.lesions import LESIONS
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.nearest.explanation import Explanation
from wormdash.inference.nearest.wording import distance_text, range_text, verdict
from wormdash.inference.preferences import ALL_STAYED, Measured, Preference
from wormdash.inference.spread import counting_variance, mean_index, scatter


def plates_summary(read: Counts) -> str:
    """For plates that cannot be compared with the model."""
    groups: dict[tuple[str, str], list[MeasuredPlate]] = {}
    for plate in read.plates:
        groups.setdefault((plate.strain, plate.condition), []).append(plate)
    rows = []
    for (strain, condition), plates in groups.items():
        size, (excess, freedom) = sum(plate.plates for plate in plates), scatter(plates)
        variance = max(excess / max(freedom, 1) + counting_variance(plates), 0)
        error = f" ± {np.sqrt(variance / size):.2f}" if freedom else ""
        label = f"{strain} ({condition})" if condition else strain
        rows.append([label, str(size), f"{mean_index(plates):+z.2f}{error}"])
    return aligned(["strain", "plates", "chemotaxis index (mean ± s.e.m.)"], rows)


def answers_summary(answers: Answers, protocol: Protocol) -> str:
    return "\n\n".join(_parts(answers, protocol))


def _parts(answers: Answers, protocol: Protocol) -> Iterator[str]:
    found = answers.lesions
    yield from (
        _wrapped([w]) for w in (wording.warnings(found) if found else [wording.UNCALIBRATED])
    )
    yield _wrapped([protocol.protocol_line])
    if found:
        yield from _calibrations(found)
    diagnoses = {each.measured.label: each for each in found.diagnoses} if found else {}
    for label in {**diagnoses, **answers.strains}:
        parts = _diagnosis(diagnoses[label], protocol) if label in diagnoses else []
        if label in answers.strains:
            parts += _explanation(answers.strains[label], protocol)
        yield f"{label}\n" + textwrap.indent("\n\n".join(filter(None, parts)), "  ")
    yield _wrapped([*(wording.PRIORS if found else ()), wording.CAUTION])


def _calibrations(found: Findings) -> Iterator[str]:
    for calibration in found.calibrations.values():
        if control := calibration.control:
            rows = [_measured_row(control), ["fitted model", *_indices(calibration.fit), ""]]
            table = aligned([*_header(control), ""], rows)
            yield _wrapped([wording.about_calibration(calibration)])
            yield textwrap.indent(table, "  ")


def _diagnosis(diagnosis: Diagnosis, protocol: Protocol) -> list[str]:
    measured, blank = diagnosis.measured, [""] * len(diagnosis.measured.levels)
    rows = [[*_measured_row(measured), "", ""]]
    for each in diagnosis.verdicts:
        detailed = each.probability >= wording.WORTH_DETAIL
        rows.append(
            [
                each.lesion,
                *(_indices(each.preference) if each.preference and detailed else blank),
                wording.percent(each.probability),
                wording.strength_text(each) if detailed else "",
                ", ".join(LESIONS[each.lesion].genes) if detailed else "",
            ]
        )
    first = diagnosis.verdicts[0]
    shown = first.strain and beside_wild_type(
        measured, protocol, str(first.wild_type), str(first.strain)
    )
    return [
        _wrapped([wording.sentence(diagnosis), *wording.remarks(diagnosis)]),
        aligned([*_header(measured), "probability", "strength", "genes in that step"], rows),
        f"In the dashboard: /{link_to(shown)}" if shown else "",
    ]


def _explanation(explanation: Explanation, protocol: Protocol) -> list[str]:
    ranking, edits = explanation.ranking, explanation.edits
    measured = ranking.measured
    rows = [[*_measured_row(measured), ""]]
    for fit in ranking.fits:
        word = verdict(fit, fit in ranking.leaders, len(ranking.leaders) > 1)
        rows.append([fit.strain, *_indices(fit.preference), distance_text(fit), word])
    parts = [
        _wrapped(explanation.about_strains),
        aligned([*_header(measured), "distance (95%)", ""], rows),
        _wrapped(explanation.about_edits),
    ]
    if edits and edits[0].fit.stands:
        tie = sum(edit.tied for edit in edits) > 1
        lines = (
            [e.fit.strain, distance_text(e.fit), verdict(e.fit, e.tied, tie), range_text(e)]
            for e in edits
        )
        parts.append(aligned(["single edit", "distance (95%)", "", "range (95%)"], lines))
        shown = beside_wild_type(measured, protocol, ranking.fit("wt").model, edits[0].fit.model)
        parts.append(f"In the dashboard: /{link_to(shown)}")
    return parts


def _header(measured: Measured) -> list[str]:
    return ["chemotaxis index", *(f"{salt:g} mM" for salt in measured.cultivations)]


def _measured_row(measured: Measured) -> list[str]:
    plates = sum(level.plates for level in measured.levels)
    return [f"your {plates} plates", *_indices(measured), ""]


def _indices(of: Measured | Preference) -> list[str]:
    pairs = zip(of.ci, of.at_start, strict=True)
    return ["0/0" if stayed > ALL_STAYED else f"{ci:+z.2f}" for ci, stayed in pairs]


def _wrapped(sentences: Iterable[str]) -> str:
    return textwrap.fill(" ".join(sentences), 86, break_on_hyphens=False)

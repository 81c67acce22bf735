"""The readable output of `wormdash counts`."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from wormdash.cli.output import aligned
from wormdash.experiments.tables import Table
from wormdash.figures.lab_results import LabResults, Section
from wormdash.files.links import link_to
from wormdash.inference.verdicts import AMONG_LISTED, HYPOTHESES, PRIORS


def statistics_summary(results: LabResults) -> str:
    """The part that needs no simulation."""
    return _joined([*_table(results.statistics_table), _wrapped([results.statistics.methods])])


def answers_summary(results: LabResults) -> str:
    return _joined(_answers(results))


def _answers(results: LabResults) -> Iterator[str]:
    yield _wrapped([f"{results.headline}."])
    yield from (_wrapped([warning]) for warning in results.warnings)
    nearest = results.answers.strains if results.answers else {}
    if results.calibrations or nearest:
        yield _wrapped([results.protocol.protocol_line])
    for calibration in results.calibrations:
        yield _wrapped(results.fit(calibration).paragraphs)
    for label, verdict in results.verdicts.items():
        sections = [] if results.uses_papers_strains else [Section([verdict.sentence])]
        sections.append(results.classes(label) or Section())
        if label in nearest:
            sections += [results.ranking(nearest[label]), results.edits(nearest[label])]
        parts = (part for section in sections for part in _section(section))
        yield f"{label}\n" + textwrap.indent(_joined(parts), "  ").rstrip()
    if results.gives_probabilities:
        yield _wrapped([AMONG_LISTED, *PRIORS])
    elif nearest:
        yield _wrapped([HYPOTHESES])


def _section(section: Section) -> Iterator[str]:
    yield _wrapped(section.paragraphs)
    if section.table:
        yield from _table(section.table)
        if first := section.table.rows[0][0].opens:
            yield f"In the dashboard: /{link_to(first)}"


def _table(table: Table) -> Iterator[str]:
    """Small print goes on lines of its own."""
    lines = []
    for row in table.rows:
        lines.append([cell.text for cell in row])
        notes = (textwrap.wrap(" ".join(cell.notes).replace("*", ""), 40) for cell in row)
        lines += [[f"  {part}" for part in line] for line in zip_longest(*notes, fillvalue="")]
    yield aligned(table.header, lines)
    yield _wrapped([table.caption])


def _joined(parts: Iterable[str]) -> str:
    return "\n\n".join(filter(None, parts)) + "\n"


def _wrapped(sentences: Iterable[str]) -> str:
    return textwrap.fill(" ".join(sentences), 86, break_on_hyphens=False)

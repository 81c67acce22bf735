"""A lab's plates, their statistics and the model's answers as one HTML file.

It holds no script and fetches nothing, so it opens offline, in a mail preview and in ten years.
That is why its bars are plain SVG, drawn by report.html from the same groups as the page's.
"""

import base64
import html
from collections.abc import Sequence
from importlib.resources import files
from typing import NamedTuple

from wormdash.experiments.washes import wash_warning
from wormdash.figures import grouped, lab_bars
from wormdash.figures.lab_results import LabResults
from wormdash.files.counts import Counts
from wormdash.files.counts.notes import note_lines
from wormdash.inference import verdicts
from wormdash.version import ENGINE_VERSION, __version__

_GROUPS_A_ROW = 7
MOST_ROWS = 2000  # of plates in the printed table; the attached file has them all


class Source(NamedTuple):
    name: str  # of the user's file
    command: str  # that makes this report again
    is_example: bool = False


def to_report(source: Source, counts: Counts, results: LabResults) -> str:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string((files(__package__) / "report.html").read_text("utf-8"))
    return template.render(
        source=source,
        counts=counts,
        notes=note_lines(counts.notes),
        plates=counts.plates[:MOST_ROWS],
        attached=base64.b64encode(counts.to_csv().encode()).decode(),
        results=results,
        wash=wash_warning(results.protocol),
        nearest=results.answers.strains if results.answers else {},
        rows_of=_rows_of,
        lines_of=_lines_of,
        versions=(__version__, ENGINE_VERSION),
        grouped=grouped,
        lab_bars=lab_bars,
        verdicts=verdicts,
    )


def _rows_of(groups: Sequence[grouped.Group]) -> list[Sequence[grouped.Group]]:
    return [groups[n : n + _GROUPS_A_ROW] for n in range(0, len(groups), _GROUPS_A_ROW)]


def _lines_of(markup: str) -> list[str]:
    """A label back as plain lines, for the template to escape."""
    return [html.unescape(line) for line in markup.split("<br>")]

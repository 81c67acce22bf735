"""Results as JSON, tracks as CSV, and the lines of code that rerun an experiment."""

import json
import shlex
from collections.abc import Sequence
from typing import Any

import numpy as np

from wormdash.engine.worms import Tracks
from wormdash.experiments.assay import Assay
from wormdash.experiments.description import Description, as_text
from wormdash.experiments.result import Result, Row
from wormdash.experiments.step import COLUMNS
from wormdash.experiments.washes import wash_warning
from wormdash.files.links import command_of, link_to
from wormdash.model.strains import parse_strain
from wormdash.plates.dish import MM_PER_CM
from wormdash.plates.fields import SaltField
from wormdash.version import ENGINE_VERSION, __version__

FORMAT_VERSION = 1
_TRACK_COLUMNS = ("time_s", "x_cm", "y_cm", *COLUMNS[1:])


def provenance(experiment: Description) -> dict[str, Any]:
    """All that is needed to know what was run, and to run it again."""
    fields = experiment.model_dump(mode="json")
    strains = fields["strain"] if isinstance(fields["strain"], list) else [fields["strain"]]
    return {
        "kind": type(experiment).__name__,
        "description": fields,
        "parameters": {strain: parse_strain(strain).parameters for strain in strains},
        "link": "/" + link_to(experiment),
        "protocol": getattr(experiment, "protocol_line", ""),
        "warning": wash_warning(experiment),
    }


def to_json(runs: Sequence[tuple[Description, Result]]) -> str:
    """Experiments, each with the rows of its result."""
    assays = (assay for experiment, _ in runs for assay in getattr(experiment, "assays", list)())
    document = {
        "format": "wormdash-results",
        "format_version": FORMAT_VERSION,
        "wormdash_version": __version__,
        "engine_version": max((assay.engine_version for assay in assays), default=ENGINE_VERSION),
        "experiments": [
            provenance(experiment) | {"rows": result.rows(), "caveats": result.caveats()}
            for experiment, result in runs
        ],
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def track_rows(assay: Assay, tracks: Tracks) -> list[Row]:
    """A row per worm and sample."""
    condition = {"strain": assay.strain, "cultivation_mM": assay.cultivation}
    return [
        condition
        | {"gradient": assay.gradient, "plate": n // assay.worms + 1, "worm": n % assay.worms + 1}
        | dict(zip(_TRACK_COLUMNS, sample, strict=True))
        for n, series in enumerate(zip(*(short(values) for values in tracks[1:]), strict=True))
        for sample in zip(tracks.t.tolist(), *series, strict=True)
    ]


def salt_rows(field: SaltField) -> list[Row]:
    """The salt at each millimetre of the dish."""
    reach = int(field.dish.radius * MM_PER_CM + 1e-9)
    x, y = np.mgrid[-reach : reach + 1, -reach : reach + 1] / MM_PER_CM
    inside = x * x + y * y <= field.dish.radius**2
    x, y = x[inside], y[inside]
    table = np.column_stack([x, y, field.salt(x, y).round(4)]).tolist()
    return [dict(zip(("x_cm", "y_cm", "salt_mM"), row, strict=True)) for row in table]


def short(values: Any) -> list[list[float]]:
    """Rows of numbers cut to the seven digits that the kernel has."""
    return [[float(f"{value:.7g}") for value in row] for row in values.tolist()]


def python_lines(experiment: Description) -> str:
    arguments = "".join(
        f"    {name}={json.dumps(value)},\n" for name, value in experiment.essentials().items()
    )
    function = "measure_behaviour" if command_of(experiment) == "behaviour" else "run"
    return (
        "import wormdash as wd\n\n"
        f"experiment = wd.{type(experiment).__name__}(\n{arguments})\n"
        f"result = wd.{function}(experiment)\n"
        # pandas would end lines with CR LF on Windows, and print adds a CR of its own there.
        'print(result.to_frame().to_csv(index=False, lineterminator="\\n"), end="")\n'
    )


def flag_words(fields: dict[str, Any]) -> list[str]:
    return [w for k, value in fields.items() for w in ("--" + k.replace("_", "-"), as_text(value))]


def shell_line(experiment: Description, output: str = "--format csv") -> str:
    words = ["wormdash", command_of(experiment), *flag_words(experiment.essentials())]
    return f"{shlex.join(words)} {output}"

"""Salt memory and chemotaxis in C. elegans. The names here are the whole public API."""

from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.experiments.compare import Comparison
from wormdash.experiments.running.run import run
from wormdash.experiments.sensitivity import Sensitivity
from wormdash.experiments.step import Step
from wormdash.experiments.sweep import Sweep
from wormdash.files.counts import read_counts
from wormdash.files.links import from_link
from wormdash.inference.answers import explain_counts
from wormdash.version import __version__

__all__ = [
    "Assay",
    "Comparison",
    "InputError",
    "Sensitivity",
    "Step",
    "Sweep",
    "__version__",
    "explain_counts",
    "from_link",
    "read_counts",
    "run",
]

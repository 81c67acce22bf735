"""Salt memory and chemotaxis in C. elegans. The names here are the whole public API.

Each is imported at its first use. Every command runs this file before it can take charge of
Ctrl-C, so nothing slow may load here. A new name needs a line in each of the two lists.
"""

import importlib

TYPE_CHECKING = False  # type checkers know the name, and `typing` is slow to import

_HOMES = {
    "Assay": "experiments.assay",
    "Behaviour": "behaviour.description",
    "Comparison": "experiments.compare",
    "InputError": "errors",
    "Sensitivity": "experiments.sensitivity",
    "Step": "experiments.step",
    "Sweep": "experiments.sweep",
    "__version__": "version",
    "explain_counts": "inference.answers",
    "from_link": "files.links",
    "measure_behaviour": "files.tracks.measuring",
    "read_counts": "files.counts",
    "run": "experiments.run",
}

if TYPE_CHECKING:
    from wormdash.behaviour.description import Behaviour as Behaviour
    from wormdash.errors import InputError as InputError
    from wormdash.experiments.assay import Assay as Assay
    from wormdash.experiments.compare import Comparison as Comparison
    from wormdash.experiments.run import run as run
    from wormdash.experiments.sensitivity import Sensitivity as Sensitivity
    from wormdash.experiments.step import Step as Step
    from wormdash.experiments.sweep import Sweep as Sweep
    from wormdash.files.counts import read_counts as read_counts
    from wormdash.files.links import from_link as from_link
    from wormdash.files.tracks.measuring import measure_behaviour as measure_behaviour
    from wormdash.inference.answers import explain_counts as explain_counts
    from wormdash.version import __version__ as __version__
else:  # hidden from type checkers, which would then accept any name
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})

"""The named ways to run an assay. Links name these, so a method's settings never change.

The bench and tracking assays follow the Methods of Park et al. (eLife article 55701), after
Kunitomo et al. 2013.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Method(NamedTuple):
    title: str
    summary: str
    settings: Mapping[str, object]  # those that differ from the paper's


_AREAS = {"gradient": "plugs", "spot_radius": 2.0, "start_across": 2.0}

METHODS = {
    "paper": Method("Paper's assay", "Ten minutes on the paper's idealised plate.", {}),
    "bench": Method(
        "Bench assay",
        "45 minutes on a plug plate with azide, as labs run it. wormdash's addition; the trap's "
        "radius and the way the start ellipse lies are assumptions.",
        _AREAS | {"duration": 2700.0, "trap_radius": 0.5},
    ),
    "tracking": Method(
        "Tracking assay",
        "15 minutes on a plug plate without azide, as labs film it. wormdash's addition; the way "
        "the start ellipse lies is an assumption.",
        _AREAS | {"duration": 900.0},
    ),
}
METHOD_KEYS = {name for method in METHODS.values() for name in method.settings}

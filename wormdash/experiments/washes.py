"""Labs wash their worms before an assay. In the model, that can erase what the assay tests."""

from collections.abc import Iterable, Mapping
from typing import Any

from wormdash.engine.history import state_after
from wormdash.experiments.description import USUAL_CULTIVATIONS
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.sweep import Sweep
from wormdash.model.rest import steady_state
from wormdash.model.series import Pairs
from wormdash.model.strains import parse_strain

_TRAINING = 3600  # s. An earlier stage this long is a second cultivation, and not a wash.
_SETTLING = 60.0  # s on the plate, by when DAG has recorded the step onto it
_FAINT = 1.0  # µM of DAG: a memory that moves no worm, and so is no loss
_KEPT = 0.5  # the share of the memory under which there is a warning


def wash_warning(experiment: object) -> str:
    """A sentence if the experiment's history erases the memory of some strain; otherwise empty."""
    if not isinstance(experiment, Protocol) or not experiment.stages:
        return ""
    stages, plate = experiment.stages, experiment.field.background
    trained = [n for n, (_, seconds) in enumerate(stages[:-1], 1) if seconds >= _TRAINING]
    unwashed = stages[: max(trained, default=0)]

    def is_erased(p: Mapping[str, float], cultivation: float) -> bool:
        before = _memory(p, cultivation, unwashed, plate)
        return abs(before) > _FAINT and _memory(p, cultivation, stages, plate) / before < _KEPT

    worms = [parse_strain(strain).parameters for strain in _listed(experiment, "strain", ["wt"])]
    erased = [salt for salt in _cultivations(experiment) if any(is_erased(p, salt) for p in worms)]
    if not erased:
        return ""
    levels = [unwashed[-1][0]] if unwashed else erased
    return (
        "In the model, this history erases most of the worms' memory of "
        f"{' and '.join(f'{salt:g}' for salt in levels)} mM. Real worms may keep it, so try "
        "the assay without the wash too."
    )


def _memory(p: Mapping[str, float], cultivation: float, stages: Pairs, plate: float) -> float:
    """DAG (µM) soon after the worm is put on the plate, above that of a worm raised there."""
    arrived = state_after(p, cultivation, (*stages, (plate, _SETTLING)))
    return arrived.dag - steady_state(p, plate).dag


def _cultivations(experiment: Protocol) -> Iterable[float]:
    if isinstance(experiment, Sweep):
        return dict.fromkeys(corner.cultivation for corner in experiment.corners())
    return _listed(experiment, "cultivation", USUAL_CULTIVATIONS)


def _listed(experiment: Protocol, name: str, usual: Iterable[Any]) -> Iterable[Any]:
    value = getattr(experiment, name, tuple(usual))
    return value if isinstance(value, tuple) else [value]

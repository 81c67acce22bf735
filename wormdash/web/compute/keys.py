"""Cache keys, from the whole content of what is asked for."""

import hashlib
import json
from typing import Any

import numpy as np

from wormdash.engine.worms import engine_version
from wormdash.experiments.description import Description
from wormdash.experiments.protocol import Protocol
from wormdash.model.strains import parse_strain
from wormdash.plates.gradients import parse_gradient


def key_of(*parts: object) -> str:
    """Parts are descriptions, arrays, or what JSON holds. Anything else is a TypeError."""
    return hashlib.sha256(json.dumps(parts, default=_content, sort_keys=True).encode()).hexdigest()


def _content(part: object) -> Any:
    if isinstance(part, np.ndarray):
        return [str(part.dtype), part.shape, hashlib.sha256(part.tobytes()).hexdigest()]
    if not isinstance(part, Description):
        raise TypeError(f"A {type(part).__name__} has no cache key.")
    # With what its names stand for, so that a redefined mutant never meets old results.
    strains = getattr(part, "strain", ())
    names = [strains] if isinstance(strains, str) else strains
    worms = [parse_strain(name).parameters for name in names]
    meanings: list[object] = [(p, engine_version(p)) for p in worms]
    if isinstance(part, Protocol):
        meanings.append(parse_gradient(part.gradient).settings)
    return [type(part).__name__, dict(part), meanings]

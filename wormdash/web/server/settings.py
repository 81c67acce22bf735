"""What whoever runs the server may choose, read from `WORMDASH_*` environment variables."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import platformdirs

from wormdash.engine.threads import usable_cores
from wormdash.errors import InputError, quoted
from wormdash.model.quantity import Quantity
from wormdash.web.server import redis_url

_MOST_DEFAULT_WORKERS = 4  # threads use the other cores, without a process's memory
_PREFIX = re.compile(r"/([\w~-][\w.~-]*/)*", re.ASCII)


@dataclass(frozen=True)
class Settings:
    """Each field is set by the variable of its name: `cache_dir` by WORMDASH_CACHE_DIR."""

    url_prefix: str = "/"  # begins and ends with a slash
    cache_dir: Path = field(default_factory=lambda: platformdirs.user_cache_path("wormdash"))
    cache_mb: int = 500
    redis_url: str | None = field(default=None, repr=False)  # it may hold a password
    workers: int = field(default_factory=lambda: min(usable_cores(), _MOST_DEFAULT_WORKERS))
    threads: int = field(default_factory=usable_cores)  # that one request may compute on

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        """An empty variable counts as unset, which is how Compose passes one that is missing."""
        values = {}
        for name, read in _READERS.items():
            variable = f"WORMDASH_{name.upper()}"
            if text := environment.get(variable, "").strip():
                values[name] = read(variable, text)
        return cls(**values)


def _prefix(variable: str, text: str) -> str:
    prefix = f"/{text.strip('/')}/" if text.strip("/") else "/"
    if not _PREFIX.fullmatch(prefix):
        raise InputError(f"{variable} must be a plain path such as /worms/, not {quoted(text)}.")
    return prefix


def _whole(most: int) -> Callable[[str, str], float]:
    return lambda variable, text: Quantity(variable, 1, "", 1, most, "", whole=True).check(text)


_READERS: dict[str, Callable[[str, str], Any]] = {
    "url_prefix": _prefix,
    "cache_dir": lambda _, text: Path(os.path.expanduser(text)).absolute(),
    "cache_mb": _whole(1_000_000),
    "redis_url": redis_url.checked,
    "workers": _whole(256),
    "threads": _whole(1024),
}

"""How engine functions are compiled, and kept on disk without going stale."""

import functools
import hashlib
import logging
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.errors import NumbaError

from wormdash.plates import fields

log = logging.getLogger(__name__)
Function = TypeVar("Function", bound=Callable[..., Any])

# No fast-math: the same seed must give the same bits on every processor. NumPy's error model
# leaves out the check for division by zero, whose branch would stop vectorisation.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """Compile a helper into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@functools.cache
def _source_checksum() -> str:
    """A checksum of every file whose code or constants end up in machine code."""
    files = [*sorted(Path(__file__).parent.glob("*.py")), Path(fields.__file__)]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


def kernel(function: Callable[..., None]) -> Callable[..., None]:
    """Compile an entry point on its first call. It releases the GIL and is cached on disk."""
    # numba watches only the defining file, and would run old code after an edit to a helper.
    # It names cache files after the function, so a checksum in the name retires them.
    function.__qualname__ += "_" + _source_checksum()
    lock = threading.Lock()
    compiled: Callable[..., None] | None = None

    def call(*arguments: Any) -> None:
        nonlocal compiled
        with lock:
            compiled = compiled or _compile(function, tuple(map(numba.typeof, arguments)))
        compiled(*arguments)

    return call


def _compile(function: Callable[..., None], types: tuple[Any, ...]) -> Callable[..., None]:
    def compiled(cache: bool) -> Callable[..., None]:
        jit = numba.njit([types], nogil=True, cache=cache, **_OPTIONS)
        return cast(Callable[..., None], jit(function))

    try:
        try:
            return compiled(cache=True)
        except (OSError, NumbaError):  # the disk or the code, and not what is in the cache
            raise
        except Exception:  # unpickling a damaged file can raise anything
            FunctionCache(function).flush()  # numba reads its index even to replace an entry
            repaired = compiled(cache=True)
            log.warning(
                "The cache of compiled code was damaged, and has been replaced. If that happens "
                "again, set NUMBA_CACHE_DIR to a folder on another disk."
            )
            return repaired
    except Exception as error:  # read-only or full: numba raises many kinds
        uncached = compiled(cache=False)  # a fault in the code itself raises again here
        log.warning(
            "Compiled code cannot be cached (%s). For a faster start, set NUMBA_CACHE_DIR to "
            "an empty, writable folder.",
            type(error).__name__,
        )
        return uncached

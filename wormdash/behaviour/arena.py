"""What the measures need to know of a plate."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from wormdash.arrays import Flags, Floats


class Arena(NamedTuple):
    """Each function takes flat arrays of x and y in cm."""

    salt: Callable[[Floats, Floats], Floats]  # mM
    slope: Callable[[Floats, Floats], tuple[Floats, Floats]]  # d/dx and d/dy, mM/cm
    areas: Callable[[Floats, Floats], Mapping[str, Flags]]  # "high", "low" and "start"
    radius: float  # cm

"""A number that users may set, declared once. Forms, help, validation and tables read this."""

import re
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real

from wormdash.errors import InputError, quoted

# A link turns the plus of 1e+3 into a space.
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+ -]?\d+)?", re.ASCII)


def number_text(value: float) -> str:
    """The shortest text that reads back as exactly this number, with no plus sign in it."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


def read_number(value: object) -> float:
    """A number or its text as a float; NaN for anything else, which fails every range check."""
    if isinstance(value, str):
        text = value.strip().replace("−", "-")
        return float(text.replace(" ", "")) if _NUMBER.fullmatch(text) else float("nan")
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            return float(value)
    return float("nan")


@dataclass(frozen=True)
class Quantity:
    name: str
    default: float
    unit: str
    low: float
    high: float
    meaning: str
    whole: bool = False
    scale: float | None = None  # the size of a large change, where that is not the default's own
    span: tuple[float, float] | None = None  # of a first sweep, where `usual_span` would not do

    @property
    def usual_span(self) -> tuple[float, float]:
        """Half to one and a half times the default; or twice the scale on each side of a zero."""
        reach = abs(self.default) / 2 or 2 * (self.scale or self.high)
        return self.span or (
            max(self.low, self.default - reach),
            min(self.high, self.default + reach),
        )

    @property
    def allowed(self) -> str:
        """The range in words: 'a number from 0 to 1000 mM'."""
        kind = "a whole number" if self.whole else "a number"
        return (
            f"{kind} from {number_text(self.low)} to {number_text(self.high)} {self.unit}".strip()
        )

    def check(self, value: object) -> float:
        """The value as a number (an int if `whole`), or an error that names the allowed range."""
        number = read_number(value)
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            raise InputError(f"{self.name} must be {self.allowed}, not {quoted(value)}.")
        return int(number) if self.whole else number + 0.0  # adding 0.0 turns -0.0 into 0.0

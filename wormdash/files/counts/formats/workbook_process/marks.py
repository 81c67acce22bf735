"""What a person sees in a sheet besides its values. Rows and columns count from 0."""

import re
from dataclasses import dataclass, field

Place = tuple[int, int]
UNSAVED = "#NO_SAVED_VALUE!"  # worded as an error cell, which is how it is treated

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|([µμ°])')
_UNIT = re.compile(r"([mµμun]?M|[mµμu]?mol/[lL])( ?NaCl)?|%|°C|℃")


@dataclass
class Marks:
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: list[Place] = field(default_factory=list)
    errors: dict[Place, str] = field(default_factory=dict)
    units: dict[Place, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Style:
    struck: bool = False
    unit: str = ""

    def mark(self, place: Place, marks: Marks) -> None:
        if self.struck:
            marks.struck.append(place)
        if self.unit:
            marks.units[place] = self.unit


PLAIN = Style()


def known_unit(text: str) -> str:
    """Only a unit that changes a number's meaning; other words in a format are decoration."""
    return text.strip() if _UNIT.fullmatch(text.strip()) else ""


def unit_in_format(code: str) -> str:
    """The unit that a number format such as `0.000 "M"` prints after the number."""
    positive = code[:255].split(";")[0]
    return known_unit("".join("".join(parts) for parts in _LITERAL.findall(positive)))

"""Units: lengths and times as WCON writes them (`um`, `0.04*s`, `in/72`), and concentrations."""

import math
import re
from typing import NamedTuple


class _Size(NamedTuple):
    factor: float  # in mm and s
    length: int = 0  # powers
    time: int = 0


_METRE, _INCH, _SECOND = _Size(1000, 1), _Size(25.4, 1), _Size(1, 0, 1)
_FOOT = _Size(304.8, 1)
_MINUTE, _HOUR, _DAY = _Size(60, 0, 1), _Size(3600, 0, 1), _Size(86_400, 0, 1)
_SYMBOLS = {
    "m": _METRE,
    "in": _INCH,
    "ft": _FOOT,
    "s": _SECOND,
    "sec": _SECOND,
    "secs": _SECOND,
    "min": _MINUTE,
    "mins": _MINUTE,
    "h": _HOUR,
    "hr": _HOUR,
    "hrs": _HOUR,
    "d": _DAY,
    "%": _Size(0.01),
}
_WORDS = {
    "metre": _METRE,
    "meter": _METRE,
    "micron": _Size(1e-3, 1),
    "inch": _INCH,
    "foot": _FOOT,
    "second": _SECOND,
    "minute": _MINUTE,
    "hour": _HOUR,
    "day": _DAY,
    "percent": _Size(0.01),
}
_PLURALS = {"inch": "inches", "foot": "feet"}
_PREFIXES = (  # word, symbols, power of ten
    ("", ("",), 0),
    ("centi", "c", -2),
    ("milli", "m", -3),
    ("micro", "uµμ", -6),  # the micro sign and the Greek letter
    ("nano", "n", -9),
    ("kilo", "kK", 3),
    ("mega", "M", 6),
    ("giga", "G", 9),
)


def _known() -> dict[str, _Size]:
    """A short prefix goes with a symbol and a long one with a word. Capitals matter."""
    known = {}
    for prefix, letters, power in _PREFIXES:
        names = {letter + symbol: size for letter in letters for symbol, size in _SYMBOLS.items()}
        for word, size in _WORDS.items():
            names[prefix + word] = names[prefix + _PLURALS.get(word, word + "s")] = size
        for name, size in names.items():
            known[name] = size._replace(factor=float(f"{size.factor}e{power}"))
    return known | _SYMBOLS  # "min" is a minute, not a thousandth of an inch


_KNOWN = _known()
_TERM = re.compile(r"([*/])\s*([^\s*/^]+)\s*(?:\^\s*([+-]?[0-9]{1,2})\s*)?")


def millimetres(unit: str) -> float | None:
    """How many mm the unit is, or None if it is not a known length."""
    size = _size(unit)
    return size.factor if size and size[1:] == (1, 0) else None


def seconds(unit: str) -> float | None:
    size = _size(unit)
    return size.factor if size and size[1:] == (0, 1) else None


def _size(unit: str) -> _Size | None:
    factor, length, time = 1.0, 0, 0
    text, at = "*" + unit, 0
    while at < len(text):
        if len(text) > 100 or not (term := _TERM.match(text, at)):
            return None
        operator, name, exponent = term.groups()
        power = int(exponent or 1) * (1 if operator == "*" else -1)
        try:
            size = _KNOWN.get(name) or _Size(float(name))
            factor *= size.factor**power
        except (ValueError, ArithmeticError):
            return None
        length, time, at = length + size.length * power, time + size.time * power, term.end()
    return _Size(factor, length, time) if 0 < factor < math.inf else None


# Concentrations of salt, in mM. Capitals do not matter here, since headers are careless with them.
_GRAM_A_LITRE = 1000 / 58.44  # of NaCl
_MOLAR = {
    **dict.fromkeys(("m", "mol/l", "mol", "molar", "molarity"), 1e3),
    **dict.fromkeys(("mm", "mmol/l", "mmol", "millimolar"), 1.0),
    **dict.fromkeys(("um", "μm", "umol/l", "μmol/l", "micromolar"), 1e-3),
    **dict.fromkeys(("nm", "nmol/l"), 1e-6),
}
_BY_WEIGHT = {
    **dict.fromkeys(("g/l", "mg/ml"), _GRAM_A_LITRE),
    **dict.fromkeys(("mg/l", "ug/ml", "μg/ml", "ppm"), _GRAM_A_LITRE / 1000),
    **dict.fromkeys(("%", "percent", "g/dl"), _GRAM_A_LITRE * 10),
}


def millimolar(unit: str, is_nacl: bool = False) -> float | None:
    """How many mM the unit is, or None. A weight can be converted only if it `is_nacl`."""
    unit = unit.casefold()
    return _MOLAR.get(unit) or (_BY_WEIGHT.get(unit) if is_nacl else None)

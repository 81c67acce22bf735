"""Values as people type or paste them into a field, turned into the text of a link.

Links are stricter, and always read a comma as "and".
"""

import re
import unicodedata

from wormdash.errors import InputError, quoted
from wormdash.model.quantity import Quantity, number_text

# For each unit that a field can have: what else may be typed, and how many of the field's it is.
_UNITS: dict[str, dict[str, float]] = {
    "mM": {"mm": 1, "mmol/l": 1, "m": 1e3, "mol/l": 1e3, "um": 1e-3, "μm": 1e-3},
    "cm": {"cm": 1, "mm": 0.1},
    "s": {
        "s": 1,
        "sec": 1,
        "second": 1,
        "min": 60,
        "minute": 60,
        "h": 3600,
        "hr": 3600,
        "hour": 3600,
    },
    "h": {"h": 1, "hr": 1, "hour": 1, "min": 1 / 60, "minute": 1 / 60, "d": 24, "day": 24},
    "cm/s": {"cm/s": 1, "mm/s": 0.1},
    "mM/cm": {"mm/cm": 1, "mm/mm": 10},
    "": {"worm": 1, "plate": 1, "track": 1, "point": 1},
}
_DIGITS = r"[+-]?(?:\d[\d.,]*|\.\d+)(?:e[+-]?\d+)?"
_VALUE = re.compile(rf"({_DIGITS}) ?(\S.*)?", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_MAYBE_DECIMAL = re.compile(r"(?<![\d.,])(\d,\d+|\d+,\d)(?![\d.,])")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().casefold()


def one_value(text: str, quantity: Quantity) -> str:
    """`45 min` in a field of seconds is 2700. What is no number is left for `check` to refuse."""
    found = _VALUE.fullmatch(_plain(text))
    if found is None:
        return text
    digits, unit = found[1], (found[2] or "").removesuffix("nacl").strip()
    if (grouped := _THOUSANDS.fullmatch(digits)) and (grouped[1] == "," or quantity.whole):
        whole, part = digits.split(grouped[1])
        raise InputError(
            f"{quoted(text)} could be {whole}{part} or {number_text(float(f'{whole}.{part}'))}. "
            "Type the one that you mean."
        )
    digits = digits.replace(",", ".") if digits.count(",") == 1 else digits
    factors = _UNITS.get(quantity.unit, {}) | {"": 1, _plain(quantity.unit): 1}
    factor = factors.get(unit) or (
        factors.get(unit[:-1]) if len(unit) > 2 and unit[-1] == "s" else 0
    )
    if not factor or digits.count(".") > 1 or "," in digits:
        return text
    return digits if factor == 1 else f"{float(digits) * factor:.12g}"


def several_values(text: str, quantity: Quantity) -> list[str]:
    """Numbers with commas, spaces, semicolons, colons or line ends between them."""
    plain = _plain(text)
    # Beside tabs, semicolons or line ends, a comma between digits can only be a decimal mark.
    if re.search(r"[\t;\n]", plain) and not re.search(r",\d+,|\.", plain):
        plain = re.sub(r"(?<=\d),(?=\d)", ".", plain)
    if unclear := _MAYBE_DECIMAL.search(plain):
        left, right = unclear[0].split(",")
        raise InputError(
            f"{quoted(unclear[0])} could be one value or two. Type {left}.{right} for one, or "
            f"{left}, {right} with a space for two."
        )
    items = re.split(r"\s*[,;:]\s*|\s+(?=[\d.+-])", plain)
    values = [item for item in items if item]
    # In `1 2 3 M`, the unit is that of them all.
    units = [found[2] if (found := _VALUE.fullmatch(value)) else None for value in values]
    shared = units[-1] if units and units[-1] and not any(units[:-1]) else ""
    return [
        one_value(v if unit else f"{v} {shared}".strip(), quantity)
        for v, unit in zip(values, units, strict=True)
    ]


def one_column(text: str, quantity: Quantity) -> list[str]:
    """Pasted cells, with or without a heading. Two columns would be misread as a zigzag."""
    lines = [line.strip() for line in text.strip().splitlines() if line.strip()]
    lines = lines[1:] if len(lines) > 1 and not re.match(r"[\d.+−-]", lines[0]) else lines
    if len(lines) > 1 and any(
        re.search(r"\d\D*(\t|;|, | )[+−-]?\.?\d|\..*,|,.*[,.]|^[−-].*,", line) for line in lines
    ):
        raise InputError(
            f"Paste the {quantity.name} values alone, as one column or one row, at evenly spaced "
            "places from wall to wall."
        )
    return several_values("\n".join(lines), quantity)


def pairs(text: str, first: Quantity, second: Quantity) -> str:
    """`50 mM: 5 min, 25:60`, `50 mM for 5 min`, or two pasted columns, as `50:300,25:60`."""
    plain = _plain(text)
    lines = [line for line in plain.splitlines() if line.strip()]
    headed = len(lines) > 1 and not re.match(r"\s*[\d.+-]", lines[0])
    units = _heading_units(lines.pop(0), first, second) if headed else ["", ""]
    if len(lines) < 2 and not headed and "\t" not in plain:
        lines = re.split(r"[,;]", plain)
    # A box of several lines may have several pairs on each.
    between = r"[,;]|(?<=\d)\s+(?=[\d.]+:)"
    lines = [p for s in lines for p in (re.split(between, s) if s.count(":") > 1 else [s])]
    read = []
    for line in filter(str.strip, lines):
        parts = re.split(r"\s*(?:[:;\t]|for|,\s)\s*|\s+(?=[\d.+-])", line.strip(" \t,"))
        parts = parts if len(parts) > 1 else line.split(",")
        if len(parts) != 2:
            raise InputError(f"{quoted(line.strip())} is not one {first.name}:{second.name} pair.")
        values = (
            one_value(f"{part} {unit}".strip() if part[-1:].isdigit() else part, quantity)
            for part, unit, quantity in zip(parts, units, (first, second), strict=True)
        )
        read.append(":".join(values))
    return ",".join(read)


def _heading_units(heading: str, *quantities: Quantity) -> list[str]:
    """The unit of each column, as in `Time (min)` or `time_ms`: minutes are not seconds."""
    cells = re.split(r"[\t;,:]", heading.strip())
    cells = cells if len(cells) > 1 else re.split(r" +(?![(\[ ])", heading.strip())
    if len(cells) != len(quantities):
        return [""] * len(quantities)
    units = []
    for cell, quantity in zip(cells, quantities, strict=True):
        bracketed = re.search(r"[(\[](.+?)[)\]]", cell)
        word = re.split(r"[ _/]", cell.strip())[-1]
        known = word == "ms" or {word, word.removesuffix("s")} & set(_UNITS.get(quantity.unit, ()))
        units.append(bracketed[1] if bracketed else word if known else "")
    return units

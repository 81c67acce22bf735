"""The notation that strains and gradients share: ids and name=value edits joined by `+`."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from wormdash.errors import InputError, quoted
from wormdash.model.quantity import Quantity, number_text
from wormdash.model.series import Series, series_text

LONGEST = 1500  # characters; every parameter edited at full precision takes about 900

Value = float | tuple[float, ...]


def split(text: object, kind: str) -> tuple[list[str], list[tuple[str, str]]]:
    """The ids and the (name, value) edits in `text`. A space stands for a plus, as in links."""
    if not isinstance(text, str) or len(text) > LONGEST:
        raise InputError(f"A {kind} must be text of at most {LONGEST} characters.")
    text = re.sub(r"(?<=[\d.][eE])[+ ](?=\d)", "", text)  # the plus in 1e+3 joins nothing
    text = re.sub(r"\s*=[\s+]*", "=", text)
    text = re.sub(r"\s+\(", "(", text)  # egl-30 (gf)
    ids, edits = [], []
    for part in text.replace("+", " ").split():
        name, equals, value = part.partition("=")
        if equals:
            edits.append((name, value))
        elif name.lower() not in ids:
            ids.append(name.lower())
    return ids, edits


def join(ids: Iterable[str], edits: Iterable[tuple[str, Value]]) -> str:
    return "+".join([*ids, *(f"{name}={value_text(value)}" for name, value in edits)])


def value_text(value: Value) -> str:
    return series_text(value) if isinstance(value, tuple) else number_text(value)


def known(name: object, names: Collection[str], kind: str) -> str:
    """`name` if it is one of `names`; otherwise an error that lists them."""
    if isinstance(name, str) and name in names:
        return name
    close = difflib.get_close_matches(str(name)[:40], names, n=1, cutoff=0.7)
    hint = f" Did you mean {close[0]}?" if close else ""
    raise InputError(f"Unknown {kind} {quoted(name)}.{hint} Choose from {', '.join(names)}.")


def checked_edits(
    edits: Iterable[tuple[str, str]], quantities: Mapping[str, Quantity | Series], kind: str
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, text in edits:
        value = quantities[known(name, quantities, kind)].check(text)
        if values.setdefault(name, value) != value:
            raise InputError(f"{name} is given two values. Keep one.")
    return values

"""Lists of numbers that users may set, written with colons between them."""

from collections.abc import Iterable
from dataclasses import dataclass

from wormdash.errors import InputError, quoted
from wormdash.model.quantity import Quantity, number_text


@dataclass(frozen=True)
class Series:
    """Like a Quantity, for several numbers of one kind: `30:40:50`."""

    each: Quantity
    default: tuple[float, ...]
    most: int

    @property
    def name(self) -> str:
        return self.each.name

    def check(self, text: object) -> tuple[float, ...]:
        parts = str(text).split(":")
        if not 2 <= len(parts) <= self.most:
            raise InputError(
                f"{self.name} needs from 2 to {self.most} values, as in "
                f"{series_text(self.default)}, not {len(parts)}."
            )
        return tuple(map(self.each.check, parts))


def series_text(values: Iterable[float]) -> str:
    return ":".join(map(number_text, values))


Pairs = tuple[tuple[float, float], ...]


def read_pairs(value: object, name: str, first: Quantity, second: Quantity, most: int) -> Pairs:
    """Read `50:300,25:60`, or a list of such texts or of pairs. Empty text gives no pair."""
    items = value.split(",") if isinstance(value, str) else value
    form = f"{name} must be {first.name}:{second.name} pairs with commas between"
    if not isinstance(items, list | tuple):
        raise InputError(f"{form}, not {quoted(value)}.")
    items = [item for item in items if not isinstance(item, str) or item.strip()]
    if len(items) > most:
        raise InputError(f"{name} takes at most {most} pairs, not {len(items)}. Use fewer.")
    pairs = []
    for item in items:
        pair = item.split(":") if isinstance(item, str) else item
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"{form}, not {quoted(item)}.")
        try:
            pairs.append((first.check(pair[0]), second.check(pair[1])))
        except InputError as error:
            raise InputError(f"In {name}, {error}") from None
    return tuple(pairs)


def pairs_text(pairs: Pairs) -> str:
    return ",".join(map(series_text, pairs))

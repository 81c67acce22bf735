"""JSON taken a piece at a time, so that a large file is never in memory as Python objects."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from wormdash.errors import InputError
from wormdash.files.text import MEGABYTE
from wormdash.files.tracks.limits import Limits

_SPACE = re.compile(r"[ \t\n\r]*")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_DEPTH = np.zeros(256, np.int8)
_DEPTH[list(b"[{")], _DEPTH[list(b"]}")] = 1, -1


def check_shape(data: bytes, limits: Limits) -> None:
    """Refuse too many values or too deep a nest, at a small part of the cost of parsing."""
    # An empty list or object takes twice the memory of a number.
    limits.check("values", data.count(b",") + data.count(b"[") + data.count(b"{"))
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(data.translate(None, _NOT_STRUCTURE), np.uint8)
    depth = quotes = 0
    for start in range(0, len(marks), MEGABYTE):
        piece = marks[start : start + MEGABYTE]
        in_text = (quotes + np.cumsum(piece == ord('"'))) % 2
        depths = depth + np.cumsum(np.where(in_text, 0, _DEPTH[piece]))
        limits.check("nesting", int(depths.max()))
        depth, quotes = depths[-1], in_text[-1]


class JsonStream:
    """After each step of `keys` or `entries`, the caller takes one value."""

    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0
        self._decoder = json.JSONDecoder()

    def peek(self) -> str:
        self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
        return self._text[self._at : self._at + 1]

    def value(self) -> Any:
        self.peek()
        try:
            value, self._at = self._decoder.raw_decode(self._text, self._at)
        except ValueError as error:  # also an integer with thousands of digits
            self._at = getattr(error, "pos", self._at)
            raise self._broken() from None
        return value

    def keys(self) -> Iterator[str]:
        for _ in self.entries("{}"):
            if self.peek() != '"':
                raise self._broken()
            key = self.value()
            self._take(":")
            yield key

    def entries(self, brackets: str = "[]") -> Iterator[None]:
        self._take(brackets[0])
        if self.peek() != brackets[1]:
            yield
            while self.peek() == ",":
                self._at += 1
                yield
        self._take(brackets[1])

    def finish(self) -> None:
        if self.peek():
            raise self._broken()

    def _take(self, mark: str) -> None:
        if self.peek() != mark:
            raise self._broken()
        self._at += 1

    def _broken(self) -> InputError:
        if not self.peek():
            return InputError("The WCON file ends too early. Copy or export it again.")
        line = self._text.count("\n", 0, self._at) + 1
        column = self._at - self._text.rfind("\n", 0, self._at)
        return InputError(
            f"The WCON file is not valid JSON at line {line:,}, character {column:,}. "
            "Mend it there, or export it again."
        )

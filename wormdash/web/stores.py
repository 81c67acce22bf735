"""What the browser holds in each `dcc.Store`. It may send anything back, so each has a type."""

import base64
import zlib
from contextlib import suppress
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from wormdash.errors import InputError


class Stored(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    @classmethod
    def or_empty(cls, sent: object) -> Self:
        """For a store whose every field has a default."""
        try:
            return cls.model_validate(sent)
        except ValidationError:
            return cls()

    @classmethod
    def checked(cls, sent: object) -> Self:
        """For what came of an upload."""
        try:
            return cls.model_validate(sent)
        except ValidationError:
            raise InputError(
                "The page sent data that cannot be read. Load the file again."
            ) from None


class Address(Stored):
    """A link that the browser has arrived at."""

    link: str = ""


class Change(Stored):
    """A change to the view that no field holds, such as a built strain."""

    name: str = ""
    value: str = ""
    at: float = 0  # so that a repeat still counts as a change


class Shown(Stored):
    """The last good view."""

    link: str = ""
    page: str = ""
    title: str = ""
    cause: str = ""  # "address", "link" for a bad one, or the field that changed
    note: str = ""  # how a name in the link was understood
    menu: dict[str, str] = {}  # the link to each page
    trail: list[str] = []  # how each page was left, oldest first
    build: int = 0  # it moves when figures' boxes were rebuilt, so that all is sent again


class Problem(Stored):
    """The message about bad input."""

    text: str = ""
    source: Literal["", "link", "field"] = ""
    fields: list[str] = []


class Progress(Stored):
    """How far the work on a view is."""

    link: str = ""
    done: int = 0
    total: int = 0
    tick: float | None = None
    problem: str = ""
    build: int = 0
    sent: dict[str, int] = {}  # a checksum of each figure and slot that the browser has


class Download(Stored):
    """A file to save: text, or a figure for the browser to render. Or why there is none."""

    name: str = ""
    text: str = ""
    figure: dict[str, Any] | None = None
    format: str = ""
    problem: str = ""
    click: float = 0  # so that a repeat still counts as a change


class Upload(Stored):
    """A user's file, and their choices about reading it. It stays in their tab, and is sent only
    to be read: nothing of it reaches the cache, the log or a link."""

    name: str = ""
    data: str = ""  # gzip, as base64
    is_pasted: bool = False
    choices: dict[str, str | list[str] | None] = {}  # by the name of the control

    def content(self, most_bytes: int) -> bytes:
        """The file; cut one byte past `most_bytes`, so that its reader refuses it."""
        unpacker = zlib.decompressobj(wbits=31)
        with suppress(ValueError, zlib.error):
            content = unpacker.decompress(
                base64.b64decode(self.data, validate=True), most_bytes + 1
            )
            if unpacker.eof or len(content) > most_bytes:
                return content
        raise InputError("The file did not arrive whole. Load it again.")

    def choice(self, name: str) -> str | None:
        value = self.choices.get(name)
        return value.strip() or None if isinstance(value, str) else None


class Control(Stored):
    """What a control of an upload shows."""

    value: str | list[str] | None = None
    options: list[str] | None = None  # None where they are fixed
    resets: list[str] = []  # the choices that a change of this one makes void


class Digest(Stored):
    """What a page made of an upload. It goes with every request for results, so it is small."""

    page: str = ""
    name: str = "The file"
    waiting: bool = False  # the browser has a file, which is being read
    problem: str = ""
    controls: dict[str, Control] = {}


# The last four are signals, or are only ever read by scripts.
STORES = (
    *("address", "change", "view", "problem", "progress", "download", "upload", "digest"),
    *("tick", "reread", "figures", "scene"),
)

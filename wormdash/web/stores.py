"""What the browser holds in each `dcc.Store`. It may send anything back, so each has a type."""

import base64
import zlib
from contextlib import suppress
from typing import Any, Literal, NamedTuple, Self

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


class Progress(Stored):
    done: int = 0
    total: int = 0
    problem: str = ""  # why the results cannot be computed


class Shown(Stored):
    """The last good view, and how the browser came to it."""

    link: str = ""
    page: str = ""
    title: str = ""
    menu: dict[str, str] = {}  # the link to each page
    at: float = 0  # when the view was last changed, or a change was refused
    address: str = ""  # what `dcc.Location` holds, which may spell the link another way
    history: Literal["push", "replace", "leave"] = "leave"  # how the link enters the address bar
    changed: str = ""  # the field that was changed last
    note: str = ""  # how a name in the link was understood
    problem: str = ""  # what is wrong with the link or a field
    fields: dict[str, Any] = {}  # what each field holds in this view
    refused: dict[str, Any] = {}  # bad text that stays in its field, to be corrected
    progress: Progress | None = None  # None on a new page, whose results the next call brings
    checksums: dict[str, int] = {}  # of each part of the page that has been sent


class Again(Stored):
    """A call for more results."""

    widths: dict[str, float] = {}  # of each figure, in px


class Download(NamedTuple):
    """A file to save."""

    name: str
    text: str


class Upload(Stored):
    """A user's file, and their choices about reading it. It stays in their tab, and is sent only
    to be read: nothing of it reaches the cache, the log or a link."""

    name: str = ""
    data: str = ""  # gzip, as base64
    is_pasted: bool = False
    choices: dict[str, str | bool | list[str] | None] = {}  # by the name of the control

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

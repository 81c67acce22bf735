"""What the browser holds in each `dcc.Store`. It may send anything back, so each has a type."""

import base64
import zlib
from contextlib import suppress
from typing import Any, Self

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


class Shown(Stored):
    """The last good view."""

    link: str = ""
    page: str = ""
    title: str = ""
    cause: str = ""  # "address", "link" for a bad one, or the field that changed
    note: str = ""  # how a name in the link was understood
    menu: dict[str, str] = {}  # the link to each page
    trail: list[str] = []  # how each page was left, oldest first


class Request(Stored):
    """With neither an address nor changes, it asks for the next slice of work on the view."""

    shown: Shown = Shown()
    address: str | None = None  # a link that the browser has arrived at
    changes: dict[str, Any] | None = None  # fields that differ from the view, the latest last
    sent: dict[str, int] = {}  # a checksum of each part of the page that the browser has


class Problem(Stored):
    """The message about bad input."""

    text: str = ""
    fields: list[str] = []  # those that keep their typed text, to be corrected


class Progress(Stored):
    done: int = 0
    total: int = 0
    problem: str = ""


class Answer(Stored):
    """What differs from the page as it was when asked. None stands for no news."""

    shown: Shown | None = None
    problem: Problem | None = None
    values: list[tuple[dict[str, str], Any]] = []  # the id and the value of every field
    props: list[tuple[Any, dict[str, Any]]] = []  # the ids of components, and what to set on each
    rebuilt: list[str] = []  # the fields that come with `props`
    figures: dict[str, Any] = {}
    scene: dict[str, Any] = {}
    progress: Progress | None = None  # None for a new page, whose results the next request brings
    sent: dict[str, int] = {}


class Change(Stored):
    """A change to the view that no field holds, such as a built strain."""

    name: str = ""
    value: str = ""
    at: float = 0  # so that a repeat still counts as a change


class Wanted(Stored):
    """The download that was asked for."""

    name: str = ""
    at: float = 0


class Download(Stored):
    """A file to save: text, or a figure for the browser to render. Or why there is none."""

    name: str = ""
    text: str = ""
    figure: dict[str, Any] | None = None
    format: str = ""
    problem: str = ""
    at: float = 0  # so that a repeat still counts as a change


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


STORES = (
    *("view", "change", "wanted", "download", "upload", "digest"),
    *("reread", "build"),  # signals, with no content
)

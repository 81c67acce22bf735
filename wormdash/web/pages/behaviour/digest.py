"""An upload of tracks, and the digest of it that the browser keeps."""

import base64
import binascii
import math

from pydantic import Field

from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.groups import Group
from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.experiments.description import CULTIVATION
from wormdash.experiments.protocol import Protocol
from wormdash.files import links
from wormdash.files.tracks import PAGE, Recording, read_tracks
from wormdash.files.tracks.columns import named_columns
from wormdash.files.tracks.measuring import Placement, condition_name, on_plate
from wormdash.model.quantity import number_text
from wormdash.web.components import typing_in
from wormdash.web.compute import limits
from wormdash.web.pages.behaviour import typed
from wormdash.web.pages.behaviour.playing import PackedTracks, pack_tracks
from wormdash.web.stores import Control, Digest, Upload

DECIMALS = {"found": "Find it", ".": "Point", ",": "Comma"}
_TEXTS = ("unit", "centre", "angle", "raised", "rate", "gap", "columns")
_SKETCHED = 3000  # points
# The model's sampling means nothing to a file's tracks, so changing it reads nothing again.
_BEARING = sorted({*Protocol.model_fields, "window"} - {"worms", "plates", "seed"})


class TracksDigest(Digest):
    """It holds curves and a few thinned tracks, and not the file's points."""

    under: dict[str, str] = Field(
        default={}
    )  # see `basis`; assets/modules/upload.mjs reads this too
    notes: list[str] = Field(default=[])
    sketch: tuple[list[float], list[float]] | None = None  # x and y, until the tracks are placed
    group: Group | None = None
    plate: dict[str, str] = Field(default={})  # as a link's values; an export has its own
    played: PackedTracks | None = None
    raised: float | None = None  # mM
    circuit: str = "wt"


def basis(behaviour: Behaviour) -> dict[str, str]:
    """The keys of the link that a reading depends on, with their values."""
    values = links.values_of(behaviour)
    return {name.replace("_", "-"): values.get(name, "") for name in _BEARING}


def digest_of(upload: Upload, behaviour: Behaviour) -> TracksDigest:
    """As much as could be read; `problem` says what stopped the rest."""
    choice = upload.choice
    digest = TracksDigest(name=upload.name[:80], under=basis(behaviour))
    digest.controls = {name: Control(value=choice(name) or "") for name in _TEXTS} | {
        "decimal": Control(value=choice("decimal") or "found"),
        "circuit": Control(value=choice("circuit") or "wt"),
        "condition": Control(options=[]),
    }
    recording = None
    try:
        recording = _recording(upload)
        digest.notes = [_contents(recording), *recording.notes]
        _measure(digest, upload, recording, behaviour)
    except InputError as error:
        digest.problem = str(error)
    if recording and not digest.group:
        every = math.ceil(len(recording.t) / _SKETCHED)
        x, y = ([float(f"{v:.6g}") for v in each[::every]] for each in (recording.x, recording.y))
        digest.sketch = x, y
    return digest


def _recording(upload: Upload) -> Recording:
    """The reader unpacks the browser's gzip itself, a piece at a time."""
    try:
        packed = base64.b64decode(upload.data, validate=True)
    except (binascii.Error, ValueError):
        raise InputError("The file did not arrive whole. Load it again.") from None
    decimal = upload.choice("decimal")
    return read_tracks(
        packed,
        columns=named_columns((upload.choice("columns") or "").split(",")),
        frame_rate=typed.file_rate(upload.choice("rate")),
        decimal=None if decimal == "found" else decimal,
        limits=PAGE,
    )


def _contents(recording: Recording) -> str:
    rate = f", at {recording.frame_rate:.3g} a second" if recording.frame_rate else ""
    unit = f" Its unit is {recording.unit:g} mm." if recording.unit else ""
    return f"Worms: {len(recording.worms):,}. Positions: {len(recording.t):,}{rate}.{unit}"


def _measure(
    digest: TracksDigest, upload: Upload, recording: Recording, behaviour: Behaviour
) -> None:
    choice = upload.choice
    names = [condition_name(recording, n) for n in range(len(recording.conditions))]
    chosen = next((n for n, name in enumerate(names) if name == choice("condition")), 0)
    if len(names) > 1:
        digest.controls["condition"] = Control(
            value=names[chosen], options=names, resets=["raised"]
        )
        digest.notes.append(f"Conditions in the file: {len(names):,}. One is shown at a time.")
    placement = Placement(
        typed.unit(choice("unit")),
        typed.centre(choice("centre")),
        typed.angle(choice("angle")),
        typed.gap(choice("gap")),
    )
    own = on_plate(recording, chosen, behaviour, placement)
    plate = own.plate.alone().replace(worms=1, plates=1)
    limits.check(plate)  # an export may name any recipe
    digest.notes += own.notes
    digest.problem = own.warning
    digest.group, digest.plate = own.group(), links.values_of(plate)

    circuit, digest.raised = None, digest.group.cultivation
    try:
        if text := choice("raised"):
            digest.raised = CULTIVATION.check(typing_in.one_value(text, CULTIVATION))
        if digest.raised is not None:
            strain = choice("circuit") or "wt"
            circuit = Assay(strain=strain, cultivation=digest.raised, **plate.protocol)
            digest.circuit = circuit.strain
            digest.controls["raised"].value = text or number_text(digest.raised)
            digest.group = digest.group.model_copy(update={"cultivation": digest.raised})
    except InputError as error:  # the curves need neither
        digest.problem, digest.raised = str(error), None
    digest.played = pack_tracks(own.tracks, circuit)

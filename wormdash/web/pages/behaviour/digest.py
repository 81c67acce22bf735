"""An upload of tracks, and the digest of it that the browser keeps."""

import math
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.groups import Group
from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.experiments.description import CULTIVATION
from wormdash.experiments.protocol import Protocol
from wormdash.files import links
from wormdash.files.tracks import PAGE, Recording, named_columns, read_tracks
from wormdash.files.tracks.measuring import condition_name, on_plate
from wormdash.files.tracks.placing import Unplaced
from wormdash.model.quantity import number_text
from wormdash.web.components import typing_in
from wormdash.web.compute import limits
from wormdash.web.pages.behaviour import typed
from wormdash.web.pages.behaviour.playing import PackedTracks, pack_tracks
from wormdash.web.stores import Control, Digest, Stored

DECIMALS = {"found": "Find it", ".": "Point", ",": "Comma"}
_SKETCHED = 2000  # points
# Once a file has been read, a change of these does not send it again until it is to be measured.
_PREVIEWED = ["high", "low", "unit", "centre", "angle", "rate", "gap", "raised", "circuit"]
_BY_SPOTS, _BY_CENTRE = ["high", "low"], ["centre", "angle"]
# The model's sampling means nothing to a file's tracks, so changing it reads nothing again.
_BEARING = sorted({*Protocol.model_fields, "window"} - {"worms", "plates", "seed"})


def _filled(choices: object) -> object:
    if not isinstance(choices, dict):
        return choices
    return {name: text for name, value in choices.items() if (text := str(value or "").strip())}


Choices = Annotated[dict[str, str], BeforeValidator(_filled)]  # by the name of the control


class Sketch(Stored):
    """Enough of a file to place the plate on it."""

    x: list[float] = Field(min_length=1)
    y: list[float] = Field(min_length=1)
    unit: float | None  # mm, if the file says
    in_frames: bool


class TracksDigest(Digest):
    """It holds curves and a few thinned tracks, and not the file's points.

    assets/modules/upload.mjs reads the first three fields, and keeps `choices` up to date.
    """

    under: dict[str, str] = Field(default={})  # see `basis`
    previewed: list[str] = Field(default=[])
    needs: list[list[str]] = Field(default=[])  # with all of any one chosen, the file is sent
    choices: Choices = Field(default={})
    measured: Choices = Field(default={})  # the choices that the file was last read with
    notes: list[str] = Field(default=[])
    sketch: Sketch | None = None
    group: Group | None = None
    plate: dict[str, str] = Field(default={})  # as a link's values; an export has its own
    played: PackedTracks | None = None
    raised: float | None = None  # mM
    circuit: str = "wt"


def basis(behaviour: Behaviour) -> dict[str, str]:
    """The keys of the link that a reading depends on, with their values."""
    values = links.values_of(behaviour)
    return {name.replace("_", "-"): values.get(name, "") for name in _BEARING}


def digest_of(
    name: str, files: Mapping[str, bytes], choices: dict[str, str], behaviour: Behaviour
) -> TracksDigest:
    """As much as could be read; `problem` says what stopped the rest."""
    digest = TracksDigest(name=name[:80], under=basis(behaviour), choices=choices, measured=choices)
    digest.controls = {
        **dict.fromkeys(_BY_SPOTS, Control(resets=_BY_CENTRE)),
        **dict.fromkeys(_BY_CENTRE, Control(resets=_BY_SPOTS)),
        "decimal": Control(value="found"),
        "circuit": Control(value="wt"),
        "condition": Control(options=[]),
    }
    try:
        recording = read_tracks(
            files,
            columns=named_columns(choices.get("columns", "").split(",")),
            frame_rate=typed.file_rate(choices.get("rate")),
            decimal=None if choices.get("decimal") == "found" else choices.get("decimal"),
            encoding=choices.get("encoding"),
            limits=PAGE,
        )
        digest.notes, digest.previewed = [recording.summary, *recording.notes], _PREVIEWED
        digest.sketch = _sketch(recording)
        _measure(digest, recording, behaviour)
    except Unplaced:
        rate = ["rate"] if recording.in_frames else []
        unit = [] if recording.unit else ["unit"]
        digest.needs = [[*_BY_SPOTS, *rate], [*_BY_CENTRE, *unit, *rate]]
    except InputError as error:
        digest.problem = str(error)
    return digest


def _sketch(recording: Recording) -> Sketch:
    every = math.ceil(len(recording.t) / _SKETCHED)
    x, y = ([float(f"{v:.6g}") for v in each[::every]] for each in (recording.x, recording.y))
    return Sketch(x=x, y=y, unit=recording.unit, in_frames=recording.in_frames)


def _measure(digest: TracksDigest, recording: Recording, behaviour: Behaviour) -> None:
    choice = digest.choices.get
    names = [condition_name(recording, n) for n in range(len(recording.conditions))]
    chosen = next((n for n, name in enumerate(names) if name == choice("condition")), 0)
    if len(names) > 1:
        digest.controls["condition"] = Control(
            value=names[chosen], options=names, resets=["raised"]
        )
        digest.notes.append(f"Conditions in the file: {len(names):,}. One is shown at a time.")
    own = on_plate(recording, chosen, behaviour, typed.placement(digest.choices))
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
            digest.controls["raised"] = Control(value=number_text(digest.raised))
            digest.group = digest.group.model_copy(update={"cultivation": digest.raised})
    except InputError as error:  # the curves need neither
        digest.problem, digest.raised = str(error), None
    digest.played = pack_tracks(own.tracks, circuit)

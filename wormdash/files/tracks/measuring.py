"""A file's tracks measured on a protocol's plate, and the model's worms beside them."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from wormdash.behaviour.description import WHOLE, Behaviour, rate_words
from wormdash.behaviour.groups import BehaviourResult, Group
from wormdash.behaviour.sentences import window_notes
from wormdash.behaviour.simulated_tracks import Observed, observe_all
from wormdash.behaviour.trajectories import Trajectories
from wormdash.errors import InputError
from wormdash.experiments.description import CULTIVATION
from wormdash.experiments.protocol import Protocol
from wormdash.files.tables import from_frame
from wormdash.files.tracks.placing import Placement, Point, place
from wormdash.files.tracks.positions import Condition
from wormdash.files.tracks.reader import read_tracks
from wormdash.files.tracks.recording import Recording
from wormdash.files.tracks.unpacking import Sources
from wormdash.model.quantity import read_number

_LONGEST_LABEL = 80

if TYPE_CHECKING:
    import pandas as pd


class OnPlate(NamedTuple):
    """The tracks of one of a file's conditions."""

    tracks: Trajectories
    plate: Behaviour  # says what salt they met, and which of their seconds count
    recording: Recording
    notes: list[str]

    @property
    def warning(self) -> str:
        """Why there are no curves, if the window is to blame."""
        first, last, window = self.tracks.t.min(), self.tracks.t.max(), self.plate.analysed
        if window is None or (first < window[1] and last > window[0]):
            return ""
        return (
            f"The file's clock runs from {first:g} to {last:g} s, which leaves nothing in "
            f"{self.plate.window_words}. Change the window of seconds analysed, or set it to all."
        )

    def group(self) -> Group:
        strain, cultivation, rest = labels_of(self.recording.conditions[0], self.recording)
        return Group.of(
            Observed.of(self.tracks, self.plate, self.plate.analysed),
            self.plate,
            source="file",
            simulated=self.recording.simulated,
            strain=strain,
            cultivation=cultivation,
            condition=rest,
            worms=len(self.tracks.ids),
            frame_rate=self.recording.frame_rate and float(f"{self.recording.frame_rate:.3g}"),
        )


def measure_behaviour(
    behaviour: Behaviour,
    file: "Sources | pd.DataFrame | None" = None,
    *,
    unit: str | float | None = None,
    centre: Point | None = None,
    angle: float | None = None,
    high_spot: Point | None = None,
    low_spot: Point | None = None,
    longest_gap: float | None = None,
    frame_rate: float | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    model: bool = True,
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> BehaviourResult:
    """Turning, curving, speed and index of the model's worms, and of those in a file of tracks.

    behaviour: the model's worms, and the plate that any tracks are measured on.
    file: a tracker's file, by its path, as bytes or as a DataFrame, or a list of them. The model
        is then filmed at its frame rate.
    unit: a length such as "mm", or the number of mm in a pixel.
    centre: of the plate, in the file's unit.
    angle: the direction of high salt, in degrees from the file's +x towards its +y.
    high_spot, low_spot: the plate's two spots, in the file's unit, in place of the three above.
    longest_gap: gaps of up to this many seconds are bridged; 1 unless it is given.
    frame_rate: of the film, where the file counts frames or has the rate wrong.
    columns: a table's columns by role, as in {"x": "Left"}.
    decimal, encoding: a table's decimal mark and code page, where the guess is wrong.
    model: False measures the file alone.
    threads: all usable cores by default.
    progress: called with the number of simulated worms just finished.

    >>> filmed = wd.Behaviour(strain="lifelike", cultivation=100, worms=10, duration=60)
    >>> wd.measure_behaviour(filmed)
    <BehaviourResult: curves of ...lifelike...>
    """
    if not isinstance(behaviour, Behaviour):
        raise InputError("measure_behaviour takes a Behaviour first, and then any file.")
    groups: list[Group] = []
    notes: list[str] = []
    placement = Placement(unit, centre, angle, longest_gap, high_spot, low_spot)
    if file is not None:
        recording = read_tracks(
            from_frame(file),
            columns=columns,
            frame_rate=frame_rate,
            decimal=decimal,
            encoding=encoding,
        )
        notes += [recording.summary, *recording.notes]
        for n in range(len(recording.conditions)):
            own = on_plate(recording, n, behaviour, placement)
            groups.append(own.group())
            lead = f"{condition_name(recording, n)}: " if len(recording.conditions) > 1 else ""
            notes += [lead + note for note in (*own.notes, own.warning) if note]
        behaviour = behaviour.filmed_at(recording.frame_rate)
        if model:
            notes.append(rate_note(behaviour, recording.frame_rate))
    elif not model or placement._replace(longest_gap=None) != Placement() or frame_rate or columns:
        raise InputError("Those options are for a file of tracks. Give the file too.")
    if model:
        notes += window_notes(behaviour)
        done = observe_all(behaviour, threads, progress)
        groups += [Group.of_model(behaviour, assay, observed) for assay, observed in done]
    return BehaviourResult(behaviour, groups, notes)


def on_plate(
    recording: Recording, condition: int, behaviour: Behaviour, placement: Placement
) -> OnPlate:
    """Its notes leave out the recording's own. No salt is computed yet."""
    own = recording.of_condition(condition) if len(recording.conditions) > 1 else recording
    plate, plate_note = plate_of(own, behaviour)
    tracks, placing_notes = place(own, placement, plate.dish)
    notes = [*placing_notes, plate_note]
    if (plates := len(set(tracks.plate.tolist()))) in (2, 3):
        notes.append(
            f"Errors are over plates, and with {plates} of them only a very clear effect is "
            "reported as a strategy."
        )
    return OnPlate(tracks, plate, own, notes)


def plate_of(recording: Recording, behaviour: Behaviour) -> tuple[Behaviour, str]:
    """wormdash's own exports say what plate they were run on. Other files rely on the user."""
    if not recording.simulated:
        advice = ""
        if behaviour.method == "paper" and not behaviour.edits_method:
            advice = " If they were filmed on plug plates, choose the tracking method."
        gradient = behaviour.gradient[:60]
        return behaviour, f"Salt along the tracks is computed for the {gradient} plate.{advice}"
    said = "These tracks were simulated by wormdash; no animal was tracked."
    stated = {k: v for k, v in recording.conditions[0].items() if k in Protocol.model_fields}
    # Traces name only the gradient. WCON gives all that the release which wrote it could set.
    others = {} if "duration" in stated else behaviour.protocol
    fields: dict[str, Any] = others | stated | {"window": behaviour.analysed or WHOLE}
    try:
        plate = Behaviour(**fields)
    except InputError:
        return behaviour, f"{said} Their plate cannot be read, so the chosen one is used."
    return plate, f"{said} They are measured on their own plate, {plate.gradient[:60]}."


def rate_note(behaviour: Behaviour, frame_rate: float | None) -> str:
    used = f"The model is filmed at {rate_words(behaviour.frame_rate)}"
    if frame_rate is None:
        return f"{used}; the file has no frame rate."
    if abs(behaviour.frame_rate / frame_rate - 1) < 0.01:
        return f"{used}, as the file is."
    return f"{used}, the nearest that it can come to the file's {frame_rate:.3g}."


def labels_of(condition: Condition, recording: Recording) -> tuple[str, float | None, str]:
    """The strain, the cultivation in mM, and whatever else names the condition."""
    salt = read_number(condition.get("cultivation"))
    is_salt = CULTIVATION.low <= salt <= CULTIVATION.high
    others = ["gradient" if recording.simulated else "condition"]
    if not is_salt:
        others.append("cultivation")
    rest = ", ".join(filter(None, (_text(condition.get(name, "")) for name in others)))
    return _text(condition.get("strain", "")), salt if is_salt else None, rest


def condition_name(recording: Recording, condition: int) -> str:
    strain, salt, rest = labels_of(recording.conditions[condition], recording)
    words = filter(None, (strain, "" if salt is None else f"{salt:g} mM", rest))
    return f"{condition + 1}. {', '.join(words) or 'unnamed'}"


def _text(value: object) -> str:
    """A file's words, without what a terminal would act on or an encoder refuse."""
    return "".join(c if c.isprintable() else "?" for c in str(value)[:_LONGEST_LABEL])

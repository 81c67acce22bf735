"""What is shown of a reading: one line, then at most three questions, then the other notes."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from wormdash.errors import quoted
from wormdash.files.counts.notes import Note, Question, ask, listed, note_lines
from wormdash.inference.controls import Group, controls_of, is_plain_control
from wormdash.inference.measured import MeasuredPlate

MOST_QUESTIONS = 3
# By what answers them. One that changes the plates comes before one that only groups them.
_URGENCY = "sheet cultivation plate_id plates denominator undo_drag control strain condition sem"


class Review(NamedTuple):
    headline: str  # the plates, the groups and the control
    questions: list[Question]  # each with the note that led to it
    notes: list[str]  # one line for each kind


def review(plates: Sequence[MeasuredPlate], notes: Sequence[Note], control: str | None) -> Review:
    controls = controls_of(plates, control)
    every = [*notes, *_without_control(plates, controls)]
    every += _about_control(plates, controls) if control is None else []
    open_ = [(note, note.question) for note in every if note.question]
    open_.sort(key=lambda pair: _URGENCY.split().index(pair[1].answers[0].choice))
    asked = dict(open_[:MOST_QUESTIONS])
    return Review(
        _headline(plates, controls, control),
        [q._replace(text=f"{note.text}. {q.text}") for note, q in asked.items()],
        note_lines(note for note in every if not (note.question and note in asked)),
    )


def _headline(
    plates: Sequence[MeasuredPlate], controls: dict[Group, str], chosen: str | None
) -> str:
    size = sum(plate.plates for plate in plates)
    groups = len({(plate.strain, plate.condition, plate.cultivation) for plate in plates})
    names = sorted(set(controls.values()))
    if names:
        control = f"The control{'s are' if names[1:] else ' is'} {listed(names, 4)}"
    else:
        control = "No control is used" if chosen else "No control was recognised"
    return f"{_counted(size, 'plate')} in {_counted(groups, 'group')}. {control}."


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _without_control(plates: Sequence[MeasuredPlate], controls: dict[Group, str]) -> list[Note]:
    lacking = sorted({(plate.strain, plate.condition) for plate in plates} - controls.keys())
    shown = listed((f"{strain} ({where})" if where else strain for strain, where in lacking), 4)
    return [Note(None, f"There is no control beside {shown}")] if controls and lacking else []


def _about_control(plates: Sequence[MeasuredPlate], controls: dict[Group, str]) -> list[Note]:
    """The answer "" leaves it to the names."""
    sizes, used = Counter(plate.strain for plate in plates), sorted(set(controls.values()))
    rivals = sorted(set(filter(is_plain_control, sizes)) - set(used))
    if len(sizes) < 2 or (len(used) == 1 and is_plain_control(used[0]) and not rivals):
        return []
    if len(used) > 1:
        text = f"Each strain is compared with the one of {listed(used, 4)} that its name matches"
        answers = {"No": ""} | {f"Yes, {quoted(name)}": name for name in [*used, *rivals][:3]}
        return [Note(None, text, question=ask("Is one the control of all?", "control", answers))]
    # A control usually has the most plates.
    likely = rivals or sorted(sizes.keys() - set(used), key=lambda name: (-sizes[name], name))
    answers = {quoted(used[0]) if used else "None of them": ""} | {quoted(n): n for n in likely[:3]}
    text = f"{quoted(used[0])} is taken as the control" if used else "No name is a wild type's"
    return [Note(None, text, question=ask("Which strain is the control?", "control", answers))]

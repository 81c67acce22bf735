"""Several files or sheets as one: which worms are the same, and which share a plate."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from wormdash.errors import InputError
from wormdash.files.tracks.positions import Condition, Positions, Worm

Files = list[tuple[str, Positions]]  # by name


def joined(files: Files, notes: list[str]) -> Positions:
    first, every = files[0][1], [each for _, each in files]
    for what, differs in {
        "are simulated": {each.simulated for each in every},
        "state their unit": {each.unit is None for each in every},
        "count time in frames": {each.clock == "frames" for each in every},
    }.items():
        if len(differs) > 1:
            raise InputError(f"Only some of the files {what}. Give each kind separately.")
    if absent := {name for each in every for name in each.siblings} - {name for name, _ in files}:
        notes.append(
            f"Other files of this recording that were not given: {len(absent):,}. "
            "Give them all together to read the whole of it."
        )
    by_file = _worms_by_file(files, notes)
    if len(files) == 1:  # its points need no copy
        return replace(first, worms=by_file[0])
    worms: dict[Worm, int] = {}
    conditions: list[Condition] = []
    pieces = []
    for each, renamed in zip(every, by_file, strict=True):
        conditions += [condition for condition in each.conditions if condition not in conditions]
        places = [conditions.index(condition) for condition in each.conditions]
        renamed = [worm._replace(condition=places[worm.condition]) for worm in renamed]
        numbers = np.array([worms.setdefault(worm, len(worms)) for worm in renamed], np.int64)
        scale = each.unit / first.unit if each.unit and first.unit else 1.0
        pieces.append((numbers[each.worm], each.t, each.x * scale, each.y * scale))
    worm, t, x, y = map(np.concatenate, zip(*pieces, strict=True))
    return replace(
        first,
        tracker=" and ".join(filter(None, dict.fromkeys(each.tracker for each in every))),
        worms=list(worms),
        worm=worm,
        t=t,
        x=x,
        y=y,
        conditions=conditions,
    )


def _worms_by_file(files: Files, notes: list[str]) -> list[list[Worm]]:
    """Files of one animal each are worms of one plate, or of a plate for each folder or workbook.
    Other files are separate plates, unless they name each other as parts of one recording."""
    series = _series(files)
    names: dict[str, set[str]] = {label: set() for label in series}
    for label, (_, each) in zip(series, files, strict=True):
        names[label] |= {f"{worm.plate}{worm.name}" for worm in each.worms}
    are_all_lone = all(len(own) == 1 for own in names.values()) and not files[0][1].simulated
    lone = [label for label, own in names.items() if are_all_lone or own == {""}]
    folders = {label: str(PurePosixPath(label).parent) for label in lone}
    in_one_folder = len(set(folders.values())) == 1
    by_folder = not in_one_folder and len(set(folders.values())) < len(lone)
    keeps_names = len({name for label in lone for name in names[label] if name}) == len(lone)

    def renamed(label: str, worm: Worm) -> Worm:
        if label not in folders:
            return worm._replace(plate=f"{label} {worm.plate}".strip()) if len(names) > 1 else worm
        by_file = PurePosixPath(label).name if by_folder or in_one_folder else label
        name = worm.name if keeps_names else re.sub(r"\.[a-zA-Z]\w{1,3}(\.gz)?$", "", by_file)
        plate = folders[label] if by_folder else ""
        return worm._replace(name=name or "1", plate=worm.plate or plate)

    if len(lone) > 1:
        plates = "a plate for each folder or workbook" if by_folder else "one plate"
        notes.append(f"Files or sheets of one worm each, taken as {plates}: {len(lone):,}.")
    if len(names) > max(len(lone), 1):
        notes.append(f"Recordings that were taken as separate plates: {len(names) - len(lone):,}.")
    return [
        [renamed(label, worm) for worm in each.worms]
        for label, (_, each) in zip(series, files, strict=True)
    ]


def _series(files: Files) -> list[str]:
    """For each file, the name that stands for its recording."""
    leader: dict[str, str] = {}

    def head(name: str) -> str:
        while name in leader:
            name = leader[name]
        return name

    names = {name for name, _ in files}
    for name, each in files:
        for sibling in names.intersection(each.siblings):
            first, second = sorted((head(name), head(sibling)))
            if first != second:
                leader[second] = first
    return [head(name) for name, _ in files]

"""Rows that are not what they seem: one plate counted again, or one name dragged down a column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from wormdash.errors import quoted
from wormdash.files.counts import vocabulary
from wormdash.files.counts.labels import Codes, Design, Kind, Label, crossed, follows, squares
from wormdash.files.counts.notes import Note, ask, listed
from wormdash.files.counts.plates import Plate
from wormdash.files.counts.table import Table
from wormdash.files.counts.vocabulary import says
from wormdash.inference.controls import is_plain_control
from wormdash.inference.measured import MeasuredPlate, scored_worms

_NUMBERED = re.compile(r"(.*?)(\d{1,9})(\D*)")
_PLATE = re.compile(rf"(plate|dish|well|p)[ ._#-]*{vocabulary.CODE}", re.IGNORECASE)


def undo_dragging(plates: list[Plate], undo: bool | None) -> tuple[list[Plate], list[Note]]:
    """A spreadsheet fills N2 down as N3, N4, N5. Only a control's name is put back unasked."""
    sizes = Counter[str]()
    for plate in plates:
        sizes[plate.strain] += plate.plates
    series: dict[tuple[str, str], dict[int, str]] = {}
    for found in filter(None, map(_NUMBERED.fullmatch, sizes)):
        series.setdefault((found[1], found[3]), {})[int(found[2])] = found[0]
    renamed, notes, has_replicates = dict[str, str](), [], max(sizes.values()) > 1
    for names in series.values():
        first, *later = (names[number] for number in sorted(names))
        is_control = is_plain_control(first)
        is_run = len(later) > 1 and max(names) - min(names) == len(later)
        if not is_run or not (is_control or (has_replicates and all(sizes[n] == 1 for n in later))):
            continue
        undoes = is_control if undo is None else undo
        renamed |= dict.fromkeys(later, first) if undoes else {}
        text = f"{listed(later, 4)} count up from {quoted(first)}, and are read as "
        answers = {"No, they are strains": False, f"Yes, all are {quoted(first)}": True}
        question = ask("Was the name dragged down?", "undo_drag", answers, int(undoes))
        text += "that strain" if undoes else "strains of their own"
        notes.append(Note(None, text, question=question if undo is None else None))
    undone = [p._replace(strain=renamed[p.strain]) if p.strain in renamed else p for p in plates]
    return undone, notes


def find_recounts(
    design: Design, labels: dict[int, Label], plates: Sequence[Plate], table: Table
) -> tuple[list[Label], list[Note]]:
    """The labels that name a plate, if rows that share them are counts of one plate."""
    taken = (*design.conditions, design.day)
    spare = [label for label in labels.values() if label not in taken and label.codes.any()]
    ids = [each for each in spare if _names_a_plate(each)]
    batches = [each for each in spare if each.kind is Kind.REPLICATE]
    doubtful = []
    keys = [[label] for label in ids[:3]]
    for key in keys + [[*own, batch] for own in keys for batch in batches[:5] if batch not in own]:
        same = same_plate(design, key)
        if 1.5 * (same.max() + 1) > len(same):
            continue
        agree = [_indices_agree(design, same), _totals_agree(plates, same)]
        is_unique = bool(design.groups.any()) and follows(design.groups, key[0].codes)
        signs = [*agree, is_unique, any(_numbers_counts(label, same) for label in spare)]
        # Plates are often numbered afresh for each batch, so a shared name alone proves nothing.
        if any(agree) and signs.count(True) > 1:
            return key, [_about(key, table, merged=True)]
        doubtful += [key] if any(agree) or is_unique else []
    return [], [_about(key, table, merged=False) for key in doubtful[:1]]


def same_plate(design: Design, key: Sequence[Label]) -> Codes:
    """A plate that has no name is one of its own."""
    days = [design.day.codes] if design.day else []
    unnamed = np.array([not value for value in key[0].values]) * np.arange(1, len(design.ci) + 1)
    return crossed(design.groups, *days, *(label.codes for label in key), unnamed)


def _names_a_plate(label: Label) -> bool:
    is_id = says(label.header, vocabulary.PLATES | {"id", "sample", "barcode"})
    is_id = is_id or all(map(_PLATE.fullmatch, label.levels))
    return is_id and label.kind in (Kind.REPLICATE, Kind.UNKNOWN)


def _numbers_counts(label: Label, same: Codes) -> bool:
    """A column such as "Count no." or "Scorer", which tells the rows of each plate apart."""
    is_few = len(label.levels) <= np.bincount(same).max()
    is_count = is_few and says(label.header, vocabulary.RECOUNTS)
    is_named = is_count or vocabulary.names_scorers(label.header)
    return bool(is_named and crossed(same, label.codes).max() == len(same) - 1)


def _indices_agree(design: Design, same: Codes) -> bool:
    """More closely than two plates can, whose worms choose by chance; and than these plates do."""
    within, plates = squares(design.ci, same), same.max() + 1
    freedom = max(plates - design.groups.max() - 1, 1)
    between = (squares(design.ci, design.groups) - within) / freedom
    variance = within / (len(same) - plates)
    stands_out = between > 4 * variance or follows(same, design.groups)
    return bool(variance < design.counting / 5 and stands_out)


def _totals_agree(plates: Sequence[Plate], same: Codes) -> bool:
    worms = np.array([plate.n_scored or 0 for plate in plates], float)
    within = squares(worms, same)
    return bool(within / len(same) < min((0.03 * worms.mean()) ** 2, worms.var() / 5))


def _about(key: list[Label], table: Table, merged: bool) -> Note:
    names = table.named([label.at for label in key])
    answers = {"No, they are different plates": (), "Yes, average them": names}
    question = ask("Was one plate counted more than once?", "plate_id", answers, int(merged))
    how = "averaged, as counts of one plate" if merged else "taken as different plates"
    return Note(None, f"Rows of a group that share {listed(names)} are {how}", question=question)


def averaged(
    plates: dict[int, MeasuredPlate], same: Codes, denominator: str
) -> dict[int, MeasuredPlate]:
    """Each plate keeps the position of its first count."""
    rows: dict[int, list[int]] = {}
    for position, code in zip(plates, same.tolist(), strict=True):
        rows.setdefault(code, []).append(position)
    return {own[0]: _average([plates[at] for at in own], denominator) for own in rows.values()}


def _average(counts: Sequence[MeasuredPlate], denominator: str) -> MeasuredPlate:
    """One plate from its counts, in whole worms."""
    first = counts[0]
    if len(counts) == 1 or any(count.n_scored is None for count in counts):
        return replace(first, ci=fmean(count.ci for count in counts))
    columns = zip(*((c.n_high, c.n_low, c.n_start, c.n_total) for c in counts), strict=True)
    high, low, start, total = (None if None in own else round(fmean(own)) for own in columns)
    total = total and max(total, sum(filter(None, (high, low, start))))
    scored = scored_worms(denominator, high, low, start, total)
    ci = ((high or 0) - (low or 0)) / scored if scored else 0.0
    return replace(
        first, ci=ci, n_high=high, n_low=low, n_start=start, n_total=total, n_scored=scored
    )

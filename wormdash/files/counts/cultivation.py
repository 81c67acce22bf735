"""Whether a column is the salt that the worms were raised at, and its amounts in mM.

Worms are also raised at a temperature, and conditioned for a time or with an odour.
"""

from contextlib import suppress

from wormdash.errors import quoted
from wormdash.files.counts import vocabulary
from wormdash.files.counts.notes import ColumnError, Note, ask
from wormdash.files.counts.table import Table
from wormdash.files.counts.vocabulary import NOT_AMOUNTS, SALT, salt_unit, says, words_of
from wormdash.files.text import Cell, Unreadable, is_missing, is_number, number, text_of, value_of
from wormdash.files.units import millimolar

_USUAL_SALTS = {25, 50, 100}  # mM
_COLDEST, _WARMEST = 15, 27  # °C at which worms are kept


def concentration(cell: Cell, mark: str | None, scale: float) -> float | None:
    """In mM. `scale` converts a bare number from the unit in the column's header."""
    if is_missing(cell):
        return None
    value, written = number(cell, mark)
    unit = written.casefold().removesuffix("nacl").strip()
    size = millimolar(unit, is_nacl=unit != "%" or says(written, SALT)) if unit else scale
    if size is None:
        raise Unreadable(f"is not a salt concentration in mM ({quoted(text_of(cell))})")
    if value < 0:
        raise Unreadable(f"is a negative concentration ({value:g})")
    return value if size == 1 else float(f"{value * size:.9g}")


def salt_scale(header: str) -> float:
    """The mM in a bare number under the header of the cultivation."""
    unit = salt_unit(header) if len(words_of(header)) > 1 else ""
    is_no_amount = not unit and says(header, NOT_AMOUNTS)
    is_other_weight = unit and not millimolar(unit) and vocabulary.chemicals_in(header)
    if (is_no_amount or is_other_weight) and not says(header, SALT):
        fault = "is no concentration of NaCl, so it cannot be the cultivation"
        raise ColumnError(f"{quoted(header)} {fault}. Choose it as a condition.")
    return millimolar(unit, is_nacl=True) or 1.0


def judge_cultivation(table: Table, at: int, is_chosen: bool) -> tuple[bool, list[Note]]:
    """For a column whose header, or the user, says that it is the cultivation."""
    name, cells, amounts = table.names[at], table.filled(at), []
    for cell in cells:
        with suppress(Unreadable):
            amounts.append(concentration(cell, ".", 1))
    if not is_chosen and 2 * len(amounts) < len(cells):
        return False, [Note(None, f"{quoted(name)} holds no salt, so it is not the cultivation")]
    if (scale := salt_scale(name)) != 1:
        return True, [Note(None, f"{quoted(name)} was converted to mM NaCl: 1 is {scale:.4g} mM")]
    bare = [value_of(cell) or 0 for cell in cells if is_number(cell)]
    if len(bare) < len(amounts) or not bare or salt_unit(name):
        return True, []
    is_salt = None if is_chosen else _is_salt(table, name, set(bare))
    if is_salt is None:
        advice = f"{quoted(name)} is all under 1 mM. If it is molar, write (M) in its header"
        return True, [Note(None, advice)] if 0 < max(bare) < 1 else []
    answers = {"No": [], "Yes, in mM": [name]}
    asked = "Is it the NaCl that worms were raised at?"
    reading = "the cultivation" if is_salt else "a condition"
    text = f"{quoted(name)} has no unit, and is read as {reading}"
    return is_salt, [Note(None, text, question=ask(asked, "cultivation", answers, int(is_salt)))]


def _is_salt(table: Table, header: str, values: set[float]) -> bool | None:
    """The likelier reading of numbers with no unit, or None if there is no doubt of the salt."""
    about = [title for title in table.captions if set(words_of(header)) <= set(words_of(title))]
    if says(header, SALT) or any(says(title, SALT) for title in about):
        return None
    are_temperatures = values != {25} and all(_COLDEST <= value <= _WARMEST for value in values)
    if are_temperatures or any(says(title, NOT_AMOUNTS) for title in about):
        return False
    if not says(header, vocabulary.CONDITIONING):
        return None
    texts = {text_of(cell) for at in range(len(table.names)) for cell in table.sample(at)}
    has_odour = any(map(vocabulary.is_odour, {*table.captions, *table.header, *texts}))
    return bool(values & _USUAL_SALTS) and not has_odour

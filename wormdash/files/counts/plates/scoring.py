"""The numbers of one row to its chemotaxis index, or the reason that it has none."""

from typing import NamedTuple

from wormdash.inference.measured import scored_worms

ROUNDING = 0.0101  # an index typed with two decimals is this close to its counts


class Skip(ValueError):
    """The row is no plate. The message says why."""


class BlankCount(Skip):
    def __init__(self, role: str) -> None:
        super().__init__(f"the {role} count is blank, an error, or a formula with no saved value")
        self.role = role


class Score(NamedTuple):
    """The fields of a measured plate that follow its strain and cultivation."""

    ci: float
    n_high: int | None = None
    n_low: int | None = None
    n_start: int | None = None
    n_total: int | None = None
    n_scored: int | None = None


def score(
    counts: dict[str, int | None], index: float | None, denominator: str, remarks: list[str]
) -> Score:
    """`counts` has a key for each role with a column. What is assumed is added to `remarks`."""
    high, low = counts.get("high"), counts.get("low")
    if high is None and low is None:
        if index is None:
            raise Skip("no counts" if counts else "no index")
        if counts:
            remarks.append("no counts, so the file's own index is used")
        return Score(index)
    if high is None or low is None:
        raise BlankCount("high" if high is None else "low")

    start, total = counts.get("start"), _total(counts, high + low, denominator, remarks)
    if start is None and denominator == "moved":
        raise BlankCount("start")
    if total == 0 or (total is None and high + low == 0):
        raise Skip("an empty plate")
    scored = scored_worms(denominator, high, low, start, total)
    if scored == 0:
        where = "reached an end area" if denominator == "ends" else "left the start"
        remarks.append(f"no worm {where}, so the index is 0/0; it is reported as 0")
    ci = (high - low) / scored if scored else 0.0
    if index is not None and abs(index - ci) > ROUNDING:
        remarks.append(
            "the file's index differs from its counts, which are used; check the denominator"
        )
    return Score(ci, high, low, start, total, scored)


def _total(
    counts: dict[str, int | None], ends: int, denominator: str, remarks: list[str]
) -> int | None:
    total, elsewhere = counts.get("total"), counts.get("elsewhere")
    parts = ends + (counts.get("start") or 0) + (elsewhere or 0)
    if total is None:
        if elsewhere is None or counts.get("start", 0) is None:
            if denominator == "ends":
                return None
            part = "elsewhere" if elsewhere is None else "start"
            raise BlankCount("total" if "total" in counts else part)
        if "total" in counts:
            remarks.append("no total, so the other counts were added up")
        return parts
    # Some labs count the worms at the start among those "elsewhere" as well.
    if elsewhere is not None and ends + elsewhere == total and parts - total <= elsewhere:
        return total
    if parts > total:
        raise Skip(f"the parts add up to {parts}, above the total of {total}")
    if elsewhere is not None and parts < total:
        remarks.append("the parts add up to less than the total, which is used")
    return total

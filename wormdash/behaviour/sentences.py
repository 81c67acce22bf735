"""The sentences and tables on groups of worms, for the page and the command line alike."""

import math
from collections.abc import Sequence

from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.groups import Group, Point
from wormdash.behaviour.measured_curving import CREDIT, FITTED, measured_curving
from wormdash.experiments.tables import Cell, Table

TURNS = (
    "Tracked worms begin about 0.04 to 0.06 pirouettes a second (an example plot of the Iino lab's "
    "track_analyzer; strain not stated). When things get worse the paper's worm turns 50 times a "
    "second, so it stands still. lifelike turns 0.03 to 0.06 times a second, but to any heading, "
    "so under half of its turns are sharp enough to count."
)
FIT = (
    "A miss is the root mean square difference over the bins that are drawn. The two steering "
    "strengths of lifelike were fitted to the 25 and 100 mM curves under the tracking method, so "
    "agreement there is no test. Its 50 mM curve is a prediction, and a poor one: it has the "
    "measured sign, but is flat at ±0.5 mM/mm and too steep beyond."
)
STEEP_SLOPES = (
    "Raised at 100 mM, lifelike shows no steering on the steepest slopes, where measured worms "
    "steer most. On a plug plate those slopes lie near 75 mM, which is where the model's memory "
    "switches sides, so as many of its worms steer down as up."
)
_WHO = ("Source", "Strain", "Raised at")
_NEAR = 1.0  # mM/mm; most of the path lies within this


def habits(groups: Sequence[Group]) -> str:
    """What follows "These worms". A habit counts if it shows at any cultivation."""

    def shown(what: str) -> bool:
        return any(getattr(group.strategy, what) == "present" for group in groups)

    def ruled_out(what: str) -> bool:
        return all(getattr(group.strategy, what) == "absent" for group in groups)

    if shown("stopping") or shown("pirouettes"):
        stops = "tumble on the spot" if groups[0].simulated else "bias their pauses"
        turns = stops if shown("stopping") else "bias their pirouettes"
        if shown("steering"):
            return f"{turns} and steer"
        return f"{turns} and do not steer" if ruled_out("steering") else turns
    if shown("steering"):
        return "steer, with no bias in their pirouettes" if ruled_out("pirouettes") else "steer"
    if ruled_out("steering") and ruled_out("pirouettes"):
        return "neither bias their pirouettes nor steer"
    return "give too little data to tell their strategy"


def strategy_table(groups: Sequence[Group]) -> Table:
    header = [
        *_WHO,
        "Worms",
        "Steering (°/mm per mM/mm)",
        "Pirouettes a second as salt falls, rises",
    ]
    header += ["Still", "Speed in runs (mm/s)", "± s.e.m. over", "What they do"]

    def row(group: Group) -> list[Cell]:
        texts = [
            f"{group.worms:,}",
            _with_error(group.single("steering_slope"), "+z.2f"),
            ", ".join("–" if rate is None else f"{rate:.3f}" for rate in group.pirouettes),
            f"{group.still:.0%}",
            _with_error(group.single("mean_speed"), ".4f"),
            group.over,
            habits([group]).capitalize(),
        ]
        return [*_who(group), *map(Cell, texts)]

    return Table(header, list(map(row, groups)))


def miss_table(groups: Sequence[Group]) -> Table:
    """The model's curving against that of real worms, for the cultivations that were measured."""
    header = [
        "Role",
        "Miss within ±1 mM/mm (°/mm)",
        "Miss in all bins (°/mm)",
        "Where it misses most",
    ]
    rows = [
        [*_who(group)[1:], *map(Cell, [_role(group), *misses])]
        for group in groups
        if group.source == "model" and (misses := _misses(group))
    ]
    caption = f"Curving against real worms. {CREDIT}"
    return Table([*_WHO[1:], *header], rows, caption if rows else "")


def _who(group: Group) -> list[Cell]:
    salt = "" if group.cultivation is None else f"{group.cultivation:g} mM"
    return [
        Cell(group.origin),
        Cell(group.strain or "–", is_strain=bool(group.strain)),
        Cell(salt or "–", notes=(group.condition,) if group.condition else ()),
    ]


def _role(group: Group) -> str:
    """What the measured curve of its cultivation is to a group of the model's worms."""
    if group.strain != "lifelike":
        return "not fitted"
    return "fitted" if group.cultivation in FITTED else "prediction"


def _misses(group: Group) -> list[str] | None:
    """Root mean squares, and the worst bin. None if nothing was measured for this cultivation."""
    measured = measured_curving().get(group.cultivation or 0, {})
    pairs = {p.bin: (p.value, measured[p.bin]) for p in group.drawn("curving") if p.bin in measured}
    if not pairs:
        return None

    def miss(reach: float) -> str:
        squares = [(a - b) ** 2 for at, (a, b) in pairs.items() if abs(at) <= reach]
        return f"{math.sqrt(sum(squares) / len(squares)):.1f}" if squares else "–"

    at, (ours, theirs) = max(pairs.items(), key=lambda item: abs(item[1][0] - item[1][1]))
    worst = f"at {at:+zg} mM/mm: {ours:+z.1f} against {theirs:+.1f} measured"
    return [miss(_NEAR), miss(math.inf), worst]


def window_notes(behaviour: Behaviour) -> list[str]:
    first, last = behaviour.analysed or (0, math.inf)
    if first < behaviour.duration and last > 0:
        return []
    return [
        f"The model runs for {behaviour.duration:g} s, which leaves nothing in "
        f"{behaviour.window_words}. Change the duration or the window."
    ]


def _with_error(point: Point | None, style: str) -> str:
    if point is None:
        return "–"
    error = "" if point.sem is None else f" ± {point.sem:{style.lstrip('+')}}"
    return f"{point.value:{style}}{error}"

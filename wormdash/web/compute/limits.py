"""What one view may ask of a shared server. The command line has far wider limits."""

from collections.abc import Sequence

from wormdash.behaviour.description import Behaviour
from wormdash.behaviour.simulated_tracks import effort_of
from wormdash.errors import InputError
from wormdash.experiments.assay import TRACKS as RECORDED
from wormdash.experiments.assay import Assay
from wormdash.experiments.compare import Comparison
from wormdash.experiments.description import USUAL_CULTIVATIONS, Description
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.sensitivity import Sensitivity
from wormdash.experiments.step import Step
from wormdash.experiments.sweep import Sweep
from wormdash.files import links
from wormdash.files.exports import shell_line
from wormdash.model.quantity import Quantity, read_number

WORMS = 5_000  # a plate
PLATES = 100
DURATION = 14_400  # s
STRAINS = 24
TRACED_STRAINS = 10  # on the Neuron and Sweep pages, where each needs a colour of its own
FOLLOWED_STRAINS = 6  # on the Behaviour page, where each needs a dash of its own
CULTIVATIONS = 16
CONDITIONS = 5_000
WORK = 2_000_000_000  # worm-seconds: about two minutes of one core
FOLLOWING = 100_000_000  # worm-seconds through the detector: about two minutes of one core
SHORTEST = 600  # s. Briefer assays count as this long, since each piece has a fixed cost.
SOLUTION = 200_000_000  # cell updates for one plug recipe: twelve times the usual one's
SOLUTIONS = 10_000_000_000  # for all the recipes of a sweep: about two minutes of one core
LINK = 4_000  # characters; gunicorn refuses a longer request line by default
TRACKS = Quantity("tracks", 20, "", 1, 200, "Tracks shown", whole=True)


def work_of(protocol: Protocol) -> float:
    """The worm-seconds of one condition."""
    return protocol.worms * protocol.plates * max(protocol.duration, SHORTEST)


def check(experiment: Description) -> None:
    """Refuse an experiment that is past a limit, before any of it runs."""
    for name, asked, limit in _demands(experiment):
        if asked > limit:
            advice = "Lower it."
            if type(experiment) in links.PAGE_OF:
                advice = f"Lower it, or run this on the command line: {shell_line(experiment)}"
            raise InputError(f"The limit here on {name} is {limit:,}, not {asked:,.12g}. {advice}")


def check_tracks(assay: Description, count: str) -> None:
    if TRACKS.high < (asked := read_number(count)) <= RECORDED.high:
        command = shell_line(assay, f"--tracks {asked:.0f} --format wcon")
        raise InputError(
            f"The limit here on tracks is {TRACKS.high}, not {asked:,.12g}. "
            f"Lower it, or run this on the command line: {command}"
        )


def _demands(experiment: Description) -> list[tuple[str, float, int]]:
    demands: list[tuple[str, float, int]] = []
    strains, cultivations = (_count(experiment, name) for name in ("strain", "cultivation"))
    traced = isinstance(experiment, Step | Sweep)
    demands.append(("strains", strains, TRACED_STRAINS if traced else STRAINS))
    if isinstance(experiment, Behaviour):
        duration, rate = max(experiment.duration, SHORTEST), experiment.frame_rate
        effort = sum(effort_of(strain, duration, rate) for strain in experiment.strain)
        following = round(effort * cultivations * experiment.plates * experiment.worms)
        what = "following worms (conditions × plates × worms × seconds, more at high frame rates)"
        demands += [("strains", strains, FOLLOWED_STRAINS), (what, following, FOLLOWING)]
    demands.append(("cultivations", cultivations, CULTIVATIONS))
    if isinstance(experiment, Protocol):
        conditions = _conditions(experiment)
        corners: Sequence[Protocol] = (
            experiment.corners() if isinstance(experiment, Sweep) else [experiment]
        )
        longest = max(corner.duration for corner in corners)
        costs = [g.cost for g in {corner.field.to_solve for corner in corners} if g]
        solution = round(max(costs, default=0))
        work = conditions * work_of(experiment.replace(duration=longest))
        demands += [
            ("worms a plate", experiment.worms, WORMS),
            ("plates", experiment.plates, PLATES),
            ("duration in seconds", longest, DURATION),
            ("conditions", conditions, CONDITIONS),
            ("total work (conditions × plates × worms × seconds)", work, WORK),
            (
                "the work of a plug recipe (it grows with hours, diffusion, depth and sizes)",
                solution,
                SOLUTION,
            ),
            (
                "the work of all plug recipes (points × each)",
                solution * conditions * (len(costs) > 1),
                SOLUTIONS,
            ),
        ]
    return [*demands, ("link length", len(links.write_query(links.values_of(experiment))), LINK)]


def _count(experiment: Description, name: str) -> int:
    value = getattr(experiment, name, ())
    return len(value) if isinstance(value, tuple) else 1


def _conditions(experiment: Protocol) -> int:
    if isinstance(experiment, Assay):  # its page also draws the usual bars
        return len({*USUAL_CULTIVATIONS, experiment.cultivation})
    if isinstance(experiment, Comparison | Behaviour):
        return len(experiment.strain) * len(experiment.cultivation)
    if isinstance(experiment, Sensitivity):
        return (1 + 2 * len(experiment.varied)) * len(experiment.cultivation)
    return experiment.size if isinstance(experiment, Sweep) else 1

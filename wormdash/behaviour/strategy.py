"""One sentence on how the worms find their way, and no more than the tracks support."""

import math
from typing import Literal, NamedTuple

from wormdash.behaviour.curves import Bias, Curves, Estimate

Finding = Literal["present", "absent", "unknown"]

CONFIDENCE = 0.99  # several things are tested at once
FEWEST_EVENTS = 20
FEWEST_WORMS = 3
# An effect is present when it is surely not 0 and at least the first of its sizes. It is absent
# when it is surely under the second.
BIAS_SIZES = (0.1, 0.3)  # as shares of the mean of the two rates
STEERING_SIZES = (0.3, 1.0)  # °/mm at the typical sideways gradient
# Runs that bend the right way by chance last longer, and a little of that passes for steering. So
# both sizes grow by this much (°/mm) for worms that turn on one side of the gradient only.
FALSE_STEERING = 0.75
OFTEN = 0.1  # of the time


class Strategy(NamedTuple):
    name: Literal["pirouettes", "steering", "both", "stopping", "neither", "too little data"]
    pirouettes: Finding
    steering: Finding
    stopping: Finding
    sentence: str


def strategy_of(curves: Curves, simulated: bool = False) -> Strategy:
    """Only the model's worm tumbles on the spot. A real worm that stands still has paused."""
    fewest = 2 if curves.over == "plates" else FEWEST_WORMS
    steering = _steering_finding(curves, fewest)
    pirouettes = _bias_finding(curves.turning_bias, fewest)
    stopping = _bias_finding(curves.stopping_bias, fewest)
    if curves.share("still") < OFTEN and stopping == "present":
        stopping = "absent"  # a tight pirouette now and then passes for a stop
    turns = f"begin pirouettes {_contrast(curves.turning_bias)}"
    side = "high" if curves.steering.value > 0 else "low"
    steers = f"steer towards {side} salt ({abs(curves.steering.value):.1f} °/mm per mM/mm)"
    no_steering = _lacking(steering, "steering")
    no_pirouettes = _lacking(pirouettes, "a bias in their pirouettes")

    def verdict(name: str, sentence: str) -> Strategy:
        if name != "stopping" and (still := curves.share("still", "halted")) >= OFTEN:
            how = " (stopped, or tumbling on the spot)" if simulated else ""
            sentence += f"; they are still for {still:.0%} of the time{how}"
        if (jumping := curves.share("jumping")) >= OFTEN:
            sentence += f"; for {jumping:.0%} of the time the frames are too far apart to follow"
        return Strategy._make((name, pirouettes, steering, stopping, f"{sentence}."))

    if stopping == "present":
        seen = (
            f"These worms {'stop' if simulated else 'pause'} {_contrast(curves.stopping_bias)} and "
            f"are still for {curves.share('still'):.0%} of the time"
        )
        if simulated:
            seen += ", which is how the detector sees tumbling on the spot"
        if pirouettes == "present":
            seen += " (a stop that ends in a new direction also counts as a pirouette)"
        rest = f"they also {steers}" if steering == "present" else no_steering
        return verdict("stopping", f"{seen}; {rest}")
    if pirouettes == steering == "present":
        return verdict("both", f"These worms use both strategies: they {turns}, and {steers}")
    if pirouettes == "present":
        return verdict("pirouettes", f"These worms {turns}; {no_steering}")
    if steering == "present":
        return verdict("steering", f"These worms {steers}; {no_pirouettes}")
    if pirouettes == steering == "absent":
        # Worms that seek a middle level do opposite things on either side of it.
        neither = "Over the whole plate these worms show neither biased pirouettes nor steering"
        return verdict("neither", neither)
    if pirouettes == steering:
        lacking = "There is too little data on a gradient to tell how these worms find their way"
        return verdict("too little data", lacking)
    return verdict("too little data", f"In these tracks {no_pirouettes}, and {no_steering}")


def _finding(estimate: Estimate, fewest: int, least: float, ruled_out: float) -> Finding:
    if estimate.n < fewest or math.isnan(estimate.sem):
        return "unknown"
    from scipy.special import stdtrit  # slow to import

    size, margin = abs(estimate.value), estimate.sem * stdtrit(estimate.n - 1, (1 + CONFIDENCE) / 2)
    if size > margin and size >= least:
        return "present"
    return "absent" if size + margin < ruled_out else "unknown"


def _steering_finding(curves: Curves, fewest: int) -> Finding:
    if math.isnan(curves.steering.value):
        return "unknown"
    falling, rising = curves.turning_bias[:2]
    lopsided = abs(falling - rising) / (falling + rising) if falling + rising > 0 else 0
    sizes = ((size + FALSE_STEERING * lopsided) / curves.sideways for size in STEERING_SIZES)
    return _finding(curves.steering, fewest, *sizes)


def _bias_finding(bias: Bias, fewest: int) -> Finding:
    if bias.events < FEWEST_EVENTS:
        return "unknown"
    least, ruled_out = (share * (bias.falling + bias.rising) / 2 for share in BIAS_SIZES)
    return _finding(bias.difference, fewest, least, ruled_out)


def _contrast(bias: Bias) -> str:
    more, less = sorted((bias.falling, bias.rising), reverse=True)
    way = "falls" if bias.falling > bias.rising else "rises"
    return f"more often when salt {way} ({more:.2g} against {less:.2g} a second)"


def _lacking(finding: Finding, what: str) -> str:
    if finding == "absent":
        return f"there is no sign of {what}"
    return f"there is too little data to confirm or rule out {what}"

"""Named experiments. Links name these, so a preset's name and meaning never change."""

from typing import NamedTuple

from wormdash.experiments.compare import Comparison
from wormdash.experiments.description import Description
from wormdash.experiments.step import Step
from wormdash.experiments.stimulus import pulses, sine
from wormdash.experiments.sweep import Sweep


class Preset(NamedTuple):
    title: str
    notice: str
    experiment: Description


_TESTED = ("nacl-lf", "dag-gf", "pkc-1-lf")
_PREDICTED = ("dag-lf", "pkg-lf", "pkg-gf", "inh-lf", "exc-lf")

PRESETS: dict[str, Preset] = {
    "paper": Preset(
        "The paper's mutant figure",
        "Wild type returns to the salt it knew; each mutant breaks that in its own way.",
        Comparison(strain=("wt", *_TESTED, *_PREDICTED)),
    ),
    "validated": Preset(
        "Mutants with a known phenotype",
        "One ignores salt, one always climbs and one always descends, like the real mutants.",
        Comparison(strain=("wt", *_TESTED)),
    ),
    "predictions": Preset(
        "Predicted mutants",
        "Losing PKG and gaining it look the same: the worms turn on the spot and never leave.",
        Comparison(strain=("wt", *_PREDICTED)),
    ),
    "dag-pathway": Preset(
        "The DAG pathway",
        "More DAG sends worms to high salt; less DAG, or no PKC-1, sends them to low salt.",
        Comparison(strain=("wt", "dag-gf", "dag-lf", "pkc-1-lf")),
    ),
    "receptors": Preset(
        "AIB's two receptors",
        "Each receptor serves one direction: inhibitory for low salt, excitatory for high salt.",
        Comparison(strain=("wt", "inh-lf", "exc-lf")),
    ),
    "rounding": Preset(
        "Rounded parameters",
        "Rounding four values to three decimals stops worms raised at 100 mM from moving off.",
        Comparison(strain=("wt", "rounded")),
    ),
    "bench": Preset(
        "At the bench: the paper's worm and a lifelike one",
        "In 45 minutes the paper's worm scores a perfect −1, 0 and +1. wormdash's lifelike worm "
        "turns less often and steers. Neither has been compared with measured indices.",
        Comparison(method="bench", strain=("wt", "lifelike")),
    ),
    "bench-mutants": Preset(
        "At the bench: the known mutants in both worms",
        "Each mutation in the paper's worm, and in wormdash's lifelike one.",
        Comparison(
            method="bench", strain=("wt", *_TESTED, "lifelike", *(f"lifelike+{m}" for m in _TESTED))
        ),
    ),
    "calcium-down": Preset(
        "Calcium, salt down",
        "When salt falls, cGMP outruns PKG, and calcium pulses for about ten seconds.",
        Step(salt=(50, 25), duration=60),
    ),
    "calcium-up": Preset(
        "Calcium, salt up",
        "When salt rises, calcium dips by as much as it rose for the opposite step.",
        Step(salt=(25, 50), duration=60),
    ),
    "dag-down": Preset(
        "DAG, salt down",
        "DAG adds up the calcium pulse and holds it for over ten minutes: the memory.",
        Step(salt=(50, 25), duration=3000),
    ),
    "dag-up": Preset(
        "DAG, salt up",
        "DAG falls under its threshold, and basal glutamate switches low.",
        Step(salt=(25, 50), duration=3000),
    ),
    "aib-inhibited": Preset(
        "AIB, glutamate held low",
        "With low basal glutamate, as after low-salt cultivation, the pulse silences AIB.",
        Step(salt=(1, 0), duration=60, basal="low"),
    ),
    "aib-excited": Preset(
        "AIB, glutamate held high",
        "With high basal glutamate, as after high-salt cultivation, the same pulse excites AIB.",
        Step(salt=(1, 0), duration=60, basal="high"),
    ),
    "ramp-down": Preset(
        "Ramp, salt down",
        "Calcium stays up for as long as salt keeps falling, and fades once it stops.",
        Step(stimulus="0:50,10:50,70:25", duration=120),
    ),
    "ramp-up": Preset(
        "Ramp, salt up",
        "Calcium stays down for as long as salt keeps rising, and DAG falls under its threshold.",
        Step(stimulus="0:25,10:25,70:50", duration=120),
    ),
    "pulse": Preset(
        "One pulse of low salt",
        "Calcium rises during five seconds of low salt, and dips under its rest afterwards.",
        Step(stimulus=pulses(50, 25, range(10, 11), 5), duration=60),
    ),
    "pulses": Preset(
        "A train of pulses",
        "PKG builds up from pulse to pulse, so the later calcium peaks are lower than the first.",
        Step(stimulus=pulses(50, 45, range(10, 70, 10), 5), duration=100),
    ),
    "sine-slow": Preset(
        "Sine, period 120 s",
        "In a slow wave, calcium follows how fast salt falls more than how low it is.",
        Step(stimulus=sine(50, 5, 120, 3)),
    ),
    "sine-fast": Preset(
        "Sine, period 10 s",
        "In a fast wave PKG cannot keep up, and calcium is a late mirror image of the salt.",
        Step(stimulus=sine(50, 5, 10, 6)),
    ),
    "preference": Preset(
        "Preference against cultivation",
        "Preference changes sides around the plate's own 50 mM, and is nil from 45 to 60 mM.",
        Sweep(vary=("cultivation=0:150:31",)),
    ),
    "window": Preset(
        "The narrow window",
        "Strong attraction to high salt is a thin ridge, where AIB rests just under its "
        "threshold. On one side it halves; on the other, worms turn on the spot.",
        Sweep(vary=("theta_exc=1.47:1.5:31", "v_low=-51.5:-48.5:31"), plates=1),
    ),
}

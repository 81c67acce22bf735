"""Measures of tracks, simulated or real.

`measure` turns `Trajectories` into `Sums`, which add across batches; `curves_of` reads them; and
`strategy_of` says what the curves show.
"""

from wormdash.behaviour.arena import Arena
from wormdash.behaviour.curves import Bias, Curve, Curves, Estimate, curves_of
from wormdash.behaviour.density import cell_centres, density_map
from wormdash.behaviour.detector import Detection, detect
from wormdash.behaviour.strategy import Strategy, strategy_of
from wormdash.behaviour.sums import MEASURES_VERSION, Sums, measure
from wormdash.behaviour.trajectories import Trajectories

__all__ = [
    "MEASURES_VERSION",
    "Arena",
    "Bias",
    "Curve",
    "Curves",
    "Detection",
    "Estimate",
    "Strategy",
    "Sums",
    "Trajectories",
    "cell_centres",
    "curves_of",
    "density_map",
    "detect",
    "measure",
    "strategy_of",
]

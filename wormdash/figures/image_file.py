"""Figures as files, for the command line. Kaleido renders them in an installed Chrome."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from wormdash.errors import InputError
from wormdash.experiments.assay import Assay
from wormdash.experiments.compare import by_condition
from wormdash.experiments.sensitivity import Sensitivity
from wormdash.experiments.step import Step
from wormdash.experiments.sweep import Sweep
from wormdash.figures import bars, neuron, plate, sweep
from wormdash.figures.style import Figure, on_paper, titled


def image_saver(path: Path) -> Callable[[Any, Any], None]:
    """A function that saves the figure of an experiment and its result at `path`."""
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in ("svg", "png"):
        raise InputError("--figure needs a file name that ends in .svg or .png.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder {path.parent} is missing or read-only. Choose another.")
    try:
        import kaleido
        from kaleido.errors import ChromeNotFoundError
    except ImportError:
        raise InputError(
            '--figure needs Kaleido. In the wormdash folder, run: pip install ".[figures]"'
        ) from None

    def save(experiment: Any, result: Any) -> None:
        figure = on_paper(_figure(experiment, result))
        size = {name: figure["layout"][name] for name in ("width", "height")}
        options = {"format": suffix, "scale": 2 if suffix == "png" else 1, **size}
        # MathJax would be fetched from the internet, and no figure uses it.
        browser = {"mathjax": False, "path": shutil.which("chromium")}
        try:
            path.write_bytes(kaleido.calc_fig_sync(figure, opts=options, kopts=browser))
        except ChromeNotFoundError:
            raise InputError("--figure needs Chrome or Chromium. Install one.") from None

    return save


def _figure(experiment: Any, result: Any) -> Figure:
    if isinstance(experiment, Step):
        return neuron.responses(result)
    if isinstance(experiment, Sweep):
        return sweep.sweep_figure(experiment, result.results)
    if isinstance(experiment, Sensitivity):
        return sweep.tornado(experiment, result.rows())
    if not isinstance(experiment, Assay):
        done = by_condition(result.results)
        return bars.strain_bars(experiment.strain, experiment.cultivation, done)
    drawn = plate.with_tracks(plate.plate(experiment, result), result.tracks)
    return titled(drawn, plate.title(experiment))

"""Figures as files, for the command line. Kaleido renders them in an installed Chrome."""

import logging
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from wormdash.errors import InputError, quoted
from wormdash.figures.results import figure_of


def image_saver(path: Path) -> Callable[[Any], None]:
    """A function that saves the figure of a result at `path`."""
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in ("svg", "png"):
        raise InputError("--figure needs a file name that ends in .svg or .png.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder {path.parent} is missing or read-only. Choose another.")
    try:
        import kaleido
        from kaleido.errors import JavascriptError, KaleidoError
    except ImportError:
        raise InputError(
            '--figure needs Kaleido. In the wormdash folder, run: pip install ".[figures]"'
        ) from None
    browser = _browser()
    # Kaleido's driver logs the death of a browser, which the message below says better.
    logging.getLogger("choreographer").setLevel(logging.CRITICAL)

    def save(result: Any) -> None:
        figure = figure_of(result)
        size = {name: figure["layout"][name] for name in ("width", "height")}
        options = {"format": suffix, "scale": 2 if suffix == "png" else 1, **size}
        # MathJax would be fetched from the internet, and no figure uses it.
        launch = {"mathjax": False, "path": browser}
        try:
            image = kaleido.calc_fig_sync(figure, opts=options, kopts=launch)
        except (JavascriptError, KaleidoError):  # the figure's fault, and so ours
            raise
        except Exception as error:  # a browser that dies or hangs raises many kinds
            raise InputError(
                f"The browser {browser} could not draw the figure ({type(error).__name__}). "
                "Set BROWSER_PATH to a Chrome or Chromium that starts."
            ) from None
        try:
            path.write_bytes(image)
        except OSError as error:
            raise InputError(f"{path} cannot be saved: {error.strerror}. Choose another.") from None

    return save


def _browser() -> str:
    """The one that BROWSER_PATH names, which is Kaleido's own setting, or else any it can find."""
    from choreographer.browsers.chromium import Chromium

    if chosen := os.environ.get("BROWSER_PATH"):
        if found := shutil.which(chosen):
            return found
        raise InputError(
            f"BROWSER_PATH is {quoted(chosen, 120)}, which is not a program. "
            "Set it to Chrome or Chromium, or unset it."
        )
    if found := shutil.which("chromium") or Chromium.find_browser(skip_local=False):
        return str(found)
    raise InputError("--figure needs Chrome or Chromium. Install one, or set BROWSER_PATH to it.")

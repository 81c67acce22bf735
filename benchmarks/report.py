"""One line a figure, with its target. A benchmark exits 1 if it missed any."""

import math
import sys

import psutil

missed: list[str] = []
_AT_START = psutil.cpu_times()


def report(
    what: str, value: float, unit: str, least: float = -math.inf, most: float = math.inf
) -> None:
    target = (
        f"at least {least:g}"
        if least > -math.inf
        else f"at most {most:g}"
        if most < math.inf
        else ""
    )
    verdict = "" if least <= value <= most else "  MISSED"
    if verdict:
        missed.append(what)
    print(f"{what:<58}{value:>9.3g} {unit:<8}{target}{verdict}", flush=True)


def finish() -> None:
    """On a virtual machine, say how much the host withheld: it lengthens every time above."""
    spent = {k: v - getattr(_AT_START, k) for k, v in psutil.cpu_times()._asdict().items()}
    if stolen := spent.get("steal", 0):
        wanted = stolen + spent["user"] + spent["nice"] + spent["system"]
        report("Processor time that the host withheld", 100 * stolen / wanted, "%")
    sys.exit(bool(missed))

"""Labs simulated with the naive twin, for testing what wormdash infers from their plates.

Each lab has its own wild type, off the grid that wormdash fits, and every second one steers, which
the fit knows nothing of. The twin is slow, so where its worms ended is kept in twin_labs.csv, and
plates are drawn from that. To make the table again (half an hour): python -m tests.support.labs
"""

import csv
import sys
from collections import defaultdict
from functools import cache

import numpy as np

from tests import naive
from tests.support.paths import REFERENCE

LABS, WORMS, CULTIVATIONS = 28, 200, (25.0, 50.0, 100.0)
AREAS = ("high", "low", "start", "elsewhere")
PLATE_SPREAD, DAY_SPREAD = 0.1, 0.07  # in index, beyond counting; together about 0.12


def strains_of(lab):
    """The edits of a lab's wild type, under "none", and of one mutant of each class."""
    rng = np.random.default_rng([2026, lab])

    def between(low, high):
        return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.3g}")

    def or_null(value):
        return value if rng.random() < 0.5 else 0

    wild = {"omega_high": between(0.05, 0.13), "theta": round(rng.uniform(-2.2, 1.1), 2)}
    if lab % 2:
        wild["omega_high"] = between(0.04, 0.08)
        wild |= {"steer_high": between(2, 8), "steer_low": -between(2, 13)}
    less_dag = {"alpha_dag": -between(0.002, 0.02)}
    lesions = {
        "none": {},
        "sensing": {"alpha": between(0.05, 10)},
        "dag-up": {"alpha_dag": between(0.002, 0.02)},
        "dag-down": less_dag if rng.random() < 2 / 3 else {"alpha_glu": 0},
        "memory": {"delta_dag": between(0.002, 0.1)},
        "inhibitory": {"w_inh": or_null(between(4.5, 6.5))},
        "excitatory": {"w_exc": or_null(between(4, 15))},
        "movement": {"speed": between(0.001, 0.008)},
    }
    return {lesion: wild | edits for lesion, edits in lesions.items()}


def twin_counts(edits, cultivation, grid, rng):
    """At the bench: 45 minutes, azide, end areas of 2 cm and a start of 1 by 2 cm."""
    p = naive.parameters(**edits)
    x, y, _ = naive.crawl(p, cultivation, naive.GRID, WORMS, 2700, 0.5, rng, grid).T
    inside = [np.hypot(x - 3, y) <= 2, np.hypot(x + 3, y) <= 2, np.hypot(x, y / 2) <= 1]
    counts = [int(area.sum()) for area in inside]
    return [*counts, WORMS - sum(counts)]


@cache
def shares():
    """By lab and lesion: the share of worms in each of AREAS, at each cultivation."""
    found = defaultdict(lambda: defaultdict(list))
    with (REFERENCE / "twin_labs.csv").open() as file:
        for row in csv.DictReader(file):
            found[int(row["lab"])][row["lesion"]].append([int(row[a]) / WORMS for a in AREAS])
    return {lab: {k: np.array(v) for k, v in own.items()} for lab, own in found.items()}


def is_clear(mutant, wild):
    """0.25 from the control: in root mean square index, or in the share at the start."""
    index = [(s[:, 0] - s[:, 1]) / np.maximum(1 - s[:, 2], 1e-9) for s in (mutant, wild)]
    at_start = (mutant[:, 2] - wild[:, 2]).mean()
    return bool(np.sqrt(np.mean((index[0] - index[1]) ** 2)) >= 0.25 or at_start >= 0.25)


def lab_file(strains, rng, plates=8):
    """CSV text, from the shares of each strain. Two plates are run a day, each of 60 to 140 worms.
    A day shifts all its plates of one cultivation, and each plate strays further, with long tails.
    """
    days = rng.normal(0, DAY_SPREAD, (plates, len(CULTIVATIONS)))
    lines = ["Date,Strain,Cultivation,High,Low,Start,Total"]
    for name, own in strains.items():
        for level, salt in enumerate(CULTIVATIONS):
            for plate in range(plates):
                high, low, start, _ = own[level]
                shift = days[plate // 2, level] + PLATE_SPREAD * rng.standard_t(5) * 0.6**0.5
                # Worms change sides, or come from the middle where the other side has too few.
                moved = 1 - start
                lead = np.clip(high - low + shift * moved, -moved, moved)
                ends = max(high + low, abs(lead))
                chances = np.clip([(ends + lead) / 2, (ends - lead) / 2, start, moved - ends], 0, 1)
                total = int(rng.integers(60, 141))
                high, low, start, _ = rng.multinomial(total, chances / chances.sum())
                day = f"2026-03-{plate // 2 + 1:02}"
                lines.append(f"{day},{name},{salt:g},{high},{low},{start},{total}")
    return "\n".join(lines).encode()


if __name__ == "__main__":
    from tests.support.agreement import as_grid

    field = as_grid("plugs")
    with (REFERENCE / "twin_labs.csv").open("w", newline="", buffering=1) as table:
        writer = csv.writer(table, lineterminator="\n")
        writer.writerow(["lab", "lesion", "edits", "cultivation_mM", *AREAS])
        for lab in range(LABS):
            chance = np.random.default_rng([7, lab])
            for lesion, edits in strains_of(lab).items():
                text = "+".join(f"{name}={value}" for name, value in edits.items())
                for salt in CULTIVATIONS:
                    counts = twin_counts(edits, salt, field, chance)
                    writer.writerow([lab, lesion, text, f"{salt:g}", *counts])
            print(f"{lab + 1} of {LABS} labs", file=sys.stderr)

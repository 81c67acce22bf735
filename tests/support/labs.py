"""Labs simulated with the naive twin, for testing what wormdash infers from their plates.

Each lab has its own wild type, off the grid that wormdash fits, and every second one steers, which
the fit knows nothing of. The twin is slow, so where its worms ended is kept in twin_labs.csv, and
plates are drawn from that. To make the table again (45 minutes): python -m tests.support.labs
"""

import csv
import sys
from collections import defaultdict
from functools import cache, partial

import numpy as np

from tests import naive
from tests.support.paths import REFERENCE

LABS, WORMS, CULTIVATIONS = 28, 200, (25.0, 50.0, 100.0)
# Priors and allowances are settled on the first half alone, and figures are given for the second.
SETTLING, REPORTING = range(LABS // 2), range(LABS // 2, LABS)
AREAS = ("high", "low", "start", "elsewhere")
PLATE_SPREAD, DAY_SPREAD = 0.1, 0.07  # in index, beyond counting; together about 0.12
UNNAMED = ("other parameter", "two changes", "turning", "unresponsive")  # of no named step
NO_RESPONSE = {"omega_high": naive.VALUES["omega_low"]}
OTHER_PARAMETERS = {
    "beta": (0.05, 0.4),
    "delta_ca": (3, 20),
    "alpha_delta": (0.02, 0.3),
    "beta_dag": (0.05, 0.3),
    "tau": (3, 30),
    "gamma": (0.06, 0.24),
    "beta_glu": (0.03, 0.1),
}
PARTIAL_LESIONS = (
    ("alpha", 2, 20),
    ("alpha_dag", 0.001, 0.005),
    ("delta_dag", 0.002, 0.01),
    ("w_inh", 5, 6.5),
    ("w_exc", 6, 15),
    ("omega_low", 0.033, 0.04),
)


def drawn(rng, low, high):
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.3g}")


def strains_of(lab):
    """The edits of a lab's wild type, under "none", and of one mutant of each class."""
    rng = np.random.default_rng([2026, lab])
    between = partial(drawn, rng)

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


def unnamed_of(lab):
    """The edits of a lab's mutants that belong to no named step. Each half of the labs has each of
    OTHER_PARAMETERS once with steering and once without."""
    rng, wild = np.random.default_rng([2027, lab]), strains_of(lab)["none"]
    name, limits = list(OTHER_PARAMETERS.items())[lab // 2 % len(OTHER_PARAMETERS)]
    two = {
        PARTIAL_LESIONS[n][0]: drawn(rng, *PARTIAL_LESIONS[n][1:]) for n in rng.permutation(6)[:2]
    }
    if "alpha_dag" in two and rng.random() < 0.5:
        two["alpha_dag"] *= -1
    # The two turning rates draw together, from either side, and steering weakens as much.
    left, low, high = drawn(rng, 0.25, 0.65), naive.VALUES["omega_low"], wild["omega_high"]
    turning = {k: round(left * v, 2) for k, v in wild.items() if k.startswith("steer")}
    if rng.random() < 0.5:
        turning["omega_high"] = round(low * (high / low) ** left, 4)
    else:
        turning["omega_low"] = round(high * (low / high) ** left, 4)
    changes = {
        "other parameter": {name: drawn(rng, *limits)},
        "two changes": two,
        "turning": turning,
    }
    return {kind: wild | edits for kind, edits in changes.items()}


def two_steps(lab):
    """The steps of the lab's mutant with two changes."""
    edits = unnamed_of(lab)["two changes"]
    dag = "dag-up" if edits.get("alpha_dag", 0) > 0 else "dag-down"
    steps = {
        "alpha": "sensing",
        "delta_dag": "memory",
        "w_inh": "inhibitory",
        "w_exc": "excitatory",
    }
    return {step for name, step in (steps | {"alpha_dag": dag}).items() if name in edits}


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


def rows_of(lab, strains, grid, rng):
    for kind, edits in strains.items():
        text = "+".join(f"{name}={value}" for name, value in edits.items())
        for salt in CULTIVATIONS:
            yield [lab, kind, text, f"{salt:g}", *twin_counts(edits, salt, grid, rng)]


def unnamed_rows(lab, wild_counts, grid):
    """In the last strain, some of the wild type's worms give way to worms that ignore salt."""
    rng = np.random.default_rng([8, lab])
    yield from rows_of(lab, unnamed_of(lab), grid, rng)
    ignoring, number = twin_counts(NO_RESPONSE, 50.0, grid, rng), int(WORMS * rng.uniform(0.3, 0.8))
    for salt, wild in zip(CULTIVATIONS, wild_counts, strict=True):
        counts = rng.multivariate_hypergeometric(ignoring, number)
        counts += rng.multivariate_hypergeometric(wild, WORMS - number)
        yield [lab, "unresponsive", f"{number} of {WORMS} worms", f"{salt:g}", *counts]


if __name__ == "__main__":
    from tests.support.agreement import as_grid

    field = as_grid("plugs")
    with (REFERENCE / "twin_labs.csv").open("w", newline="", buffering=1) as table:
        writer = csv.writer(table, lineterminator="\n")
        writer.writerow(["lab", "lesion", "edits", "cultivation_mM", *AREAS])
        for lab in range(LABS):
            named = list(rows_of(lab, strains_of(lab), field, np.random.default_rng([7, lab])))
            writer.writerows(named)
            writer.writerows(unnamed_rows(lab, [row[4:] for row in named[:3]], field))
            print(f"{lab + 1} of {LABS} labs", file=sys.stderr)

"""How often simulated counts are traced back to what made them. It takes a few minutes.

Run: python benchmarks/recover_strains.py
"""

import dataclasses
import random

from wormdash.experiments.protocol import Protocol
from wormdash.experiments.running.stages import carry_out
from wormdash.inference.example_plates import simulated_plates
from wormdash.inference.explanation import explain
from wormdash.inference.measured import MeasuredPlate
from wormdash.inference.preferences import measure
from wormdash.inference.ranking import CANDIDATES, rank

SEEDS = range(70_000, 72_000, 100)
SPREAD = 0.15  # added to each plate's index, since real plates differ by more than counting
PLANTED = {
    "alpha_dag": 0.005,
    "theta": -3,
    "delta_dag": 0.005,
    "alpha": 60,
    "b": 0.3,
    "alpha_glu": 1.2,
    "w_inh": 8,
    "theta_exc": 1.6,
    "omega_low": 0.1,
    "omega_high": 0.2,
    "speed": 0.012,
    "v_low": -50.02,
}


def roughened(plates: list[MeasuredPlate], seed: int) -> list[MeasuredPlate]:
    draw = random.Random(seed)
    return [dataclasses.replace(p, ci=p.ci + draw.gauss(0, SPREAD)) for p in plates]


def named_strains() -> None:
    clean, rough = [], []
    for seed in SEEDS:
        plates = carry_out(simulated_plates({name: name for name in CANDIDATES}, seed))
        clean += measure(plates)
        rough += measure(roughened(plates, seed))
    for label, preferences in (("counting noise", clean), (f"plus a spread of {SPREAD}", rough)):
        rankings = [carry_out(rank(each, Protocol(), "moved")) for each in preferences]
        led = sum(r.fit(r.measured.strain) in r.leaders and r.best.fits for r in rankings)
        alone = sum([f.strain for f in r.leaders] == [r.measured.strain] for r in rankings)
        print(f"{label}: true strain fits and leads {led}/{len(rankings)}, alone {alone}")


def planted_edits() -> None:
    for n, (name, value) in enumerate(PLANTED.items()):
        (measured,) = measure(carry_out(simulated_plates({name: f"{name}={value}"}, SEEDS[n])))
        edits = carry_out(explain(measured, Protocol(), "moved", search=True)).edits
        if edits is None:
            print(f"{name}={value}: not told from wild type")
            continue
        tied = [edit for edit in edits if edit.tied and edit.fit.fits]
        ranges = [r for edit in tied if edit.parameter == name for r in edit.ranges]
        covered = any(low <= value <= high for low, high in ranges)
        print(f"{name}={value}: {len(tied)} tied, {'recovered' if covered else 'MISSED'} {ranges}")


if __name__ == "__main__":
    named_strains()
    planted_edits()

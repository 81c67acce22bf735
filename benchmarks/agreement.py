"""The kernel against the reference tables and the naive twin, with more worms than the tests have.

Takes about eight minutes on two cores:
python -m benchmarks.agreement [tables] [twin] [bench] [no_signal]
"""

import csv
import itertools
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import numpy as np

import wormdash as wd
from benchmarks.report import finish, report
from tests.support.agreement import EDITS, LIFELIKE, NO_SIGNAL, z_scores
from tests.support.paths import REFERENCE
from wormdash.engine import worms
from wormdash.engine.threads import usable_cores
from wormdash.experiments.published import published
from wormdash.model.strains import parse_strain


def tables() -> None:
    gaps = [
        wd.run(wd.Assay(strain=strain, cultivation=salt, plates=30)).ci.mean() - value.mean
        for (strain, salt), value in published().items()
    ]
    report("Published bars, 3,000 worms: largest gap in index", max(map(abs, gaps)), "", most=0.07)
    with (REFERENCE / "scalar_euler.csv").open() as file:
        rows = list(csv.DictReader(file))
    index, salt, strength = [], [], []
    for row in rows:
        assay = wd.Assay(strain=row["strain"], cultivation=row["cultivation_mM"], plates=200)
        result = wd.run(assay.replace(gradient=row["gradient"]))
        index.append(result.ci.mean() - float(row["ci"]))
        salt.append(result.final_salt.mean() - float(row["final_salt_mM"]))
        if abs(float(row["ci"])) > 0.5:
            strength.append(index[-1] * np.sign(float(row["ci"])))
    report("Euler table, 20,000 worms: largest gap in index", max(map(abs, index)), "")
    report("  largest gap in final salt", max(map(abs, salt)), "mM")
    report("  mean excess of the indices beyond ±0.5", float(np.mean(strength)), "")


def twin() -> None:
    cases = [({name: value}, salt) for name, value in EDITS for salt in (25, 100)]
    with ThreadPoolExecutor(usable_cores()) as pool:
        z = np.array(list(pool.map(lambda case: z_scores(*case, worms=1000), cases)))
    report(
        f"Twin, {len(cases)} cases of 1,000 worms: largest gap", np.abs(z).max(), "s.e.", most=4.5
    )
    report("  root mean square gap in final salt", float(np.sqrt(np.mean(z[:, 2] ** 2))), "s.e.")


def no_signal() -> None:
    for strain in NO_SIGNAL:
        results = wd.run(wd.Comparison(method="bench", strain=strain, plates=60)).results
        report(f"{strain}: largest index", max(abs(r.ci.mean()) for r in results), "", most=0.2)
        z = z_scores(parse_strain(strain).changes, 100, "plugs", 300, 2700, 0.5)
        report("  largest gap from the twin, 300 worms", np.abs(z).max(), "s.e.", most=4.5)


def bench() -> None:
    with (REFERENCE / "bench.csv").open() as file:
        rows = list(csv.DictReader(file))
    assays = [
        wd.Assay(
            method="bench", strain=row["strain"], cultivation=row["cultivation_mM"], plates=200
        )
        for row in rows
    ]
    long = np.array([wd.run(assay).ci.mean() for assay in assays])
    gaps = long - [float(row["ci"]) for row in rows]
    report("Bench table, 20,000 worms: largest gap in index", np.abs(gaps).max(), "", most=0.06)
    x, y, salt = np.loadtxt(REFERENCE / "plug_plate.csv", delimiter=",", skiprows=1).T
    report(
        "Plug plate: largest gap", np.abs(assays[0].field.salt(x, y) - salt).max(), "mM", most=1.5
    )

    with mock.patch.object(worms, "LONG_STEP", worms.SHORT_STEP):
        short = np.array([wd.run(assay).ci.mean() for assay in assays[4:]])
    report(
        "The long step against the short: largest gap in index", np.abs(long[4:] - short).max(), ""
    )
    cases = itertools.product([LIFELIKE, {"omega_high": 0.15}], (25, 50, 100))
    with ThreadPoolExecutor(usable_cores()) as pool:
        z = np.array(list(pool.map(lambda case: z_scores(*case, "plugs", 1000, 2700, 0.5), cases)))
    report(
        "Twin at the bench, 6 cases of 1,000 worms: largest gap", np.abs(z).max(), "s.e.", most=4.5
    )
    report("  root mean square gap", float(np.sqrt(np.mean(z**2))), "s.e.")


if __name__ == "__main__":
    for part in (tables, twin, bench, no_signal):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
    finish()

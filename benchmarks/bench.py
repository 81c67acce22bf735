"""The bench method's speed, and the paper's against the release.

Run alone: python -m benchmarks.bench
"""

import itertools

import numpy as np

import wormdash as wd
from benchmarks.release import released, timer
from benchmarks.report import finish, report
from benchmarks.speed import seconds
from tests import naive
from tests.support.agreement import LIFELIKE, as_grid
from tests.support.paths import ROOT
from wormdash.plates.diffusion import solve


def against_the_release() -> None:
    line = "wd.run(wd.Assay(plates=24), threads=1)"
    with released() as folder, timer(folder) as then, timer(ROOT) as now:
        old, new = np.min([(then(line), now(line)) for _ in range(40)], axis=0)
    report("The paper's assay, in times the release's time", new / old, "×", most=1.05)


def lifelike() -> None:
    """The scalar loop is the paper's worm on the paper's plate, as in benchmarks.speed. The twin
    is slower when it steers, and quicker where its own worms are trapped, so both are given."""
    rng, grid, p = np.random.default_rng(1), as_grid("plugs"), naive.parameters(**LIFELIKE)
    for salt in (25.0, 50.0, 100.0):
        assay = wd.Assay(method="bench", strain="lifelike", cultivation=salt)
        plain, alike, ours = seconds(
            lambda: naive.crawl(naive.parameters(), 100.0, 0, 30, 600, 0.0, rng),
            lambda salt=salt: naive.crawl(
                p, salt, naive.GRID, 24, 2700, 0.5, np.random.default_rng(1), grid
            ),
            lambda assay=assay: wd.run(assay, threads=1),
            rounds=7,
        )
        pace = 600 * 2700 / ours
        what = f"lifelike at the bench, raised at {salt:g} mM, over the scalar loop"
        report(what, pace / (30 * 600 / plain), "×", least=100)
        report("  over the twin on the same assay", pace / (24 * 2700 / alike), "×", least=100)


def recipes() -> None:
    fresh, bench = itertools.count(1), wd.Assay(method="bench")
    brief = bench.replace(worms=1, plates=1, duration=1)
    assay, recipe = seconds(
        lambda: wd.run(bench, threads=1),
        lambda: wd.run(brief.replace(gradient=f"plugs+hours={18 + next(fresh) / 1e3}")),
    )
    solved = len(solve.cache)
    (salt,) = seconds(lambda: wd.run(brief.replace(gradient=f"plugs+high={100 + next(fresh)}")))
    report("The default bench assay on one thread", assay * 1e3, "ms")
    report("A new recipe, in such assays", recipe / assay, "×", most=3)
    report("A new concentration, in such assays", salt / assay, "×")
    report("  solutions that it needed", len(solve.cache) - solved, "", most=0)


if __name__ == "__main__":
    against_the_release()
    lifelike()
    recipes()
    finish()

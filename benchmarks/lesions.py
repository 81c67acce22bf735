"""How often the twin's labs are traced to their lesions, and how long that takes.

Run alone; it takes about four minutes: python -m benchmarks.lesions [FIRST_SEED]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.release import released, timer
from benchmarks.report import finish, report
from tests.support import labs
from tests.support.lesion_trials import outcomes, rates
from tests.support.paths import ROOT
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.stages import carry_out
from wormdash.inference.atlas import draw_atlas

_FIRST_UNSEEN = 14


def recovery(first_seed: int) -> None:
    protocol = Protocol(method="bench", seed=first_seed)
    atlas = carry_out(draw_atlas(protocol, labs.CULTIVATIONS, "moved", 100))
    seeds = range(first_seed, first_seed + 10)
    eight, one = outcomes(atlas, seeds), outcomes(atlas, seeds, plates=1)
    clear = rates(eight["clear"])
    report(
        f"Clear lesions ({len(eight['clear'])} files): the true class is first",
        100 * clear.first,
        "%",
        least=75,
    )
    report("  it is in the 90% set", 100 * clear.in_set, "%", least=85)
    unseen = outcomes(atlas, seeds, first_lab=_FIRST_UNSEEN)["clear"]
    report(
        "  first, in the labs made after the method was settled",
        100 * rates(unseen).first,
        "%",
        least=75,
    )
    for name in sorted(eight.keys() - {"clear", "none", "unexplained"}):
        report(f"  {name} is first ({len(eight[name])})", 100 * rates(eight[name]).first, "%")
    report(
        "A second wild type is given a lesion above 0.9",
        100 * rates(eight["none"]).lesioned,
        "%",
        most=2,
    )
    report("  none is first", 100 * rates(eight["none"]).first, "%")
    report(
        "Reversed preference is unexplained", 100 * rates(eight["unexplained"]).first, "%", least=99
    )
    for name in ("clear", "none"):
        report(f"Mean top probability, {name}: 8 plates a level", rates(eight[name]).top, "")
        report("  1 plate a level", rates(one[name]).top, "")
    report("With 1 plate a level, the true class is first", 100 * rates(one["clear"]).first, "%")


def speed() -> None:
    own, other = labs.shares()[0], labs.shares()[2]
    mutants = [shares for lab in (own, other) for k, shares in lab.items() if k != "none"][:10]
    strains = {"N2": own["none"]} | {f"m{n}": shares for n, shares in enumerate(mutants)}
    with tempfile.TemporaryDirectory() as folder, released() as release:
        file = Path(folder, "plates.csv")
        file.write_bytes(labs.lab_file(strains, np.random.default_rng(1)))
        call = f"wd.explain_counts(wd.read_counts({str(file)!r}), threads=1, "
        with timer(release) as then, timer(ROOT) as now:
            for run in (then, now):
                run("wd.run(wd.Assay())")  # loads the kernel
            old = then(call + "strains='m1', duration=2700, spot_radius=2, trap_radius=0.5)")
            new = now(call + "method='bench')")
    report("The release's search for one strain, on one core", old, "s")
    report("A control and ten mutants at the bench, on one core", new, "s")
    report("  in times the release's", new / old, "×", most=1)


if __name__ == "__main__":
    recovery(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
    speed()
    finish()

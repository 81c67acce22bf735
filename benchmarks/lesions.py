"""How often a named step is the right one in the twin's labs, and how long the analysis takes.

Run alone; each part takes about two minutes: python -m benchmarks.lesions [naming|settling|speed]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.release import released, timer
from benchmarks.report import finish, report
from tests.support import labs
from tests.support.lesion_trials import KEY_STEPS, clear, naming, share_present, share_right, trials
from tests.support.paths import ROOT
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.runner import run_assays
from wormdash.experiments.stages import Driver
from wormdash.inference.lesions import STEPS


def accuracy(numbers: range) -> None:
    found = trials(Driver(run_assays), Protocol(method="bench"), numbers, range(1000, 1010))
    named = naming(found)
    report(f"A named step is right ({len(named)} named)", 100 * share_right(named), "%", least=85)
    report("  if either of two changes counts as right", 100 * share_present(named), "%")
    single = [trial for trial in named if trial.truth not in labs.UNNAMED]
    report("  without the unnamed changes", 100 * share_right(single), "%")
    key = clear(found, *KEY_STEPS)
    report(
        f"Clear DAG and AIB lesions are named ({len(key)})", 100 * share_right(key), "%", least=70
    )
    for step in STEPS:
        report(f"  {step} ({len(clear(found, step))})", 100 * share_right(clear(found, step)), "%")
    for truth in (*labs.UNNAMED, "none", "reversed"):
        steps = [bool(trial.diagnosis.step) for trial in found if trial.truth == truth]
        report(f"A step is named for: {truth} ({len(steps)})", 100 * np.mean(steps), "%")
    sound = [trial.differs for trial in found if trial.truth == "none"]
    report("A second wild type is said to differ", 100 * np.mean(sound), "%", most=5)


def speed() -> None:
    own, other = labs.shares()[0], labs.shares()[2]
    mutants = [lab[step] for lab in (own, other) for step in STEPS][:10]
    strains = {"N2": own["none"]} | {f"m{n}": shares for n, shares in enumerate(mutants)}
    with tempfile.TemporaryDirectory() as folder, released("1dcdfa6") as release:
        file = Path(folder, "plates.csv")
        file.write_bytes(labs.lab_file(strains, np.random.default_rng(1)))
        words = ["counts", str(file), "--method", "bench", "--threads", "1"]
        call = f"from wormdash.cli import main; CliRunner().invoke(main, {words}).exit_code and 1/0"
        with timer(release) as then, timer(ROOT) as now:
            for run in (then, now):  # loads the kernel
                run("from click.testing import CliRunner; wd.run(wd.Assay(method='bench'))")
            old, new = np.sum([(then(call), now(call)) for _ in range(2)], axis=0) / 2
    report("A control and ten mutants at the bench, on one core", new, "s")
    report("  in times that of release 1.1.0", new / old, "×", most=0.5)


if __name__ == "__main__":
    parts = {
        "naming": lambda: accuracy(labs.REPORTING),
        "settling": lambda: accuracy(labs.SETTLING),
        "speed": speed,
    }
    for part in sys.argv[1:] or ["naming", "speed"]:
        parts[part]()
    finish()

"""How often a named step is the right one in the twin's labs, and how long the analysis takes.

Run alone; each part takes about two minutes: python -m benchmarks.lesions [PART...]
The parts are naming, speed and upload; settling is naming on the other half of the labs.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.release import released, timer
from benchmarks.report import finish, report
from tests.support import labs
from tests.support.dashboard import Dashboard, launch, serving
from tests.support.lesion_trials import KEY_STEPS, clear, naming, share_present, share_right, trials
from tests.support.paths import ROOT
from wormdash.experiments.protocol import Protocol
from wormdash.experiments.runner import run_assays
from wormdash.experiments.stages import Driver
from wormdash.inference.lesions import STEPS

# From the choice of a file until the frame after its table and bars are drawn, in ms.
_WATCH = """name => {
    let start;
    const input = document.querySelector("input[type=file]");
    input.addEventListener("input", () => start = performance.now());
    const has = part => document.querySelector(part)?.textContent.includes(name);
    window.waited = new Promise(done => {
        const look = () => has(".statistics") && has('[data-figure="bars"]')
            ? requestAnimationFrame(() => done(performance.now() - start))
            : requestAnimationFrame(look);
        look();
    });
}"""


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
    first = [trial.diagnosis.causes[0].lesion == trial.truth for trial in key]
    report("  named or not, the true class comes first", 100 * np.mean(first), "%")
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


def upload() -> None:
    """Five strains get their p from SciPy's routine, and eleven by integration."""
    own = list(labs.shares()[0].values())
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as address,
        sync_playwright() as playwright,
    ):
        dashboard = Dashboard(launch(playwright).new_page(), address).open("data?method=bench")
        for count, plates in ((5, 14), (11, 7)):
            waits = []
            for seed in range(6):
                names = ["N2", *(f"abc-{count}{seed}x{n}" for n in range(1, count))]
                text = labs.lab_file(
                    dict(zip(names, own, strict=False)), np.random.default_rng(seed), plates
                )
                dashboard.page.evaluate(_WATCH, names[1])
                file = {"name": "plates.csv", "mimeType": "text/csv", "buffer": text}
                dashboard.page.locator("input[type=file]").set_input_files(file)
                waits.append(dashboard.page.evaluate("window.waited") / 1000)
                dashboard.settle()
            what = f"Statistics on screen: {count} strains, {3 * count * plates} plates"
            report(what, np.median(waits[1:]), "s", most=1)


if __name__ == "__main__":
    parts = {
        "naming": lambda: accuracy(labs.REPORTING),
        "settling": lambda: accuracy(labs.SETTLING),
        "speed": speed,
        "upload": upload,
    }
    for part in sys.argv[1:] or ["naming", "speed", "upload"]:
        parts[part]()
    finish()

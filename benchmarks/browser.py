"""The dashboard in Chromium, on loopback with a warm server.

Run alone: python -m benchmarks.browser [redraw]
"""

import itertools
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.release import released
from benchmarks.report import finish, report
from tests.support.dashboard import Dashboard, launch, serving

# Notes, on the page's own clock, the frame after each of these first holds.
WATCH = """
window.marks = {};
window.watch = (name, holds) => {
    delete marks[name];
    const look = () => requestAnimationFrame(
        holds() ? () => (marks[name] = performance.now()) : look);
    look();
};
window.bars = () => document.querySelectorAll('[data-figure="bars"] .errorbar').length;
window.drawn = (text) => {
    const {state, link} = document.getElementById("main")?.dataset ?? {};
    return state === "done" && link.includes(text) && bars()
        && (link.includes("compare") || document.querySelectorAll("canvas").length >= 4);
};
watch("first bars", bars);
watch("visit", () => drawn(""));
for (const type of ["keydown", "click"])
    addEventListener(type, event => marks.input = event.timeStamp, true);
"""
PLAY = """async () => {
    const button = document.querySelector('[data-action="play"]'), frames = [];
    button.click();
    do frames.push(await new Promise(requestAnimationFrame));
    while (frames.length < 3 || button.textContent === "Pause");
    return frames;
}"""


def newcomer(browser: Browser, address: str) -> Dashboard:
    """A visitor with nothing in the browser's cache."""
    page = browser.new_context(viewport={"width": 1440, "height": 900}).new_page()
    page.add_init_script(WATCH)
    page.wait_for_timeout(1000)  # for the last visitor's process to end, and this one's to start
    return Dashboard(page, address)


def mark(dashboard: Dashboard, name: str, since_input: bool = False) -> float:
    """Seconds from the start of the visit, or from the last key or click."""
    dashboard.page.wait_for_function("name => name in marks", arg=name, polling=250)
    marks = dashboard.page.evaluate("marks")
    return (marks[name] - (marks["input"] if since_input else 0)) / 1000


def visits(browser: Browser, addresses: list[str], link: str, *names: str) -> np.ndarray:
    """(servers, names): medians of seven visits, each with a seed that the result cache has not
    seen. The servers take turns, so that a slow spell hits all alike."""
    times = []
    for seed, address in itertools.product(range(101, 108), addresses):
        dashboard = newcomer(browser, address)
        dashboard.page.goto(f"{address}{link}seed={seed}", wait_until="commit")
        times.append([mark(dashboard, name) for name in names])
        dashboard.page.context.close()
    return np.median(np.reshape(times, (-1, len(addresses), len(names))), axis=0)


def against_the_release(browser: Browser, addresses: list[str]) -> None:
    (now,), (then,) = visits(browser, addresses, "?", "visit")
    report("First visit, to the finished example", now, "s", most=2)
    report("  in times the release's", now / then, "×", most=1.15)
    dashboards, times = [newcomer(browser, address).open() for address in addresses], []
    for n, strain in enumerate(["dag-gf", "inh-lf", "dag-lf", "exc-lf", "nacl-lf", "pkc-1-lf"]):
        for (how, label, value), dashboard in itertools.product(
            (
                (Dashboard.type, "Raised at (mM salt)", str(61 + n)),
                (Dashboard.choose, "Strain", strain),
                (Dashboard.choose, "Gradient", ["cone", "gaussian", "linear"][n % 3]),
            ),
            dashboards,
        ):
            dashboard.page.evaluate("text => watch('change', () => drawn('=' + text))", value)
            how(dashboard, label, value)
            times.append(mark(dashboard, "change", since_input=True))
    now, then = np.median(np.reshape(times, (-1, 2)), axis=0)
    report("Control change to redrawn, median of 18", now * 1e3, "ms", most=400)
    report("  the release's", then * 1e3, "ms")
    report("  in times the release's", now / then, "×", most=1.35)
    for dashboard in dashboards:
        dashboard.page.context.close()


def playback(browser: Browser, address: str) -> None:
    dashboard = newcomer(browser, address)
    bodies = []
    dashboard.page.on("response", lambda r: "/_dash-update-component" in r.url and bodies.append(r))
    dashboard.open("?tracks=100")
    report(
        "Data for a view of 100 tracks, uncompressed",
        sum(len(r.body()) for r in bodies if r.status == 200) / 1e6,
        "MB",
        most=1,
    )
    dashboard.page.get_by_label("Playback speed").select_option("60")
    frames = dashboard.page.evaluate(PLAY)
    slowest = min(
        sum(start <= t < start + 1000 for t in frames)
        for start in frames
        if start < frames[-1] - 1000
    )
    report("Playback of 100 tracks, slowest second", slowest, "frames", least=30)
    dashboard.page.context.close()


def compare_page(browser: Browser, address: str, log: Path) -> None:
    ((first, last),) = visits(browser, [address], "compare?preset=paper&", "first bars", "visit")
    report("Paper figure in a fresh browser: first bars", first, "s", most=1)
    report("  all 27 bars", last, "s", most=4)

    dashboard = newcomer(browser, address).open("compare?strain=rounded")
    dashboard.page.evaluate("watch('first', () => bars() > 3); watch('all', () => drawn('paper'))")
    dashboard.choose("Preset", "The paper's mutant figure")
    report(
        "Paper figure from the open page: first bars", mark(dashboard, "first", True), "s", most=1
    )
    report("  all 27 bars", mark(dashboard, "all", True), "s", most=4)

    answers = []
    dashboard.page.on(
        "requestfinished", lambda r: "/_dash-update-component" in r.url and answers.append(r)
    )
    dashboard.open("compare?preset=paper")
    assert re.search(r"cache=hit[^\n]*\n$", log.read_text())
    waited = sum(r.timing["responseStart"] - r.timing["requestStart"] for r in answers)
    report("  a repeat, in server time", waited / 1e3, "s", most=0.5)


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as name,
        released() as release,
        serving(Path(name)) as address,
        serving(release, checkout=release) as old_address,
        sync_playwright() as p,
    ):
        chromium, both = launch(p), [address, old_address]
        for each in both * 3:  # each worker compresses the scripts once
            newcomer(chromium, each).open("?seed=99").page.context.close()
        against_the_release(chromium, both)
        if "redraw" not in sys.argv:
            playback(chromium, address)
            compare_page(chromium, address, Path(name, "server.log"))
    finish()

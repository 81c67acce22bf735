"""Start a dashboard, and drive it in Chromium as a user would. Benchmarks use this too."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.paths import ROOT

SERVE = (sys.executable, "-m", "wormdash", "serve", "--port", "0")
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
PATIENCE = 120_000  # ms; an analysis on a busy machine is slow, and no test is about speed
expect.set_options(timeout=PATIENCE)
QUICK_DATA = "data?method=bench&plates=1"


def launch(playwright):
    """Chromium from the PATH, or else the one that Playwright installed."""
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=FLAGS)


@contextlib.contextmanager
def serving(folder: Path, command=SERVE, checkout=ROOT, **variables):
    """`wormdash serve` on a free port, with its cache and log in `folder`. Yields its address."""
    log = folder / "server.log"
    clean = {k: v for k, v in os.environ.items() if not k.startswith("WORMDASH_")}
    environment = clean | {"WORMDASH_CACHE_DIR": str(folder / "cache")} | variables
    with log.open("w") as file:
        process = subprocess.Popen(command, cwd=checkout, env=environment, stderr=file)
    try:
        for _ in range(1200):
            if found := re.search(r"Open (http\S+)", log.read_text()):
                break
            assert process.poll() is None, log.read_text()
            time.sleep(0.1)
        assert found, log.read_text()
        yield found[1]
    finally:
        process.terminate()
        process.wait(30)


class Dashboard:
    """A Playwright page that knows when the dashboard has settled, and notes what goes wrong."""

    def __init__(self, page, address):
        self.page, self.address = page, address
        self.faults, self.requests = [], []
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", lambda request: self.requests.append(request.url))

    @property
    def other_hosts(self):
        urls = [urlsplit(url) for url in self.requests if url.startswith(("http", "ws"))]
        return {url.netloc for url in urls} - {urlsplit(self.address).netloc}

    def open(self, link=""):
        self.page.goto(self.address + link)
        return self.settle()

    def settle(self, containing=""):
        """Wait until the view, whose link must contain that text, is computed and drawn."""
        self.page.wait_for_function(
            """text => {
                const {state, link} = document.getElementById("main").dataset;
                return state === "done" && link.includes(text)
                    && !document.querySelector("[data-dash-is-loading=true]")
                    && [...document.querySelectorAll(".figure")].every(
                        f => f.querySelector(".js-plotly-plot")?._fullData?.length);
            }""",
            arg=containing,
        )
        self.page.evaluate(
            "new Promise(r => requestAnimationFrame(() => requestAnimationFrame(r)))"
        )
        return self

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")

    def choose(self, label, option):
        self.page.get_by_role("textbox", name=label, exact=True).press("ArrowDown")
        self.page.get_by_role("option", name=re.compile("^" + re.escape(option))).first.click()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).click()

    def figure(self, name):
        return self.page.locator(f'[data-figure="{name}"] .js-plotly-plot')

    def traces(self, name):
        return self.figure(name).evaluate("plot => plot.data")

    def bars(self):
        """The height of each bar, by the link that a click on it opens."""
        named = [t for t in self.traces("bars") if t["type"] == "bar" and "name" in t]
        return {link: y for t in named for link, y in zip(t["customdata"], t["y"], strict=True)}

    @property
    def problem(self):
        return self.page.locator("#problem-box p")

    @property
    def headline(self):
        return self.page.locator(".headline")

    def download(self, item):
        self.unfold("Export")
        with self.page.expect_download() as download:
            self.click(item)
        return Path(download.value.path()).read_bytes()

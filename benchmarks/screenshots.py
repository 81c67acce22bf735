"""Remake the manual's pictures, by following its guides: python -m benchmarks.screenshots

It starts its own server, and writes to docs/images. All that it uploads is simulated, and named so.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, expect, sync_playwright

import wormdash as wd
from tests.support.dashboard import Dashboard, launch, serving
from tests.support.paths import ROOT

IMAGES = ROOT / "docs/images"
WIDTH, HEIGHT = 1280, 840
MARGIN = 6  # pixels around the parts that a picture shows


def card(dashboard: Dashboard, title: str) -> Locator:
    heading = dashboard.page.get_by_role("heading", name=title, exact=True)
    return dashboard.page.locator(".card", has=heading)


def save(dashboard: Dashboard, name: str, first: Locator, last: Locator) -> None:
    """Everything from the top left of one part of the page to the bottom right of another."""
    page = dashboard.settle().page
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    page.mouse.move(0, 0)
    start, end = first.bounding_box(), last.bounding_box()
    if start is None or end is None:
        sys.exit(f"A part of the picture '{name}' is not on the page.")
    x, y = max(start["x"] - MARGIN, 0), max(start["y"] - MARGIN, 0)
    width = end["x"] + end["width"] + MARGIN - x
    height = end["y"] + end["height"] + MARGIN - y
    path = IMAGES / f"{name}.png"
    page.screenshot(
        path=path, full_page=True, clip={"x": x, "y": y, "width": width, "height": height}
    )
    print(f"{path.relative_to(ROOT)}: {path.stat().st_size // 1000} kB")


def upload(dashboard: Dashboard, name: str, text: str) -> None:
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    dashboard.page.locator("input[type=file]").set_input_files(file)
    expect(dashboard.headline).to_contain_text(name)


def first_assay(dashboard: Dashboard) -> None:
    dashboard.open()
    save(dashboard, "assay", dashboard.page.locator("body"), card(dashboard, "Chemotaxis index"))
    dashboard.open("compare")
    save(dashboard, "compare", dashboard.headline, card(dashboard, "Strains by cultivation"))


def counted_plates(dashboard: Dashboard) -> None:
    command = [sys.executable, "-m", "wormdash", "counts", "--example", "--method", "bench"]
    plates = subprocess.check_output(command, encoding="utf-8")
    dashboard.open("data?method=bench")
    # A header without a unit makes the reader ask.
    upload(dashboard, "simulated plates.csv", plates.replace("Cultivation (mM)", "Conditioning"))
    verdicts = card(dashboard, "Strain by strain")
    expect(verdicts).to_contain_text("most likely")
    reading = card(dashboard, "Your table, as it was understood")
    save(dashboard, "reading", reading, reading)
    save(dashboard, "statistics", card(dashboard, "Statistics"), dashboard.figure("bars"))
    save(dashboard, "verdicts", verdicts, verdicts)


def filmed_worms() -> str:
    """At a frame a second and 200 pixels a cm, with the plate's centre at 1000,900."""
    assay = wd.Assay(method="tracking", strain="lifelike", cultivation=25, duration=600, seed=7)
    tracks = wd.run(assay.replace(plates=1), tracks=50).tracks
    rows = (
        f"{worm},{frame},{1000 + 200 * x:.1f},{900 + 200 * y:.1f}\n"
        for worm, path in enumerate(zip(tracks.x, tracks.y, strict=True), 1)
        for frame, (x, y) in enumerate(zip(*path, strict=True))
    )
    return "track,frame,x,y\n" + "".join(rows)


def tracked_worms(dashboard: Dashboard) -> None:
    dashboard.open("behaviour?method=tracking&strain=lifelike&cultivation=25&worms=50")
    upload(dashboard, "simulated tracks.csv", filmed_worms())
    dashboard.type("File's frames a second", "1")
    dashboard.type("Cultivation (mM)", "25")
    dashboard.type("High-salt spot (x, y)", "1600, 900")
    dashboard.type("Low-salt spot (x, y)", "400, 900")
    expect(dashboard.headline).to_contain_text("steer towards low salt")
    last = card(dashboard, "The DAG that the model would give them")
    save(dashboard, "tracks", dashboard.headline, last)
    # The legends call any upload "measured", so this picture needs a label of its own.
    steering = card(dashboard, "Steering")
    label = '<p id="label">In this example, “your tracks” are simulated.</p>'
    steering.evaluate(
        "(card, html) => card.parentNode.insertAdjacentHTML('beforebegin', html)", label
    )
    save(dashboard, "curves", dashboard.page.locator("#label"), card(dashboard, "Turning"))


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as address,
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        for guide in (first_assay, counted_plates, tracked_worms):
            # Reduced motion shows the finished tracks in place of playing them.
            page = browser.new_page(
                viewport={"width": WIDTH, "height": HEIGHT}, reduced_motion="reduce"
            )
            dashboard = Dashboard(page, address)
            guide(dashboard)
            assert not dashboard.faults, dashboard.faults
            page.close()


if __name__ == "__main__":
    main()

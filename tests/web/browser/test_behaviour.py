"""The Behaviour page, from a tracker's file to its curves."""

import csv
import io
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.planted_tracks import crawled, lab_file
from tests.web.browser.test_access import violations
from tests.web.browser.test_assay import drawing

NAME = "<img src=x onerror=alert(1)>"
QUICK = "behaviour?strain=lifelike&cultivation=100&gradient=linear&worms=8&plates=2&duration=120"


def load_and_place(dashboard):
    file = {"name": f"{NAME}.csv", "mimeType": "text/csv", "buffer": lab_file(NAME)}
    dashboard.page.locator("input[type=file]").set_input_files(file)
    expect(dashboard.headline).to_contain_text(f"{NAME}.csv is not on the plate yet")
    expect(dashboard.figure("sketch")).to_be_visible()
    dashboard.unfold("Or place by centre and angle")
    for label, text in {
        "Unit of x and y": "mm",
        "Plate's centre (x, y)": "50,50",
        "Cultivation (mM)": "100",
        "Direction of high salt (°)": "90",
    }.items():
        dashboard.type(label, text)  # without waiting: no quick change may be lost
    expect(dashboard.headline).to_contain_text("steer towards high salt")
    dashboard.settle()


def own_slope(dashboard):
    rows = csv.DictReader(io.StringIO(dashboard.download("Curves (CSV)").decode("utf-8-sig")))
    found = {(row["source"], row["measure"]): row["value"] for row in rows}
    return float(found["file", "steering_slope"])


def test_the_menu_opens_an_example_that_makes_the_point(dashboard):
    dashboard.open("model").click("Behaviour", "link")
    dashboard.settle("method=tracking")
    expect(dashboard.headline).to_contain_text("lifelike worms bias their pirouettes and steer")
    box = dashboard.figure("curving").bounding_box()
    assert box["y"] + box["height"] < 900
    expect(dashboard.page.get_by_role("row", name="lifelike 50 mM prediction")).to_be_visible()
    dashboard.choose("The model's curves are for", "The paper's worm")
    expect(dashboard.headline).to_contain_text("paper's worms tumble on the spot and do not steer")


def test_from_upload_to_curves_playback_and_another_plate(newcomer):
    dashboard = newcomer(reduced_motion="reduce").open(QUICK)
    page, link = dashboard.page, dashboard.page.url
    load_and_place(dashboard)
    expect(page.locator(".notes")).to_contain_text("filmed at 2 frames a second, as the file is")
    assert dashboard.traces("curving")[-1]["name"] == "Measured: your tracks"
    assert own_slope(dashboard) == pytest.approx(8, rel=0.15)
    assert violations(page) == []

    finished, memory = drawing(dashboard, "plate"), drawing(dashboard, "traces")
    page.get_by_label("Track", exact=True).select_option(f"Worm {NAME}3")
    assert drawing(dashboard, "traces") != memory
    page.get_by_role("slider", name="Time").fill("60")
    expect(page.locator(".clock")).to_have_text("60 / 150 s")
    assert drawing(dashboard, "plate") != finished
    assert page.url == link

    dashboard.unfold("Gradient settings")
    page.locator('input[id*="gradient.slope"]').fill("-7.5")
    page.keyboard.press("Enter")
    expect(dashboard.headline).to_contain_text("steer towards low salt")
    page.reload()
    expect(dashboard.headline).to_contain_text("steer towards low salt")
    dashboard.click("Clear")
    expect(dashboard.headline).to_contain_text("In the model")
    expect(dashboard.figure("plate")).to_be_hidden()


def wide_file_in_pixels():
    """wrMTrck's shape, at 2 frames a second and 20 pixels a mm. High salt is at the bottom."""
    _, x, y = crawled(16, 150, 2, steering=8, gradient=0.75, wander=2)
    lines = ["Frame" + "".join(f"\tX{n}\tY{n}\tFlag{n}" for n in range(1, 17)), "Tracks 1 to 16"]
    for frame, places in enumerate(zip(1000 - 200 * y.T, 900 + 200 * x.T, strict=True), 1):
        lines.append(
            str(frame) + "".join(f"\t{a:.2f}\t{b:.2f}\t " for a, b in zip(*places, strict=True))
        )
    return {"name": "a_raw.txt", "mimeType": "text/plain", "buffer": "\n".join(lines).encode()}


def click_at(dashboard, x, y):
    """Where the axes' own labels say that x and y are."""

    def pixel(axis, value):
        ticks = dashboard.figure("sketch").locator(f".{axis}tick text").all()
        boxes = [(float(t.text_content().replace("−", "-")), t.bounding_box()) for t in ticks]
        size = {"x": "width", "y": "height"}[axis]
        return np.polyval(
            np.polyfit(*zip(*((v, b[axis] + b[size] / 2) for v, b in boxes), strict=True), 1), value
        )

    dashboard.settle().figure("sketch").scroll_into_view_if_needed()
    dashboard.page.mouse.click(pixel("x", x), pixel("y", y))


def sends(dashboard):
    requests = []
    dashboard.page.on(
        "request", lambda r: r.method == "POST" and r.url.endswith("_tracks") and requests.append(r)
    )
    return requests


def test_a_wide_file_in_pixels_needs_two_clicks_and_a_frame_rate(newcomer):
    dashboard = newcomer(reduced_motion="reduce").open(QUICK)
    page, sent = dashboard.page, sends(dashboard)
    page.locator("input[type=file]").set_input_files(wide_file_in_pixels())
    expect(page.locator(".notes")).to_contain_text("Recognised as wrMTrck")
    dashboard.type("File's frames a second", "2")
    expect(dashboard.headline).not_to_contain_text("frame rate")
    click_at(dashboard, 1000, 1500)
    expect(dashboard.headline).to_contain_text("Now click the low-salt spot")
    click_at(dashboard, 1000, 300)
    expect(dashboard.headline).to_contain_text("steer towards high salt")
    unit = re.search(r"a unit of (\S+) mm", page.locator(".notes").text_content())[1]
    assert float(unit) == pytest.approx(0.05, rel=0.02)
    assert own_slope(dashboard.settle()) == pytest.approx(8, rel=0.15)
    assert len(sent) == 2  # to be shown, and to be measured

    # Neither an export nor a change of placing sends the file, by this route or in a callback.
    calls = []
    page.on("request", lambda request: calls.append(request.post_data or ""))
    assert dashboard.download("Turning (PNG)").startswith(b"\x89PNG")
    dashboard.type("High-salt spot (x, y)", "1000, 300")
    dashboard.type("Low-salt spot (x, y)", "1000, 1500")
    expect(dashboard.headline).to_contain_text("then press Measure")
    assert (len(sent), any('"sizes"' in call for call in calls)) == (2, False)
    dashboard.settle().click("Measure")
    expect(dashboard.headline).to_contain_text("steer towards low salt")
    dashboard.click("Place again")
    expect(dashboard.headline).to_contain_text("Click the high-salt spot")


def test_several_files_wait_their_turn_and_a_timeout_is_not_repeated(newcomer):
    dashboard = newcomer().open(QUICK)
    page, sent = dashboard.page, sends(dashboard)
    files = [{"name": f"{n}.csv", "mimeType": "", "buffer": b"t,x,y\n0,1,%d" % n} for n in range(3)]
    page.route(
        "**/_tracks",
        lambda r: r.fulfill(status=504) if r.request.method == "POST" else r.continue_(),
    )
    page.route("**/_tracks", lambda route: route.fulfill(body="busy"), times=1)
    page.locator("input[type=file]").set_input_files(files)
    expect(page.locator("#toast")).to_contain_text("busy")
    assert sent == []
    expect(dashboard.headline).to_contain_text("took too long")
    assert len(sent) == 1
    page.unroute("**/_tracks")
    dashboard.click("Measure")
    expect(page.locator(".notes")).to_contain_text("taken as one plate: 3")
    dashboard.faults.clear()  # the browser logs the 504


def test_on_a_phone_in_the_dark(newcomer):
    phone = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
    dashboard = newcomer(color_scheme="dark", reduced_motion="reduce", **phone).open(QUICK)
    assert dashboard.headline.locator("h1").bounding_box()["height"] < 80  # three lines
    load_and_place(dashboard)
    for name in ("plate", "traces", "curving", "own-density"):
        assert 300 < dashboard.figure(name).bounding_box()["width"] <= 390
    assert dashboard.page.evaluate("document.documentElement.scrollWidth") <= 390
    assert violations(dashboard.page) == []

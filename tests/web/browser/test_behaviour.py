"""The Behaviour page, from a tracker's file to its curves."""

import csv
import io

import pytest
from playwright.sync_api import expect

from tests.support.planted_tracks import lab_file
from tests.web.browser.test_access import violations
from tests.web.browser.test_assay import drawing

NAME = "<img src=x onerror=alert(1)>"
QUICK = "behaviour?strain=lifelike&cultivation=100&gradient=linear&worms=8&plates=2&duration=120"


def load_and_place(dashboard):
    file = {"name": f"{NAME}.csv", "mimeType": "text/csv", "buffer": lab_file(NAME)}
    dashboard.page.locator("input[type=file]").set_input_files(file)
    expect(dashboard.headline).to_contain_text(f"{NAME}.csv is not on the plate yet")
    expect(dashboard.figure("sketch")).to_be_visible()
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
    expect(dashboard.headline).to_contain_text(
        "the paper's worms tumble on the spot and do not steer; lifelike worms bias their "
        "pirouettes and steer"
    )
    box = dashboard.figure("curving").bounding_box()
    assert box["y"] + box["height"] < 900
    expect(dashboard.page.get_by_role("row", name="lifelike at 50 mM prediction")).to_be_visible()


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


def test_on_a_phone_in_the_dark(newcomer):
    phone = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
    dashboard = newcomer(color_scheme="dark", reduced_motion="reduce", **phone).open(QUICK)
    load_and_place(dashboard)
    for name in ("plate", "traces", "curving", "own-density"):
        assert 300 < dashboard.figure(name).bounding_box()["width"] <= 390
    assert dashboard.page.evaluate("document.documentElement.scrollWidth") <= 390
    assert violations(dashboard.page) == []

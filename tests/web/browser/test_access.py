"""Everyone can use every page: axe-core, both themes, a phone, and the keyboard alone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.dashboard import QUICK_DATA

LINKS = [
    "?strain=dag-lf&worms=nonsense",
    "compare?preset=receptors&play=wt@25,wt@100",
    "neuron?strain=wt,dag-gf",
    "sweep?vary=b=1:2:2,K=100:300:2",
    "sweep?percent=20&worms=8&plates=1",
    "behaviour",
    QUICK_DATA,
    "model",
]


def violations(page):
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    grave = (v for v in found if v["impact"] in ("serious", "critical"))
    return [
        (v["id"], node["html"][:160], node["failureSummary"]) for v in grave for node in v["nodes"]
    ]


@pytest.mark.parametrize("link", LINKS)
def test_both_themes_and_a_phone(dashboard, link):
    dashboard.page.emulate_media(reduced_motion="reduce")
    page = dashboard.open(link).page
    page.locator("details").evaluate_all("all => all.forEach(details => details.open = true)")
    assert violations(page) == []
    dashboard.click("Switch between light and dark")
    page.set_viewport_size({"width": 390, "height": 844})
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")
    assert violations(page) == []
    page.wait_for_function("document.documentElement.scrollWidth <= 390")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_builder_and_the_export_menu(dashboard, scheme):
    dashboard.page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    dashboard.open("?strain=rounded")
    dashboard.unfold("Export")
    assert violations(dashboard.page) == []
    dashboard.click("Build a strain…")
    dashboard.unfold("Calcium")
    assert violations(dashboard.page) == []


def test_the_assay_page_by_keyboard_alone(dashboard):
    page = dashboard.open().page

    def tab_to(role, name):
        target = page.get_by_role(role, name=name, exact=True)
        for _ in range(60):
            page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reached {name}")

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    tab_to("slider", "Cultivation salt in mM")
    press("ArrowLeft")
    dashboard.settle("cultivation=99")
    tab_to("textbox", "Strain")
    page.get_by_role("listbox").wait_for()  # it can be searched, so it opens at once
    press("ArrowDown", "Enter")
    dashboard.settle("strain=nacl-lf")
    tab_to("button", "Build a strain…")
    press(*["Tab"] * 6, "Enter")  # past the method, the gradient and three folds, to Export
    tab_to("button", "Plate table (CSV)")
    with page.expect_download():
        press("Enter")
    tab_to("slider", "Time")
    press("Home")
    expect(page.locator(".clock")).to_have_text("0 / 600 s")
    press("Shift+Tab", "Space")
    expect(page.get_by_role("button", name="Pause")).to_be_focused()
    tab_to("radio", "DAG")
    press("ArrowRight")
    dashboard.settle("signal=ca")
    tab_to("textbox", "Worm")
    press("ArrowDown")
    page.get_by_role("listbox").wait_for()
    press("ArrowDown", "ArrowDown", "Enter")
    dashboard.settle("worm=2")

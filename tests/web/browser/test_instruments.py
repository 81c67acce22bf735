"""The Sweep and Model pages."""

import re

from playwright.sync_api import expect

from wormdash.experiments.findings import published_findings
from wormdash.model.parameters import PARAMETERS


def test_setting_up_a_sweep_and_opening_a_point(dashboard):
    page = dashboard.open("sweep?worms=16&plates=2").page
    dashboard.type("Points", "4")
    dashboard.settle("vary=cultivation=0:150:4")
    page.get_by_text("Log", exact=True).click()
    expect(dashboard.problem).to_contain_text("log scale needs cultivation above 0")
    expect(page.get_by_role("radio", name="Linear")).to_be_checked()
    dashboard.type("From (mM)", "10")
    dashboard.settle("vary=cultivation=10:150:4")
    page.get_by_text("Log", exact=True).click()
    dashboard.settle("vary=cultivation=10:150:4:log")
    dashboard.choose("and also", "sigma")
    dashboard.settle("sigma=0.35:1.05:11")

    box = dashboard.figure("sweep").locator(".nsewdrag").bounding_box()
    page.mouse.click(box["x"] + box["width"] - 5, box["y"] + box["height"] - 5)
    dashboard.settle("./?strain=wt&cultivation=150&gradient=two-spot+sigma=0.35&worms=16")
    page.go_back()
    dashboard.settle("sweep")
    page.get_by_label("sigma (cm)").select_option("1.05")
    dashboard.click("Open on the Assay page", "link")
    dashboard.settle("./?strain=wt&cultivation=10&gradient=two-spot+sigma=1.05")


def test_switching_to_sensitivity_and_back(dashboard):
    page = dashboard.open("sweep?worms=16&plates=1&strain=dag-gf").page
    page.get_by_text("Sensitivity", exact=True).click()
    dashboard.settle("percent=20&strain=dag-gf&cultivation=25,100")
    expect(dashboard.figure("sweep").locator(".ytick")).to_have_count(27)  # none that steers
    expect(page.locator(".results")).to_contain_text("A voltage has no natural zero")
    page.get_by_role("radiogroup", name="Analysis").get_by_text("Sweep").click()
    dashboard.settle("vary=cultivation=0:150:16&strain=dag-gf")


def test_the_model_page_is_typeset_and_its_questions_lead_to_views(dashboard):
    page = dashboard.open("model").page
    expect(page.locator("mjx-container svg")).to_have_count(10)
    expect(page.get_by_role("region", name="Parameters").locator("tbody tr")).to_have_count(
        len(PARAMETERS)
    )
    questions = page.locator("ol a")
    expect(questions).to_have_count(5)
    for n in range(5):
        link = questions.nth(n).get_attribute("href")
        questions.nth(n).click()
        dashboard.settle(link.removeprefix("./?"))
        expect(dashboard.problem).to_be_hidden()
        page.go_back()
        dashboard.settle("model")


def test_the_evidence_fills_in_and_each_value_opens_its_assay(dashboard):
    page = dashboard.open("model").page
    expect(page.get_by_text(re.compile(r"^Of \d+ published findings"))).to_be_visible()
    rows = page.locator('.evidence [aria-label^="Findings"] tbody tr')
    expect(rows).to_have_count(len(published_findings()))
    expect(page.get_by_role("region", name="Experiments that")).to_contain_text("avr-14")
    assert [len(trace["x"]) for trace in dashboard.traces("distances")] == [5, 5, 5]

    link = rows.filter(has_text="fed-100").get_by_role("link").last
    value = link.inner_text()
    link.click()
    dashboard.settle("strain=lifelike")
    expect(dashboard.headline).to_contain_text(f"chemotaxis index {value}")
    page.go_back()
    dashboard.settle("model")
    expect(link).to_be_in_viewport(timeout=5000)


def test_a_wash_that_erases_the_memory_is_said_until_it_is_changed(dashboard):
    warning = dashboard.open("?history=0:60&plates=1").page.get_by_text("erases most of the worms")
    expect(warning).to_be_visible()
    dashboard.unfold("Assay settings")
    dashboard.type("Before the plate (mM:seconds)", "50:60")
    dashboard.settle("history=50:60")
    expect(warning).to_have_count(0)

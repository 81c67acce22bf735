"""The Sweep and Model pages."""

from playwright.sync_api import expect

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

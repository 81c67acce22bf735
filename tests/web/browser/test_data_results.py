"""The Data page's statistics and verdicts."""

import csv
import io

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.dashboard import QUICK_DATA
from tests.web.browser.test_data import region, upload

ODOUR = "Strain,Odour,CI\n" + "".join(
    f"{name},diacetyl,{ci + off:.1f}\n"
    for name, ci in (("N2", 0.8), ("abc-1", 0.1), ("abc-2", 0.7))
    for off in (-0.1, 0, 0.1)
)


def test_an_odour_assay_gets_statistics_to_copy_and_export_but_no_lesion(newcomer):
    dashboard = newcomer(permissions=["clipboard-read", "clipboard-write"]).open(QUICK_DATA)
    page = dashboard.page
    upload(dashboard, "odour.csv", ODOUR.encode())
    expect(dashboard.headline).to_contain_text("1 of 2 strains differs from the control")
    expect(region(dashboard, "Statistics")).to_contain_text("-0.70")
    expect(dashboard.figure("bars").locator(".textpoint")).to_have_text(["***", "ns"])
    dashboard.settle()
    assert [v["id"] for v in Axe().run(page).response["violations"]] == []

    dashboard.click("Copy for Methods")
    expect(page.locator("#toast")).to_contain_text("copied")
    assert "with N2 by Dunnett's two-sided" in page.evaluate("navigator.clipboard.readText()")
    rows = csv.DictReader(io.StringIO(dashboard.download("Statistics (CSV)").decode()))
    assert [row["difference"] for row in rows] == ["", "-0.7", "-0.1"]
    image = dashboard.download("Your strains (SVG)").decode()
    assert (">***<" in image, "Dunnett" in image, "simulated" in image) == (True, True, False)
    page.get_by_text("No marks").click()
    expect(dashboard.figure("bars").locator(".textpoint")).to_have_count(0)

    dashboard.type("Raised at (mM salt), where the file does not say", "50")
    strains = region(dashboard, "Your strains")
    expect(strains).to_contain_text("No step can be named from a stimulus that is not salt")
    expect(region(dashboard, "Probabilities")).to_have_count(0)
    expect(page.get_by_role("button", name="Search for a single edit")).to_have_count(0)
    dashboard.choose("Kind of assay", "Fed worms on NaCl")
    expect(strains).to_contain_text("No step can be named from a single cultivation")

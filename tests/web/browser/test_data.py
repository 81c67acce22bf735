"""The Data page, from a lab's file to a ranking."""

import csv
import io

import openpyxl
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from wormdash.files.counts.limits import MAX_BYTES

NAME = "=<b>eg</b>-30"  # a formula to a spreadsheet, and markup to a browser
ROWS = [
    ["Genotype", "Cultivation", "A", "B", "Origin", "Total"],
    *([NAME, "50 mM", high, 0, 0, 100] for high in (94, 96, 98)),
    [NAME, "50 mM", -1, 0, 0, 100],
    *(["N2", "100 mM", high, 0, 0, 100] for high in (78, 80, 82)),
]


def upload(dashboard, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    dashboard.page.locator("input[type=file]").set_input_files(file)


def region(dashboard, name):
    return dashboard.page.get_by_role("region", name=name, exact=True)


def pick(dashboard, label, column):
    dashboard.choose(label, column)
    dashboard.page.keyboard.press("Escape")


def test_from_upload_to_ranking(dashboard):
    page = dashboard.open("data?plates=1").page
    upload(
        dashboard, "private.csv", "\r".join(";".join(map(str, r)) for r in ROWS).encode("utf-16")
    )
    expect(dashboard.headline).to_contain_text("never guessed")
    pick(dashboard, "Worms at high salt", "A")
    pick(dashboard, "Worms at low salt", "B")
    expect(dashboard.headline).to_contain_text(f"{NAME}: These plates behave most like dag-gf")
    expect(page.locator(".notes")).to_contain_text("Row 5 skipped: 'A' is a negative count")
    expect(region(dashboard, "Single edits")).to_contain_text("alpha_dag=")
    dashboard.settle()
    assert dashboard.traces("bars")[1]["y"] == [0.94, 0.96, 0.98]
    expect(dashboard.figure("bars").locator(".xtick").first).to_have_text(NAME)
    assert [v["id"] for v in Axe().run(page).response["violations"]] == []

    exported = dashboard.download("Ranking and edits (CSV)").decode()
    first = next(csv.DictReader(io.StringIO(exported)))
    assert (first["measured_strain"], first["model_strain"]) == ("'" + NAME, "dag-gf")

    dashboard.click("N2")
    expect(dashboard.headline).to_contain_text("N2: ")
    expect(page.get_by_text("To tell them apart, raise worms at")).to_be_visible()
    assert page.url == dashboard.address + "data?plates=1"

    # A candidate opens on the Compare page, and the plates are still here afterwards.
    region(dashboard, "Ranking").get_by_role("link", name="inh-lf").click()
    dashboard.settle("strain=wt,inh-lf")
    page.go_back()
    expect(dashboard.headline).to_contain_text("N2: ")
    expect(page.locator(".columns .mantine-Pill-label").nth(1)).to_have_text("A")
    dashboard.click("Clear")
    expect(dashboard.headline).to_contain_text("Which change in the circuit")


def test_sheets_pasted_cells_and_refusals_on_a_phone(newcomer, tmp_path):
    dashboard = newcomer(viewport={"width": 390, "height": 844}).open("data?plates=1")
    page = dashboard.page
    (tmp_path / "big.csv").write_bytes(bytes(MAX_BYTES + 1))
    page.locator("input[type=file]").set_input_files(tmp_path / "big.csv")
    expect(dashboard.problem).to_contain_text("larger than 10 MB")

    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, plates in (("March", 1), ("April", 2)):
        sheet = book.create_sheet(title)
        for row in [["High", "Low", "Total"], *[[40, 0, 50]] * plates]:
            sheet.append(row)
    book.save(saved)
    upload(dashboard, "plates.xlsx", saved.getvalue())
    expect(dashboard.headline).to_contain_text("give no cultivation")
    dashboard.type("Raised at (mM salt), where the file does not say", "100")
    expect(dashboard.headline).to_contain_text("1 plate read")
    dashboard.choose("Sheet", "April")
    expect(dashboard.headline).to_contain_text("2 plates read")
    expect(region(dashboard, "First rows")).to_contain_text("+0.80")
    dashboard.settle()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    dashboard.unfold("Or paste cells")
    page.get_by_label("Cells, with their header row").fill("Strain\tRaised at\tCI\nΔx\t25\t-0,8")
    dashboard.click("Read these cells")
    expect(dashboard.headline).to_contain_text("Δx: ")
    expect(region(dashboard, "First rows")).to_contain_text("-0.80")

"""The Data page, from a lab's cells to the report."""

import base64
import csv
import io
import re
import shlex

import openpyxl
from axe_playwright_python.sync_playwright import Axe
from click.testing import CliRunner
from playwright.sync_api import expect

from tests.support.dashboard import QUICK_DATA
from wormdash.cli import main
from wormdash.files.counts.limits import MAX_BYTES

NAME = "=1+1<script>alert(1)</script>"  # a formula to a spreadsheet, and code to a browser
CELLS = [
    ["Genotype", "Cultivation", "A", "B", "Origin", "Total"],
    *([NAME, f"{salt} mM", high, 3, 2, 100] for salt in (25, 100) for high in (78, 84, 90)),
    [NAME, "25 mM", -1, 0, 0, 100],
    *(["N2", "25 mM", 10, low, 4, 100] for low in (62, 70, 75)),
    *(["N2", "100 mM", high, 6, 5, 100] for high in (70, 78, 82)),
]


def upload(dashboard, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    dashboard.page.locator("input[type=file]").set_input_files(file)


def region(dashboard, name):
    return dashboard.page.get_by_role("region", name=name, exact=True)


def role(dashboard, column):
    return dashboard.page.get_by_label(f"Role of {column}", exact=True)


def role_of(dashboard, column):
    return role(dashboard, column).locator("option:checked")


def give_role(dashboard, column, words):
    role(dashboard, column).select_option(label=words)
    expect(role(dashboard, column)).to_have_class("role unused" if words == "not used" else "role")


def paste(dashboard, text):
    dashboard.unfold("Or paste cells")
    dashboard.page.get_by_label("Cells, with their header row").fill(text)
    dashboard.click("Read these cells")


def test_from_paste_to_report(newcomer, tmp_path, monkeypatch):
    dashboard = newcomer(permissions=["clipboard-write"]).open(QUICK_DATA)
    page = dashboard.page
    expect(dashboard.headline).to_contain_text("A simulated example, not real worms")
    expect(region(dashboard, "Probabilities")).to_contain_text("each under 2%")

    paste(dashboard, "\n".join("\t".join(map(str, row)) for row in CELLS))
    expect(dashboard.headline).to_contain_text("never guessed")
    give_role(dashboard, "A", "Worms at high salt")
    give_role(dashboard, "B", "Worms at low salt")
    expect(dashboard.headline).to_contain_text("1 of 1 strain differs from the control")
    expect(region(dashboard, "Your strains")).to_contain_text(
        f"{NAME}Differs from N2: its index is higher"
    )
    expect(page.locator(".notes")).to_contain_text("Row 8 skipped: 'A' is a negative count")
    expect(page.locator(".protocol")).to_contain_text("Bench assay")
    dashboard.settle()
    assert dashboard.traces("bars")[1]["y"][3:] == [0.765, 0.827, 0.888]
    expect(dashboard.figure("bars").locator(".xtick").last).to_contain_text("=1+1<script>")
    assert [v["id"] for v in Axe().run(page).response["violations"]] == []

    dashboard.click("Copy link")
    expect(page.locator("#toast")).to_contain_text(
        "Your data are not in it. To send them, save the report"
    )
    assert page.url == dashboard.address + QUICK_DATA

    page.reload()
    expect(region(dashboard, "Your strains")).to_contain_text(NAME)
    dashboard.settle()
    first = next(csv.DictReader(io.StringIO(dashboard.download("Probabilities (CSV)").decode())))
    assert (first["strain"], first["control"]) == ("'" + NAME, "N2")
    report = dashboard.download("Report (HTML)").decode()

    # A candidate opens on the Compare page, and the plates are still here afterwards.
    region(dashboard, "Probabilities").get_by_role("link", name="dag-up").click()
    dashboard.settle("alpha_dag=")
    page.go_back()
    expect(role_of(dashboard, "A")).to_have_text("Worms at high salt")
    dashboard.click("Clear")
    expect(dashboard.headline).to_contain_text("A simulated example")

    monkeypatch.chdir(tmp_path)
    (tmp_path / "report.html").write_text(report)
    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.get_by_role("heading", name=NAME)).to_be_visible()
    assert (page.locator("script").count(), page.locator("svg").count()) == (0, 3)
    assert page.pdf().startswith(b"%PDF")
    (tmp_path / "plates.csv").write_bytes(base64.b64decode(re.search('base64,([^"]*)', report)[1]))
    again = CliRunner().invoke(main, shlex.split(page.locator("pre").inner_text())[1:-2]).stdout
    answers = re.compile("<h2>Strain by strain.*<h2>To make", re.S)
    assert answers.search(again)[0] == answers.search(report)[0]


def test_choosing_a_strain_and_searching_for_its_edit(dashboard):
    dashboard.open(QUICK_DATA).click("simulated mutant B")
    expect(dashboard.page.locator(".causes h2")).to_have_text(
        "What may have changed in simulated mutant B"
    )
    dashboard.click("Search for a single edit")
    expect(region(dashboard, "Single edits")).to_contain_text("w_exc=")
    assert b"omega_high=" in dashboard.settle().download("Ranking and edits (CSV)")


def test_sheets_pasted_cells_and_refusals_on_a_phone(newcomer, tmp_path):
    dashboard = newcomer(viewport={"width": 390, "height": 844}).open(QUICK_DATA)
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

    paste(dashboard, "ctrl\tΔx\n0,71\t0,11\n0,65\t-0,04")
    expect(page.locator(".notes")).to_contain_text("Layout: one column a")
    expect(region(dashboard, "First rows")).to_contain_text("-0.04")


def test_the_table_is_shown_and_each_question_is_answered_with_a_click(dashboard):
    page = dashboard.open(QUICK_DATA).page
    rows = [
        f"{strain},{plug},{note},{ci + step:.2f}"
        for strain, ci in {"CB4856": 0.6, "abc-1": 0.1}.items()
        for plug in ("garlic", "vanilla")
        for note, step in {"ok": 0, "dry": 0.05}.items()
    ]
    upload(dashboard, "plugs.csv", "\n".join(["Strain,Plug,Notes,CI", *rows]).encode())
    questions = page.locator(".question")
    expect(page.get_by_text("8 plates in 4 groups. No control was recognised.")).to_be_visible()
    expect(questions).to_have_count(2)
    expect(role_of(dashboard, "Plug")).to_have_text("Condition")
    expect(role_of(dashboard, "Notes")).to_have_text("not used")
    expect(page.locator(".notes")).to_be_hidden()
    assert [v["id"] for v in Axe().run(dashboard.settle().page).response["violations"]] == []

    dashboard.click("'CB4856'")
    expect(page.get_by_text("8 plates in 4 groups. The control is 'CB4856'.")).to_be_visible()
    dashboard.click("Pool them")
    expect(page.get_by_text("8 plates in 2 groups.")).to_be_visible()
    expect(role_of(dashboard, "Plug")).to_have_text("not used")
    page.reload()
    expect(page.get_by_text("8 plates in 2 groups. The control is 'CB4856'.")).to_be_visible()
    expect(questions).to_have_count(0)

    role(dashboard, "Notes").focus()
    give_role(dashboard, "Notes", "Condition")
    expect(page.get_by_text("8 plates in 4 groups.")).to_be_visible()
    expect(role(dashboard, "Notes")).to_be_focused()
    dashboard.click("Undo my choices")
    expect(questions).to_have_count(2)
    expect(role_of(dashboard, "Notes")).to_have_text("not used")

    upload(dashboard, "heat.csv", b"Fraction alive,\nN2,abc-1\n0.8,0.4\n0.7,0.3")
    expect(dashboard.headline).to_contain_text("do not seem to be chemotaxis indices")
    dashboard.click("Yes, read them")
    expect(page.get_by_text("4 plates in 2 groups. The control is 'N2'.")).to_be_visible()

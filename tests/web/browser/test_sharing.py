"""Links, history, the strain builder and downloads."""

import re

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from wormdash.cli import main

CALLBACK = re.compile("/_dash-update-component")
WITHHOLD_CLIPBOARD = "delete Navigator.prototype.clipboard"  # as browsers do on plain HTTP


@pytest.mark.parametrize("script", ["", WITHHOLD_CLIPBOARD], ids=["secure", "plain-http"])
def test_copy_link(newcomer, script):
    dashboard = newcomer(permissions=["clipboard-write"])
    dashboard.page.add_init_script(script)
    dashboard.open("neuron?salt=10,2e+1&utm_source=mail")
    assert dashboard.page.evaluate("Boolean(navigator.clipboard)") == (not script)
    dashboard.click("Copy link")
    expect(dashboard.page.locator("#toast")).to_have_text("Link copied")
    box = dashboard.page.get_by_label("Duration (s)")
    box.fill("")
    box.press("ControlOrMeta+v")
    expect(box).to_have_value(dashboard.address + "neuron?strain=wt&salt=10,20")


def test_back_and_forward(dashboard):
    page = dashboard.open("?cultivation=25").page
    dashboard.choose("Strain", "inh-lf")
    dashboard.settle("inh-lf")
    dashboard.click("Compare", "link")
    dashboard.settle("compare?strain=wt,inh-lf")
    page.go_back()
    dashboard.settle("./?strain=inh-lf")
    page.go_back()
    dashboard.settle("./?strain=wt&cultivation=25")
    expect(page.get_by_role("textbox", name="Strain")).to_have_value("wt")
    page.go_forward()
    dashboard.settle("./?strain=inh-lf")
    expect(page.get_by_role("textbox", name="Strain")).to_have_value("inh-lf")


def test_dragging_the_slider_makes_one_history_entry(dashboard):
    page = dashboard.open().page
    entries = page.evaluate("history.length")
    box = page.get_by_role("slider", name="Cultivation").bounding_box()
    page.mouse.move(box["x"] + 8, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] - 100, box["y"] + 8, steps=25)
    page.mouse.up()
    field = page.get_by_label("Raised at (mM salt)")
    expect(field).not_to_have_value("100")
    dashboard.settle(f"cultivation={field.input_value()}")
    assert page.evaluate("history.length") == entries + 1


def test_quick_nudges_of_the_slider_make_one_history_entry(new_worker, monkeypatch):
    monkeypatch.setattr("wormdash.web.callbacks.navigate._SAME_GESTURE", 1e9)
    visitor, ways = new_worker(), []
    visitor.arrive("?worms=1&plates=1&duration=1")
    for field, value in (("cultivation.slider", 99), ("cultivation.slider", 98), ("seed", "2")):
        visitor.type(field, value)
        ways.append((visitor.get("view")["history"], "url" in visitor.answer))
    assert ways == [("push", True), ("replace", False), ("push", True)]


def test_no_quick_nudge_is_lost_and_back_undoes_them(dashboard):
    page = dashboard.open("?worms=1&plates=1&duration=1").page
    page.get_by_role("slider", name="Cultivation").focus()
    for n in range(12):
        page.keyboard.press("ArrowLeft")
        page.wait_for_timeout(20 * n)
    dashboard.settle("cultivation=88")
    assert "cultivation=88" in page.url
    page.go_back()
    expect(page.get_by_label("Raised at (mM salt)")).not_to_have_value("88")


def test_opening_and_closing_the_builder_changes_nothing(dashboard):
    link = "?strain=dag-gf+theta_inh=0.05434782608695651&cultivation=25"
    page = dashboard.open(link).page
    for leave in (
        lambda: page.keyboard.press("Escape"),
        lambda: dashboard.click("Use this strain"),
    ):
        dashboard.click("Build a strain…")
        dashboard.unfold("Glutamate release")
        box = page.get_by_role("textbox", name="beta_glu")
        expect(box).to_have_value("0.05466237942122176")
        box.focus()
        box.blur()
        leave()
        expect(page.get_by_role("dialog")).to_be_hidden()
        assert dashboard.settle().page.url == dashboard.address + link


def test_building_a_strain(dashboard):
    page = dashboard.open("compare?strain=wt&cultivation=100").page
    dashboard.click("Build a strain…")
    report = page.locator("#draft-report")
    expect(report).to_contain_text("0.0034 mV under it when basal glutamate is high")
    dashboard.choose("Mutants to combine", "inh-lf")
    expect(report).to_contain_text("Strain: inh-lf")
    page.get_by_role("heading", name="Build a strain").click()
    dashboard.unfold("AIB interneuron")
    expect(page.get_by_role("textbox", name="w_inh")).to_have_value("0")

    box = page.get_by_role("textbox", name="theta_exc")
    box.fill("-1")
    box.press("Enter")
    expect(report).to_contain_text("theta_exc must be a number from 0 to 100 mM")
    box.fill("1.481")
    box.press("Enter")
    expect(report).to_contain_text("turns constantly while basal glutamate is high")
    dashboard.click("Reset theta_exc")
    expect(box).to_have_value("1.4814814814814814")
    expect(report).not_to_contain_text("constantly")

    page.get_by_role("textbox", name="tau").fill("0.2")  # and straight on to the button
    dashboard.click("Add as new")
    dashboard.settle("strain=wt,inh-lf+tau=0.2")
    assert len(dashboard.bars()) == 2


@pytest.mark.parametrize(
    ("link", "command", "tables", "figures"),
    [
        (
            "?strain=dag-gf&cultivation=25&plates=2",
            "assay",
            {
                "Plate table (CSV)": "csv",
                "Results and settings (JSON)": "json",
                "Traces of the shown worms (CSV)": "traces",
                "Tracks (WCON)": "wcon",
            },
            {"Plate": "Track time (s)", "Traces": "DAG (µM)", "Index bars": "Chemotaxis index"},
        ),
        ("compare?preset=rounding", "assay", {"Plate table (CSV)": "csv"}, {"Bars": "rounded"}),
        (
            "neuron?preset=aib-excited",
            "step",
            {"Traces (CSV)": "csv", "Results and settings (JSON)": "json"},
            {"Responses": "Glutamate", "AIB curve": ">threshold<"},
        ),
        ("sweep?vary=b=1:3:3", "sweep", {"Table (CSV)": "csv"}, {"Figure": "b (1/µM)"}),
        (
            "sweep?percent=5&worms=8&plates=2",
            "sensitivity",
            {"Table (CSV)": "csv"},
            {"Figure": "tau"},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "?" not in value else "",
)
def test_downloads_equal_the_command_line(dashboard, link, command, tables, figures):
    def printed(format_):
        return CliRunner().invoke(main, [command, "--link", f"/{link}", "--format", format_]).stdout

    dashboard.open(link)
    for item, format_ in tables.items():
        assert dashboard.download(item).decode() == printed(format_), item
    for label, words in figures.items():
        assert words in dashboard.download(f"{label} (SVG)").decode()
    assert dashboard.download(f"{label} (PNG)").startswith(b"\x89PNG")
    dashboard.unfold("Export")
    dashboard.click("Python and shell lines")
    expect(dashboard.page.locator("#code pre").first).to_be_visible()
    shown = dashboard.page.locator("#code pre").all_inner_texts()
    assert [text.strip() for text in shown] == [printed(f).strip() for f in ("python", "shell")]


def test_back_closes_the_builder(dashboard):
    dashboard.open("model").click("Neuron", "link")
    dashboard.click("Build a strain…")
    expect(dashboard.page.get_by_role("dialog")).to_be_visible()
    dashboard.page.go_back()
    expect(dashboard.page.get_by_role("dialog")).to_be_hidden()


def test_a_link_with_a_trailing_slash_opens_and_its_links_work(dashboard):
    dashboard.open("compare/?strain=wt,dag-gf&worms=8")
    assert dashboard.page.url.startswith(dashboard.address + "compare?")
    target = dashboard.page.locator(".results table a").first.evaluate("a => a.href")
    assert target.startswith(dashboard.address + "?strain=wt")

"""The Neuron page."""

from playwright.sync_api import expect

import wormdash as wd
from wormdash.files.sbml import to_sbml


def test_the_neuron_page(dashboard):
    peaks = dashboard.open("neuron").page.get_by_role("region", name="Peaks")
    expect(peaks).to_contain_text("0.8909 µM")
    dashboard.choose("Preset", "AIB, glutamate held high")
    expect(peaks).to_contain_text("-29.96 mV")
    dashboard.choose("Basal glutamate", "Held low")
    expect(dashboard.headline).to_contain_text("AIB is inhibited")
    dashboard.choose("Strains", "pkg-lf")
    dashboard.type("Salt levels (mM)", "50, 25, 75")
    dashboard.settle("strain=wt,pkg-lf&salt=50,25,75&basal=low")
    expect(peaks.locator("td[colspan]")).to_have_text(
        [f"{s}, {step} mM" for s in ("Wild type", "pkg-lf") for step in ("50 → 25", "25 → 75")]
    )
    expect(peaks.get_by_role("cell", name="no response")).to_have_count(2 * 4)


def test_from_pasted_columns_to_sbml(dashboard):
    page = dashboard.open("neuron").page
    box = page.get_by_label("Points (seconds:mM)")
    expect(box).to_be_hidden()
    dashboard.choose("Preset", "Ramp, salt up")
    expect(box).to_be_visible()
    expect(box).to_have_value("0:25, 10:25, 70:50")
    expect(page.locator(".tall")).to_contain_text("take glutamate below zero")

    box.fill("Time (min)\tNaCl (mM)\n0\t50\n3\t25\n")
    box.blur()
    dashboard.settle("stimulus=0:50,180:25")
    expect(page.get_by_label("Duration (s)")).to_have_value("180")
    dashboard.choose("Strains", "dag-gf")
    dashboard.settle("strain=wt,dag-gf")
    expected = to_sbml(wd.Step(strain="dag-gf", stimulus="0:50,180:25"))
    assert dashboard.download("Circuit of dag-gf (SBML)").decode() == expected

    dashboard.type("Salt levels (mM)", "50, 40")
    dashboard.settle("salt=50,40")
    expect(box).to_have_value("")

"""The assay as labs run it: method, recipe, profile and gene names."""

import pytest
from playwright.sync_api import expect


def salt_at_marks(dashboard):
    return dashboard.traces("salt")[1]["y"]


def test_method_recipe_and_reload(dashboard):
    page = dashboard.open("?strain=lifelike&plates=2").page
    expect(page.locator(".protocol")).to_contain_text("Paper's assay: two-spot plate, 10 min")
    expect(page.locator(".steering")).to_contain_text("wormdash's addition")
    dashboard.choose("Method", "Bench assay")
    dashboard.settle("method=bench")
    expect(page.locator(".protocol")).to_contain_text("Bench assay: plugs plate, 45 min")
    assert salt_at_marks(dashboard) == pytest.approx([30.8, 51, 88.4], abs=1.5)

    dashboard.unfold("Gradient settings")
    dashboard.type("Width of a plug (cm)", "3")
    expect(dashboard.problem).to_contain_text("would hang over the wall")
    dashboard.type("Width of a plug (cm)", "1.45")
    dashboard.type("Time that the plugs stand (h)", "3 h")
    dashboard.settle("gradient=plugs+hours=3")
    shorter, headline = salt_at_marks(dashboard), dashboard.headline.inner_text()
    assert shorter[1] == pytest.approx(50, abs=0.05)
    assert shorter[2] > 100
    expect(page.locator(".protocol")).to_contain_text("Bench assay, edited: plugs+hours=3")
    assert b"Bench assay, edited" in dashboard.download("Plate (SVG)")

    page.reload()
    dashboard.settle("method=bench")
    assert (salt_at_marks(dashboard), dashboard.headline.inner_text()) == (shorter, headline)
    dashboard.choose("Method", "Paper's assay")
    dashboard.settle("cultivation=100&plates=2")


def test_pasting_a_profile(dashboard):
    page = dashboard.open("compare?strain=wt&cultivation=100&plates=1").page
    dashboard.choose("Gradient", "profile")
    box = page.get_by_label("Salt from wall to wall (mM)")
    box.fill("NaCl\n90\n65,5\n50\n40\n30\n")
    box.blur()
    dashboard.settle("gradient=profile+salt=90:65.5:50:40:30")
    page.reload()
    dashboard.settle()
    expect(box).to_have_value("90, 65.5, 50, 40, 30")
    assert dashboard.traces("salt")[0]["y"][::42] == [90, 50, 30]
    assert next(iter(dashboard.bars().values())) < -0.2  # high salt is now on the left


def test_finding_a_strain_by_its_gene(dashboard):
    page = dashboard.open("?strain=dyf-11&plates=1").page
    expect(page.locator("#toast")).to_contain_text("dyf-11 is run as nacl-lf; the paper makes")
    menu = page.get_by_role("textbox", name="Strain")
    options = page.locator(".mantine-Select-option")
    menu.click()
    menu.fill("egl-30")
    expect(options).to_contain_text(["egl-30(gf)", "egl-30(lf)"])
    menu.fill("odr-3")
    expect(page.get_by_text("outside the model")).to_be_visible()
    menu.fill("GLR-1")
    expect(options).to_have_count(1)
    options.click()
    dashboard.settle("strain=exc-lf")
    expect(page.locator(".about")).to_contain_text("glr-1 (wormdash's match)")

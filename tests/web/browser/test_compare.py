import io

import pandas as pd
from click.testing import CliRunner
from playwright.sync_api import expect

import wormdash as wd
from wormdash.cli import main
from wormdash.files.links import presets_of


def test_the_paper_preset_equals_the_command_line(dashboard):
    dashboard.open("compare?preset=paper")
    printed = CliRunner().invoke(main, ["assay", "--link", dashboard.page.url, "--format", "csv"])
    plates = pd.read_csv(io.StringIO(printed.stdout), converters={"ci": float})
    expected = {
        f"./?strain={strain}&cultivation={salt}": group.ci.to_numpy().mean()
        for (strain, salt), group in plates.groupby(["strain", "cultivation_mM"])
    }
    assert len(expected) == 27
    assert dashboard.bars() == expected
    for words in ("Simulated: known strains", "Simulated: predictions", "no worm left"):
        expect(dashboard.figure("bars")).to_contain_text(words)

    dashboard.page.get_by_label("The paper's simulation").check()
    expect(dashboard.figure("bars")).to_contain_text("The paper's simulation (Vidal-Saez")
    sem = dashboard.traces("bars")[0]["error_y"]["array"][0]
    dashboard.page.get_by_text("SD", exact=True).click()
    dashboard.settle("error=sd")
    assert abs(dashboard.traces("bars")[0]["error_y"]["array"][0] - sem * 6**0.5) < 1e-12
    dashboard.page.get_by_text("Final salt", exact=True).click()
    dashboard.settle("measure=final_salt")
    assert 65 < dashboard.bars()["./?strain=wt&cultivation=100"] < 72


def test_each_preset_is_in_the_menu_with_its_sentence(dashboard):
    dashboard.open("compare")
    for name, preset in presets_of(wd.Comparison).items():
        dashboard.choose("Preset", preset.title)
        dashboard.settle(f"compare?preset={name}")
        expect(dashboard.page.locator(".controls")).to_contain_text(preset.notice)
        assert len(dashboard.bars()) == 3 * len(preset.experiment.strain)
    dashboard.choose("Preset", presets_of(wd.Comparison)["rounding"].title)
    dashboard.settle("preset=rounding")
    dashboard.type("Raised at (mM salt)", "30, 90")
    dashboard.settle("strain=wt,rounded&cultivation=30,90")
    expect(dashboard.page.get_by_role("textbox", name="Preset")).to_have_value("")


def test_a_bar_opens_its_assay_and_back_returns(dashboard):
    dashboard.open("compare?preset=receptors&seed=2")
    box = dashboard.figure("bars").locator(".bars .point").nth(2).bounding_box()
    dashboard.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    dashboard.settle("./?strain=exc-lf&cultivation=25&seed=2")
    expect(dashboard.headline).to_contain_text("reached low salt")
    dashboard.page.go_back()
    assert len(dashboard.settle("compare").bars()) == 9


def test_conditions_play_side_by_side_on_one_clock(dashboard):
    dashboard.open("compare?strain=wt,dag-gf+inh-lf&cultivation=25")
    dashboard.choose("Conditions to play on one clock", "wt at 25")
    dashboard.settle("play=wt@25")
    dashboard.choose("Conditions to play on one clock", "dag-gf+inh-lf at 25")
    dashboard.settle("play=wt@25,dag-gf+inh-lf@25")
    dashboard.page.reload()
    dashboard.settle()
    pixels = "canvases => canvases.map(canvas => canvas.toDataURL())"
    canvases = dashboard.page.locator(".stage canvas")
    finished = canvases.evaluate_all(pixels)
    dashboard.page.get_by_role("slider", name="Time").fill("100")
    dashboard.settle()
    assert len(set(finished + canvases.evaluate_all(pixels))) == 8  # two plates, two layers each
    dashboard.page.get_by_role("slider", name="Time").fill("0")
    expect(dashboard.page.locator(".stage .annotation", has_text="start")).to_have_text(
        ["start 600"] * 2
    )


def test_bars_fill_in_and_can_be_cancelled_and_resumed(dashboard):
    dashboard.page.goto(dashboard.address + "compare?preset=paper&worms=400&seed=77")
    dashboard.click("Cancel")
    dashboard.page.wait_for_load_state("networkidle")
    expect(dashboard.page.locator("[data-dash-is-loading=true]")).to_have_count(0)
    requests = len(dashboard.requests)
    dashboard.page.wait_for_timeout(700)
    assert len(dashboard.requests) == requests
    assert len(dashboard.bars()) < 27
    expect(dashboard.headline).to_contain_text("of 27 conditions are in")
    dashboard.click("Resume")
    assert len(dashboard.settle().bars()) == 27

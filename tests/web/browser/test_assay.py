import re

import pytest
from playwright.sync_api import expect

import wormdash as wd

PIXELS = "figure => [...figure.querySelectorAll('canvas')].map(canvas => canvas.toDataURL()).join()"


def drawing(dashboard, name):
    dashboard.settle()
    return dashboard.page.locator(f'[data-figure="{name}"]').evaluate(PIXELS)


def scrub(dashboard, seconds):
    dashboard.page.get_by_role("slider", name="Time").fill(str(seconds))
    expect(dashboard.page.locator(".clock")).to_have_text(f"{seconds} / 600 s")


def on_screen(dashboard, name, x, y):
    """Where a point of a figure is in the window."""
    return dashboard.figure(name).evaluate(
        """(plot, [x, y]) => {
            const box = plot.getBoundingClientRect(), {xaxis, yaxis} = plot._fullLayout;
            return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)];
        }""",
        [float(x), float(y)],
    )


def test_it_opens_on_a_finished_example_that_fits_the_screen(dashboard):
    dashboard.open()
    result = wd.run(wd.Assay())
    expect(dashboard.headline).to_contain_text(
        f"{result.totals['n_high'] / 600:.0%} of worms reached high salt"
    )
    expect(dashboard.figure("plate")).to_contain_text(f"high {result.totals['n_high']}")
    expect(dashboard.page.locator(".clock")).to_have_text("600 / 600 s")
    assert list(dashboard.bars().values()) == [
        wd.run(wd.Assay(cultivation=c)).ci.mean() for c in (25, 50, 100)
    ]
    boxes = {name: dashboard.figure(name).bounding_box() for name in ("plate", "traces", "bars")}
    assert max(boxes, key=lambda name: boxes[name]["width"] * boxes[name]["height"]) == "plate"
    assert all(box["y"] + box["height"] < 900 for box in boxes.values())


def test_every_control_reaches_the_link_and_the_link_gives_the_view_back(dashboard, newcomer):
    dashboard.open()
    dashboard.type("Raised at (mM salt)", "62.5")
    dashboard.settle("cultivation=62.5")
    dashboard.choose("Strain", "dag-gf")
    expect(dashboard.page.locator(".about")).to_contain_text(
        "egl-30(gf) (the paper's match). Simulated"
    )
    expect(dashboard.page.locator(".at-dag .lesion")).to_have_text("alpha_dag up")
    dashboard.choose("Gradient", "cone")
    dashboard.settle("cone")
    for title in ("Gradient settings", "Assay settings", "Dish, scoring and traps"):
        dashboard.unfold(title)
    for label, text in {
        "Fall with distance (mM/cm)": "12",
        "Worms per plate": "30",
        "Plates": "3",
        "Duration (s)": "300",
        "Random seed": "8",
        "Scoring radius at each spot (cm)": "2",
        "Radius of the start area (cm)": "0.5",
        "Azide trap radius at each spot (cm)": "0.4",
        "Tracks shown": "7",
    }.items():
        dashboard.type(label, text)  # without waiting: no quick change may be lost
    dashboard.settle("tracks=7")
    link = (
        "?strain=dag-gf&cultivation=62.5&gradient=cone+slope=12&worms=30&plates=3&duration=300"
        "&seed=8&spot-radius=2&start-radius=0.5&trap-radius=0.4&tracks=7"
    )
    assert dashboard.page.url == dashboard.address + link
    assert len(dashboard.bars()) == 4
    assert wd.run(wd.from_link(link)).ci.mean() in dashboard.bars().values()

    other = newcomer().open(link)
    assert other.bars() == dashboard.bars()
    assert drawing(other, "plate") == drawing(dashboard, "plate")
    expect(other.page.get_by_label("Worms per plate")).to_have_value("30")


def test_playback_needs_no_server(dashboard):
    dashboard.open()
    finished, requests = drawing(dashboard, "plate"), len(dashboard.requests)
    cursor_at_end = drawing(dashboard, "traces")
    dashboard.page.get_by_label("Playback speed").select_option("15")
    dashboard.click("Play")
    expect(dashboard.page.locator(".clock")).to_have_text(re.compile(r"^[1-9]\d / 600"))
    dashboard.click("Pause")
    paused = drawing(dashboard, "plate")
    dashboard.page.wait_for_timeout(200)
    assert finished != paused == drawing(dashboard, "plate")
    scrub(dashboard, 300)
    assert drawing(dashboard, "plate") not in (paused, finished)
    assert drawing(dashboard, "traces") != cursor_at_end
    assert len(dashboard.requests) == requests


def test_clicking_a_worm_follows_it_everywhere(dashboard):
    dashboard.open("?cultivation=25")
    tracks = wd.run(wd.Assay(cultivation=25), tracks=20).tracks
    scrub(dashboard, 200)
    before = drawing(dashboard, "traces")
    worm = int(tracks.y[1:, 200].argmax()) + 1
    dashboard.page.mouse.click(
        *on_screen(dashboard, "plate", tracks.x[worm, 200], tracks.y[worm, 200])
    )
    dashboard.settle(f"worm={worm + 1}")
    assert drawing(dashboard, "traces") != before
    for name in ("salt", "dag", "v_aib"):
        reading = dashboard.page.locator(f".at-{name} .reading").inner_text().replace("−", "-")
        assert float(reading.split()[0]) == pytest.approx(
            getattr(tracks, name)[worm, 200], abs=0.06
        )
    for label, title in (
        ("Calcium", "Calcium (µM)"),
        ("Glutamate", "Glutamate (mM)"),
        ("AIB", "AIB (mV)"),
    ):
        dashboard.page.get_by_role("radiogroup").get_by_text(label).click()
        expect(dashboard.figure("traces")).to_contain_text(title)
    expect(dashboard.page.locator(".clock")).to_have_text("200 / 600 s")


def test_the_circuit_shows_why_a_worm_turns_back(dashboard):
    for cultivation, synapse, move in ((100, "excites", "turning"), (25, "inhibits", "turning")):
        dashboard.open(f"?cultivation={cultivation}")
        scrub(dashboard, 5)
        expect(dashboard.page.locator(".from-glu")).to_have_text(synapse)
        expect(dashboard.page.locator(".at-move .reading")).to_have_text(move)
    voltage = wd.run(wd.Assay(cultivation=25), tracks=1).tracks.v_aib[0]
    scrub(dashboard, int(voltage.argmin()))
    expect(dashboard.page.locator(".story")).to_contain_text("the worm runs on")


def test_a_bad_value_is_named_and_the_view_stays(dashboard):
    dashboard.open("?cultivation=25")
    bars, link = dashboard.bars(), dashboard.page.url
    dashboard.type("Raised at (mM salt)", "<b>lots</b>")
    expect(dashboard.problem).to_have_text(
        "cultivation must be a number from 0 to 1000 mM, not '<b>lots</b>'."
    )
    expect(dashboard.page.get_by_label("Raised at (mM salt)")).to_have_attribute(
        "aria-invalid", "true"
    )
    assert (dashboard.bars(), dashboard.page.url) == (bars, link)
    dashboard.type("Raised at (mM salt)", "25")
    expect(dashboard.problem).to_be_hidden()

    dashboard.open("?strain=dag-gf&worms=0")
    expect(dashboard.problem).to_contain_text("worms must be a whole number from 1")
    expect(dashboard.headline).to_contain_text("dag-gf raised at 100 mM")


def test_reduced_motion_turns_playback_into_steps(dashboard):
    dashboard.page.emulate_media(reduced_motion="reduce")
    dashboard.open()
    dashboard.click("Play")
    times = dashboard.page.evaluate(
        """async () => {
            const slider = document.querySelector(".playback input"), seen = new Set();
            while (seen.size < 3) {
                await new Promise(requestAnimationFrame);
                seen.add(Number(slider.value));
            }
            return [...seen];
        }"""
    )
    assert times[2] - times[1] == 30


def test_the_counts_follow_playback_on_tracks_and_on_the_density_map(dashboard):
    plate = dashboard.open().figure("plate")
    expect(plate).to_contain_text("n = 600")
    scrub(dashboard, 0)
    expect(plate).to_contain_text("high 0low 0start 600")
    scrub(dashboard, 300)
    half_way = wd.run(wd.Assay(duration=300)).totals
    counts = "high {n_high}low {n_low}start {n_start}".format(**half_way)
    expect(plate).to_contain_text(counts)
    dashboard.page.get_by_role("radiogroup").get_by_text("Density").click()
    dashboard.settle("map=density")
    expect(plate).to_contain_text("Time spent here")
    expect(plate).to_contain_text(counts)

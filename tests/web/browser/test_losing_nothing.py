"""What the user has entered is never lost, and never passed over."""

import re

from playwright.sync_api import expect

CALLBACK = re.compile("/_dash-update-component")
RAISED = "Raised at (mM salt)"


def held_back(page, act):
    """Do something while the server sits on the next request."""
    held = []
    page.route(CALLBACK, lambda route: held.append(route), times=1)
    with page.expect_request(CALLBACK):
        act()
    page.wait_for_timeout(300)
    held[0].continue_()


def test_a_link_and_an_export_are_of_what_was_just_typed(newcomer):
    dashboard = newcomer(permissions=["clipboard-read", "clipboard-write"]).open("?plates=1")
    page = dashboard.page
    page.get_by_label(RAISED, exact=True).fill("61")
    held_back(page, lambda: dashboard.click("Copy link"))
    expect(page.locator("#toast")).to_have_text("Link copied")
    assert "cultivation=61" in page.evaluate("navigator.clipboard.readText()")

    def export():
        dashboard.unfold("Export")
        dashboard.click("Plate table (CSV)")

    page.get_by_label(RAISED, exact=True).fill("62")
    with page.expect_download() as download:
        held_back(page, export)
    assert "wt,62," in download.value.path().read_text()

    page.get_by_label(RAISED, exact=True).fill("63")
    held_back(page, lambda: dashboard.click("Compare", "link"))
    dashboard.settle("cultivation=25,50,100,63")


def test_a_bad_value_keeps_the_good_ones_and_stops_a_link(dashboard):
    dashboard.open("?plates=1").type(RAISED, "hot")
    expect(dashboard.problem).to_contain_text("cultivation must be")
    dashboard.choose("Strain", "dag-gf")
    dashboard.settle("strain=dag-gf&cultivation=100")
    expect(dashboard.page.get_by_label(RAISED, exact=True)).to_have_value("hot")
    expect(dashboard.problem).to_contain_text("cultivation must be")
    dashboard.click("Copy link")
    expect(dashboard.problem).to_contain_text("Correct the marked field first")
    dashboard.type(RAISED, "25 mM")
    dashboard.settle("strain=dag-gf&cultivation=25")
    expect(dashboard.problem).to_be_hidden()


def test_a_silent_server_is_shown_at_once_and_nothing_is_lost(dashboard):
    page = dashboard.open("?plates=1").page
    tries = []
    page.route(CALLBACK, lambda route: (tries.append(1), route.abort()))
    dashboard.type(RAISED, "40")
    expect(page.locator("#offline-box")).to_contain_text("may be for earlier settings")
    expect(page.locator("#offline-box")).to_be_visible()
    assert len(tries) < 6  # the old page spoke only after its sixth
    expect(page.locator(".results")).to_have_css("opacity", "0.45")
    page.unroute(CALLBACK)
    dashboard.settle("cultivation=40")
    expect(page.locator("#offline-box")).to_be_hidden()
    dashboard.faults.clear()  # the browser logs each refused request


def test_an_early_export_waits_for_the_results(dashboard):
    page = dashboard.page
    page.goto(dashboard.address + "compare?strain=wt&worms=4000&plates=4&seed=77")
    dashboard.click("Cancel")
    assert dashboard.download("Plate table (CSV)").count(b"\n") == 13
    expect(dashboard.problem).to_be_hidden()


def test_a_class_question_stays_and_back_returns_to_its_place(dashboard):
    page = dashboard.open("model").page
    expect(page.locator("mjx-container").first).to_be_visible()
    link = page.get_by_role("link", name="Worms raised at 25 mM score 0")
    link.click()
    dashboard.settle("gradient=cone&question=5")
    expect(page.locator(".question")).to_contain_text("Did they fail to find low salt?")
    expect(page.get_by_text("No: they moved from 50 to 34 mM")).to_be_hidden()
    dashboard.unfold("Show the answer")
    expect(page.get_by_text("No: they moved from 50 to 34 mM")).to_be_visible()
    dashboard.type(RAISED, "30")
    dashboard.settle("cultivation=30&gradient=cone&question=5")
    assert "question" not in page.get_by_role("link", name="Compare").get_attribute("href")
    page.go_back()
    page.go_back()
    expect(link).to_be_in_viewport()


def test_a_change_is_one_request_and_a_first_visit_wastes_none(newcomer):
    dashboard = newcomer()
    statuses = []
    dashboard.page.on("response", lambda r: CALLBACK.search(r.url) and statuses.append(r.status))
    dashboard.open("?worms=9&plates=1&duration=9")
    assert statuses == [200, 200]  # the controls, and then the results
    dashboard.choose("Gradient", "cone")
    dashboard.settle("cone")
    assert statuses == [200] * 3


def test_the_circuits_caption_agrees_with_its_readings(dashboard):
    for link in ("?cultivation=50", "?cultivation=25", "?strain=pkg-gf", "?strain=exc-lf"):
        page = dashboard.open(link + "&plates=1").page
        seen = page.evaluate("""async () => {
            const [slider, seen] = [document.querySelector(".playback input"), []];
            for (let time = 0; time <= 600; time += 20) {
                slider.value = time;
                slider.oninput();
                await new Promise(requestAnimationFrame);
                const text = s => document.querySelector(s).textContent;
                seen.push([text(".story"), text(".at-ca .reading")]);
            }
            return seen;
        }""")
        for story, reading in seen:
            calcium = float(reading.split()[0].replace("−", "-"))
            assert (
                f"Calcium is {'up' if calcium > 0 else 'down' if calcium else 'at rest'}" in story
            )
            assert not re.search(r"inhibits AIB\. AIB is over|excites AIB\. AIB is under", story)


def test_a_comparison_on_a_phone(dashboard):
    page = dashboard.page
    page.set_viewport_size({"width": 390, "height": 844})
    dashboard.open("compare?preset=paper&plates=2")
    bar = dashboard.figure("bars").locator(".barlayer .point path").first.bounding_box()
    assert (bar["height"] > 12, bar["width"] > 60) == (True, True)
    for link in ("", "model"):
        if link:
            dashboard.open(link)
        assert page.evaluate(
            "[...document.querySelectorAll('.table')].every(t => t.scrollWidth <= t.clientWidth)"
        )
    dashboard.open("?plates=1")
    assert page.get_by_role("button", name="Controls").bounding_box()["y"] < 50  # in the header

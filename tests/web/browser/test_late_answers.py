"""Answers that come late, break off or never come. test_faults.py kills a real worker."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

CALLBACK = re.compile("/_dash-update-component")


def test_a_late_answer_does_not_undo_a_later_choice(dashboard):
    page = dashboard.open("neuron").page
    held = []
    page.route(CALLBACK, lambda route: held.append(route), times=1)
    with page.expect_request(CALLBACK):
        dashboard.click("Assay", "link")
    with page.expect_response(CALLBACK):
        dashboard.click("Neuron", "link")
    with page.expect_response(lambda response: response.request == held[0].request):
        held[0].continue_()
    dashboard.type("Duration (s)", "30")
    dashboard.settle("neuron?strain=wt&salt=50,25&duration=30")
    expect(dashboard.headline).to_contain_text("Calcium rises")


def test_a_late_answer_does_not_undo_a_later_value(dashboard):
    page, held = dashboard.open("neuron").page, []
    page.route(CALLBACK, lambda route: held.append(route), times=1)
    with page.expect_request(CALLBACK):
        dashboard.type("Duration (s)", "20")
    dashboard.type("Duration (s)", "40")
    dashboard.settle("duration=40")
    with page.expect_response(lambda response: response.request == held[0].request):
        held[0].continue_()
    page.wait_for_timeout(500)
    assert dashboard.settle().page.url.endswith("duration=40")
    assert max(dashboard.traces("responses")[0]["x"]) == 40


def test_a_change_of_cultivation_posts_only_to_dashs_callback_route(dashboard):
    page, posts = dashboard.open("?plates=1").page, []
    page.on("request", lambda request: request.method == "POST" and posts.append(request.url))
    dashboard.type("Raised at (mM salt)", "37")
    dashboard.settle("cultivation=37")
    assert {urlsplit(url).path for url in posts} == {"/_dash-update-component"}
    assert page.locator(".dash-graph .js-plotly-plot").count() == 3
    assert page.evaluate("[String(fetch).includes('[native code]'), 'wormdash' in window]") == [
        True,
        False,
    ]


def test_an_answer_that_breaks_off_is_asked_for_again(newcomer):
    dashboard = newcomer()
    dashboard.page.clock.install()
    page = dashboard.open("neuron").page
    page.route(CALLBACK, lambda route: route.fulfill(body='{"multi": tr'), times=1)
    with page.expect_response(CALLBACK):
        dashboard.type("Duration (s)", "31")
    page.clock.fast_forward(30_000)
    dashboard.settle("duration=31")
    dashboard.faults.clear()


def test_a_proxys_timeout_is_not_repeated_until_the_user_asks(dashboard):
    page, tries = dashboard.open("neuron").page, []
    page.route(CALLBACK, lambda route: (tries.append(1), route.fulfill(status=504)))
    dashboard.type("Duration (s)", "32")
    expect(page.locator("#offline-box")).to_be_visible()
    page.wait_for_timeout(1000)
    page.unroute(CALLBACK)
    assert len(tries) == 1
    dashboard.click("Try again")
    dashboard.settle("duration=32")
    expect(page.locator("#offline-box")).to_be_hidden()
    dashboard.faults.clear()


def test_a_second_export_does_not_lose_the_first(dashboard):
    page, held, saved = dashboard.open("neuron").page, [], []
    page.on("download", lambda download: saved.append(download.suggested_filename))
    page.route(CALLBACK, lambda route: held.append(route), times=1)
    for item in ("Traces (CSV)", "Results and settings (JSON)"):
        dashboard.unfold("Export")
        dashboard.click(item)
    page.wait_for_timeout(300)
    with page.expect_download(lambda download: download.suggested_filename.endswith("json")):
        held[0].continue_()
    assert saved == ["wormdash-step.csv", "wormdash-step.json"]

"""Answers that come late. Retries are tested with a killed worker, in test_faults.py."""

import re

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

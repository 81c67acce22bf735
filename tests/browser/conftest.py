import os

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.dashboard import Dashboard, launch, serving


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    with serving(
        tmp_path_factory.mktemp("server"), WORMDASH_THREADS="1", WORMDASH_WORKERS="1"
    ) as found:
        yield found


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
        yield chromium
        chromium.close()


@pytest.fixture
def visitor(browser, address):
    """Makes fresh visitors. None may meet a console error or call another host."""
    made = []

    def visit(**options):
        context = browser.new_context(**{"viewport": {"width": 1440, "height": 900}} | options)
        made.append(Dashboard(context.new_page(), address))
        return made[-1]

    yield visit
    for dashboard in made:
        dashboard.page.context.close()
    assert [fault for dashboard in made for fault in dashboard.faults] == []
    assert [host for dashboard in made for host in dashboard.other_hosts] == []


@pytest.fixture
def dashboard(visitor):
    return visitor()

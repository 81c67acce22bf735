import os

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.support.dashboard import Dashboard, launch, serving
from tests.support.visitor import Visitor
from wormdash.web.app import create_app
from wormdash.web.server.settings import Settings

DESKTOP = {"width": 1440, "height": 900}


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    """Each test process has a server. They share a cache, so an example is computed once."""
    run = tmp_path_factory.getbasetemp()
    cache = (run.parent if "PYTEST_XDIST_WORKER" in os.environ else run) / "shared-cache"
    settings = {"WORMDASH_THREADS": "1", "WORMDASH_WORKERS": "1", "WORMDASH_CACHE_DIR": str(cache)}
    with serving(tmp_path_factory.mktemp("server"), **settings) as found:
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


def check(dashboard):
    """No test may meet a console error or call another host."""
    assert dashboard.faults == []
    assert dashboard.other_hosts == set()


@pytest.fixture
def newcomer(browser, address):
    """Makes visitors with a fresh browser profile."""
    made = []

    def visit(**options):
        context = browser.new_context(**{"viewport": DESKTOP} | options)
        made.append(Dashboard(context.new_page(), address))
        return made[-1]

    yield visit
    for dashboard in made:
        dashboard.page.context.close()
    for dashboard in made:
        check(dashboard)


@pytest.fixture(scope="module")
def tab(browser, address):
    return Dashboard(browser.new_page(), address)


@pytest.fixture
def dashboard(tab):
    """One tab serves a whole module: a fresh one spends a second compiling the scripts."""
    tab.faults.clear()
    tab.requests.clear()
    tab.page.set_viewport_size(DESKTOP)
    tab.page.emulate_media(color_scheme="light", reduced_motion="no-preference")
    yield tab
    tab.page.evaluate("localStorage.clear(); sessionStorage.clear()")
    check(tab)


@pytest.fixture
def new_worker(tmp_path):
    """Makes a visitor with an app of its own. The apps share a cache folder, as workers do."""

    def make(**settings):
        app = create_app(Settings(**{"cache_dir": tmp_path / "cache", "threads": 1} | settings))
        return Visitor(app.server.test_client())

    return make

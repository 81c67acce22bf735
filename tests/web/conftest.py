import pytest

from tests.support.visitor import Visitor
from tests.web.browser.conftest import browser  # noqa: F401
from wormdash.web.app import create_app
from wormdash.web.server.settings import Settings


@pytest.fixture
def new_worker(tmp_path):
    """Makes a visitor with an app of its own. The apps share a cache folder, as workers do."""

    def make(**settings):
        app = create_app(Settings(**{"cache_dir": tmp_path / "cache", "threads": 1} | settings))
        return Visitor(app.server.test_client())

    return make

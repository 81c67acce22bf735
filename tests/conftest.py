import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from wormdash.cli import main

# The same examples on every run, and no verdict that hangs on the machine's speed.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def cli():
    """Runs a command line, and insists on its exit code."""

    def run(line, *more, code=0):
        result = CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return result

    return run


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that needs the browser or the shared server is slow without saying so."""
    for item in items:
        if {"browser", "address"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)

import pytest
from click.testing import CliRunner

from wormdash.cli import main


@pytest.fixture
def cli():
    """Runs a command line, and insists on its exit code."""

    def run(line, *more, code=0):
        result = CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return result

    return run

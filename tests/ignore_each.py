"""For each parameter in turn, give the kernel wild type's value whatever the strain says, and
check that a test notices. It takes about a minute: python -m tests.ignore_each
"""

import contextlib
import io
import sys

import pytest

from tests.support.paths import ROOT
from wormdash.engine import constants
from wormdash.model.parameters import WILD_TYPE

TESTS = ROOT / "tests" / "engine" / "test_parameters.py"


class Ignoring:
    """The start state and the conversion of the output still see the edit. The kernel does not."""

    def __init__(self, name):
        self.name, self.failed = name, []

    @pytest.fixture(autouse=True)
    def blind_kernel(self, monkeypatch):
        for function in ("circuit", "steering", "motion"):
            sighted = getattr(constants, function)

            def blind(p, *more, sighted=sighted):
                return sighted({**p, self.name: WILD_TYPE[self.name]}, *more)

            monkeypatch.setattr(constants, function, blind)

    def pytest_collection_modifyitems(self, items):
        items.sort(
            key=lambda item: f"[{self.name}-" not in item.name and self.name + "=" not in item.name
        )

    def pytest_runtest_logreport(self, report):
        if report.failed and report.when == "call" and "assert" in report.longreprtext:
            self.failed.append(report.head_line)


def run(*plugins):
    with contextlib.redirect_stdout(io.StringIO()):
        return pytest.main([str(TESTS), "-xq", "-p", "no:cacheprovider"], list(plugins))


if __name__ == "__main__":
    if run() != 0:
        sys.exit("The tests fail even with a sound kernel.")
    missed = 0
    for name in WILD_TYPE:
        run(plugin := Ignoring(name))
        missed += not plugin.failed
        print(f"{name:<12}{plugin.failed[0] if plugin.failed else 'NOT NOTICED'}", flush=True)
    print(f"{len(WILD_TYPE) - missed} of {len(WILD_TYPE)} are noticed.")
    sys.exit(bool(missed))

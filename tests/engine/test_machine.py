"""The engine on a machine that is not as expected: damaged compiled code, and nested quotas."""

import importlib
import os

import numba
import numpy as np
import pytest

from wormdash.engine.compiler import kernel
from wormdash.engine.threads import usable_cores


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"], ids=["index", "code"])
def test_an_emptied_file_of_compiled_code_is_replaced(tmp_path, monkeypatch, capsys, damaged):
    (tmp_path / "tiny_kernel.py").write_text("def fill(out):\n    out[0] = 7\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "DEBUG_CACHE", 1)

    def start_loads_it():
        module, out = importlib.reload(importlib.import_module("tiny_kernel")), np.zeros(1)
        kernel(module.fill)(out)
        assert out[0] == 7
        return "data loaded" in capsys.readouterr().out

    assert [start_loads_it(), start_loads_it()] == [False, True]
    (file,) = (tmp_path / "cache").rglob(damaged)
    file.write_bytes(b"")
    assert [start_loads_it(), start_loads_it()] == [False, True]


def quota_v1(group, microseconds):
    return {f"{group}/cpu.cfs_quota_us": microseconds, f"{group}/cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/lab.slice/w.service", {"lab.slice/w.service/cpu.max": "200000 100000"}, 2),
        ("0::/a/b", {"a/cpu.max": "100000 100000", "a/b/cpu.max": "400000 100000"}, 1),
        ("0::/a/b", {"cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/a", {"b/cpu.max": "100000 100000"}, 8),
        ("3:cpuset:/b\n2:cpu,cpuacct:/a\n0::/", quota_v1("cpu/a", "150000"), 2),
        ("2:cpu:/docker/seen-only-by-the-host", quota_v1("cpu", "400000"), 4),
    ],
)
def test_the_tightest_quota_above_the_process_counts(
    tmp_path, monkeypatch, membership, files, cores
):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert usable_cores(tmp_path, tmp_path / "membership") == cores

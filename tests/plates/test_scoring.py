import numpy as np
import pytest

import wormdash as wd

BENCH = wd.Assay(method="bench").scoring


@pytest.mark.parametrize(
    ("x", "y", "areas"),
    [
        (0, 1.99, ["start"]),
        (0.99, 0, ["start"]),
        (0.8, 1.3, []),
        (1.01, 0, ["high"]),
        (-3, -1.99, ["low"]),
        (0, 2.01, []),
    ],
)
def test_the_bench_areas(x, y, areas):
    inside = BENCH.inside(np.array(x), np.array(y))
    assert [name for name in inside if inside[name]] == areas


def test_an_outline_stops_at_the_wall():
    x, y = BENCH.areas["high"].outline(BENCH.dish)
    assert (x.min(), y.max(), np.hypot(x, y).max()) == pytest.approx((1, 2, 4.25))


def test_the_index():
    counts = {"n_high": [50, 0], "n_low": [10, 0], "n_start": [20, 9], "n_total": [100, 9]}
    assert BENCH.index({k: np.array(v) for k, v in counts.items()}).tolist() == [0.5, 0]

"""What a page should show, from the Python API and with no cache."""

import pytest

import wormdash as wd
from wormdash.files.links import link_to


def bars_of(link):
    """The height of each bar on the Compare page at `link`, by the link that the bar opens."""
    results = wd.run(wd.from_link(link)).results
    return pytest.approx({f"./{link_to(r.assay)}": r.ci.mean() for r in results}, abs=1e-9)


def bars_in(drawn):
    bars = [t for t in drawn["bars"]["data"] if t["type"] == "bar" and "name" in t]
    return {link: y for t in bars for link, y in zip(t["customdata"], t["y"], strict=True)}

"""The main path, in the other browser engine that labs use."""

import wormdash as wd
from tests.support.dashboard import QUICK_DATA
from tests.support.firefox import firefox

BARS = """() => document.querySelector('[data-figure="bars"] .js-plotly-plot').data
    .filter(trace => trace.type === "bar" && "name" in trace)
    .flatMap(trace => trace.orientation === "h" ? trace.x : trace.y)"""
PIXELS = """() => [...document.querySelectorAll('[data-figure="plate"] canvas')]
    .map(canvas => canvas.toDataURL()).join()"""
LINK = "() => location.href"


def test_the_main_path(address, tmp_path):
    with firefox(tmp_path) as tab:
        tab.open(address)
        assert "of worms reached high salt" in tab.text(".headline")
        assert wd.run(wd.Assay()).ci.mean() in tab.evaluate(BARS)

        tab.type("Raised at (mM salt)", "25")
        tab.settle("cultivation=25")
        tab.choose("Strain", "dag-gf")
        tab.settle("strain=dag-gf")
        link, headline, bars = tab.evaluate(LINK), tab.text(".headline"), tab.evaluate(BARS)
        assert wd.from_link(link) == wd.Assay(strain="dag-gf", cultivation=25)
        assert wd.run(wd.from_link(link)).ci.mean() in bars

        finished = tab.evaluate(PIXELS)
        tab.click("Play")
        tab.wait_for("() => !document.querySelector('.clock').innerText.startsWith('600')")
        tab.click("Pause")
        assert tab.evaluate(PIXELS) != finished

        tab.click("Compare", "nav a")
        tab.settle("compare")
        compared = wd.run(wd.from_link(tab.evaluate(LINK))).results
        assert sorted(tab.evaluate(BARS)) == sorted(each.ci.mean() for each in compared)

        tab.open(address + QUICK_DATA)
        tab.wait_for("() => /simulated example/i.test(document.body.innerText)")
        tab.wait_for("() => document.querySelector('#main .js-plotly-plot')?._fullData?.length")

        tab.open(link)
        tab.reload()
        assert (tab.text(".headline"), tab.evaluate(BARS)) == (headline, bars)

        assert tab.faults == []
        assert {url.startswith(address) for url in tab.requests if url.startswith("http")} == {True}

        tab.evaluate("() => console.error('heard')")  # so the silence above means something
        tab.evaluate(LINK)
        assert tab.faults == ["heard"]

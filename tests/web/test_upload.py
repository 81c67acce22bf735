"""What the server does with an upload, without a browser."""

import base64
import gzip
import logging
from dataclasses import replace

import pytest
from flask import Flask

from tests.support.paths import REFERENCE
from wormdash.errors import InputError
from wormdash.web.compute import limits
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.work import Work
from wormdash.web.pages.data import PAGE
from wormdash.web.pages.data.digest import PAPERS_STRAINS, digest_of
from wormdash.web.server.settings import Settings
from wormdash.web.stores import Upload

SECRET = "unpublished-17"


def digest(text, **choices):
    data = base64.b64encode(gzip.compress(text.encode())).decode()
    return digest_of(Upload(name="x.csv", data=data, choices=choices))


def view_of(sent):
    sent = sent.model_dump() | {"page": "data"} if hasattr(sent, "model_dump") else sent
    return replace(PAGE.view({"plates": "1", "duration": "200"}), sent_digest=sent)


@pytest.fixture
def new_work(tmp_path):
    return lambda: Work(ResultCache(Flask(__name__), Settings(cache_dir=tmp_path)), 2, seconds=600)


@pytest.mark.slow
def test_the_upload_reaches_no_cache_log_or_link_and_the_next_reuses_its_runs(
    new_work, tmp_path, caplog
):
    caplog.set_level(logging.DEBUG, "wormdash")
    view, work = view_of(digest(f"strain,cultivation,ci\nN2,25,-0.3\n{SECRET},25,0.8")), new_work()
    drawn = PAGE.draw(view, work)
    work.report("data")
    assert SECRET in str(drawn["sentences"])
    assert view.link == "./data?plates=1&duration=200"
    assert SECRET not in caplog.text + str(drawn["causes"])
    stored = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert stored
    assert SECRET.encode() not in stored

    PAGE.draw(view_of(digest("strain,cultivation,ci\nwt,25,-0.1\nwt,25,0")), second := new_work())
    assert (work.computed > 50, second.cached > 30, second.computed) == (True, True, 0)


def test_no_control_gives_the_ranking_and_says_what_that_assumes(new_work):
    sent = digest("strain,cultivation,ci\nN2,25,-0.3", control=PAPERS_STRAINS)
    drawn = PAGE.draw(view_of(sent), new_work())
    assert "assumes that your wild type" in str(drawn["warnings"])
    assert "Distance (95%)" in str(drawn["causes"])


def test_the_digest_stays_small_and_keeps_every_plate_in_the_mean():
    read = digest("cultivation,ci\n" + "25,0\n" * 1000 + "25,1\n" * 1000)
    assert len(read.model_dump_json()) < 4000
    assert read.lab.strains[0].ci.tolist() == [0.5]


@pytest.mark.parametrize("sent", [7, {"page": "data", "lab": {"strains": [{"strain": "y"}]}}])
def test_a_garbled_digest_gets_a_message(new_work, sent):
    with pytest.raises(InputError, match="Load the file again"):
        PAGE.draw(view_of(sent), new_work())


def test_a_file_that_cannot_be_scored_is_still_previewed():
    read = digest("A,B,Total\n1,2,3\n")
    assert "never guessed" in read.problem
    assert (read.mapping, read.preview) == ({"total": ["Total"]}, [["2", "", "1", "2", "3"]])


def test_an_upload_is_unpacked_only_as_far_as_its_limit():
    packed = gzip.compress(bytes(10**7))
    assert len(Upload(data=base64.b64encode(packed).decode()).content(1000)) == 1001
    for data in (base64.b64encode(packed[:60]).decode(), "not base64!", "AAAA"):
        with pytest.raises(InputError, match="did not arrive whole"):
            Upload(data=data).content(10**8)


@pytest.mark.slow
def test_the_statistics_come_first_and_the_probabilities_last(new_worker):
    visitor = new_worker()
    visitor.arrive("data?method=bench&plates=1")
    visitor.upload("plates.csv", (REFERENCE / "weak-response.csv").read_bytes())
    visitor.next_slice()
    assert visitor.progress["done"] == 1  # the one piece that every request computes
    assert "Differs from N2" in str(visitor.get({"slot": "sentences"}, "children"))
    assert (
        len(visitor.drawn["bars"]["data"]) > 6,
        visitor.get({"slot": "calibration"}, "children"),
    ) == (True, None)
    while not visitor.next_slice():
        pass
    assert "these causes fit" in str(visitor.get({"slot": "sentences"}, "children"))


def test_the_fit_is_shown_while_the_lesions_run(tmp_path):
    view = view_of(digest("strain,cultivation,ci\nN2,25,-0.3\nx,25,0.8"))
    cache = ResultCache(Flask(__name__), Settings(cache_dir=tmp_path))
    shown = (PAGE.draw(view, Work(cache, 1, seconds=0)) for _ in range(100))
    fitted = next(drawn for drawn in shown if drawn["calibration"])
    assert "Running lesions near that fit" in str(fitted["sentences"])


def test_the_limit_on_work_leaves_the_statistics_standing(new_work, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10**6)
    view = view_of(digest((REFERENCE / "weak-response.csv").read_text()))
    drawn = PAGE.draw(view, new_work())
    assert "limit here on total work" in str(drawn["warnings"])
    assert "+0.39" in str(drawn["statistics"])

"""What the server does with an upload, without a browser."""

import base64
import gzip
import logging
from dataclasses import replace

import pytest
from flask import Flask

from wormdash.errors import InputError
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

"""What the server does with an upload, without a browser."""

import base64
import logging
from dataclasses import replace

import pytest
from flask import Flask

from wormdash.errors import InputError
from wormdash.web.compute.cache import ResultCache
from wormdash.web.compute.work import Work
from wormdash.web.pages.data import PAGE
from wormdash.web.pages.data.digest import digest_of
from wormdash.web.server.settings import Settings
from wormdash.web.stores import Upload

SECRET = "unpublished-17"


def digest(text, **choices):
    return digest_of(
        Upload(name="x.csv", data=base64.b64encode(text.encode()).decode(), choices=choices)
    )


def view_of(sent):
    return replace(PAGE.view({"plates": "1"}), sent_digest=sent)


@pytest.fixture
def work(tmp_path):
    return Work(ResultCache(Flask(__name__), Settings(cache_dir=tmp_path)), threads=1, seconds=600)


def test_the_upload_reaches_no_cache_log_or_link(work, tmp_path, caplog):
    caplog.set_level(logging.DEBUG, "wormdash")
    view = view_of(
        digest(f"strain,cultivation,ci\n{SECRET},25,-0.8").model_dump() | {"page": "data"}
    )
    drawn = PAGE.draw(view, work)
    work.report("data")
    assert SECRET in str(drawn["headline"])
    assert work.computed
    assert view.link == "./data?plates=1"
    assert SECRET not in caplog.text + str(drawn["ranking"])
    stored = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert stored
    assert SECRET.encode() not in stored


def test_the_digest_stays_small_and_keeps_every_plate_in_the_mean():
    read = digest("cultivation,ci\n" + "25,0\n" * 1000 + "25,1\n" * 1000)
    assert len(read.model_dump_json()) < 2000
    assert read.strains[0].measured().ci.tolist() == [0.5]


@pytest.mark.parametrize("local", [7, {"page": "data", "strains": [{"name": "y", "levels": []}]}])
def test_a_garbled_digest_gets_a_message(work, local):
    with pytest.raises(InputError, match="Load the file again"):
        PAGE.draw(view_of(local), work)


def test_a_file_that_cannot_be_scored_is_still_previewed():
    read = digest("A,B,Total\n1,2,3\n")
    assert "never guessed" in read.problem
    assert (read.mapping, read.preview) == ({"total": ["Total"]}, [["2", "1", "2", "3", ""]])

import gzip
import json
import math
from functools import partial

import pytest

from tests.support.small_app import CALL, FIELD, UPDATE, small_client
from wormdash.files.counts.limits import MAX_BYTES
from wormdash.web.server.bodies import MOST_REQUEST_BYTES


@pytest.fixture
def client(tmp_path):
    return small_client(tmp_path)


def test_the_largest_upload_fits_and_a_larger_request_is_refused(client):
    call = json.dumps(CALL).encode()
    size = 4 * math.ceil(MAX_BYTES / 3) + 2**20  # as base64, beside a digest
    post = partial(client.post, UPDATE, content_type="application/json")
    assert post(data=call.ljust(size)).json["response"]["out"]
    refusal = post(data=call.ljust(MOST_REQUEST_BYTES + 1))
    assert refusal.status_code == 413
    assert "larger than 16 MB" in refusal.text


MALFORMED = [
    *("", "{", "[]", "null", "{}", "[" * 100_000, b"\xff"),
    *(
        json.dumps(CALL | change)
        for change in (
            {"output": "other.children"},
            {"output": ["out.children"]},
            {"outputs": []},
            {"outputs": {"id": "other", "property": "children"}},
            {"inputs": []},
            {"inputs": [FIELD]},
            {"inputs": [[FIELD | {"id": {"other": "a"}}]]},
            {"inputs": [[3]]},
            {"state": None},
            {"state": [CALL["state"]]},
            {"changedPropIds": 3},
            {"streamDownlink": 1},
        )
    ),
]


@pytest.mark.parametrize("body", MALFORMED, ids=range(len(MALFORMED)))
def test_a_malformed_callback_gets_one_line_and_no_traceback(client, caplog, body):
    response = client.post(UPDATE, data=body, content_type="application/json")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert response.text.endswith("Reload the page.\n")
    assert caplog.messages == []


def test_a_compressed_request_is_not_unpacked(client):
    body = gzip.compress(json.dumps(CALL).encode())
    response = client.post(UPDATE, data=body, headers={"Content-Encoding": "gzip"})
    assert response.status_code == 400
    assert "Compressed" in response.text

"""The manual's nginx example, with only its ports and file paths changed."""

import base64
import re
import subprocess
from urllib.parse import urlsplit

import pytest
import requests

from tests.support.dashboard import Dashboard
from tests.support.expected import bars_of
from tests.support.paths import ROOT
from tests.support.processes import Process, Server, free_port, program
from wormdash.files.counts.limits import MAX_BYTES
from wormdash.files.tracks import PAGE

pytestmark = pytest.mark.slow

LOGIN = {"username": "lab", "password": "salt"}
CERTIFICATE = (
    "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 "
    "-keyout wormdash.key -out wormdash.crt"
)
# One process, so that it keeps the right to read the test's private folder.
AROUND = """
daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    %s
}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("proxy")


@pytest.fixture(scope="module")
def address(folder):
    def openssl(arguments):
        command = [program("openssl"), *arguments.split()]
        return subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout

    manual, nginx = (ROOT / "docs/deploy.md").read_text(), program("nginx")
    prefix = re.search(r"WORMDASH_URL_PREFIX=(\S+)", manual)[1]
    example = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    openssl(CERTIFICATE)
    (folder / "wormdash.htpasswd").write_bytes(b"lab:" + openssl("passwd -apr1 salt"))
    with Server(folder, WORMDASH_URL_PREFIX=prefix) as server:
        upstream, port = urlsplit(server.url).netloc, free_port()
        example = example.replace("127.0.0.1:8050", upstream).replace("/etc/nginx", str(folder))
        example = example.replace("listen 443", f"listen 127.0.0.1:{port}")
        (folder / "nginx.conf").write_text(AROUND % example)
        with Process([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], folder) as proxy:
            proxy.wait_for_port(port)
            yield f"https://127.0.0.1:{port}{prefix}"


def test_the_pages_and_a_copied_link_work_under_a_prefix(browser, address):
    options = {"http_credentials": LOGIN, "ignore_https_errors": True, "reduced_motion": "reduce"}
    with browser.new_context(permissions=["clipboard-read", "clipboard-write"], **options) as tabs:
        first = Dashboard(tabs.new_page(), address)
        first.page.goto(address.rstrip("/") + "?worms=20&plates=2&duration=120")
        first.settle("worms=20").click("Model", "link")
        first.page.wait_for_selector("mjx-container svg")  # MathJax, under the security policy
        first.click("Compare", "link")
        first.settle("compare").click("Copy link")
        link = first.page.evaluate("navigator.clipboard.readText()")
        assert link.startswith(f"{address}compare?")

        second = Dashboard(tabs.new_page(), address).open(link.removeprefix(address))
        assert second.bars() == bars_of(link)
        assert first.faults + second.faults == []
        fetched = [url for url in first.requests + second.requests if url.startswith("http")]
        assert [url for url in fetched[1:] if not url.startswith(address)] == []


def test_the_proxy_wants_its_password_and_passes_the_largest_upload(address, folder):
    trust = {"verify": str(folder / "wormdash.crt")}
    assert requests.get(address, **trust).status_code == 401
    upload, login = base64.b64encode(bytes(MAX_BYTES)), tuple(LOGIN.values())
    answer = requests.post(f"{address}_dash-update-component", upload, auth=login, **trust)
    assert "not a JSON object" in answer.text  # so it has reached wormdash
    answer = requests.post(f"{address}_tracks", bytes(PAGE.bytes), auth=login, **trust)
    assert "did not arrive whole" in answer.text

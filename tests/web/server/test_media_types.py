import mimetypes
import re

import pytest

from tests.support.paths import ROOT
from wormdash.web.app import create_app
from wormdash.web.server.settings import Settings

RIGHT = {
    "mjs": "text/javascript",
    "js": "text/javascript",
    "css": "text/css",
    "svg": "image/svg+xml",
}


@pytest.fixture
def bad_registry(tmp_path):
    """Python reads the Windows registry into the same table as this file."""
    (tmp_path / "mime.types").write_text(f"text/plain {' '.join(RIGHT)}\n")
    mimetypes.init([tmp_path / "mime.types"])
    yield
    for extension, media_type in RIGHT.items():
        mimetypes.add_type(media_type, f".{extension}")


def test_files_keep_their_types_whatever_the_machine_says(bad_registry, tmp_path):
    client = create_app(Settings(cache_dir=tmp_path)).server.test_client()
    linked = re.findall(r'(?:src|href)="(/[^"?]+\.(?:js|css|svg))[?"]', client.get("/").text)
    assets = [f"/assets/{file.name}" for file in (ROOT / "assets").iterdir() if file.is_file()]
    assert any("_dash-component-suites" in path for path in linked)
    for path in {*linked, *assets}:
        assert client.head(path).mimetype == RIGHT[path.rpartition(".")[2]], path

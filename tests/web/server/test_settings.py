import dataclasses
import re

import pytest
import yaml

from tests.support.paths import ROOT
from wormdash.errors import InputError
from wormdash.web.server import settings
from wormdash.web.server.settings import Settings


@pytest.mark.parametrize(
    ("text", "prefix"),
    [("", "/"), ("/", "/"), ("worms", "/worms/"), ("/lab/worms.v2/", "/lab/worms.v2/")],
)
def test_a_prefix_gets_both_slashes(text, prefix):
    assert Settings.from_environment({"WORMDASH_URL_PREFIX": text}).url_prefix == prefix


@pytest.mark.parametrize(
    ("variable", "text"),
    [
        ("WORMDASH_URL_PREFIX", "http://lab/worms"),
        ("WORMDASH_URL_PREFIX", "/a/../b"),
        ("WORMDASH_URL_PREFIX", '/"><script>'),
        ("WORMDASH_CACHE_MB", "1GB"),
        ("WORMDASH_CACHE_MB", "nan"),
        ("WORMDASH_WORKERS", "0"),
        ("WORMDASH_THREADS", "1.5"),
        ("WORMDASH_REDIS_URL", "localhost:6379"),
        ("WORMDASH_REDIS_URL", "redis://"),
        ("WORMDASH_REDIS_URL", "redis://:secret@localhost:port"),
        ("WORMDASH_REDIS_URL", "redis://:secret@localhost/0?colour=secret"),
        ("WORMDASH_REDIS_URL", "redis://localhost/0?socket_timeout=secret"),
        ("WORMDASH_REDIS_URL", "redis://localhost/0?ssl_cert_reqs=none"),
        ("WORMDASH_REDIS_URL", "rediss://localhost/0?ssl_cert_reqs=secret"),
        ("WORMDASH_REDIS_URL", "redis://localhost/0?decode_responses=true"),
        ("WORMDASH_REDIS_URL", "redis://localhost/cache"),
        ("WORMDASH_REDIS_URL", "redis://lab:12?secret@localhost"),
    ],
)
def test_a_bad_value_is_refused_by_name(variable, text):
    with pytest.raises(InputError, match=f"^{variable} must") as refusal:
        Settings.from_environment({variable: text})
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    "url",
    [
        "redis://lab:secret@localhost:6379/2?socket_timeout=3&client_name=worms&protocol=3",
        "rediss://localhost?ssl_cert_reqs=none&ssl_check_hostname=false",
        "unix:///run/worms.sock?db=1&password=p@ss",
    ],
)
def test_a_sound_redis_url_is_taken(url):
    assert Settings.from_environment({"WORMDASH_REDIS_URL": url}).redis_url == url


def test_compose_passes_on_every_setting_and_keeps_the_images_defaults():
    documented = re.findall(r"^\| `([A-Z_]+)` \|", (ROOT / "docs/deploy.md").read_text(), re.M)
    declared = [f"WORMDASH_{field.name.upper()}" for field in dataclasses.fields(Settings)]
    in_image = dict(re.findall(r"(\w+)=(\S+)", (ROOT / "Dockerfile").read_text()))
    service = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["wormdash"]
    assert set(service["environment"]) == {
        f"{name}=${{{name}:-{in_image[name]}}}" if name in in_image else name
        for name in {*documented, *declared}
    }


@pytest.mark.parametrize(("cores", "workers"), [(1, 1), (3, 3), (64, 4)])
def test_workers_follow_the_usable_cores(monkeypatch, cores, workers):
    monkeypatch.setattr(settings, "usable_cores", lambda: cores)
    assert Settings.from_environment({}).workers == workers


def test_every_setting_can_be_set_and_is_documented(tmp_path):
    chosen = Settings("/w/", tmp_path, 7, "redis://localhost/1", 11, 13)
    variables = {f"WORMDASH_{k.upper()}": str(v) for k, v in dataclasses.asdict(chosen).items()}
    assert Settings.from_environment(variables) == chosen
    manual = (ROOT / "docs/deploy.md").read_text()
    assert [variable for variable in variables if f"`{variable}`" not in manual] == []

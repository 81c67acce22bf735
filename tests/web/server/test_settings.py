import dataclasses

import pytest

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
    ],
)
def test_a_bad_value_is_refused_by_name(variable, text):
    with pytest.raises(InputError, match=f"^{variable} must") as refusal:
        Settings.from_environment({variable: text})
    assert "secret" not in str(refusal.value)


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

"""Saved movies, decoded by FFmpeg."""

import io
from itertools import pairwise
from pathlib import Path

import av
import numpy as np
import pytest
from playwright.sync_api import expect

WITHOUT_H264 = """const asked = VideoEncoder.isConfigSupported;
VideoEncoder.isConfigSupported = async c => c.codec.startsWith("avc") ? {} : asked(c)"""
PLAIN_HTTP = "delete window.VideoEncoder"


@pytest.mark.parametrize(
    ("link", "item", "script", "codecs"),
    [
        ("?duration=180", "Movie with the traces", "", ("h264", "vp9")),
        (
            "compare?strain=wt&play=wt@25,wt@100&duration=180",
            "Movie of the plates side by side",
            WITHOUT_H264,
            ("vp9",),
        ),
        ("?cultivation=25&duration=180", "Movie", PLAIN_HTTP, ("vp8",)),
    ],
    ids=["best", "no H.264", "plain HTTP"],
)
def test_a_movie_decodes_and_has_its_stated_length(dashboard, link, item, script, codecs):
    page = dashboard.open(link + "&plates=1").page
    page.evaluate(f"() => {{ {script} }}")
    page.get_by_label("Playback speed").select_option("180")
    dashboard.unfold("Export")
    with page.expect_download(timeout=120_000) as download:
        dashboard.click(item)
    seconds = int(link.rpartition("=")[2]) / 180
    expect(page.locator("#toast")).to_have_text(f"Saved a movie of {seconds:g} s")

    with av.open(io.BytesIO(Path(download.value.path()).read_bytes())) as movie:
        (stream,) = movie.streams
        assert stream.codec_context.name in codecs
        suffix = "mp4" if stream.codec_context.name == "h264" else "webm"
        assert download.value.suggested_filename.endswith(suffix)
        assert movie.duration / av.time_base == pytest.approx(seconds, abs=0.002)
        frames = [(f.time, f.to_ndarray(format="gray").astype(int)) for f in movie.decode(stream)]
    times, pictures = zip(*frames, strict=True)
    assert times == pytest.approx(np.arange(30 * seconds) / 30, abs=0.001)
    assert pictures[0].shape == (1080, 1920)
    # Under the clock, so that it is the worms that have moved.
    moved = [(np.abs(b - a)[100:] > 60).sum() for a, b in pairwise(pictures)]
    assert min(moved) > 0  # at first they only turn on the spot
    assert max(moved) > 1000
    assert (pictures[-1][-80:] < 100).sum() > 2000  # the protocol's line


def test_a_movie_can_be_cancelled_and_a_long_one_is_refused(dashboard):
    page, saved = dashboard.open("?plates=1").page, []
    page.once("download", saved.append)
    dashboard.unfold("Export")
    dashboard.click("Movie")
    expect(page.get_by_label("Movie progress")).not_to_have_js_property("value", 0)
    dashboard.click("Cancel movie")
    expect(page.get_by_label("Movie progress")).to_be_hidden()
    page.get_by_label("Playback speed").select_option("1")
    dashboard.unfold("Export")
    dashboard.click("Movie")
    expect(dashboard.problem).to_contain_text("would last 600 s, and the limit is 180 s")
    assert saved == []

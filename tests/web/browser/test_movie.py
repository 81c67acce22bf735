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


WRITE = """async ([kind, frames, description]) => {
    const files = await import("./assets/modules/movie_files.mjs");
    const chunks = frames.map(data => ({data: new Uint8Array(data), isKey: true}));
    const colorSpace = {primaries: "bt709", transfer: "bt709", matrix: "smpte170m"};
    colorSpace.fullRange = true;
    const [size, about] = [{width: 64, height: 48}, {description, colorSpace}];
    const file = kind === "mp4"
        ? files.mp4(chunks, size, 30, about) : files.webm(chunks, size, 30, "V_VP8", about);
    return [...new Uint8Array(await file.arrayBuffer())];
}"""


def encoded_by_ffmpeg(kind):
    """One grey frame, and the codec's own record."""
    file = io.BytesIO()
    with av.open(file, "w", kind) as movie:
        stream = movie.add_stream("h264" if kind == "mp4" else "libvpx", 30, width=64, height=48)
        grey = av.VideoFrame.from_ndarray(np.full((48, 64, 3), 90, np.uint8))
        movie.mux([*stream.encode(grey), *stream.encode()])
    with av.open(io.BytesIO(file.getvalue())) as movie:
        record = movie.streams[0].codec_context.extradata or b""
        return [list(bytes(packet)) for packet in movie.demux() if packet.size], record


@pytest.mark.parametrize("kind", ["mp4", "webm"])
def test_a_movie_file_states_the_encoders_colours(dashboard, kind):
    frames, record = encoded_by_ffmpeg(kind)
    file = bytes(dashboard.open("neuron").page.evaluate(WRITE, [kind, frames, list(record)]))
    with av.open(io.BytesIO(file)) as movie:
        codec = movie.streams[0].codec_context
        assert (codec.color_primaries, codec.color_trc) == (1, 1)
        if kind == "mp4":  # VP8's decoder puts its own in their place
            assert (codec.colorspace, codec.color_range) == (6, 2)


def test_firefoxs_doubled_bytes_are_taken_out_of_the_mp4(dashboard):
    frames, record = encoded_by_ffmpeg("mp4")
    doubled, at = bytearray(record[:5]), 5
    for _ in ("SPS", "PPS"):
        size = int.from_bytes(record[at + 1 : at + 3])
        unit = record[at + 3 : at + 3 + size]
        doubled += record[at : at + 1] + (size + 1).to_bytes(2) + unit[:1] + unit
        at += 3 + size
    page = dashboard.open("neuron").page
    for given in (record, doubled + record[at:]):
        file = bytes(page.evaluate(WRITE, ["mp4", frames, list(given)]))
        with av.open(io.BytesIO(file)) as movie:
            assert movie.streams[0].codec_context.extradata == record
            assert len(list(movie.decode())) == 1

// Frames of a canvas to a video file, in the best way that this browser has.
import { mp4, webm } from "./movie_files.mjs";

const CODECS = [
  // Baseline H.264 never reorders its frames, and every slide program plays it.
  { codec: "avc1.42E028", avc: { format: "avc" }, suffix: "mp4" },
  { codec: "vp09.00.40.08", suffix: "webm", name: "V_VP9" },
  { codec: "vp8", suffix: "webm", name: "V_VP8" },
];
const BITS_A_SECOND = 10e6;

// A hidden tab's timers are slowed to one a second; its messages are not.
const breathe = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(0);
  });

function byWebCodecs(canvas, rate, config) {
  const frames = [];
  let decoding, failure;
  const encoder = new VideoEncoder({
    output(chunk, about) {
      decoding ??= about?.decoderConfig;
      const data = new Uint8Array(chunk.byteLength);
      chunk.copyTo(data);
      frames.push({ data, isKey: chunk.type === "key" });
    },
    error: (error) => (failure = error),
  });
  encoder.configure(config);
  return {
    suffix: config.suffix,
    async add(n) {
      if (failure) throw failure;
      const frame = new VideoFrame(canvas, { timestamp: (n * 1e6) / rate, duration: 1e6 / rate });
      encoder.encode(frame, { keyFrame: n % (2 * rate) === 0 });
      frame.close();
      await breathe();
      while (encoder.encodeQueueSize > 2)
        await new Promise((resolve) => (encoder.ondequeue = resolve));
    },
    async finish() {
      await encoder.flush();
      return config.suffix === "mp4"
        ? mp4(frames, canvas, rate, decoding)
        : webm(frames, canvas, rate, config.name, decoding);
    },
    close: () => encoder.state !== "closed" && encoder.close(),
  };
}

// On plain HTTP, as a lab's server often is, browsers withhold their video encoders. But a lossy
// WebP picture is one key frame of VP8, so a row of them is a video, though a large one.
function byPictures(canvas, rate) {
  const frames = [];
  return {
    suffix: "webm",
    async add() {
      const picture = await new Promise((resolve) => canvas.toBlob(resolve, "image/webp", 0.85));
      if (picture.type !== "image/webp")
        throw new RangeError("This browser makes movies only on localhost or over HTTPS.");
      const bytes = await picture.arrayBuffer();
      const view = new DataView(bytes);
      let at = 12;
      while (view.getUint32(at) !== 0x56503820) at += 8 + ((view.getUint32(at + 4, true) + 1) & ~1);
      frames.push({ data: new Uint8Array(bytes, at + 8, view.getUint32(at + 4, true)), isKey: true });
    },
    finish: () => webm(frames, canvas, rate, "V_VP8"),
    close() {},
  };
}

export const encoderFor = async (canvas, framerate) => {
  const { width, height } = canvas;
  for (const codec of window.VideoEncoder ? CODECS : []) {
    const config = { ...codec, width, height, framerate, bitrate: BITS_A_SECOND };
    if ((await VideoEncoder.isConfigSupported(config)).supported)
      return byWebCodecs(canvas, framerate, config);
  }
  return byPictures(canvas, framerate);
};

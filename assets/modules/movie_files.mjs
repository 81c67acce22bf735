// Encoded frames in an MP4 or a WebM file: one track, at a constant rate. Browsers have no way to
// write either but by recording in real time. Parts are nested lists of byte arrays.
const sizeOf = (parts) => parts.flat(Infinity).reduce((sum, part) => sum + part.length, 0);
const ascii = (text) => new TextEncoder().encode(text);
const zeros = (count) => new Uint8Array(count);
const whole = (count, value) =>
  Uint8Array.from({ length: count }, (_, n) => Math.floor(value / 256 ** (count - 1 - n)) % 256);
const u16 = (...values) => values.map((value) => whole(2, value));
const u32 = (...values) => values.map((value) => whole(4, value));

// A VideoColorSpace as the codes of ITU-T H.273: primaries, transfer and matrix. 2 is "not stated".
const CODES = { rgb: 0, bt709: 1, bt470bg: 5, smpte170m: 6, "iec61966-2-1": 13 };
const codesOf = ({ primaries, transfer, matrix }) =>
  [primaries, transfer, matrix].map((name) => CODES[name] ?? 2);

// An avcC record, which lists the SPS and then the PPS. Firefox's encoder gives the first byte of
// each twice. In a sound SPS the second byte is the profile, which never equals the first.
function soundAvcC(record) {
  if (record[8] !== record[9]) return record;
  const parts = [record.slice(0, 5)];
  let at = 5;
  for (const mask of [31, 255]) {
    parts.push(record.slice(at, at + 1));
    for (let count = record[at++] & mask; count > 0; count--) {
      const size = 256 * record[at] + record[at + 1];
      parts.push(u16(size - 1), record.slice(at + 3, at + 2 + size));
      at += 2 + size;
    }
  }
  return [parts, record.slice(at)];
}

// ISO/IEC 14496-12. A box's first word, where it is 0 or a small number, is its version and flags.
export const mp4 = (frames, { width, height }, rate, { description, colorSpace }) => {
  const box = (name, ...parts) => [u32(8 + sizeOf(parts)), ascii(name), parts];
  const [clock, count] = [rate * 1000, frames.length];
  const unturned = u32(0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000);
  const keys = frames.flatMap(({ isKey }, n) => (isKey ? [n + 1] : []));
  const picture = [zeros(6), u16(1), zeros(16), u16(width, height), u32(72 << 16, 72 << 16, 0)];
  const setUp = [box("avcC", soundAvcC(new Uint8Array(description)))];
  if (colorSpace) {
    const range = Uint8Array.of(colorSpace.fullRange ? 0x80 : 0);
    setUp.push(box("colr", ascii("nclx"), u16(...codesOf(colorSpace)), range));
  }
  const samples = (offset) =>
    box(
      "stbl",
      box("stsd", u32(0, 1), box("avc1", picture, u16(1), zeros(32), u16(24, 0xffff), setUp)),
      box("stts", u32(0, 1, count, 1000)),
      box("stss", u32(0, keys.length, ...keys)),
      box("stsc", u32(0, 1, 1, count, 1)),
      box("stsz", u32(0, 0, count, ...frames.map(({ data }) => data.length))),
      box("stco", u32(0, 1, offset)),
    );
  const inThisFile = box("dinf", box("dref", u32(0, 1), box("url ", u32(1))));
  const head = (offset) => [
    box("ftyp", ascii("isom"), u32(512), ascii("isomiso2avc1mp41")),
    box(
      "moov",
      box("mvhd", u32(0, 0, 0, clock, count * 1000, 0x10000, 0x1000000, 0, 0), unturned, zeros(24), u32(2)),
      box(
        "trak",
        box("tkhd", u32(3, 0, 0, 1, 0, count * 1000), zeros(16), unturned, u16(width, 0, height, 0)),
        box(
          "mdia",
          box("mdhd", u32(0, 0, 0, clock, count * 1000), u16(0x55c4, 0)),
          box("hdlr", u32(0, 0), ascii("vide"), zeros(13)),
          box("minf", box("vmhd", u32(1), zeros(8)), inThisFile, samples(offset)),
        ),
      ),
    ),
  ];
  const pictures = box("mdat", ...frames.map(({ data }) => data));
  return new Blob([head(sizeOf(head(0)) + 8), pictures].flat(Infinity), { type: "video/mp4" });
};

// RFC 9559. Each key frame starts a cluster, and has a cue, so that players can seek.
export const webm = (frames, { width, height }, rate, codec, { colorSpace } = {}) => {
  const element = (id, ...parts) => [
    whole(Math.ceil(id.toString(16).length / 2), id),
    [Uint8Array.of(1), whole(7, sizeOf(parts))],
    parts,
  ];
  const number = (id, value) => element(id, whole(6, value));
  const ms = (n) => Math.round((1000 * n) / rate);
  const length = new DataView(new ArrayBuffer(8));
  length.setFloat64(0, (1000 * frames.length) / rate);
  const colour = (space) =>
    element(
      0x55b0, // Colour
      codesOf(space).map((code, n) => number([0x55bb, 0x55ba, 0x55b1][n], code)),
      number(0x55b9, space.fullRange ? 2 : 1), // Range
    );
  const picture = [number(0xb0, width), number(0xba, height), colorSpace ? colour(colorSpace) : []];
  const about = [
    element(
      0x1549a966, // Info
      number(0x2ad7b1, 1e6), // TimestampScale
      element(0x4489, new Uint8Array(length.buffer)), // Duration
      [0x4d80, 0x5741].map((id) => element(id, ascii("wormdash"))), // MuxingApp, WritingApp
    ),
    element(
      0x1654ae6b, // Tracks
      element(
        0xae, // TrackEntry
        [0xd7, 0x73c5, 0x83].map((id) => number(id, 1)), // its number, its UID, and video
        number(0x23e383, Math.round(1e9 / rate)), // DefaultDuration
        element(0x86, ascii(codec)),
        element(0xe0, picture), // Video
      ),
    ),
  ];
  const keys = frames.flatMap(({ isKey }, n) => (isKey ? [n] : []));
  const clusters = keys.map((first, k) => {
    const blocks = frames.slice(first, keys[k + 1]).map(({ data, isKey }, n) => {
      const place = [Uint8Array.of(0x81), u16(ms(first + n) - ms(first))];
      return element(0xa3, place, Uint8Array.of(isKey ? 0x80 : 0), data); // SimpleBlock
    });
    return element(0x1f43b675, number(0xe7, ms(first)), blocks);
  });
  const cues = (offset) =>
    element(
      0x1c53bb6b,
      keys.map((first, k) => {
        const where = element(0xb7, number(0xf7, 1), number(0xf1, offset));
        offset += sizeOf(clusters[k]);
        return element(0xbb, number(0xb3, ms(first)), where);
      }),
    );
  const kind = [element(0x4282, ascii("webm")), number(0x4287, 2), number(0x4285, 2)];
  const segment = element(0x18538067, about, cues(sizeOf([about, cues(0)])), clusters);
  return new Blob([element(0x1a45dfa3, kind), segment].flat(Infinity), { type: "video/webm" });
};

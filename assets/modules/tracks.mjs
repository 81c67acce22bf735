// The recorded worms of one assay, unpacked from what wormdash/web/compute/playback.py sends.
export class Tracks {
  constructor(packed) {
    Object.assign(this, packed);
    [this.start, this.duration] = [this.t[0], this.t.at(-1)]; // a file's clock need not start at 0
    this.values = {};
    for (const [name, { origin, scale, data }] of Object.entries(this.signals)) {
      const bytes = atob(data);
      const values = (this.values[name] = new Float64Array(bytes.length / 2));
      for (let n = 0; n < values.length; n++) {
        const half = bytes.charCodeAt(2 * n) | (bytes.charCodeAt(2 * n + 1) << 8);
        const [exponent, fraction] = [(half >> 10) & 31, half & 1023];
        const size = exponent
          ? ((1024 + fraction) * (1 << exponent)) / 2 ** 25
          : fraction / 2 ** 24;
        values[n] = exponent === 31 ? NaN : origin + scale * (half >> 15 ? -size : size); // a gap
      }
    }
  }

  sample(name, worm, n) {
    return this.values[name][worm * this.t.length + n];
  }

  // The last sample at or before `time`.
  index(time) {
    return Math.max(
      0,
      this.t.findLastIndex((t) => t <= time),
    );
  }

  between(name, worm, time, n = this.index(time)) {
    const next = Math.min(n + 1, this.t.length - 1);
    const part = next > n ? (time - this.t[n]) / (this.t[next] - this.t[n]) : 0;
    if (!part) return this.sample(name, worm, n); // the next one may be a gap
    return this.sample(name, worm, n) * (1 - part) + this.sample(name, worm, next) * part;
  }
}

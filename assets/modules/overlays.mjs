// Tracks and traces, drawn on canvases over Plotly's axes. SVG would be too slow to animate.
const ON_AGAR = "#14202a";
const NEAR = 24; // px within which a click picks a worm

// Two canvases: `still` is added to, and `moving` is wiped on every frame.
function layers(figure) {
  if (!figure.layers) {
    figure.layers = [0, 1].map(() => figure.appendChild(document.createElement("canvas")));
  }
  const [width, height] = [figure.clientWidth, figure.clientHeight];
  const ratio = figure.ratio ?? devicePixelRatio; // a movie sets its own
  return figure.layers.map((canvas) => {
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    return Object.assign(pen, {
      lineJoin: "bevel",
      wipe: () => pen.clearRect(0, 0, width, height),
    });
  });
}

// Plotly gives undefined for a gap, and the sum is then NaN.
const pixels = (axis) => (value) => axis._offset + axis.l2p(value);

// The pen lifts over a gap. Left to itself, a canvas would draw straight across it.
function line(pen, first, last, point) {
  for (let n = first, down = false; n <= last; n++) {
    const [x, y] = point(n);
    if (down) pen.lineTo(x, y);
    else pen.moveTo(x, y);
    down = !Number.isNaN(x + y);
  }
}

function stroke(pen, colour, width, count, point) {
  pen.beginPath();
  line(pen, 0, count - 1, point);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
}

function dot(pen, [x, y], radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: colour, strokeStyle: "white", lineWidth: 1.2 });
  pen.fill();
  pen.stroke();
}

function blend(colours, part) {
  const at = part * (colours.length - 1);
  const n = Math.min(Math.floor(at), colours.length - 2);
  return `color-mix(in srgb, ${colours[n]}, ${colours[n + 1]} ${100 * (at - n)}%)`;
}

// The worm whose nearest place, of those that `places` lists for it, is nearest to a click.
function pickOnClick(figure, tracks, pick, places) {
  figure.onclick = (event) => {
    const box = figure.getBoundingClientRect();
    let [best, least] = [null, NEAR];
    for (let worm = 0; worm < tracks.worms; worm++) {
      for (const [x, y, bonus = 0] of places(worm)) {
        const distance = Math.hypot(x + box.x - event.clientX, y + box.y - event.clientY) - bonus;
        if (distance < least) [best, least] = [worm, distance];
      }
    }
    if (best !== null) pick(best);
  };
}

// The boxes of the counts, which tracks must not cover.
function labelBoxes(figure) {
  const origin = figure.getBoundingClientRect();
  const boxes = [...figure.querySelectorAll(".annotation .bg")].map((label) =>
    label.getBoundingClientRect(),
  );
  return boxes.map(({ x, y, width, height }) => [x - origin.x, y - origin.y, width, height]);
}

// Each of these returns a function that draws one frame.
export const countsOverlay = (figure, counts) => (time) => {
  const at = Math.max(0, counts?.t.findLastIndex((t) => t <= time));
  figure.querySelectorAll(".annotation-text tspan[style*=bold]").forEach((number, area) => {
    const text = String(counts?.areas[area]?.[at] ?? "…");
    if (number.firstChild.data !== text) number.firstChild.data = text;
  });
};

export const plateOverlay = (figure, layout, tracks, colours, selected, pick) => {
  const [still, moving] = layers(figure);
  const labels = labelBoxes(figure);
  const [toX, toY] = [pixels(layout.xaxis), pixels(layout.yaxis)];
  const place = (worm, n) => [toX(tracks.sample("x", worm, n)), toY(tracks.sample("y", worm, n))];
  let [drawn, now] = [0, 0]; // samples already on `still`; the time on show
  const head = (worm, n) => [
    toX(tracks.between("x", worm, now, n)),
    toY(tracks.between("y", worm, now, n)),
  ];
  figure.onclick = null;
  if (layout.meta.trails === false) return () => {}; // they would hide a density map
  if (selected !== null) {
    pickOnClick(figure, tracks, pick, (worm) => [
      [...head(worm), 5], // a worm wins over a track that passes under it
      ...Array.from({ length: drawn + 1 }, (_, n) => place(worm, n)),
    ]);
  }

  return (time) => {
    const last = tracks.index((now = time));
    if (last < drawn) [drawn] = [0, still.wipe()];
    still.lineWidth = tracks.worms > 50 ? 1 : 1.4;
    while (drawn < last) {
      const until = Math.min(last, drawn + 8); // one colour for a few samples saves strokes
      still.beginPath();
      for (let worm = 0; worm < tracks.worms; worm++)
        line(still, drawn, until, (n) => place(worm, n));
      const part = (tracks.t[until] - tracks.start) / (tracks.duration - tracks.start);
      still.strokeStyle = blend(colours, part);
      still.stroke();
      drawn = until;
    }
    for (const box of labels) still.clearRect(...box);
    moving.wipe();
    for (let worm = 0; worm < tracks.worms; worm++) dot(moving, head(worm, last), 3.4, ON_AGAR);
    const uncover = () => labels.forEach((box) => moving.clearRect(...box));
    if (selected === null) return uncover();
    for (const [colour, width] of [
      ["white", 4.5],
      [ON_AGAR, 2],
    ]) {
      stroke(moving, colour, width, last + 2, (n) =>
        n > last ? head(selected, last) : place(selected, n),
      );
    }
    uncover();
    dot(moving, head(selected, last), 7, ON_AGAR);
  };
};

export const traceOverlay = (figure, layout, tracks, selected, pick) => {
  const [still, moving] = layers(figure);
  const ink = getComputedStyle(figure).color;
  const toX = pixels(layout.xaxis);
  const panels = [
    [layout.meta.signal, pixels(layout.yaxis)],
    ["salt", pixels(layout.yaxis2)],
  ];
  const lines = (worm) =>
    panels.map(([name, toY]) => (n) => [toX(tracks.t[n]), toY(tracks.sample(name, worm, n))]);
  pickOnClick(figure, tracks, pick, (worm) =>
    lines(worm).flatMap((point) => tracks.t.map((_, n) => point(n))),
  );

  still.globalAlpha = tracks.worms > 50 ? 0.2 : 0.4;
  for (let worm = 0; worm < tracks.worms; worm++) {
    // The fast signals of many worms would be a blur, so those show the selected worm alone.
    const shown = lines(worm).slice(layout.meta.signal === "dag" ? 0 : 1);
    for (const point of shown) stroke(still, layout.meta.colour, 1, tracks.t.length, point);
  }
  still.globalAlpha = 1;
  for (const point of lines(selected)) stroke(still, ink, 1.8, tracks.t.length, point);

  const ends = [layout.yaxis._offset, layout.yaxis2._offset + layout.yaxis2._length];
  return (time) => {
    moving.wipe();
    stroke(moving, ink, 1, 2, (n) => [toX(time), ends[n]]);
    for (const [name, toY] of panels)
      dot(moving, [toX(time), toY(tracks.between(name, selected, time))], 4, ink);
  };
};

// The playback as a movie for slides. Each frame is drawn for its own time, on plates of its own,
// so the frame rate is even however slow the machine is, and no control is in the picture.
import { readyToExport } from "./export.mjs";
import { encoderFor } from "./movie_encoders.mjs";
import { complain, toast } from "./notices.mjs";
import { countsOverlay, plateOverlay, traceOverlay } from "./overlays.mjs";
import { playback } from "./playback.mjs";

const [WIDTH, HEIGHT, SCALE, RATE] = [960, 540, 2, 30]; // px before scaling; frames a second
const [HEAD, FOOT, MARGIN] = [44, 40, 14]; // px
const LONGEST = 180; // s
const INK = "#1f2430";
const font = (size, weight = 400) => `${weight} ${size}px Inter, system-ui, sans-serif`;
const notice = document.getElementById("movie-box");
let cancelled = false;

// A figure of the page, drawn again out of sight at its size in the movie.
async function panel(name, [x, y, width, height], stage) {
  const source = dash_component_api.getLayout({ figure: name }).props.figure;
  const { data, layout } = structuredClone(source);
  const box = stage.appendChild(Object.assign(document.createElement("div"), { ratio: SCALE }));
  box.style.cssText = `width: ${width}px; height: ${height}px; color: ${INK}`;
  const plot = box.appendChild(document.createElement("div"));
  await Plotly.newPlot(plot, data, { ...layout, width, height }, { staticPlot: true });
  // The counts change, so they are left out of the still picture and written on each frame.
  const annotations = layout.annotations?.filter((note) => !note.bgcolor);
  const size = { format: "png", width, height, scale: SCALE };
  const still = new Image();
  still.src = await Plotly.toImage({ data, layout: { ...layout, annotations } }, size);
  await still.decode();
  return { box, layout: plot._fullLayout, still, place: [x, y, width, height] };
}

function paintPanel(pen, { box, still, place }) {
  for (const layer of [still, ...(box.layers ?? [])]) pen.drawImage(layer, ...place);
  const origin = box.getBoundingClientRect();
  for (const label of box.querySelectorAll(".annotation:has(tspan[style*=bold])")) {
    const { x, y, width, height } = label.querySelector(".bg").getBoundingClientRect();
    const [left, top] = [place[0] + x - origin.x, place[1] + y - origin.y];
    pen.fillStyle = "#ffffffd9";
    pen.fillRect(left, top, width, height);
    write(pen, label.textContent, left + width / 2, top + height / 2, font(12), "center");
  }
}

function write(pen, text, x, y, style, textAlign = "left", most = WIDTH - 2 * MARGIN) {
  Object.assign(pen, { font: style, fillStyle: INK, textAlign, textBaseline: "middle" });
  pen.fillText(text, x, y, most);
}

// Gives a function that draws the frame for a time.
async function setUp(pen, stage, withTraces) {
  const { plates, colours, counts, duration, speed, selected } = playback();
  const played = Object.entries(plates);
  const columns = played.length + withTraces;
  const width = Math.min(480, Math.floor((WIDTH - 2 * MARGIN) / columns));
  const top = HEAD + (played.length > 1 ? 18 : 0);
  const height = Math.min(HEIGHT - top - FOOT, width + 60);
  const y = top + Math.floor((HEIGHT - top - FOOT - height) / 2);
  const place = (n) => [Math.floor(WIDTH / 2 + (n - columns / 2) * width), y, width, height];

  const [panels, painters] = [[], []];
  for (const [n, [name, tracks]] of played.entries()) {
    const worm = withTraces ? Math.min(selected, tracks.worms - 1) : null;
    const plate = await panel(name, place(n), stage);
    panels.push(plate);
    painters.push(plateOverlay(plate.box, plate.layout, tracks, colours, worm));
    painters.push(countsOverlay(plate.box, counts[name]));
    if (!withTraces) continue;
    const traces = await panel("traces", place(1), stage);
    panels.push(traces);
    painters.push(traceOverlay(traces.box, traces.layout, tracks, worm));
  }
  const protocol = document.querySelector(".protocol").textContent;
  const [[, { worms, title }]] = played;
  const drawn =
    panels[0].layout.meta.trails === false
      ? "The map is of the whole assay, and does not follow the clock."
      : `${worms} ${worms === 1 ? "track is" : "tracks are"} drawn on a plate.`;

  return (time) => {
    pen.fillStyle = "white";
    pen.fillRect(0, 0, WIDTH, HEIGHT);
    for (const paint of painters) paint(time);
    for (const each of panels) paintPanel(pen, each);
    const heading = played.length > 1 ? "Simulated worms" : `${title}, simulated`;
    write(pen, heading, MARGIN, 24, font(18, 650), "left", 700);
    const style = font(played.length > 3 ? 11.5 : 14, 650);
    if (played.length > 1)
      played.forEach(([, tracks], n) =>
        write(pen, tracks.title, place(n)[0] + width / 2, y - 12, style, "center", width - 24),
      );
    const digits = duration < 20 ? 1 : 0;
    const clock = `${time.toFixed(digits)} / ${duration.toFixed(digits)} s, at ${speed}×`;
    write(pen, clock, WIDTH - MARGIN, 24, font(16), "right");
    write(pen, protocol, MARGIN, HEIGHT - 28, font(11.5));
    write(pen, `${drawn} The counts are of all the worms.`, MARGIN, HEIGHT - 12, font(11.5));
  };
}

async function record(stage, withTraces) {
  const { plates, start, duration, speed } = playback();
  const [first, second] = Object.values(plates);
  const name = second ? "side-by-side" : first.title.replace(/[^\w.+=]+/g, "-").slice(0, 80);
  const frames = Math.max(2, Math.round(((duration - start) / speed) * RATE));
  const seconds = Number((frames / RATE).toFixed(1));
  if (seconds > LONGEST)
    throw new RangeError(
      `At ${speed}× the movie would last ${Math.round(seconds)} s, and the limit is ${LONGEST} s. Raise the playback speed.`,
    );
  const canvas = document.createElement("canvas");
  Object.assign(canvas, { width: WIDTH * SCALE, height: HEIGHT * SCALE });
  const pen = canvas.getContext("2d", { alpha: false });
  pen.scale(SCALE, SCALE);
  const draw = await setUp(pen, stage, withTraces);
  const encoder = await encoderFor(canvas, RATE);
  try {
    for (let n = 0; n < frames; n++) {
      if (cancelled) return;
      draw(start + ((duration - start) * n) / (frames - 1));
      await encoder.add(n);
      notice.querySelector("progress").value = (n + 1) / frames;
    }
    const href = URL.createObjectURL(await encoder.finish());
    const download = `wormdash-${name}.${encoder.suffix}`;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    toast(`Saved a movie of ${seconds} s`);
  } finally {
    encoder.close();
  }
}

export const saveMovie = async ({ dataset }) => {
  if (!(await readyToExport())) return;
  if (!notice.hidden) return toast("A movie is being made. Let it finish, or cancel it.");
  if (!Object.keys(playback().plates).length)
    return complain("There is nothing to film. Choose conditions under Side by side.");
  const stage = document.body.appendChild(document.createElement("div"));
  Object.assign(stage, { inert: true, style: "position: fixed; top: 0; left: -9999px" });
  [cancelled, notice.hidden, notice.querySelector("progress").value] = [false, false, 0];
  try {
    await record(stage, "traces" in dataset);
  } catch (error) {
    const ours = error instanceof RangeError;
    complain(ours ? error.message : `The browser could not make the movie (${error}).`);
  } finally {
    notice.hidden = true;
    for (const plot of stage.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
    stage.remove();
  }
};
export const cancelMovie = () => (cancelled = true);

// One clock for every plate, trace and diagram on the page. It never talks to the server.
import { circuitOverlay } from "./circuit.mjs";
import { countsOverlay, plateOverlay, traceOverlay } from "./overlays.mjs";
import { Tracks } from "./tracks.mjs";

const CONTROLS = `
  <button class="button primary" data-action="play"></button>
  <input type="range" min="0" step="any" aria-label="Time">
  <span class="clock"></span>
  <select aria-label="Playback speed">
    ${[1, 5, 15, 30, 60, 180].map((speed) => `<option value="${speed}">${speed}×</option>`).join("")}
  </select>`;
const calm = matchMedia("(prefers-reduced-motion: reduce)");
const CALM_FRAME = 1000; // ms: with reduced motion, playback is a slide show

let [plates, colours, counts, painters] = [{}, [], {}, []];
let [time, start, duration, speed, playing, selected] = [0, 0, 0, 30, false, 0];
let packed; // the tracks as they came
let named = null; // a file's tracks have names, and the choice among them stays out of the link
let [stale, requested, lastFrame] = [false, false, 0];

function request() {
  if (!requested) requestAnimationFrame(frame);
  requested = true;
}

function frame(now) {
  requested = false;
  if (stale) rebuild();
  const elapsed = Math.max(0, now - lastFrame);
  if (playing && (!calm.matches || elapsed >= CALM_FRAME)) {
    // A hidden tab gets no frames; do not leap ahead on its return.
    time = Math.min(duration, time + (speed * Math.min(elapsed, CALM_FRAME)) / 1000);
    lastFrame = now;
  }
  playing &&= time < duration && painters.length > 0;
  for (const paint of painters) paint(time);
  if (playing) request();
}

// A figure's box and axes, once Plotly has drawn something in it.
function plotted(name) {
  const figure = document.querySelector(`[data-figure="${name}"]`);
  const layout = figure?.querySelector(".js-plotly-plot")?._fullLayout;
  return layout?.meta && layout.xaxis._length ? [figure, layout] : null;
}

function rebuild() {
  [stale, painters] = [false, []];
  for (const [name, tracks] of Object.entries(plates)) {
    const own = tracks.names ? named.worm : null;
    const worm = own ?? (tracks.values.dag ? Math.min(selected, tracks.worms - 1) : null);
    const [plate, traces] = [plotted(name), plotted("traces")];
    const diagram = document.querySelector(".circuit.live");
    if (plate) painters.push(plateOverlay(...plate, tracks, colours, worm, pick));
    if (plate?.[1].meta.live) painters.push(countsOverlay(plate[0], counts[name]));
    if (traces && tracks.values.dag) painters.push(traceOverlay(...traces, tracks, worm, pick));
    if (diagram && worm !== null) painters.push(circuitOverlay(diagram, tracks, worm));
    const note = document.querySelector(".below-zero");
    if (note && tracks.values.glu)
      painters.push((now) => note.classList.toggle("due", tracks.between("glu", worm, now) < 0));
  }
  const bar = document.querySelector(".playback");
  if (bar) painters.push(controls(bar));
  const picker = document.querySelector(".track-picker");
  if (picker && named) fillPicker(picker);
}

function fillPicker(picker) {
  const menu = picker.firstChild ?? picker.appendChild(document.createElement("select"));
  if (menu.names !== named.names)
    menu.replaceChildren(...named.names.map((name) => new Option(`Worm ${name}`)));
  Object.assign(menu, { names: named.names, ariaLabel: "Track", selectedIndex: named.worm });
  menu.onchange = () => pick(menu.selectedIndex);
}

function controls(bar) {
  if (!bar.firstChild) bar.innerHTML = CONTROLS;
  const [button, slider, clock, menu] = bar.children;
  [slider.min, slider.max] = [start, duration];
  slider.oninput = () => {
    time = Number(slider.value);
    request();
  };
  menu.value = speed;
  menu.onchange = () => (speed = Number(menu.value));
  const seconds = (value) => value.toFixed(duration - start < 20 ? 1 : 0);
  const words = [button, clock].map((e) => e.firstChild ?? e.appendChild(new Text()));
  return () => {
    slider.value = time;
    slider.ariaValueText = `${seconds(time)} seconds`;
    words[0].data = playing ? "Pause" : "Play";
    words[1].data = `${seconds(time)} / ${seconds(duration)} s`;
  };
}

export const redraw = () => {
  stale = true;
  request();
};

// New worms are shown finished, unless the clock is running.
function unpack() {
  const entries = Object.entries(packed ?? {});
  plates = Object.fromEntries(entries.map(([name, tracks]) => [name, new Tracks(tracks)]));
  const [first] = Object.values(plates);
  [start, duration] = [first?.start ?? 0, first?.duration ?? 0];
  time = playing ? start : duration;
  const followed = named?.names[named.worm];
  const names = first?.names;
  named = names && { names, worm: Math.max(0, names.indexOf(followed)) };
}

// `sent` is what wormdash/web/compute/playback.py made, and `worm` is the one to follow.
export function load(sent, worm) {
  [colours, counts, selected] = [sent.colours, sent.counts, worm];
  if (sent.tracks !== packed) {
    packed = sent.tracks;
    unpack();
  }
  redraw();
}
export const playback = () => ({ plates, colours, counts, start, duration, speed, selected });

function pick(worm) {
  redraw();
  if (named) return (named.worm = worm);
  selected = worm;
  dash_clientside.set_props({ field: "worm", kind: "choice" }, { value: String(worm + 1) });
}

export const playOrPause = () => {
  playing = !playing;
  if (playing && time >= duration) time = start;
  lastFrame = performance.now();
  request();
};

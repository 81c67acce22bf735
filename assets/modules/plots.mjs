// Ties dcc.Graph to the rest: a click opens an assay, and a redrawn plot has its tracks repainted.
import { go } from "./address.mjs";
import { redraw } from "./playback.mjs";

let points = null; // a sweep's menus, and the link of each of its points
const watched = new WeakSet();

export function openPoint() {
  const { triggered } = dash_clientside.callback_context;
  const target = triggered.find(({ value }) => value)?.value.points[0].customdata;
  const link = typeof target === "number" ? points?.links[target] : target;
  if (typeof link === "string" && link.startsWith("./")) go(link);
}

// The keyboard's way to a point: a menu for each axis, and a link.
function fillPicker(picker) {
  picker.points = points;
  const link = Object.assign(document.createElement("a"), {
    textContent: "Open on the Assay page",
  });
  const menus = points.menus.map(({ label, options }) => {
    const select = document.createElement("select");
    select.append(...options.map((text) => new Option(text)));
    const box = Object.assign(document.createElement("label"), { hidden: options.length < 2 });
    box.append(label, select);
    return { box, select };
  });
  picker.replaceChildren(...menus.map(({ box }) => box), link);
  picker.onchange = () => {
    link.href =
      points.links[menus.reduce((n, { select }) => n * select.length + select.selectedIndex, 0)];
  };
  picker.onchange();
}

// A narrow figure says how high its box must be; otherwise the stylesheet decides.
function afterPlot(plot) {
  const height = plot.layout.meta?.box_height;
  const size = height ? { flex: "none", height: `${height}px` } : { flex: "", height: "" };
  Object.assign(plot.closest(".figure").style, size);
  redraw();
}

// dcc.Graph has no property that tells when it has drawn, so Plotly's own event is used.
function scan() {
  for (const plot of document.querySelectorAll(".figure .js-plotly-plot")) {
    if (watched.has(plot) || !plot.layout) continue;
    watched.add(plot);
    plot.on("plotly_afterplot", () => afterPlot(plot));
    afterPlot(plot);
  }
  const picker = document.querySelector(".point-picker");
  if (picker && points && picker.points !== points) fillPicker(picker);
  // Dash has rebuilt something that the player writes into.
  if (document.querySelector(".playback:empty, .circuit.live .reading:empty")) redraw();
}
new MutationObserver(scan).observe(document.body, { childList: true, subtree: true });

export function setPoints(sent) {
  points = sent;
  scan();
}

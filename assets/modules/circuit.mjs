// Makes the circuit diagram follow one worm, and says in words what it is doing.
const UNITS = { salt: "mM", gap: "µM", ca: "µM", dag: "µM", glu: "mM", v_aib: "mV" };
const STEADY = 1e-5; // µM of calcium, too little to make a worm turn

const write = (element, text) => {
  if (element.firstChild) element.firstChild.data = text;
  else element.textContent = text;
};

// A worm can turn on a few hundred-thousandths of a µM, so small levels keep their first digit.
function reading(name, value) {
  const size = Math.abs(value);
  const small = size < STEADY ? 3 : size < 1e-4 ? 5 : size < 1e-3 ? 4 : size < 1 ? 3 : 1;
  const text = value.toFixed({ salt: 1, glu: 2, v_aib: 2 }[name] ?? small);
  return `${text.replace(/^-(?=[0.]+$)/, "").replace("-", "−")} ${UNITS[name]}`;
}

// Where a level's bar starts and ends, from 0 to 1.
function bar(name, value, { origin, min, max }) {
  if (name === "salt" || name === "glu") return [0, Math.max(0, value) / Math.max(max, 1.5)];
  // About the baseline or threshold in the middle. The root makes small swings visible.
  const part = (value - origin) / (Math.max(max - origin, origin - min) || 1);
  return [0.5, 0.5 + 0.5 * Math.sign(part) * Math.abs(part) ** 0.4].sort();
}

function story({ high, synapse, calcium, turning, trapped }) {
  if (trapped) return "The worm has reached the azide, and moves no more.";
  const memory = high
    ? "High DAG says “it was saltier before”"
    : "Low DAG says “it was less salty before”";
  const sign = Math.abs(calcium) < STEADY ? 0 : Math.sign(calcium);
  const level = ["down, so there is less glutamate", "at rest", "up, so there is more glutamate"];
  const effects = {
    excites: [", and less excitation of AIB", "", ", which excites AIB"],
    inhibits: [", which frees AIB from inhibition", "", ", which inhibits AIB"],
    silent: [", but AIB ignores that", "", ", but AIB ignores that"],
  };
  // AIB lags, and in a mutant it may rest on either side of its threshold.
  const push = sign * { excites: 1, inhibits: -1, silent: 0 }[synapse];
  const still = push !== 0 && push > 0 !== turning ? "Still, " : "";
  const outcome = turning
    ? "AIB is over its threshold, so the worm is apt to turn."
    : "AIB is under its threshold, so the worm runs on.";
  return `${memory}. Calcium is ${level[sign + 1]}${effects[synapse][sign + 1]}. ${still}${outcome}`;
}

export const circuitOverlay = (diagram, tracks, worm) => (time) => {
  const n = tracks.index(time); // a real sample: blending two could show a state that never was
  const value = (name) => tracks.sample(name, worm, n);
  const show = (name, text, [from, to]) => {
    const node = diagram.querySelector(`.at-${name}`);
    write(node.querySelector(".reading"), text);
    const style = node.querySelector(".level div").style;
    Object.assign(style, { left: `${100 * from}%`, width: `${100 * (to - from)}%` });
  };
  for (const name in UNITS)
    show(name, reading(name, value(name)), bar(name, value(name), tracks.signals[name]));

  const high = value("dag") >= tracks.signals.dag.origin;
  const synapse = tracks.synapse[high ? "high" : "low"];
  const turning = value("v_aib") > tracks.signals.v_aib.origin;
  const trapped = Math.hypot(Math.abs(value("x")) - tracks.spot, value("y")) < tracks.trap + 0.002;
  const state = {
    high,
    synapse,
    calcium: value("ca"),
    turning,
    trapped: trapped && tracks.trap > 0,
  };
  const move = state.trapped ? "trapped" : turning ? "turning" : "running";
  show("move", move, [0, Number(turning)]);
  Object.assign(diagram.dataset, { synapse, move });
  write(diagram.querySelector(".from-glu span"), synapse);
  write(document.querySelector(".story"), story(state));
};
